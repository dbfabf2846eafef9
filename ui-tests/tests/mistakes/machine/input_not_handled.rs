use devs_core::prelude::*;

state_machine! {
    struct Toaster {
        input { bread: (), eject: () }
        output { toast: () }
        phases { Idle, Hot lasts Span::from_secs(90) }
        transitions {
            start Idle;
            Idle -> Hot on input.bread;
            Hot -> Idle send output.toast(());
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Toaster::new());
    sim.inject(Time::ZERO, ToasterIn::Bread(())).unwrap();
}
