//! `--checkpoint` and `--resume`.

use std::fs;

use clap::Args;
use devs_core::Model;
use devs_lab::checkpoint;
use devs_lab::measure::Tally;
use devs_lab::prelude::*;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::models::{Dice, Hand, Works, register, works};

#[derive(Args)]
struct Params {
    #[arg(long)]
    clocks: usize,
}

fn lab() -> Lab<'static, Params, Works> {
    register();
    Lab::new(|params: &Params| Works::new(params.clocks))
        .events()
        .checkpoints()
        .until(Time::from_secs(10))
}

const EVENTS: &str = "1 2 order log 4\n3 30 order log 5\n3 30 order log 5\n15 16 order log 3\n";

struct Folder(TempDir);

struct Ran {
    status: u8,
    out: String,
    err: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("events", EVENTS);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    /// `@name` is a file in the folder.
    fn run<P: Args, M: Model>(&self, lab: &Lab<'_, P, M>, args: &str) -> Ran {
        let expand =
            |arg: &str| arg.strip_prefix('@').map_or(arg.into(), |name| self.0.path().join(name));
        let (mut out, mut err) = (Vec::new(), Vec::new());
        let status = lab.run_with(args.split_whitespace().map(expand), &mut out, &mut err);
        Ran { status, out: String::from_utf8(out).unwrap(), err: String::from_utf8(err).unwrap() }
    }
}

impl Ran {
    #[track_caller]
    fn rows(&self) -> &str {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out.split_once('\n').unwrap().1
    }

    #[track_caller]
    fn is_refused_with(&self, words: &str) {
        assert!(
            self.status == 2 && self.out.is_empty() && self.err.contains(words),
            "{}: {}",
            self.status,
            self.err
        );
    }
}

#[test]
fn a_run_in_three_parts_has_the_rows_the_deadlines_and_the_end_of_a_whole_one() {
    let (folder, start) = (Folder::new(), "--clocks 2 --seed 7 --events @events");
    let whole = folder.run(&lab(), start);
    for again in ["", start, "--seed 07"] {
        let first = folder.run(&lab(), &format!("{start} --until 3 --checkpoint @run"));
        let second =
            folder.run(&lab(), &format!("{again} --until 9.5 --resume @run --checkpoint @run"));
        let third = folder.run(&lab(), &format!("{again} --resume @run"));
        assert_eq!([first.rows(), second.rows(), third.rows()].concat(), whole.rows());
        assert_eq!(third.err, whole.err);
    }
}

#[test]
fn a_report_knows_the_saved_seed_and_the_open_deadlines() {
    let folder = Folder::new();
    folder.write("late", "6 33.25 order log 5\n");
    folder
        .run(&lab(), "--clocks 1 --seed 424242 --events @late --until 5 --checkpoint @run")
        .rows();
    folder.run(&lab(), "--resume @run --report @page.html").rows();
    let page = fs::read_to_string(folder.0.path().join("page.html")).unwrap();
    assert!(page.contains("424242") && page.contains("33.250"));
}

#[test]
fn an_event_file_can_grow_but_not_into_the_past() {
    let folder = Folder::new();
    let first = folder.run(&lab(), "--clocks 1 --events @events --until 5 --checkpoint @run");
    folder.write("more", &format!("{EVENTS}15 16 order log 3\n8 9 order log 1\n"));
    let second = folder.run(&lab(), "--resume @run --events @more");
    assert_eq!(
        [first.rows(), second.rows()].concat(),
        folder.run(&lab(), "--clocks 1 --events @more").rows()
    );

    folder.write("past", &format!("{EVENTS}3 30 order log 5\n"));
    folder
        .run(&lab(), "--resume @run --events @past")
        .is_refused_with("past:5: the input for 3s is new");
}

#[test]
fn flags_that_cannot_be_obeyed_are_refused() {
    let folder = Folder::new();
    folder.run(&lab(), "--clocks 2 --until 5 --checkpoint @run").rows();
    for (args, words) in [
        ("--resume @run --clocks 3", "saved with --clocks 2"),
        ("--resume @run --seed 1", "saved with --seed 0"),
        ("--resume @run --warm-up 1", "saved without --warm-up"),
        ("--resume @run --until 4", "was saved at 5s"),
        ("--resume @run --replications 3", "single run"),
        ("--resume @events", "not a checkpoint"),
        ("--resume @absent", "absent"),
        ("--clocks 2 --checkpoint @absent/run", "cannot save"),
        ("--clocks 2 --events @events --checkpoint @events", "named twice"),
        ("--clocks 2 --checkpoint @trace.txt --trace @trace.txt", "named twice"),
        ("--checkpoint @run", "--clocks"),
    ] {
        folder.run(&lab(), args).is_refused_with(words);
    }
    folder
        .run(&Lab::new(|()| Dice::default()), "--checkpoint @run")
        .is_refused_with(".checkpoints()");
    folder
        .run(&Lab::new(|()| Dice::default()).checkpoints(), "--resume @run")
        .is_refused_with("another model");
    let unnamed = Lab::new(|()| Erased::<Hand, CanSend>::new(Dice::default())).checkpoints();
    folder.run(&unnamed, "--checkpoint @run").is_refused_with("Erased::register");
}

#[test]
fn the_library_and_a_program_read_each_others_files() {
    let folder = Folder::new();
    let path = folder.0.path().join("run");
    checkpoint::save(&mut works(1), &path).unwrap();
    assert!(!folder.run(&lab(), "--resume @run --until 6 --checkpoint @run").rows().is_empty());
    assert_eq!(checkpoint::load::<Works>(&path).unwrap().now(), Time::from_secs(6));
}

/// Measures a random number each second, and fails after 20.
#[derive(Default, Serialize, Deserialize)]
struct Gauge {
    level: Tally,
}

#[atomic(random, expose(level))]
impl Atomic for Gauge {
    fn time_advance(&self) -> Span {
        Span::from_secs(1)
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.level.record(cx.rng().uniform());
        if cx.now() > Time::from_secs(20) {
            cx.fail("worn out");
        }
    }
}

structure_states! {
    #[derive(Serialize, Deserialize)]
    struct Shifts {
        variable { early: Gauge = Gauge::default(), #[park] late: Gauge = Gauge::default() }
        state Early(early) {}
        state Late(late) {}
        transitions {
            start Early;
            Early -> Late after Span::from_secs(3);
            Late -> Early after Span::from_secs(3);
        }
    }
}

#[test]
fn measures_go_on_with_those_of_components_that_have_left() {
    let (folder, lab) = (Folder::new(), Lab::new(|()| Shifts::new()).checkpoints());
    let whole = folder.run(&lab, "--warm-up 5 --until 20");
    assert!(whole.err.contains("early.level"), "{}", whole.err);
    for cut in ["0", "2", "4.999999999", "5", "13", "20"] {
        folder.run(&lab, &format!("--warm-up 5 --until {cut} --checkpoint @run")).rows();
        assert_eq!(folder.run(&lab, "--resume @run --until 20").err, whole.err, "cut at {cut}");
    }
}

#[test]
fn a_run_that_fails_leaves_the_old_checkpoint() {
    let (folder, lab) = (Folder::new(), Lab::new(|()| Gauge::default()).checkpoints());
    folder.run(&lab, "--until 5 --checkpoint @run").rows();
    let failed = folder.run(&lab, "--resume @run --checkpoint @run");
    assert!(
        failed.status == 1 && failed.err.contains("worn out") && failed.err.contains("not saved"),
        "{}",
        failed.err
    );
    assert_eq!(
        checkpoint::load::<Gauge>(folder.0.path().join("run")).unwrap().now(),
        Time::from_secs(5)
    );
}
