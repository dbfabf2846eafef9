//! `--replications` and `--sweep`: many runs of a program, and their table.

use std::io::BufWriter;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use devs_core::Time;

use super::console::{Console, Notices};
use super::flags::Flags;
use super::measuring::Measuring;
use super::pictures::{Page, diagram_of};
use super::probe::Probes;
use super::program::Program;
use super::ranks;
use super::sweep::Sweep;
use super::{inputs, interrupt};
use crate::Error;
use crate::error::caught;
use crate::events::Table;
use crate::experiment::{Plan, Results, Starter};
use crate::text::counted;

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
        until: inputs::end(program, flags, inputs),
        overtime: flags.until.is_none(),
        warm_up: flags.experiment.warm_up.unwrap_or(Time::ZERO),
        seed: flags.seed,
        replications: flags.experiment.replications.unwrap_or(1),
        confidence: flags.experiment.confidence,
        threads: flags.experiment.threads.unwrap_or(0),
        interrupted: interrupt::requested,
    };
    let runs = plan.runs()?.len();
    for (point, matches) in sweep.matches.iter().enumerate() {
        // A panic is left to the replications, which report it and spare the other points.
        if let Err(refusal) = caught(|| program.build(matches).map(drop))
            && refusal.is_usage()
        {
            return Err(Error::usage(format!("{refusal}{}", sweep.place(point))));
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
        drive(&mut *instance)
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
    page.report.add_results(&results);
    page.save(result, &mut console.notices)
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
        _ => Err(Error::run(format!(
            "{failed} of {} failed, and the table leaves them out",
            counted(runs, "run")
        ))),
    }
}
