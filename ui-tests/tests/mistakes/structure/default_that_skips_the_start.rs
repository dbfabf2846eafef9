use devs_core::prelude::*;

structure_states! {
    #[derive(Default)]
    pub struct Shop {
        state Open() {}
        state Closed() {}
        transitions {
            start Closed;
            Closed -> Open after Span::from_hours(8);
        }
    }
}

fn main() {}
