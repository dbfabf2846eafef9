use std::{cell::Cell, rc::Rc};

use devs_core::{Event, EventKind, Observer, prelude::*};

use crate::probe::{Probe, ProbeIn, ProbeOut, assert_near, crossings};

structure_states! {
    struct Relay {
        input { next: () }
        output { crossed: u8 }
        variable { #[park] first: Probe, second: Probe, third: Probe }
        couplings {}
        state Running(first) { couplings { first.crossed -> output.crossed; first.timed -> _; } }
        state Parked() {}
        state Second(second) { couplings { second.* -> _; } }
        state Third(third) { couplings { third.* -> _; } }
        transitions {
            start Running;
            Running -> Parked after Span::from_secs(2);
            Parked -> Running after Span::from_secs(10);
            Parked -> Second on input.next with { second: Probe::oscillator() };
            Second -> Third after Span::from_millis(1234) with { third: Probe::new(&second.x, |_, _| {}) };
        }
    }
}

#[test]
fn a_hand_over_sees_the_state_at_the_change() {
    let mut sim = Simulation::new(Relay::new(Probe::clock()));
    sim.inject(Time::from_secs(3), RelayIn::Next(())).unwrap();
    sim.run().unwrap();
    assert_near(sim.model().third().unwrap().x[0], 1.234_f64.sin(), 1e-10);
}

#[test]
fn a_parked_trajectory_stands_still() {
    let probe = Probe::oscillator().watching(|x, w| w.falling(0, x[0]));
    let mut sim = Simulation::new(Relay::new(probe));
    sim.run_until(Time::from_secs(20)).unwrap();
    let found: Vec<_> = sim.drain_outputs().collect();
    assert_eq!(found.len(), 1);
    assert_near(found[0].0.as_secs_f64(), 10.0 + std::f64::consts::PI, 1e-8);
}

#[test]
fn sampling_is_exact_and_leaves_the_run_alone() {
    let probe = Probe::oscillator().watching(|x, w| w.either(0, x[0] - 0.3));
    let mut sim = Simulation::new(probe.clone());
    for millis in (0..=20_000).step_by(50) {
        sim.run_until(Time::from_millis(millis)).unwrap();
        let mut samples = Vec::new();
        sim.visit(|component| component.continuous(|name, x| samples.push((name.to_owned(), x))));
        assert_eq!(samples[1].0, "x[1]");
        assert_near(samples[0].1, (millis as f64 / 1000.0).sin(), 1e-9);
        assert_near(sim.model().x[0], samples[0].1, 0.0);
    }
    assert_eq!(crossings(&mut sim), probe.crossings_until(20));
}

#[test]
fn the_time_advance_and_observers_know_nothing_of_solver_steps() {
    struct Counter(Rc<Cell<u32>>);

    impl Observer for Counter {
        fn event(&mut self, event: &Event) {
            self.0
                .update(|count| count + u32::from(matches!(event.kind, EventKind::Transition(_))));
        }
    }

    let transitions = Rc::new(Cell::new(0));
    let probe = Probe { left: Span::from_secs(7), ..Probe::oscillator() };
    let mut sim = Simulation::builder(probe).observer(Counter(transitions.clone())).build();
    sim.inject(Time::from_secs(3), ProbeIn::Look(())).unwrap();
    sim.run_until(Time::from_secs(9)).unwrap();
    let Some((time, ProbeOut::Timed(x))) = sim.drain_outputs().next() else { panic!() };
    assert_eq!((time, transitions.get()), (Time::from_secs(7), 2));
    assert_near(x, 7_f64.sin(), 1e-9);
}

#[test]
fn an_activity_that_is_ended_early_sees_the_state_of_its_time() {
    let mut sim = Simulation::new(Probe { left: Span::from_secs(7), ..Probe::oscillator() });
    sim.run_until(Time::from_secs(1)).unwrap();
    sim.visit(|component| component.fire_at(Time::from_secs(2)));
    sim.run_until(Time::from_secs(9)).unwrap();
    let found: Vec<_> = sim.drain_outputs().collect();
    let [(time, ProbeOut::Timed(x))] = found[..] else { panic!("{found:?}") };
    assert_eq!(time, Time::from_secs(2));
    assert_near(x, 2_f64.sin(), 1e-9);
}

#[test]
fn a_copy_taken_within_a_step_goes_on_exactly_as_the_original() {
    let probe = Probe::oscillator().watching(|x, w| w.either(0, x[0] - 0.3));
    let mut sim = Simulation::new(probe);
    sim.run_until(Time::from_millis(1234)).unwrap();
    sim.drain_outputs().count();
    let mut copy = sim.fork().unwrap();
    let [original, copied] = [&mut sim, &mut copy].map(|sim| {
        sim.run_until(Time::from_secs(30)).unwrap();
        (crossings(sim), sim.model().x.clone())
    });
    assert_eq!((copied.0.len(), &copied), (9, &original));
}

#[test]
fn a_hybrid_executive_restructures_after_its_transitions_alone() {
    struct Breeder([f64; 1]);

    #[atomic]
    impl Hybrid for Breeder {
        fn continuous(&mut self) -> &mut [f64] {
            &mut self.0
        }

        fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
            assert_ne!(x[0], 0.0, "integrated before the first `restructure`");
            rates[0] = x[0];
        }

        fn crossings(&self, x: &[f64], watch: &mut Watch<()>) {
            watch.rising((), x[0] - 2.0);
        }
    }

    impl Executive<Colony> for Breeder {
        fn restructure(&mut self, colony: &mut Structure<Colony>) {
            colony.cells().insert(Probe::clock());
            self.0 = [1.0];
        }
    }

    coupled! {
        struct Colony {
            components { #[executive] breeder: Breeder = Breeder([0.0]), cells: Pool<Probe> = Pool::new() }
            couplings { cells[_].* -> _; }
        }
    }

    // One at the start, and one at each doubling.
    let mut sim = Simulation::new(Colony::new());
    sim.run_until(Time::from_secs(10)).unwrap();
    assert_eq!(sim.model().cells.len(), 1 + (10.0 / 2_f64.ln()) as usize);
}

coupled! {
    /// Answers each question with the state of a component that takes no part in that step.
    #[derive(Clone)]
    struct Gauge {
        input { ask: () }
        output { level: f64 }
        components { wave: Probe = Probe::oscillator(), echo: Echo = Echo(None) }
        couplings {
            input.ask(()) -> echo.value(self.wave.x[0]);
            echo.value -> output.level;
            wave.* -> _;
        }
    }
}

#[derive(Clone)]
struct Echo(Option<f64>);

#[atomic(input(value: f64), output(value: f64))]
impl Classic for Echo {
    fn time_advance(&self) -> Span {
        self.0.map_or(Span::INFINITY, |_| Span::ZERO)
    }

    fn output(&self, out: &mut Outbox<EchoOut>) {
        out.send(EchoOut::Value(self.0.unwrap()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 = None;
    }

    fn external(&mut self, _: Span, EchoIn::Value(value): EchoIn, _: &mut Context<Self>) {
        self.0 = Some(value);
    }
}

#[test]
fn a_coupling_reads_the_state_of_its_own_time() {
    let mut sim = Simulation::new(Gauge::new());
    for millis in [700, 1235, 1236, 5000] {
        sim.inject(Time::from_millis(millis), GaugeIn::Ask(())).unwrap();
    }
    sim.run_until(Time::from_millis(1234)).unwrap();
    let mut copy = sim.fork().unwrap();
    for (sim, answers) in [(&mut sim, 4), (&mut copy, 3)] {
        sim.run_until(Time::from_secs(6)).unwrap();
        let found: Vec<_> = sim.drain_outputs().collect();
        assert_eq!(found.len(), answers);
        for (time, GaugeOut::Level(level)) in found {
            assert_near(level, time.as_secs_f64().sin(), 1e-9);
        }
    }
}

#[test]
fn a_copy_keeps_its_fields_up_to_date_before_its_first_step() {
    let mut sim = Simulation::new(Probe::clock());
    sim.run_until(Time::from_secs(50)).unwrap();
    let mut copy = sim.fork().unwrap();
    copy.run_until(Time::from_millis(50_001)).unwrap();
    assert_near(copy.model().x[0], 50.001, 1e-9);
}

#[test]
fn a_with_and_an_executive_read_the_state_of_their_own_time() {
    /// Reads three clocks when it is asked.
    struct Reader(Vec<f64>);

    #[atomic(input(read: ()))]
    impl Atomic for Reader {
        fn external(&mut self, _: Span, _: Bag<ReaderIn>, _: &mut Context<Self>) {}
    }

    #[derive(Model)]
    enum Chosen {
        Only(Probe),
    }

    coupled! { struct Case { components { probe: Probe = Probe::clock() } couplings { probe.* -> _; } } }

    structure_states! {
        struct Wall {
            input { read: () }
            components {
                #[executive] reader: Reader = Reader(Vec::new()),
                fixed: Probe = Probe::clock(),
                chosen: Chosen = Chosen::Only(Probe::clock()),
            }
            variable { hung: Probe = Probe::clock(), #[park] case: Case = Case::new(), note: Echo }
            couplings { input.read -> reader.read; fixed.* -> _; chosen.* -> _; }
            state Before(hung, case) { couplings { hung.* -> _; } }
            state After(note) { couplings { note.value -> _; } }
            transitions {
                start Before;
                Before -> After after Span::from_millis(7_654) with { note: Echo(Some(case.probe.x[0])) };
            }
        }
    }

    impl Executive<Wall> for Reader {
        fn restructure(&mut self, wall: &mut Structure<Wall>) {
            let Chosen::Only(chosen) = &*wall.chosen();
            self.0 = vec![chosen.x[0]];
            self.0.push(wall.fixed().x[0]);
            self.0.push(wall.hung().get().unwrap().x[0]);
        }
    }

    let mut sim = Simulation::new(Wall::new());
    sim.inject(Time::from_millis(4_321), WallIn::Read(())).unwrap();
    while sim.model().note().is_none() {
        sim.step().unwrap();
    }
    sim.model().reader.0.iter().for_each(|&x| assert_near(x, 4.321, 1e-9));
    assert_near(sim.model().note().unwrap().0.unwrap(), 7.654, 1e-9);
}
