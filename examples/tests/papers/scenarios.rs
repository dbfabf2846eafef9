//! The structural change scenarios 1 to 9 of the FDSDE thesis, each on the least model that has it.

use devs_core::prelude::*;
use devs_examples::{
    dsams::{Assembly, Dsams},
    zeigler::{
        Job, Station, StationIn,
        parallel::{BufferedProcessor, PipeSimple, Processor},
    },
};

use crate::{
    dsams::table_2,
    support::{What, jobs_through, ms, outputs, run, start, switches, watch},
};

/// Passes jobs on at once. It requests a change on job 2, and when its alarm goes off.
struct Requester {
    alarm: Span,
    jobs: Vec<Job>,
}

fn requester(alarm: Span) -> Requester {
    Requester { alarm, jobs: Vec::new() }
}

#[atomic(input(in: Job), output(out: Job, change: ()), requests)]
impl Atomic for Requester {
    fn time_advance(&self) -> Span {
        if self.jobs.is_empty() { self.alarm } else { Span::ZERO }
    }

    fn output(&self, out: &mut Outbox<RequesterOut>) {
        for &job in &self.jobs {
            out.send(RequesterOut::Out(job));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        if self.jobs.is_empty() {
            self.alarm = Span::INFINITY;
            cx.request(RequesterOut::Change(()));
        }
        self.jobs.clear();
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<RequesterIn>, cx: &mut Context<Self>) {
        self.alarm -= elapsed;
        self.jobs.extend(inputs.map(|RequesterIn::In(job)| job));
        if self.jobs.contains(&2) {
            cx.request(RequesterOut::Change(()));
        }
    }
}

structure_states! {
    /// Puts `fresh` in the place of `old` on request.
    struct Swap<Old: Model<Ports = Station>, New: Model<Ports = Station>> {
        ports = Station;
        params { alarm: Span, first: fn() -> Old, second: fn() -> New }
        components { requester: Requester = requester(self.alarm) }
        variable { old: Old = (self.first)(), fresh: New = (self.second)() }
        couplings { input.in -> requester.in; }
        state Before(old) { couplings { requester.out -> old.in; old.out -> output.out; } }
        state After(fresh) {
            couplings { requester.out -> fresh.in; fresh.out -> output.out; requester.change -> _; }
        }
        transitions { start Before; Before -> After on requester.change; }
    }
}

fn slow_to_fast(alarm: Span) -> Swap<Processor, Processor> {
    Swap::new(alarm, || Processor::new(ms(9)), || Processor::new(ms(1)))
}

#[test]
fn scenario_1_a_request_from_the_external_transition() {
    // Job 2 causes the change, and already meets the new structure.
    assert_eq!(jobs_through(slow_to_fast(Span::INFINITY), &[0, 20]), [(9, 1), (21, 2)]);
}

#[test]
fn scenario_2_a_request_from_the_internal_transition() {
    assert_eq!(switches(slow_to_fast(ms(15)), [], 100), ["15 After"]);
    assert_eq!(jobs_through(slow_to_fast(ms(15)), &[16]), [(17, 1)]);
}

structure_states! {
    struct Shifts {
        input { job: () }
        output { done: () }
        variable {
            day: Assembly = Assembly::new(ms(3), ms(10)),
            night: Assembly = Assembly::new(ms(7), Span::INFINITY),
        }
        state Day(day) { couplings { input.job -> day.job; day.done -> output.done; } }
        state Night(night) {
            couplings { input.job -> night.job; night.done -> output.done; night.shift_over -> _; }
        }
        transitions { start Day; Day -> Night on day.shift_over; }
    }
}

#[test]
fn scenario_3_the_confluent_transition_decides_a_conflict() {
    // By default the internal transition and its request go first: the job meets the new structure.
    assert_eq!(jobs_through(slow_to_fast(ms(15)), &[15]), [(16, 1)]);

    // An assembly station puts the input first, which puts off the change.
    let job = || [(10, ShiftsIn::Job(()))];
    assert_eq!(outputs(Shifts::new(), job(), 100), [(13, ShiftsOut::Done(()))]);
    assert_eq!(switches(Shifts::new(), job(), 100), ["13 Night"]);
}

structure_states! {
    struct Relink {
        ports = Station;
        components {
            requester: Requester = requester(Span::INFINITY),
            first: Processor = Processor::new(ms(5)),
            second: Processor = Processor::new(ms(30)),
        }
        couplings { input.in -> requester.in; requester.out -> first.in; second.out -> output.out; }
        state Linked { couplings { first.out -> second.in; } }
        state Unlinked { couplings { first.out -> output.out; requester.change -> _; } }
        transitions { start Linked; Linked -> Unlinked on requester.change; }
    }
}

#[test]
fn scenario_4_links_are_removed_and_added() {
    // Job 1 is in the second processor at the change, which does not disturb it.
    assert_eq!(jobs_through(Relink::new(), &[0, 10]), [(15, 2), (35, 1)]);
}

#[test]
fn scenario_5_atomic_models_are_removed_and_added() {
    // The old processor's pending event leaves with it.
    assert_eq!(jobs_through(slow_to_fast(Span::INFINITY), &[0, 5]), [(6, 2)]);

    let seen = watch(slow_to_fast(ms(15)), [], 100);
    let happened = |path, what| seen.iter().any(|s| (s.time, &*s.path, s.what) == (15, path, what));
    assert!(happened("old", What::Finished) && happened("fresh", What::Started), "{seen:#?}");
    let model = run(slow_to_fast(ms(15)), [], 100).into_model();
    assert!(model.old().is_none());
}

#[test]
fn scenario_6_a_coupled_model_is_replaced() {
    let swap = Swap::new(
        Span::INFINITY,
        || PipeSimple::of(Processor::new(ms(5))),
        || PipeSimple::of(BufferedProcessor::new(ms(2))),
    );
    assert_eq!(jobs_through(swap, &[0, 20, 20]), [(15, 1), (26, 2), (28, 3)]);
}

structure_states! {
    /// Gains a processor, and a port at each end of it.
    struct Inner {
        input { in: Job }
        output { change: () }
        components { requester: Requester = requester(Span::INFINITY) }
        variable { extra: Processor = Processor::new(ms(4)) }
        couplings { input.in -> requester.in; requester.change -> output.change; requester.out -> _; }
        state Bare {}
        state Extended(extra) {
            input { side: Job }
            output { aside: Job }
            couplings { input.side -> extra.in; extra.out -> output.aside; }
        }
        transitions { start Bare; Bare -> Extended on requester.change; }
    }
}

structure_states! {
    struct Outer {
        ports = Station;
        components { inner: Inner = Inner::new() }
        state Direct { couplings { input.in -> inner.in; inner.aside -> _; } }
        state Aside {
            couplings { input.in -> inner.side; inner.aside -> output.out; inner.change -> _; }
        }
        transitions { start Direct; Direct -> Aside on inner.change; }
    }
}

#[test]
fn scenario_7_one_request_changes_nested_networks_from_the_bottom_up() {
    assert_eq!(
        switches(Outer::new(), [(5, StationIn::In(2))], 100),
        ["5 inner Extended", "5 Aside"]
    );
    assert_eq!(jobs_through(Outer::new(), &[0, 5, 10]), [(14, 3)]);
}

structure_states! {
    /// `Outer` with the components of `Inner` in the place of it.
    struct Flat {
        ports = Station;
        components { requester: Requester = requester(Span::INFINITY) }
        variable { extra: Processor = Processor::new(ms(4)) }
        couplings { requester.out -> _; }
        state Direct { couplings { input.in -> requester.in; } }
        state Aside(extra) {
            couplings { input.in -> extra.in; extra.out -> output.out; requester.change -> _; }
        }
        transitions { start Direct; Direct -> Aside on requester.change; }
    }
}

#[test]
fn scenario_8_a_flat_structure_changes_like_the_nested_one() {
    let arrivals = [0, 5, 10, 12, 14];
    assert_eq!(jobs_through(Flat::new(), &arrivals), [(14, 3), (18, 5)]);
    assert_eq!(jobs_through(Outer::new(), &arrivals), [(14, 3), (18, 5)]);
}

#[test]
fn scenario_8_a_message_crosses_all_levels_without_a_step_of_its_own() {
    // The engine is in the conveyor and the painter in the paint shop.
    let mut sim = start(Dsams::default(), table_2());
    sim.run_until(Time::from_millis(10_504)).unwrap();
    let before = sim.model().paint_shop.state();
    // One step takes the job to the painter, and the next is its request.
    sim.step().unwrap();
    sim.step().unwrap();
    assert_ne!(sim.model().paint_shop.state(), before);
}

#[test]
fn scenario_9_the_interface_changes() {
    let inputs = [(5, InnerIn::In(2)), (6, InnerIn::Side(7))];
    assert_eq!(
        outputs(Inner::new(), inputs, 100),
        [(5, InnerOut::Change(())), (10, InnerOut::Aside(7))]
    );

    let error = start(Inner::new(), [(1, InnerIn::Side(7))]).run().unwrap_err().to_string();
    assert!(error.contains("side") && error.contains("Bare"), "{error}");
}
