use devs_examples::mtrs::{
    Direction::{self, East, North, South, West},
    Mtrs, MtrsIn, MtrsOut,
};
use proptest::prelude::*;

use crate::support::{outputs, run, seeded, switches};

const TABLE_5: [(u64, Direction); 5] =
    [(1500, East), (4500, South), (10_500, North), (15_000, West), (20_000, South)];

fn inputs(instructions: &[(u64, Direction)]) -> Vec<(u64, MtrsIn)> {
    instructions.iter().map(|&(time, direction)| (time, MtrsIn::In(direction))).collect()
}

fn answers(instructions: &[(u64, Direction)]) -> Vec<(u64, u8)> {
    let rows = outputs(Mtrs::new(), inputs(instructions), 60_000);
    rows.into_iter().map(|(time, MtrsOut::Out(code))| (time, code)).collect()
}

#[test]
fn gives_table_6() {
    assert_eq!(answers(&TABLE_5), [(1510, 2), (4510, 3), (10_520, 1), (15_040, 9), (20_020, 3)]);
}

#[test]
fn the_motor_changes_first_and_the_system_after_it() {
    let changes = switches(Mtrs::new(), inputs(&TABLE_5), 60_000);
    assert_eq!(changes, ["15040 motor Second", "15040 Repaired"]);
}

#[test]
fn the_new_test_port_carries_the_next_instruction() {
    let motor = run(Mtrs::new(), inputs(&TABLE_5), 60_000).into_model().motor;
    assert!(motor.engine().is_none() && motor.sensor().is_none());
    assert_eq!(motor.engine1().unwrap().tested(), Some(South));
}

#[test]
fn instructions_that_come_in_the_silence_go_to_the_new_motor() {
    let instructions = [(0, West), (10, West), (40, West), (40, East)];
    assert_eq!(answers(&instructions), [(40, 9), (50, 4), (50, 4), (70, 2)]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn answers_every_instruction_in_turn(steps in prop::collection::vec((0..6u64, 0..4u8), 0..20)) {
        let (mut time, mut free, mut facing, mut replaced) = (0, 0, 0, false);
        let (mut instructions, mut expected) = (Vec::new(), Vec::new());
        for (gap, heading) in steps {
            time += gap * 10;
            instructions.push((time, [North, East, South, West][usize::from(heading)]));
            free = free.max(time);
            if heading == 3 && !replaced {
                (free, facing, replaced) = (free + 40, 0, true);
                expected.push((free, 9));
            } else {
                free += [0, 10, 20, 10][usize::from((4 + heading - facing) % 4)];
                facing = heading;
                expected.push((free, heading + 1));
            }
        }
        prop_assert_eq!(answers(&instructions), expected);
    }
}
