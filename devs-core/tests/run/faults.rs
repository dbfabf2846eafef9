use std::panic::{AssertUnwindSafe, catch_unwind};

use devs_core::ErrorKind;
use devs_core::prelude::*;

use crate::support::*;

#[derive(Clone, Copy, Debug)]
enum Order {
    Fail,
    Stop,
    Retire,
    Panic,
    Wait(Span),
}

#[derive(Clone)]
struct Obedient(Span);

#[atomic(input(order: Order))]
impl Atomic for Obedient {
    fn time_advance(&self) -> Span {
        self.0
    }

    fn internal(&mut self, _: &mut Context<Self>) {}

    fn external(&mut self, _: Span, inputs: Bag<ObedientIn>, cx: &mut Context<Self>) {
        for ObedientIn::Order(order) in inputs {
            match order {
                Order::Fail => cx.fail("told to"),
                Order::Stop => cx.stop(),
                Order::Retire => cx.retire(),
                Order::Panic => panic!("boom"),
                Order::Wait(span) => self.0 = span,
            }
        }
    }
}

coupled! {
    struct Crew {
        input { order: (usize, Order) }
        components { hands: Vec<Obedient> = vec![Obedient(Span::INFINITY); 3] }
        couplings { input.order((at, order)) -> hands[at].order(order); }
    }
}

fn told(at: usize, order: Order) -> Simulation<Crew> {
    fed(Crew::new(), [(2, CrewIn::Order((at, order)))])
}

#[test]
fn an_error_gives_time_path_and_cause_and_stays() {
    let mut sim = told(1, Order::Fail);
    let error = sim.run().unwrap_err();
    assert_eq!(error.to_string(), "at 2s, in `hands[1]`: told to");
    assert_eq!(sim.step(), Err(error));
    assert_eq!(sim.model().hands.len(), 3);
}

#[test]
fn a_bad_index_names_the_coupling() {
    let error = told(3, Order::Stop).run().unwrap_err().to_string();
    let coupling = "input.order((at, order)) -> hands[at].order(order)";
    assert_eq!(
        error,
        format!("at 2s, in `hands`: index 3 is out of range for 3 members, in `{coupling}`")
    );
}

#[test]
fn retiring_outside_a_pool_is_an_error() {
    assert_eq!(*told(0, Order::Retire).run().unwrap_err().kind(), ErrorKind::RetiredOutsidePool);
}

#[test]
fn a_stopped_run_goes_on() {
    let mut sim = told(0, Order::Stop);
    assert_eq!(sim.run_steps(secs(9), 5), Ok(1));
    assert_eq!((sim.now(), sim.is_stopped()), (secs(2), true));
    sim.run_until(secs(9)).unwrap();
    assert_eq!((sim.now(), sim.is_stopped()), (secs(9), false));
}

#[test]
fn an_input_in_the_past_is_refused_and_the_run_goes_on() {
    let mut sim = told(0, Order::Wait(span(4)));
    sim.run_until(secs(3)).unwrap();
    assert!(
        sim.inject(secs(2), CrewIn::Order((0, Order::Fail)))
            .unwrap_err()
            .to_string()
            .contains("in the past")
    );
    assert!(sim.inject(Time::INFINITY, CrewIn::Order((0, Order::Fail))).is_err());
    assert_eq!(sim.step(), Ok(Some(secs(6))));
}

#[test]
fn no_progress_names_what_keeps_firing_after_exactly_the_limit() {
    let mut sim = Simulation::builder(Crew::new()).max_steps_per_instant(100).build();
    sim.inject(secs(1), CrewIn::Order((2, Order::Wait(Span::ZERO)))).unwrap();
    assert_eq!(sim.run_steps(Time::INFINITY, 100), Ok(100));
    let error = sim.step().unwrap_err();
    assert_eq!(
        *error.kind(),
        ErrorKind::NoProgress { steps: 100, components: vec!["hands[2]".into()] }
    );
}

#[test]
fn the_clock_overflows_only_when_that_event_is_next() {
    let mut sim = told(1, Order::Wait(Span::from_days(150_000)));
    sim.run_until(Time::from_days(200_000)).unwrap();
    let error = sim.run().unwrap_err();
    assert_eq!((error.kind(), error.path()), (&ErrorKind::ClockOverflow, "hands[1]"));
}

#[test]
fn a_panic_says_which_component_and_when() {
    let mut sim = told(2, Order::Panic);
    let payload = catch_unwind(AssertUnwindSafe(|| sim.run())).unwrap_err();
    assert_eq!(payload.downcast_ref::<String>().unwrap(), "at 2s, in `hands[2]`: boom");
    assert!(sim.run().is_err());
}

#[test]
fn a_finished_run_cannot_go_on() {
    let mut sim = told(0, Order::Stop);
    sim.finish().unwrap();
    assert_eq!(*sim.run().unwrap_err().kind(), ErrorKind::Finished);
}
