use devs_core::prelude::*;

ports! { struct Alarm { input { set: u64, cancel: () } output { ring: u64 } } }

state_machine! {
    struct Timer {
        ports = Alarm;
        variables { seconds: u64 = 0 }
        phases { Idle, Running lasts Span::from_secs(self.seconds) }
        transitions {
            start Idle;
            Idle -> Running on input.set(seconds) do { self.seconds = seconds; };
            Running -> Idle on input.cancle;
            Running -> Idle send output.ring(self.seconds);
        }
    }
}

fn main() {
    let mut sim = Simulation::new(Timer::new());
    sim.inject(Time::ZERO, AlarmIn::Set(3)).unwrap();
    assert_eq!(sim.model().phase(), TimerPhase::Idle);
}
