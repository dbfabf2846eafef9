use std::io::{self, Write};

use devs_lab::prelude::*;

use crate::models::{Delay, Echo, Ticker};

/// Holds numbers back.
#[derive(clap::Args)]
struct Params {
    /// How long.
    #[arg(long, default_value = "2s")]
    delay: Span,
}

fn delay() -> Lab<'static, Params, Delay> {
    Lab::new(|params: &Params| Delay::new(params.delay)).events()
}

pub struct Ran {
    pub status: u8,
    pub out: String,
    pub err: String,
}

/// Runs with `events`, unless empty, as the event file.
pub fn run<P: clap::Args, M: Model>(lab: &Lab<'_, P, M>, args: &[&str], events: &str) -> Ran {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, events).unwrap();
    let flag = ["--events", file.path().to_str().unwrap()];
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let status = lab.run_with(
        args.iter().chain(if events.is_empty() { &[] } else { &flag[..] }),
        &mut out,
        &mut err,
    );
    Ran { status, out: String::from_utf8(out).unwrap(), err: String::from_utf8(err).unwrap() }
}

#[test]
fn outputs_are_csv() {
    let ran = run(&delay(), &["--delay", "250ms"], "3 job 2\n1 job 1\n");
    assert_eq!(
        (ran.status, &*ran.out, &*ran.err),
        (0, "time,port,value\n1.250,done,1\n3.250,done,2\n", "")
    );
    assert_eq!(run(&delay(), &[], "").out, "time,port,value\n");
}

#[test]
fn text_stays_text() {
    let ran = run(
        &Lab::new(|()| Echo::default()).events(),
        &[],
        "1 say =A1\n1 say \"a,\"\"b\"\"\nc\"\n1 count -3\n",
    );
    assert_eq!(
        ran.out,
        "time,port,value\n1.000,said,'=A1\n1.000,said,\"a,\"\"b\"\"\nc\"\n1.000,count,-3\n"
    );
}

#[test]
fn deadlines_are_met_missed_or_never_answered() {
    let ran = run(&delay(), &[], "1 3 job done 1\n2 3.5 job done 2\n5 job 3\n");
    let rows = "3.000,done,1,3.000,met\n4.000,done,2,3.500,missed\n7.000,done,3,,\n";
    assert_eq!(ran.out, format!("time,port,value,deadline,result\n{rows}"));
    assert_eq!((ran.status, &*ran.err), (0, "deadlines: 1 met, 1 missed\n"));

    let silent = run(&Lab::new(|()| Echo::default()).events(), &[], "1 9 count said 1\n");
    assert!(silent.err.contains("missed: the deadline 9s on said"), "{}", silent.err);
    let cut = run(&delay(), &["--until", "2"], "1 9 job done 1\n");
    assert_eq!(cut.err, "deadlines: 0 met, 1 not yet due when the run ended\n");
}

#[test]
fn until_has_a_default_that_counts_from_the_last_input() {
    let ticker = Lab::new(|()| Ticker::default()).until(Time::from_secs(3));
    let ticker = ticker.summary(|ticker, end| format!("{} ticks in {end}", ticker.0));
    assert_eq!(run(&ticker, &[], "").err, "3 ticks in 3s\n");
    assert_eq!(run(&ticker, &["--until", "00:00:01:500"], "").err, "1 ticks in 1.5s\n");

    let lab = delay().until(Time::from_secs(3));
    assert!(run(&lab, &[], "100 job 1\n").out.ends_with("102.000,done,1\n"));
    assert!(run(&lab, &["--until", "50"], "100 job 1\n").err.contains("before 1 input"));
}

#[test]
fn a_fault_keeps_the_rows_before_it() {
    for (job, status, said) in [(13, 1, "unlucky"), (66, 1, "beastly"), (99, 0, "")] {
        let ran = run(&delay(), &[], &format!("1 job 1\n2 job {job}\n3 job 3\n"));
        assert!(ran.out.contains("3.000,done,1\n") && !ran.out.contains("done,3"), "{}", ran.out);
        assert!(ran.status == status && ran.err.contains(said), "{}", ran.err);
    }
}

#[test]
fn bad_flags_and_files_exit_with_2_before_anything_runs() {
    for (args, events, said) in [
        (&["--until", "soon"][..], "", "no time"),
        (&["--until", "-1"], "", "negative"),
        (&["--seed", "-1"], "", "invalid value '-1' for '--seed"),
        (&["--untill", "1"], "", "--until"),
        (&["--real-time=0"], "", "above zero"),
        (&["--events", "no/such/file"], "", "no/such/file"),
        (&["--trace", "trace.doc"], "", ".jsonl"),
        (&["--trace", "no/such/trace.csv"], "", "no/such/trace.csv"),
        (&["--trace", "t.csv", "--only", "nobody"], "", "no component `nobody`"),
        (&[], "1 job 1\n2 job x\n", ":2:7:"),
    ] {
        let ran = run(&delay(), args, events);
        assert!(
            ran.status == 2 && ran.out.is_empty() && ran.err.contains(said),
            "{args:?}: {}",
            ran.err
        );
    }
    assert!(run(&Lab::new(|()| Echo::default()), &[], "1 count 1\n").err.contains(".events()"));
    let refused = run(&Lab::try_new(|()| Err::<Echo, _>("too few workers")), &[], "");
    assert_eq!((refused.status, &*refused.err), (2, "error: too few workers\n"));
}

#[test]
fn a_parameter_takes_a_negative_number() {
    #[derive(clap::Args)]
    struct Offset {
        #[arg(long)]
        offset: f64,
        #[arg(long)]
        twice: bool,
    }
    let lab = Lab::new(|params: &Offset| {
        assert_eq!((params.offset, params.twice), (-2.5, true));
        Echo::default()
    });
    let ran = run(&lab, &["--twice", "--offset", "-2.5"], "");
    assert_eq!(ran.status, 0, "{}", ran.err);
}

#[test]
fn a_report_under_another_extension_is_pointed_out() {
    let folder = tempfile::tempdir().unwrap();
    for (name, warns) in [("run.pdf", true), ("run.HTML", false)] {
        let path = folder.path().join(name);
        let ran = run(&delay(), &["--report", path.to_str().unwrap()], "");
        assert_eq!((ran.status, ran.err.contains("will hold HTML")), (0, warns), "{}", ran.err);
    }
}

#[test]
fn replications_with_nothing_to_measure_say_so() {
    struct Mute;
    #[atomic]
    impl Atomic for Mute {}

    let ran = run(&Lab::new(|()| Mute), &["--replications", "2"], "");
    assert!(ran.status == 0 && ran.err.contains("the table is empty"), "{}", ran.err);
}

#[test]
fn the_event_file_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("jobs.csv");
    std::fs::write(&path, "1,job,1\n").unwrap();
    let path = path.to_str().unwrap();
    assert_eq!(run(&delay(), &["--events", path, "--trace", path], "").status, 2);
    assert_eq!(std::fs::read_to_string(path).unwrap(), "1,job,1\n");
}

#[test]
fn help_lists_parameters_and_ports() {
    let ran = run(&delay().until(Time::from_secs(60)), &["--help"], "");
    for part in [
        "Holds numbers back",
        "--delay",
        "How long",
        "job: u32",
        "A number to hold back",
        "done: u32",
        "60s",
    ] {
        assert!(ran.status == 0 && ran.out.contains(part), "{part} is not in\n{}", ran.out);
    }
}

pub struct Failing(pub io::ErrorKind);

impl Write for Failing {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly_and_a_full_disk_loudly() {
    for (kind, status) in [(io::ErrorKind::BrokenPipe, 0), (io::ErrorKind::StorageFull, 1)] {
        let mut err = Vec::new();
        assert_eq!(
            Lab::new(|()| Ticker::default()).run_with([""; 0], &mut Failing(kind), &mut err),
            status
        );
        assert_eq!(err.is_empty(), status == 0);
    }
}

#[test]
fn real_time_prints_the_same_table() {
    let events = "1 3 job done 1\n2 3.5 job done 2\n";
    let paced = run(&delay(), &["--real-time=1000", "--on-late", "go-on"], events);
    assert_eq!(paced.out, run(&delay(), &[], events).out);
    assert!(paced.err.contains("over 4 instants"), "{}", paced.err);
}

#[test]
fn a_port_without_a_payload_needs_no_value() {
    struct Turnstile(usize);

    #[atomic(input(push: (), group: usize))]
    impl Classic for Turnstile {
        fn external(&mut self, _: Span, input: TurnstileIn, _: &mut Context<Self>) {
            self.0 += if let TurnstileIn::Group(size) = input { size } else { 1 };
        }
    }

    let lab = Lab::new(|()| Turnstile(0)).events().summary(|gate, _| format!("{} passed", gate.0));
    for events in
        ["1 push\n2 group 5\n3 push ()\n", "time,port,value\n1,push,\n2,group,5\n3,push\n"]
    {
        let ran = run(&lab, &[], events);
        assert_eq!((ran.status, ran.err.as_str()), (0, "7 passed\n"));
    }
    let refused = run(&lab, &[], "1 push 4\n");
    assert!(refused.status == 2 && refused.err.contains("leave it empty"), "{}", refused.err);
}

struct Turnstile {
    passed: u32,
    paid: devs_lab::measure::Count,
}

#[atomic(expose(paid, passed))]
impl Atomic for Turnstile {}

#[test]
fn an_exposed_number_that_gives_no_row_is_named() {
    let lab = Lab::new(|()| Turnstile { passed: 3, paid: Default::default() });
    let ran = run(&lab, &[], "");
    assert_eq!((ran.status, ran.err.matches("warning").count()), (0, 1));
    assert!(ran.err.contains("`passed` of `Turnstile` is exposed"), "{}", ran.err);
}
