use devs_core::prelude::*;
use devs_examples::hagendorf::{
    Command::{Clone, Create, Destroy, Lend, Replace},
    PlantIn::{EastCommand, EastJob, EastRush, WestCommand, WestJob},
    PlantOut::{EastDone, EastTally, WestDone, WestTally},
    *,
};

use crate::support::{ms, outputs, start, switches};

fn plant() -> Plant {
    Plant::new(ms(1000))
}

/// What comes out before the first review.
fn done<const N: usize>(inputs: [(u64, PlantIn); N]) -> Vec<(u64, PlantOut)> {
    outputs(plant(), inputs, 999)
}

#[test]
fn the_network_sees_its_inputs_and_its_components_inputs_and_outputs() {
    let inputs = [
        (0, EastCommand(Create(ms(600)))),
        (0, EastCommand(Create(ms(100)))),
        (10, EastJob(1)),
        (20, EastRush(2)),
        (950, EastRush(3)),
        (960, WestJob(4)),
    ];
    let expected = [
        (120, EastDone(2)),
        (610, EastDone(1)),
        (1000, EastTally(Tally { offered: 1, given: 3, finished: 2, machines: 2 })),
        (1000, WestTally(Tally { offered: 1, ..Tally::default() })),
    ];
    assert_eq!(outputs(plant(), inputs, 1000), expected);
}

#[test]
fn its_own_event_and_a_component_s_can_fall_in_one_step() {
    let inputs = [(0, EastCommand(Create(ms(500)))), (500, EastJob(1)), (1000, EastJob(2))];
    let mut rows = outputs(plant(), inputs, 2000);
    rows.retain(|(_, row)| !matches!(row, WestTally(_)));
    let tally =
        |offered, finished| EastTally(Tally { offered, given: offered, finished, machines: 1 });
    assert_eq!(
        rows,
        [(1000, tally(1, 0)), (1000, EastDone(1)), (1500, EastDone(2)), (2000, tally(2, 2))]
    );
}

#[test]
fn a_job_waits_for_the_first_machine() {
    assert_eq!(done([(0, EastJob(1)), (50, EastCommand(Create(ms(10))))]), [(60, EastDone(1))]);
}

#[test]
fn a_clone_goes_on_from_the_state_of_its_original() {
    let inputs = [
        (0, EastCommand(Create(ms(100)))),
        (0, EastJob(1)),
        (30, EastCommand(Clone)),
        (40, EastRush(2)),
    ];
    assert_eq!(done(inputs), [(100, EastDone(1)), (100, EastDone(1)), (200, EastDone(2))]);
}

#[test]
fn a_replacement_starts_afresh() {
    let inputs = [
        (0, EastCommand(Create(ms(100)))),
        (0, EastJob(1)),
        (30, EastCommand(Replace(ms(7)))),
        (40, EastJob(2)),
    ];
    assert_eq!(done(inputs), [(47, EastDone(2))]);
}

#[test]
fn machines_are_exchanged_in_the_middle_of_their_jobs() {
    let inputs = [
        (0, EastCommand(Create(ms(100)))),
        (0, WestCommand(Create(ms(70)))),
        (0, EastJob(1)),
        (0, WestJob(2)),
        (30, EastCommand(Lend)),
        (30, WestCommand(Lend)),
        (200, EastJob(3)),
    ];
    assert_eq!(done(inputs), [(70, EastDone(2)), (100, WestDone(1)), (270, EastDone(3))]);
}

#[test]
fn the_rush_port_comes_and_goes_with_the_second_machine() {
    let inputs = || {
        [
            (0, EastCommand(Create(ms(5)))),
            (10, EastCommand(Clone)),
            (20, EastCommand(Destroy)),
            (30, EastRush(1)),
        ]
    };
    assert_eq!(switches(plant(), inputs(), 29), ["10 east Large", "20 east Small"]);
    let error = start(plant(), inputs()).run().unwrap_err().to_string();
    assert!(error.contains("rush") && error.contains("Small"), "{error}");
}

#[test]
fn commands_parse() {
    assert_eq!("Create:20ms".parse(), Ok(Create(ms(20))));
    assert_eq!("lend".parse(), Ok(Lend));
    assert!("create".parse::<Command>().unwrap_err().contains("create:TIME"));
}

/// Has no time advance between a transition and its `restructure`.
struct Planner(Option<Span>);

#[atomic(output(tick: ()))]
impl Atomic for Planner {
    fn time_advance(&self) -> Span {
        self.0.expect("the time advance is read before `restructure`")
    }

    fn output(&self, out: &mut Outbox<PlannerOut>) {
        out.send(PlannerOut::Tick(()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 = None;
    }
}

coupled! {
    struct Planned {
        output { tick: () }
        components { #[executive] planner: Planner = Planner(None) }
        couplings { planner.tick -> output.tick; }
    }
}

impl Executive<Planned> for Planner {
    fn restructure(&mut self, _: &mut Structure<Planned>) {
        self.0 = Some(ms(3));
    }
}

#[test]
fn its_time_advance_is_read_only_after_its_structure_has_changed() {
    assert_eq!(outputs(Planned::new(), [], 7), [3, 6].map(|time| (time, PlannedOut::Tick(()))));
}
