use devs_core::prelude::*;

struct Echo;

#[atomic(input(call: u32), output(reply: ui_tests::Pizza), feedthrough(call -> reply))]
impl Mealy for Echo {
    fn output(&self, _: Span, _: &[EchoIn], _: &mut Outbox<EchoOut>) {}

    fn transition(&mut self, _: Span, _: Bag<EchoIn>, _: &mut Context<Self>) {}
}

fn main() {
    let _ = Simulation::new(Echo);
}
