//! Runs one workload on devs, and prints one line of measurements in the form that `peers` uses.
//! The models are in another crate, as a user's would be.

#[path = "../../peers/src/memory.rs"]
mod memory;

use std::process::ExitCode;
use std::time::Instant;

use devs_benches::devstone::{Hi, Ho, HoMod, Level, Li};
use devs_benches::{Outcome, churn::Churn, mealy::Chain, sparse::Sparse, tandem::Tandem};
use devs_core::prelude::*;
use devs_core::{Error, Input};

const USAGE: &str = "usage: workload tandem JOBS | sparse N HORIZON | li|hi|ho|homod WIDTH DEPTH | churn AGENTS | mealy N PULSES";

fn measure<M: Model>(
    build: impl FnOnce() -> M,
    inputs: Vec<Input<M>>,
    end: Time,
    outcome: fn(&M) -> Outcome,
) -> Result<(), Error> {
    let began = Instant::now();
    let mut sim = Simulation::new(build());
    inputs.into_iter().try_for_each(|input| sim.inject(Time::ZERO, input))?;
    let built = Instant::now();
    sim.run_until(end)?;
    let (run, build) = (built.elapsed().as_secs_f64(), (built - began).as_secs_f64());
    let Outcome { transitions, result } = outcome(sim.model());
    println!(
        "seconds={run:.9} build_seconds={build:.6} transitions={transitions} result={result} peak_kilobytes={}",
        memory::peak_kilobytes()
    );
    Ok(())
}

fn devstone<L: Level>(width: u64, depth: u64) -> Result<(), Error> {
    measure(|| L::build(width as usize, depth as usize), L::seeds(), Time::INFINITY, L::outcome)
}

fn run(args: &[String]) -> Option<Result<(), Error>> {
    let (name, sizes) = args.split_first()?;
    let sizes: Vec<u64> = sizes
        .iter()
        .map(|size| size.parse().ok().filter(|&size| size > 0))
        .collect::<Option<_>>()?;
    let never = Time::INFINITY;
    Some(match (name.as_str(), &sizes[..]) {
        ("tandem", &[jobs]) => measure(|| Tandem::new(jobs), vec![], never, Tandem::outcome),
        ("sparse", &[size, end]) => {
            measure(|| Sparse::of(size as usize), vec![], Time::from_nanos(end), Sparse::outcome)
        }
        ("li", &[width, depth]) => devstone::<Li>(width, depth),
        ("hi", &[width, depth]) => devstone::<Hi>(width, depth),
        ("ho", &[width, depth]) => devstone::<Ho>(width, depth),
        ("homod", &[width, depth]) => devstone::<HoMod>(width, depth),
        ("churn", &[agents]) => measure(|| Churn::new(agents), vec![], never, Churn::outcome),
        ("mealy", &[length, pulses]) => {
            measure(|| Chain::new(length as usize, pulses), vec![], never, Chain::outcome)
        }
        _ => return None,
    })
}

fn main() -> ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Some(Ok(())) => return ExitCode::SUCCESS,
        Some(Err(error)) => eprintln!("{error}"),
        None => eprintln!("{USAGE}"),
    }
    ExitCode::FAILURE
}
