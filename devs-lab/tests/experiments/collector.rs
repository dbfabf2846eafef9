//! Measures of components that come, go, pause and multiply.

use devs_core::prelude::*;
use devs_lab::blocks::{Delay, Queue, Source};
use devs_lab::experiment::Experiment;
use devs_lab::measure::{Collector, Count, Level};

use crate::{assert_close, at, drive, secs};

structure_states! {
    /// Open in the first ten of every twenty seconds.
    struct Shop {
        variable {
            #[park] door: Source<u64> = Source::new(secs(4)),
            #[park] till: Queue<u64> = Queue::new(1, secs(1000)),
            lamp: Lamp = Lamp::default(),
        }
        state Open(door, till, lamp) {
            couplings { door.job -> till.job; till.* -> _; }
        }
        state Closed() {}
        transitions {
            start Open;
            Open -> Closed after secs(10);
            Closed -> Open after secs(10);
        }
    }
}

/// Comes on three seconds after it starts, and knows nothing of when that was.
#[derive(Clone, Default)]
struct Lamp {
    on: Level,
    switched: Count,
    is_on: bool,
}

#[atomic(expose(on, switched, is_on))]
impl Atomic for Lamp {
    fn time_advance(&self) -> Span {
        if self.is_on { Span::INFINITY } else { secs(3) }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.is_on = true;
        self.on.set(cx.now(), true);
        self.switched.increment();
    }
}

#[test]
fn components_that_leave_are_measured_while_they_exist() {
    let (_, measures) = drive(Shop::new(), []);
    assert_close(measures.value("lamp.switched"), 5.0);
    assert_close(measures.value("lamp.on"), 0.7);
    assert!(measures.rows().all(|(row, _)| row != "lamp.is_on"));
}

#[test]
fn time_spent_parked_does_not_count() {
    let results = Experiment::new(Shop::new).until(at(95)).replications(1).run().unwrap();
    let mean = |row| results.estimate(row).map(|estimate| estimate.mean);
    assert_close(mean("till.busy"), 46.0 / 50.0);
    assert_close(mean("door.sent"), 12.0);
}

#[test]
fn a_warm_up_reaches_parked_and_departed_components() {
    let experiment = Experiment::new(Shop::new).warm_up(at(15)).until(at(35)).replications(1);
    let results = experiment.run().unwrap();
    let mean = |row| results.estimate(row).map(|estimate| estimate.mean);
    assert_close(mean("till.busy"), 1.0);
    assert_close(mean("lamp.switched"), 1.0);
    // At 22 and 26. The job of second 30 is made, but is parked before it can leave.
    assert_close(mean("door.sent"), 2.0);
}

#[test]
fn an_event_at_the_very_end_of_the_warm_up_counts() {
    let sent = |warm_up| {
        let experiment = Experiment::new(|| Source::<u64>::new(secs(5))).warm_up(warm_up);
        experiment.until(at(12)).run().unwrap().estimate("sent").unwrap().mean
    };
    assert_eq!([sent(at(5)), sent(at(5) + Span::from_nanos(1))], [2.0, 1.0]);
}

#[derive(Default)]
struct Electrician {
    visits: u32,
    fitted: Option<Key>,
}

#[atomic]
impl Atomic for Electrician {
    fn time_advance(&self) -> Span {
        if self.visits < 2 { secs(10) } else { Span::INFINITY }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.visits += 1;
    }
}

impl Executive<Hall> for Electrician {
    fn restructure(&mut self, hall: &mut Structure<Hall>) {
        match self.fitted {
            None => self.fitted = Some(hall.lamps().insert(Lamp::default())),
            Some(key) if self.visits == 1 => _ = hall.lamps().duplicate(key),
            Some(key) => _ = hall.lamps().remove(key),
        }
    }
}

coupled! {
    struct Hall {
        components {
            #[executive] electrician: Electrician = Electrician::default(),
            lamps: Pool<Lamp> = Pool::new(),
        }
    }
}

#[test]
fn pool_members_are_merged_and_a_clone_is_not_counted_twice() {
    let mut sim = Simulation::builder(Hall::new()).observer(Collector::new()).build();
    sim.run_until(at(40)).unwrap();
    let before = Collector::read(&mut sim);
    assert_close(before.value("lamps[*].switched"), 1.0);
    // The first is on for 17 of its 20 seconds, its clone for all of its 30.
    assert_close(before.value("lamps[*].on"), 47.0 / 50.0);
    sim.finish().unwrap();
    assert!(Collector::read(&mut sim).rows().eq(before.rows()));
}

coupled! {
    struct Row {
        input { job: () }
        components { delays: Vec<Delay<()>> = (0..100).map(|i| Delay::new(secs(i))).collect() }
        couplings { input.job -> delays[..].job; delays[_].done -> _; }
    }
}

#[test]
fn members_of_a_vec_have_their_own_rows_and_a_merged_one() {
    let (_, measures) = drive(Row::new(), [(0, RowIn::Job(()))]);
    assert_close(measures.value("delays[20].inside"), 0.2);
    assert_close(measures.value("delays[*].inside"), 0.495);
    assert_eq!(measures.rows().filter(|(row, _)| row.ends_with("inside")).count(), 65);
}
