use devs_core::prelude::*;

state_machine! {
    struct Timer {
        input { set: u64, cancel: () }
        output { ring: u64 }
        variables { seconds: u64 = 0 }
        phases { Idle, Running lasts Span::from_secs(self.seconds) }
        transitions {
            start Idle;
            Idle -> Runing on input.set(seconds) do { self.seconds = seconds; };
            Running -> Idle send output.ring(self.seconds);
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Timer::new());
    sim.inject(Time::ZERO, TimerIn::Set(3)).unwrap();
    assert_eq!(sim.model().phase(), TimerPhase::Idle);
}
