//! The examples go on from a checkpoint as if nothing had happened.

use std::io::Read;
use std::process::Command;

use crate::{DSAMS, spawn};

const AUTOSCALE: &str = env!("CARGO_BIN_EXE_autoscale");

/// The rows of the table, and the summary.
fn run(program: &str, args: &[&[&str]]) -> (String, String) {
    let ran = spawn(program, &args.concat()).wait_with_output().unwrap();
    let (out, err) =
        (String::from_utf8(ran.stdout).unwrap(), String::from_utf8(ran.stderr).unwrap());
    assert!(ran.status.success(), "{args:?}: {err}");
    (out.split_once('\n').unwrap().1.into(), err)
}

fn file(name: &str) -> String {
    format!("{}/{name}.ckpt", env!("CARGO_TARGET_TMPDIR"))
}

/// Runs in one part, and in one more for each of `cuts`, and compares.
fn resumes(program: &str, args: &[&str], cuts: &[&str], end: &str) {
    let file = &file(std::path::Path::new(program).file_stem().unwrap().to_str().unwrap());
    let whole = run(program, &[args, &["--until", end]]);
    assert!(whole.0.lines().count() + whole.1.lines().count() > 3, "too little to compare");
    let (mut rows, resume) = (String::new(), ["--resume", file]);
    for (part, cut) in cuts.iter().enumerate() {
        let from = if part == 0 { args } else { &resume };
        rows += &run(program, &[from, &["--until", cut, "--checkpoint", file]]).0;
    }
    let (last, summary) = run(program, &[&resume, &["--until", end]]);
    assert_eq!((rows + &last, summary), whole);
}

#[test]
fn dsams() {
    resumes(DSAMS, &["--events", "events/dsams.ev"], &["0", "2.505", "6.56", "13", "21.5"], "40");
}

#[test]
fn autoscale() {
    resumes(AUTOSCALE, &["--seed", "3"], &["17.3", "100", "211"], "300");
}

#[test]
fn boiling() {
    let events = concat!(env!("CARGO_TARGET_TMPDIR"), "/knob.ev");
    std::fs::write(events, "0 knob on\n100 knob off\n400 knob on\n").unwrap();
    let args = ["--events", events];
    resumes(env!("CARGO_BIN_EXE_boiling"), &args, &["3.3", "50", "333.3", "900"], "2000");
    resumes(env!("CARGO_BIN_EXE_boiling-fine"), &args, &["3.3", "50", "333.3", "900"], "2000");
}

#[test]
fn ball() {
    resumes(env!("CARGO_BIN_EXE_ball"), &[], &["0.7", "3.1"], "10");
}

#[test]
fn queue() {
    let args = ["--servers", "2", "--arrival-rate", "1.7", "--seed", "5", "--warm-up", "100"];
    resumes(env!("CARGO_BIN_EXE_queue"), &args, &["50", "777.7"], "2000");
}

#[test]
fn clinic() {
    resumes(env!("CARGO_BIN_EXE_clinic"), &[], &["5h", "19h", "30h"], "72h");
}

#[cfg(unix)]
#[test]
fn ctrl_c_saves_the_run() {
    let file = &file("interrupted");
    let mut child = spawn(AUTOSCALE, &["--until", "inf", "--checkpoint", file]);
    let (mut out, mut first) = (child.stdout.take().unwrap(), vec![0; 100]);
    out.read_exact(&mut first).unwrap();
    assert!(
        Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap().success()
    );
    out.read_to_end(&mut first).unwrap();
    assert!(child.wait().unwrap().success());

    let first = String::from_utf8(first).unwrap();
    let reached: f64 = first.lines().last().unwrap().split(',').next().unwrap().parse().unwrap();
    let until = ["--until", &(reached as u64 + 300).to_string()];
    let (rest, _) = run(AUTOSCALE, &[&["--resume", file], &until]);
    assert!(!rest.is_empty());
    assert!(first.split_once('\n').unwrap().1.to_owned() + &rest == run(AUTOSCALE, &[&until]).0);
}
