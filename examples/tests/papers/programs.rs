//! The binaries, run as a user runs them.

use std::process::{Command, Output};

macro_rules! program {
    ($name:literal $(, $arg:expr)*) => {
        Command::new(env!(concat!("CARGO_BIN_EXE_", $name)))
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            $(.arg($arg))*
            .output()
            .unwrap()
    };
}

fn rows(output: Output) -> Vec<String> {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn gpt_prints_throughput_and_turnaround() {
    assert_eq!(
        rows(program!("gpt")),
        ["time,port,value", "100.000,throughput,0.33", "100.000,turnaround,2.5"]
    );
}

#[test]
fn frame_measures_the_chosen_subject() {
    // The odd jobs, done at 5.5, 7.5, … 99.5.
    let report = rows(program!("frame", "--subject", "pipeline"));
    assert_eq!(report[1..], ["100.000,throughput,0.48", "100.000,turnaround,4.5"]);
}

#[test]
fn dsams_prints_table_3() {
    let table_3 = [
        "time,port,value,deadline,result",
        "2.510,st1_a,1,3.500,met",
        "4.500,led2,1,,",
        "4.500,dirn_disp_a,1,,",
        "4.510,sta_disp_a,21,,",
        "4.510,dirn_disp_a,0,,",
        "4.510,led2,0,,",
        "6.560,st2_a,1,8.500,met",
        "11.520,st2_a,1,13.500,met",
        "12.500,led1,1,,",
        "12.500,dirn_disp_a,2,,",
        "12.510,sta_disp_a,11,,",
        "12.510,dirn_disp_a,0,,",
        "12.510,led1,0,,",
        "14.020,st1_a,1,14.500,met",
        "15.000,led2,1,,",
        "15.000,dirn_disp_a,1,,",
        "15.010,sta_disp_a,21,,",
        "15.010,dirn_disp_a,0,,",
        "15.010,led2,0,,",
        "17.040,st2_a,1,17.500,met",
        "19.985,led1,1,,",
        "19.985,dirn_disp_a,2,,",
        "19.995,sta_disp_a,11,,",
        "19.995,dirn_disp_a,0,,",
        "19.995,led1,0,,",
        "21.505,st1_a,1,23.000,met",
        "26.010,st1_a,1,27.500,met",
    ];
    assert_eq!(rows(program!("dsams", "--events", "events/dsams.ev")), table_3);
    assert_eq!(rows(program!("dsams", "--events", "events/dsams.ev", "--real-time=500")), table_3);
}

#[test]
fn dsams_works_off_a_backlog_that_outlasts_its_default_end() {
    let events = format!("{}/backlog.ev", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&events, "1 btn2a 3\n".repeat(50)).unwrap();
    // 10 ms to get there, and 2.030 s a job.
    let table = rows(program!("dsams", "--events", &events));
    assert_eq!(table.iter().filter(|row| row.contains("st2_a")).count(), 50);
    assert_eq!(table.last().unwrap(), "102.510,st2_a,1");
    assert_eq!(rows(program!("dsams", "--events", &events, "--real-time=1000")), table);
    let cut = rows(program!("dsams", "--events", &events, "--until", "4"));
    assert_eq!(cut.last().unwrap(), "3.040,st2_a,1");
}

#[test]
fn mtrs_prints_table_6() {
    let table_6 = [
        "time,port,value,deadline,result",
        "1.510,out,2,1.535,met",
        "4.510,out,3,4.535,met",
        "10.520,out,1,10.535,met",
        "15.040,out,9,15.035,missed",
        "20.020,out,3,20.035,met",
    ];
    assert_eq!(rows(program!("mtrs", "--events", "events/mtrs.ev")), table_6);
}

#[test]
fn pipeline_keeps_or_loses_every_second_job() {
    let kept = rows(program!("pipeline", "--until", "6"));
    assert_eq!(kept[1..], ["4.000,out,1", "5.000,out,2", "6.000,out,3"]);
    let lost = rows(program!("pipeline", "--until", "6", "--first", "upstream"));
    assert_eq!(lost[1..], ["4.000,out,1", "6.000,out,3"]);
}

#[test]
fn preyser_prints_a_row_for_each_transition() {
    assert_eq!(rows(program!("preyser"))[1..], ["1.000,bag,\"[1, 10]\""]);
    assert_eq!(rows(program!("preyser", "--parallel"))[1..], ["1.000,bag,[1]", "1.000,bag,[10]"]);
}

#[test]
fn hagendorf_and_logic_follow_their_event_files() {
    let done = rows(program!("hagendorf", "--events", "events/hagendorf.ev", "--review", "1h"));
    assert_eq!(
        done[1..],
        ["5.000,east_done,1", "5.000,west_done,1", "7.500,east_done,3", "9.000,west_done,2"]
    );
    let levels = rows(program!("logic", "--events", "events/logic.ev", "--half-period", "1h"));
    assert_eq!(
        levels[1..],
        ["1.000,sum,4294967296", "2.000,q,true", "7.000,q,false", "8.000,sum,4294967300"]
    );
}

#[test]
fn the_seed_decides_a_random_run() {
    let autoscale = |seed| rows(program!("autoscale", "--seed", seed));
    let mesh = |seed| rows(program!("mesh", "--seed", seed));
    assert_eq!((autoscale("1"), mesh("1")), (autoscale("1"), mesh("1")));
    assert_ne!(autoscale("1"), autoscale("2"));
    assert_ne!(mesh("1"), mesh("2"));
}
