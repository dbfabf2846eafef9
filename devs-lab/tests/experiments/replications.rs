use devs_core::prelude::*;
use devs_lab::Lab;
use devs_lab::experiment::{Experiment, Results};
use devs_lab::measure::{Count, Tally};

use crate::{at, secs};

/// Draws one number after a second. Below `risk` it fails or, in the lower half of that, panics.
#[derive(Default)]
struct Die {
    offset: f64,
    risk: f64,
    rolls: Count,
    roll: Tally,
    rare: Tally,
}

#[atomic(input(again: ()), random, expose(rolls, roll, rare))]
impl Atomic for Die {
    fn time_advance(&self) -> Span {
        if self.roll.count() == 0 { secs(1) } else { Span::INFINITY }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        let roll = cx.rng().uniform();
        assert!(roll >= self.risk / 2.0, "the die broke");
        if roll < self.risk {
            cx.fail("the die is lost");
        }
        self.roll.record(roll + self.offset);
    }

    fn external(&mut self, _: Span, _: Bag<DieIn>, _: &mut Context<Self>) {
        self.rolls.increment();
    }
}

fn die(offset: f64, risk: f64) -> Die {
    Die { offset, risk, ..Die::default() }
}

fn csv(results: &Results) -> String {
    let mut table = Vec::new();
    results.write_csv(&mut table).unwrap();
    String::from_utf8(table).unwrap()
}

fn sweep() -> Experiment<'static, Die> {
    Experiment::sweep("offset", [0.0, 0.001], |&offset| die(offset, 0.0)).replications(50)
}

#[test]
fn threads_do_not_change_the_results() {
    let expected = csv(&sweep().threads(1).run().unwrap());
    assert_eq!(csv(&sweep().threads(7).run().unwrap()), expected);
}

#[test]
fn common_random_numbers_resolve_a_difference_far_below_the_noise() {
    let results = sweep().run().unwrap();
    let [plain, shifted] = results.points() else { panic!("two points") };
    assert!(plain.estimate("roll").unwrap().half_width.unwrap() > 0.05);
    let difference = shifted.difference(plain, "roll").unwrap();
    assert!((difference.mean - 0.001).abs() < 1e-12 && difference.half_width.unwrap() < 1e-12);
}

#[test]
fn neighbouring_seeds_share_no_runs() {
    let doomed =
        |seed| Experiment::new(|| die(0.0, 1.0)).seed(seed).replications(100).run().unwrap();
    let failures = (0..10).flat_map(|seed| doomed(seed).failures().to_vec());
    let all: std::collections::HashSet<u64> = failures.map(|failure| failure.seed).collect();
    assert_eq!(all.len(), 1000);
}

#[test]
fn failures_come_with_the_seed_that_repeats_them_and_spare_the_others() {
    let results = Experiment::new(|| die(0.0, 0.4)).replications(40).run().unwrap();
    let causes: Vec<_> = results.failures().iter().map(|f| &f.cause).collect();
    assert!(causes.iter().any(|cause| cause.contains("broke")), "{causes:?}");
    assert!(causes.iter().any(|cause| cause.contains("lost")), "{causes:?}");
    assert_eq!(results.estimate("roll").unwrap().replications, 40 - causes.len());
    for failure in results.failures() {
        let alone = Experiment::new(|| die(0.0, 0.4)).seed(failure.seed).replications(1);
        assert_eq!(alone.run().unwrap().failures()[0].cause, failure.cause);
    }
}

#[test]
fn plans_that_make_no_sense_are_refused() {
    let refusal = |experiment: Experiment<Die>| experiment.run().unwrap_err().to_string();
    assert!(refusal(sweep().replications(0)).contains("not 0"));
    assert!(refusal(sweep().replications(usize::MAX)).contains("1000000 runs"));
    assert!(refusal(sweep().warm_up(at(9)).until(at(9))).contains("nothing to measure"));
}

#[derive(clap::Args)]
struct Params {
    #[arg(long, default_value_t = 0.0, allow_negative_numbers = true)]
    base_offset: f64,
    #[arg(long)]
    risk: f64,
    #[arg(long)]
    loaded: bool,
    #[arg(long, default_value = "")]
    label: String,
}

fn lab(args: &str) -> (u8, String, String) {
    let build = |p: &Params| die(p.base_offset + f64::from(p.loaded) * 100.0, p.risk);
    let lab = Lab::new(build).measure("whole", |measures| Some(measures.value("roll")?.floor()));
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let status = lab.run_with(args.split(' '), &mut out, &mut err);
    (status, String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap())
}

#[test]
fn sweeps_give_every_combination_of_their_values() {
    let (status, out, err) = lab("--sweep risk=0 --sweep base_offset=-5,10 --sweep loaded");
    assert_eq!(status, 0, "{err}");
    let rows: Vec<_> =
        out.lines().filter(|row| row.contains("whole") || row.contains("mean")).collect();
    let expected = [
        "risk,base-offset,loaded,measure,mean,low,high",
        "0,-5,false,whole,-5,,",
        "0,-5,true,whole,95,,",
        "0,10,false,whole,10,,",
        "0,10,true,whole,110,,",
    ];
    assert_eq!(rows, expected);
}

#[test]
fn a_measure_without_samples_is_empty_and_text_stays_text() {
    let (_, out, _) = lab("--risk 0 --replications 3 --sweep label==1+1");
    assert!(out.contains("\n'=1+1,rare,,,\n") && out.contains("\n'=1+1,rolls,0,0,0\n"), "{out}");
}

#[test]
fn a_failed_replication_is_repeated_by_its_seed_flag() {
    let (status, out, err) = lab("--risk 0.3 --replications 20");
    assert!(status == 1 && out.contains("\nwhole,0,0,0\n"), "{out}{err}");
    let seed = err.split("--seed ").nth(1).unwrap().split(' ').next().unwrap();
    assert_eq!(lab(&format!("--risk 0.3 --seed {seed}")).0, 1);
}

#[test]
fn a_single_run_sums_up_its_measures() {
    let (status, out, err) = lab("--risk 0 --base-offset 7");
    assert_eq!((status, out.as_str()), (0, "time,port,value\n"));
    assert!(err.lines().any(|row| row.split_whitespace().eq(["whole", "7"])), "{err}");
}

#[test]
fn a_run_cut_short_by_a_closed_pipe_gives_no_measures() {
    struct Closed;

    impl std::io::Write for Closed {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            Err(std::io::ErrorKind::BrokenPipe.into())
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    let mut err = Vec::new();
    let status = Lab::new(|()| die(0.0, 0.0)).run_with([""; 0], &mut Closed, &mut err);
    assert_eq!((status, String::from_utf8(err).unwrap()), (0, String::new()));
}

#[test]
fn a_model_without_measures_has_its_outputs_counted() {
    struct Bell;

    #[atomic(output(ring: ()))]
    impl Atomic for Bell {
        fn time_advance(&self) -> Span {
            secs(1)
        }

        fn output(&self, out: &mut Outbox<BellOut>) {
            out.send(BellOut::Ring(()));
        }

        fn internal(&mut self, _: &mut Context<Self>) {}
    }

    let results = Experiment::new(|| Bell).warm_up(at(3)).until(at(10)).run().unwrap();
    assert_eq!(csv(&results), "measure,mean,low,high\noutput.ring,8,8,8\n");
}

#[test]
fn bad_flags_are_refused_before_anything_runs() {
    let cases = [
        ("--risk 0 --replications 0", "--replications"),
        ("--risk 0 --replications 2 --confidence 1", "confidence"),
        ("--risk 0 --sweep lodaed", "loaded"),
        ("--risk 0 --sweep base-offset", "needs values"),
        ("--risk 0 --sweep base-offset=1,x", "'x'"),
        ("--risk 0 --sweep base-offset=1,,2", "empty"),
        ("--risk 0 --sweep risk=0,1", "both"),
        ("--sweep risk=0 --sweep risk=1", "twice"),
        ("--sweep loaded", "--risk"),
        ("--risk 0 --replications 2 --until 5 --warm-up 6", "nothing to measure"),
        ("--risk 0 --until 5 --warm-up 6", "nothing to measure"),
        ("--risk 0 --replications 2 --real-time", "--real-time"),
        ("--risk 0 --replications 2 --events none.csv", "--events"),
    ];
    for (args, cause) in cases {
        let (status, out, err) = lab(args);
        assert!(status == 2 && out.is_empty() && err.contains(cause), "{args}: {status} {err}");
    }
}

#[test]
fn a_replication_runs_into_overtime_as_a_single_run_does() {
    let lab = Lab::new(|()| die(0.0, 0.0))
        .until(Time::from_millis(10))
        .overtime(|die| die.roll.count() == 0)
        .measure("rolled", |measures| Some(f64::from(measures.value("roll").is_some())));
    for (args, rolled) in
        [("--replications 2", "rolled,1,"), ("--replications 2 --until 0.5", "rolled,0,")]
    {
        let mut out = Vec::new();
        assert_eq!(lab.run_with(args.split(' '), &mut out, &mut Vec::new()), 0);
        assert!(String::from_utf8(out).unwrap().contains(rolled), "{args}");
    }
}
