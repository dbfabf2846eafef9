//! `--replications` and `--sweep`: many runs of a program, and their table.

use std::io::BufWriter;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::Args;
use devs_core::Time;

use super::console::{Console, Notices};
use super::flags::{Flags, parse};
use super::interrupt;
use super::measuring::Measuring;
use super::pictures::{Page, diagram_of};
use super::probe::Probes;
use super::program::Program;
use super::ranks;
use super::session::caught;
use super::sweep::Sweep;
use crate::Error;
use crate::events::Table;
use crate::experiment::{MAX_RUNS, MAX_THREADS, Plan, Results, Starter};
use crate::text::counted;

// A doc comment here would replace that of the parameters in `--help`.
#[derive(Args, Debug)]
#[group(skip)]
pub(crate) struct StudyFlags {
    /// Make N independent runs, and print each measure with its confidence interval
    #[arg(long, value_name = "N", value_parser = up_to::<MAX_RUNS>, help_heading = "Experiments")]
    #[arg(conflicts_with_all = ["trace", "real_time"])]
    pub replications: Option<usize>,

    /// Repeat the runs for each value of a parameter; NAME alone takes all its choices
    #[arg(long, value_name = "NAME=A,B,…", help_heading = "Experiments")]
    #[arg(conflicts_with_all = ["trace", "real_time"])]
    pub sweep: Vec<String>,

    /// Leave all that happens before this time out of the measures
    #[arg(long, value_name = "TIME", value_parser = parse::<Time>, help_heading = "Experiments")]
    pub warm_up: Option<Time>,

    /// The level of the confidence intervals
    #[arg(long, value_name = "LEVEL", default_value = "95%", value_parser = level, help_heading = "Experiments")]
    pub confidence: f64,

    /// Threads for replications or a federation, which do not change the results [default for replications: one a core]
    #[arg(long, value_name = "N", value_parser = up_to::<MAX_THREADS>, help_heading = "Experiments")]
    pub threads: Option<usize>,
}

impl StudyFlags {
    pub fn is_study(&self) -> bool {
        self.replications.is_some() || !self.sweep.is_empty()
    }
}

fn up_to<const MOST: usize>(text: &str) -> Result<usize, String> {
    let number = text.parse().ok().filter(|number| (1..=MOST).contains(number));
    number.ok_or_else(|| format!("expected a whole number from 1 to {MOST}"))
}

fn level(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    let level = number.parse().ok().map(|number: f64| number / whole);
    level.filter(|level| *level > 0.0 && *level < 1.0).ok_or("expected a level such as 0.99 or 99%")
}

pub(super) fn run(
    program: &dyn Program,
    flags: &Flags,
    sweep: &Sweep,
    inputs: &Table,
    mut page: Option<Page<'_>>,
    console: &mut Console<'_>,
) -> Result<(), Error> {
    let plan = Plan {
        parameters: sweep.parameters.clone(),
        points: sweep.points.clone(),
        derived: program.derived().clone(),
        until: end(program, flags, inputs),
        warm_up: flags.study.warm_up.unwrap_or(Time::ZERO),
        seed: flags.seed,
        replications: flags.study.replications.unwrap_or(1),
        confidence: flags.study.confidence,
        threads: flags.study.threads.unwrap_or(0),
        interrupted: interrupt::requested,
    };
    let runs = plan.runs()?.len();
    for (point, matches) in sweep.matches.iter().enumerate() {
        // A panic is left to the replications, which report it and spare the other points.
        if let Err(Error::Usage(refusal)) = caught(|| program.build(matches).map(drop)) {
            return Err(Error::Usage(format!("{refusal}{}", sweep.place(point))));
        }
    }
    let mut ranks = ranks::join()?;
    let speaks = ranks.as_ref().is_none_or(|ranks| ranks.rank() == 0);
    inputs.notes.iter().filter(|_| speaks).for_each(|note| console.notices.warn(note));

    if speaks && flags.pictures.paths().next().is_some() {
        let first = || Ok(program.build(&sweep.matches[0])?(flags.seed, Probes::default()));
        // A model that cannot start is not drawn, and its replications say why.
        if let Ok(mut instance) = caught(first) {
            flags.pictures.draw(program.info(), instance.run())?;
            if let Some(page) = &mut page {
                page.report.set_diagram(diagram_of(program.info(), instance.run()));
            }
        }
    }

    let start: &Starter<'_> = &|point, seed, collector, drive| {
        let probes = Probes::default();
        probes.add(Measuring::new(collector, Time::ZERO));
        let mut instance = program.build(&sweep.matches[point])?(seed, probes);
        for row in &inputs.rows {
            instance.inject(row.time, row.port, inputs.value(row))?;
        }
        drive(instance.run())
    };
    let results = match &mut ranks {
        Some(ranks) => plan.run_on(start, &mut **ranks)?,
        None => Some(run_with_progress(&plan, start, runs, &mut console.notices)?),
    };
    let Some(results) = results else { return Ok(()) };
    let printed = results.write_csv(BufWriter::new(&mut *console.out)).map_err(Error::output);
    let result = sum_up(&results, runs, &mut console.notices).and(printed);
    let Some(mut page) = page else { return result };
    page.report.add_fact("replications", plan.replications);
    for (name, time) in [("warm-up", plan.warm_up), ("until", plan.until)] {
        if time > Time::ZERO && time.is_finite() {
            page.report.add_fact(name, time);
        }
    }
    results.add_to(&mut page.report);
    page.save(result, &mut console.notices)
}

/// As in a single run, the program's default counts from the last input.
pub(super) fn end(program: &dyn Program, flags: &Flags, inputs: &Table) -> Time {
    let last_input = inputs.rows.iter().map(|row| row.time).max().unwrap_or(Time::ZERO);
    let deadlines =
        inputs.rows.iter().filter_map(|row| row.deadline()).map(|deadline| deadline.due);
    let end = program.settings().until.and_then(|until| last_input.checked_add(until - Time::ZERO));
    flags.until.unwrap_or_else(|| deadlines.fold(end.unwrap_or(Time::INFINITY), Time::max))
}

fn run_with_progress(
    plan: &Plan<'_>,
    start: &Starter<'_>,
    runs: usize,
    notices: &mut Notices<'_>,
) -> Result<Results, Error> {
    let done = &AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            sender.send(plan.run(start, &|| _ = done.fetch_add(1, Ordering::Relaxed)))
        });
        loop {
            match receiver.recv_timeout(Duration::from_millis(100)) {
                Ok(results) => break results.inspect(|_| notices.progress.clear()),
                Err(RecvTimeoutError::Timeout) => {
                    let done = done.load(Ordering::Relaxed);
                    notices
                        .progress
                        .show(Some(done as f64 / runs as f64), || format!("{done} of {runs} runs"));
                }
                Err(gone) => break Err(Error::run(gone)),
            }
        }
    })
}

fn sum_up(results: &Results, runs: usize, notices: &mut Notices<'_>) -> Result<(), Error> {
    let failed = results.failures().len();
    let complete =
        failed + results.points().iter().map(|point| point.replications()).sum::<usize>();
    if complete < runs {
        notices.say(format_args!("interrupted after {complete} of {runs} runs"));
    }
    if complete > failed && results.rows().is_empty() {
        notices.warn(
            "the table is empty: the model lists no measure in `expose(…)`, and sent no output",
        );
    }
    if let [first, others @ ..] = &results.partial_rows()[..] {
        let others = match others.len() {
            0 => String::new(),
            more => format!(" and {}", counted(more, "other row")),
        };
        notices.warn(format_args!(
            "some replications have no samples for {first}{others}, and are left out there"
        ));
    }
    results.problems().iter().for_each(|problem| notices.say(problem));
    match failed {
        0 => Ok(()),
        _ => Err(Error::Run(format!(
            "{failed} of {} failed, and the table leaves them out",
            counted(runs, "run")
        ))),
    }
}
