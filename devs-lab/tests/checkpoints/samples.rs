//! Files that users may have, with every type of the library that can be stored.
//!
//! If one of these tests fails, such files no longer load. The samples of a released version are
//! never written again: restore the format, or raise its version and read the old one too.

use devs_core::qss::{Comparator, Constant, Gain, Integrator, Sum};
use devs_lab::blocks::*;
use devs_lab::checkpoint::{load, save};
use devs_lab::grid::Grid;
use devs_lab::measure::Histogram;
use devs_lab::prelude::*;
use devs_lab::rand_distr::*;
use serde::{Deserialize, Serialize};

use crate::models::{END, Works, midway, register, rest};
use crate::plant::{Plant, plant};

const fn secs(secs: u64) -> Span {
    Span::from_secs(secs)
}

/// Most of these are stored as `rand_distr` has them, which a new version of it may change.
fn timings() -> Vec<Timing> {
    macro_rules! all {
        ($($name:ident $arguments:tt)*) => { vec![$($name::new$arguments.unwrap().into()),*] };
    }
    let mut all = all! {
        Beta(2.0, 3.0) Binomial(40, 0.5) Cauchy(1.0, 2.0) ChiSquared(3.0) Exp(2.0) FisherF(2.0, 3.0)
        Frechet(1.0, 2.0, 3.0) Gamma(2.0, 3.0) Geometric(0.25) Gumbel(1.0, 2.0)
        Hypergeometric(60, 24, 7) InverseGaussian(1.0, 2.0) LogNormal(1.0, 2.0) Normal(1.0, 2.0)
        NormalInverseGaussian(2.0, 1.0) Pareto(1.0, 2.0) Poisson(20.0) SkewNormal(1.0, 2.0, 3.0)
        StudentT(3.0) Triangular(1.0, 3.0, 2.0) Uniform(1.0, 2.0) Weibull(1.0, 2.0)
    };
    all.extend([Pert::new(1.0, 3.0).with_mode(2.0).unwrap().into(), Exp1.into()]);
    all.extend([StandardNormal.into(), Timing::empirical([secs(1), secs(2)]).at_least(secs(1))]);
    all
}

fn tills() -> Vec<Queue<Ticket>> {
    let till = Queue::new(1, Timing::cycle([secs(2), secs(5)])).patience(secs(6)).capacity(3);
    let hasty = till.clone().discipline(Discipline::Lifo).preemption(Preemption::Resume);
    vec![till.breakdowns(secs(9), secs(2)), hasty]
}

structure_states! {
    #[derive(Serialize, Deserialize)]
    struct Shop {
        input { open: bool }
        output { served: u64, high: bool }
        params { timings: Vec<Timing>, grid: Grid }
        components {
            door: Source<Ticket> = Source::new(Timing::exponential(secs(1))),
            gate: Gate<Ticket> = Gate::open(),
            batch: Batch<Ticket> = Batch::new(2).timeout(secs(3)),
            unbatch: Unbatch<Ticket> = Unbatch::new(),
            walk: Delay<Ticket> = Delay::new(secs(2)),
            router: Router<Ticket> = Router::shortest_queue(2),
            tills: Vec<Queue<Ticket>> = tills(),
            push: Constant = Constant::new(1.0),
            sum: Sum = Sum::new(),
            level: Integrator = Integrator::qss2(0.0, 0.01),
            leak: Gain = Gain::new(-0.05),
            mark: Comparator = Comparator::new(14.0),
        }
        variable { exit: Sink<Ticket> = Sink::new().histogram(Histogram::new(0.0..20.0, 4)) }
        couplings {
            input.open -> gate.open;
            door.job -> gate.job;
            gate.passed -> batch.job;
            gate.rejected -> _;
            batch.batch -> unbatch.batch;
            unbatch.job -> walk.job;
            walk.done -> router.job;
            router.routed((till, job)) -> tills[till].job(job);
            tills[till].done(job) -> output.served(job.number), router.left(till);
            tills[_].* -> _;
            push.value -> sum.a;
            leak.scaled -> sum.b;
            sum.sum -> level.derivative;
            level.value -> leak.signal, mark.signal;
            mark.above -> output.high;
        }
        state Counting(exit) { couplings { tills[_].done -> exit.job; } }
        state Closed() {}
        transitions {
            start Counting;
            Counting -> Closed after secs(12);
            Closed -> Counting after secs(1);
        }
    }
}

const FOLDER: &str = "tests/checkpoints/version-1";
const START: &str = "--seed 5 --warm-up 2 --events tests/checkpoints/version-1/shop.ev";

/// The rows of the table, and the summary.
fn shop(args: &str) -> (String, String) {
    let lab = Lab::new(|()| Shop::new(timings(), Grid::new(3, 2))).events().checkpoints();
    let (mut out, mut err) = (Vec::new(), Vec::new());
    let status = lab.run_with(args.split(' '), &mut out, &mut err);
    let (out, err) = (String::from_utf8(out).unwrap(), String::from_utf8(err).unwrap());
    assert_eq!(status, 0, "{err}");
    (out.split_once('\n').unwrap().1.into(), err)
}

fn resting_plant() -> Simulation<Plant> {
    let mut sim = plant(1);
    sim.run_until(Time::from_secs(4)).unwrap();
    sim.drain_outputs().for_each(drop);
    sim
}

#[test]
#[ignore = "writes into the source tree"]
fn write_the_samples() {
    save(&mut midway(), format!("{FOLDER}/works.ckpt")).unwrap();
    save(&mut resting_plant(), format!("{FOLDER}/plant.ckpt")).unwrap();
    shop(&format!("{START} --until 18 --checkpoint {FOLDER}/shop.ckpt"));
}

#[test]
fn pools_and_erased_models_still_resume() {
    register();
    let mut resumed = load::<Works>(format!("{FOLDER}/works.ckpt")).unwrap();
    assert_eq!(rest(&mut resumed), rest(&mut midway()));
}

#[test]
fn parked_and_continuous_state_still_resumes() {
    let sims = [load(format!("{FOLDER}/plant.ckpt")).unwrap(), resting_plant()];
    let [resumed, unbroken] = sims.map(|mut sim| {
        sim.run_until(END).unwrap();
        sim.drain_outputs().collect::<Vec<_>>()
    });
    assert_eq!(resumed, unbroken);
}

#[test]
fn a_program_with_blocks_measures_and_deadlines_still_resumes() {
    let (before, _) = shop(&format!("{START} --until 18"));
    let (after, summary) = shop(&format!("{START} --until 60 --resume {FOLDER}/shop.ckpt"));
    assert!(after.contains("high,true") && after.contains(",met"), "{after}");
    assert_eq!((before + &after, summary), shop(&format!("{START} --until 60")));
}
