use devs_core::prelude::*;

ports! { struct Station { input(job: u32) } }

struct Bin;

#[atomic(input { job: u32 })]
impl Atomic for Bin {
    fn external(&mut self, _: Span, _: Bag<BinIn>, _: &mut Context<Self>) {}
}

structure_states! {
    struct Yard {
        variable { bin: Bin = Bin }
        state Open(#[park] bin);
        transitions { start Open; }
    }
}

state_machine! {
    #[atomic(random)]
    #[atomic(requests)]
    struct Idler {
        phases { Idle }
        transitions { start Idle; }
    }
}

fn main() {}
