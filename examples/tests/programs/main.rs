//! The binaries as processes: pipes, signals and the wall clock.

mod manual;
mod resuming;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

const DSAMS: &str = env!("CARGO_BIN_EXE_dsams");
const MTRS: &str = env!("CARGO_BIN_EXE_mtrs");

fn spawn(program: &str, args: &[&str]) -> Child {
    let mut command = Command::new(program);
    command.args(args).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn table(program: &str, args: &[&str], input: &str) -> String {
    let mut child = spawn(program, args);
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let ran = child.wait_with_output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap()
}

/// Writes `rows` to a running program, and waits for the first row of its table.
fn first_answer(child: &mut Child, rows: &str) -> String {
    child.stdin.as_mut().unwrap().write_all(rows.as_bytes()).unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).lines().nth(1).unwrap().unwrap()
}

/// Table 6 of the FDSDE thesis.
const MOTOR_TABLE: &str = "time,port,value,deadline,result
1.510,out,2,1.535,met
4.510,out,3,4.535,met
10.520,out,1,10.535,met
15.040,out,9,15.035,missed
20.020,out,3,20.035,met
";

#[test]
fn the_published_tables_come_with_and_without_real_time() {
    let both = |program, file| {
        let free = table(program, &["--events", file], "");
        assert_eq!(table(program, &["--events", file, "--real-time=200"], ""), free);
        free
    };
    assert_eq!(both(MTRS, "events/mtrs.ev"), MOTOR_TABLE);
    let factory = both(DSAMS, "events/dsams.ev");
    let met: Vec<_> = factory
        .lines()
        .filter(|row| row.ends_with(",met"))
        .filter_map(|row| row.split(',').next())
        .collect();
    assert_eq!(met, ["2.510", "6.560", "11.520", "14.020", "17.040", "21.505", "26.010"]);
}

#[test]
fn piped_rows_give_the_table_of_the_file() {
    assert_eq!(table(MTRS, &["--events", "-"], include_str!("../../events/mtrs.ev")), MOTOR_TABLE);
}

#[test]
fn a_pipe_is_answered_while_it_is_open_and_cannot_go_back() {
    let mut child = spawn(MTRS, &["--events", "-"]);
    assert_eq!(first_answer(&mut child, "1.5 in 2\n2\n"), "1.510,out,2");
    child.stdin.take().unwrap().write_all(b"1 in 3\n").unwrap();
    let ran = child.wait_with_output().unwrap();
    assert_eq!(ran.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&ran.stderr).contains("<stdin>:3"));
}

#[test]
#[cfg(unix)]
fn a_live_run_answers_at_once_and_ends_cleanly_on_ctrl_c() {
    let trace = format!("{}/interrupted.json", env!("CARGO_TARGET_TMPDIR"));
    let mut child = spawn(MTRS, &["--events", "-", "--real-time", "--trace", &trace]);
    assert!(first_answer(&mut child, "in 2\n").ends_with(",out,2"));
    let _still_open = child.stdin.take();
    let ctrl_c = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &ctrl_c]).status().unwrap().success());
    let ran = child.wait_with_output().unwrap();
    assert!(
        ran.status.success() && String::from_utf8_lossy(&ran.stderr).contains("interrupted at")
    );
    assert!(std::fs::read_to_string(trace).unwrap().ends_with("]}\n"));
}
