use std::process::Command;

use devs_lab::prelude::*;
use devs_lab::trace::{Format, Trace};
use serde_json::{Value, json};

use crate::command_line::{Failing, run};
use crate::models::{Echo, Shop, Ticker};

fn traced<M: Model>(lab: Lab<'_, (), M>, name: &str, args: &[&str], events: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let ran = run(&lab, &[&["--trace", path.to_str().unwrap()], args].concat(), events);
    assert_eq!(ran.status, 0, "{}", ran.err);
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    std::fs::read_to_string(path).unwrap()
}

fn shop(name: &str, args: &[&str]) -> String {
    traced(Lab::new(|()| Shop::new()).events(), name, args, "1 job 7\n11 job 8\n")
}

const AWKWARD: &str = "=<b>\"a\", $end \\\né";

fn awkward(name: &str) -> String {
    let events = format!(
        "1 say \"{}\"\n2 level NaN\n3 level 0.5\n4 flag true\n",
        AWKWARD.replace('"', "\"\"")
    );
    traced(Lab::new(|()| Echo::default()).events(), name, &[], &events)
}

#[test]
fn csv_has_every_kind_of_event() {
    let trace = shop("t.CSV", &[]);
    assert!(trace.starts_with("time,path,event,name,value\n"));
    for row in [
        "0.000,Shop,state,Day,",
        "1.000,Shop,input,job,7",
        "1.000,day,input,job,7",
        "1.000,day,transition,external,",
        "2.000,day,output,done,7",
        "2.000,day,transition,internal,",
        "10.000,Shop,state,Night,",
        "10.000,day,component,finished,",
        "10.000,day_off,component,started,",
        "13.000,Shop,output,done,8",
    ] {
        assert!(trace.lines().any(|line| line == row), "{row} is not in\n{trace}");
    }
    assert!(awkward("t.csv").contains("said,\"'=<b>\"\"a\"\", $end \\\né\"\n"));
}

#[test]
fn only_takes_a_subtree_and_not_its_namesakes() {
    let all = shop("t.txt", &[]);
    let of_day: String =
        all.split_inclusive('\n').filter(|line| line.contains("  day  ")).collect();
    assert!(of_day.contains("2.000  day  output done = 7\n"));
    assert_eq!(shop("t.txt", &["--only", "day"]), of_day);
    assert_eq!(shop("t.txt", &["--only", "Shop.day"]), of_day);
    assert_eq!(shop("t.txt", &["--only", "Shop"]), all);
}

#[test]
fn only_takes_any_member_of_a_collection() {
    coupled! {
        struct Mall {
            input { job: u32 }
            components { shops: [Shop; 2] = [Shop::new(), Shop::new()] }
            couplings { input.job -> shops[..].job; shops[_].done -> _; }
        }
    }
    let mall =
        |args: &[&str]| traced(Lab::new(|()| Mall::new()).events(), "t.txt", args, "1 job 7\n");
    let both = mall(&["--only", "shops[0].day", "--only", "shops[1].day"]);
    assert!(both.contains("shops[0].day  output") && both.contains("shops[1].day  output"));
    assert!(!both.contains("day_off"));
    assert_eq!(mall(&["--only", "shops[*].day"]), both);
    assert_eq!(mall(&["--only", "shops[_]"]), mall(&["--only", "shops"]));
}

#[test]
fn json_lines_keep_types_and_text() {
    let trace = awkward("t.jsonl");
    let events = trace.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let outputs: Vec<_> = events
        .filter(|event| event["event"] == "output")
        .map(|event| event["value"].clone())
        .collect();
    assert_eq!(outputs, [json!(AWKWARD), json!("NaN"), json!(0.5), json!(true)]);
    assert_eq!(awkward("t.txt").lines().count(), trace.lines().count());
}

#[test]
fn perfetto_has_a_slice_for_each_state() {
    let trace: Value = serde_json::from_str(&shop("t.json", &["--until", "20"])).unwrap();
    let of_phase = |phases: &[&str], key: &str| -> Vec<_> {
        let events = trace["traceEvents"].as_array().unwrap().iter();
        events
            .filter(|event| phases.iter().any(|phase| event["ph"] == *phase))
            .map(|event| event[key].clone())
            .collect()
    };
    assert_eq!(of_phase(&["B"], "name"), ["Day", "Night"]);
    assert_eq!(of_phase(&["B", "E"], "ts"), [0.0, 10e6, 10e6, 20e6]);
    assert!(of_phase(&["C"], "name").contains(&json!("day_off.done")));
    serde_json::from_str::<Value>(&awkward("t.json")).unwrap();
}

/// The changes of a variable, as the time and the value with its type letter.
fn changes(dump: &str, variable: &str) -> Vec<(u64, String)> {
    let words = |line| str::split_whitespace(line).collect::<Vec<_>>();
    let code = dump
        .lines()
        .map(words)
        .find(|line| line.first() == Some(&"$var") && line[4] == variable)
        .unwrap()[3];
    let (mut time, mut changes) = (0, Vec::new());
    for line in dump.split_once("$enddefinitions").unwrap().1.lines().map(words) {
        match line[..] {
            [stamp] if stamp.starts_with('#') => time = stamp[1..].parse().unwrap(),
            [value, of] if of == code => changes.push((time, value.into())),
            _ => {}
        }
    }
    changes
}

#[test]
fn a_dump_declares_components_that_came_later() {
    let dump = shop("t.vcd", &[]);
    assert!(dump.contains("$scope module day_off $end"));
    assert_eq!(dump.matches("$scope").count(), dump.matches("$upscope").count());
    assert_eq!(changes(&dump, "state"), [(0, "sDay".into()), (10_000_000_000, "sNight".into())]);
    assert_eq!(
        changes(&dump, "out_done"),
        [(2_000_000_000, "r7.0".into()), (13_000_000_000, "r8.0".into())]
    );
}

#[test]
#[ignore = "needs vcd2fst and fst2vcd, which come with GTKWave"]
fn gtkwave_reads_a_dump_back() {
    let folder = tempfile::tempdir().unwrap();
    let (vcd, fst) = (folder.path().join("t.vcd"), folder.path().join("t.fst"));
    std::fs::write(&vcd, awkward("t.vcd")).unwrap();
    assert!(Command::new("vcd2fst").args([&vcd, &fst]).status().unwrap().success());
    let back =
        String::from_utf8(Command::new("fst2vcd").arg(&fst).output().unwrap().stdout).unwrap();
    let said = r#"s=<b>\"a\",\040$end\040\\\n\303\251"#;
    assert_eq!(changes(&back, "out_said").last(), Some(&(1_000_000_000, said.into())));
    assert_eq!(changes(&back, "real_out_level").last(), Some(&(3_000_000_000, "r0.5".into())));
}

#[test]
fn a_failed_write_is_an_error() {
    for format in [Format::Text, Format::Csv, Format::JsonLines, Format::Vcd, Format::Perfetto] {
        let mut trace = Trace::new(format, Failing(std::io::ErrorKind::StorageFull)).unwrap();
        let end = Time::from_secs(3);
        Simulation::builder(Ticker::default())
            .observer(trace.observer())
            .build()
            .run_until(end)
            .unwrap();
        assert!(trace.finish(end).is_err(), "{format:?}");
    }
}
