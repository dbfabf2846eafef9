//! The road network prints the same, however it is run.

use devs_core::Time;
use devs_examples::traffic::{BLOCK, Map, federation};
use std::process::{Command, Output};

const TRAFFIC: &str = env!("CARGO_BIN_EXE_traffic");
const CITY: &str = "--size 9 --districts 8 --seed 5 --until 20min";

fn run(mut command: Command, args: &str) -> (Option<i32>, String, String) {
    let Output { status, stdout, stderr } = command.args(args.split(' ')).output().unwrap();
    (status.code(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

fn table(command: Command, args: &str) -> String {
    let (status, out, err) = run(command, args);
    assert_eq!(status, Some(0), "{err}");
    out
}

fn alone() -> Command {
    Command::new(TRAFFIC)
}

#[test]
fn any_number_of_threads_prints_what_the_single_simulation_prints() {
    let single = table(alone(), CITY);
    assert_eq!(single.lines().count(), 1 + 8 * 4);
    for threads in [1, 2, 3, 20] {
        assert_eq!(table(alone(), &format!("{CITY} --threads {threads}")), single);
    }
    assert_ne!(table(alone(), &CITY.replace("seed 5", "seed 6 --threads 2")), single);
}

#[test]
fn trips_end_as_often_as_they_start_and_take_as_long_as_their_way() {
    // In a city of 9 × 9 every goal is in reach. A junction starts a trip every 40 s, of which one in
    // 81 leads nowhere, and the others have a mean length of 2 (n² - 1) / 3n × 81 / 80 = 6 blocks.
    let outcome = federation(Map::new(9, 3).unwrap()).run(2, Time::from_secs(4500)).unwrap();
    let steady = outcome.outputs().iter().filter(|(time, _)| *time > Time::from_secs(900));
    let (trips, millis) =
        steady.fold((0, 0), |all, (_, one)| (all.0 + one.trips, all.1 + one.millis));
    assert!(trips.abs_diff(80 * 3600 / 40) < 350, "{trips} trips");

    // Each block has a crossing of 2 s, and on average a red light of 7.5 s and a short queue.
    let block = millis as f64 / 1e3 / trips as f64 / 6.0 - BLOCK.as_secs_f64();
    assert!((8.0..18.0).contains(&block), "{block} s at each junction");
}

#[test]
fn bad_flags_are_refused_with_the_reason() {
    for (args, reason) in [
        ("--size 4 --districts 5", "from 1 to 4 districts"),
        ("--districts 0 --threads 2", "from 1 to 32 districts"),
        ("--threads 0", "--threads"),
        ("--threads 2 --real-time", "--real-time needs the single simulation"),
    ] {
        let (status, out, err) = run(alone(), args);
        assert_eq!((status, out.as_str()), (Some(2), ""));
        assert!(err.contains(reason), "{err}");
    }
}

#[cfg(feature = "mpi")]
mod ranks {
    use super::*;

    fn mpirun(ranks: usize) -> Command {
        let mut command = Command::new("mpirun");
        command.args(["--allow-run-as-root", "--oversubscribe", "--timeout", "120"]);
        command.args(["-n", &ranks.to_string(), TRAFFIC]);
        command
    }

    #[test]
    fn any_number_of_ranks_prints_what_the_single_simulation_prints() {
        let single = table(alone(), CITY);
        for ranks in [1, 2, 8] {
            assert_eq!(table(mpirun(ranks), CITY), single);
        }
    }

    #[test]
    fn ranks_print_the_same_table_of_replications() {
        let study = "--until 10min --sweep size=3,4 --replications 5";
        let expected = table(alone(), study);
        assert!(expected.lines().count() > 2, "{expected}");
        assert_eq!(table(mpirun(3), study), expected);
    }

    #[test]
    fn ranks_with_different_cities_are_refused() {
        let mut command = mpirun(1);
        command.args(["--size", "8", ":", "-n", "1", TRAFFIC]);
        let (status, out, err) = run(command, "--size 9");
        assert_eq!((status, out.as_str()), (Some(2), ""));
        assert!(err.contains("ranks 0 and 1 differ in their arguments"), "{err}");
    }
}
