//! Fujimoto's PHOLD: a fixed number of jobs hop among processes, with no work but the hop.
//!
//! ```text
//!   Partition p                                  Partition q
//!   processes[i] <--> processes[j] --- delay ---> processes[k]     (every pair of partitions)
//!        |  at the end
//!      total ---> hops and checksum
//! ```
//!
//! A hop takes the lookahead and an exponential time. With the probability `--remote` it goes to
//! any process, and otherwise to one of the same partition.

use devs_core::prelude::*;
use devs_lab::Lab;
use devs_lab::federation::{Federation, pick};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::process::ExitCode;

const LOOKAHEAD: Span = Span::from_secs(1);
const MEAN_HOLD: Span = Span::from_secs(1);

/// PHOLD, as one simulation, on `--threads N` threads, or on the ranks of `mpirun`.
#[derive(clap::Args, Clone, Copy)]
struct Params {
    /// Partitions, each of which is a federate.
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..=1024))]
    partitions: u32,

    /// Processes in each partition.
    #[arg(long, default_value_t = 1024, value_parser = clap::value_parser!(u32).range(1..))]
    processes: u32,

    /// Jobs that each process starts with.
    #[arg(long, default_value_t = 16)]
    jobs: u32,

    /// The percentage of hops that may leave their partition.
    #[arg(long, default_value_t = 25, value_parser = clap::value_parser!(u8).range(0..=100))]
    remote: u8,

    /// When each partition reports.
    #[arg(long, default_value = "1000s")]
    report_at: Span,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Job {
    partition: u32,
    process: u32,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Total {
    hops: u64,
    checksum: u64,
}

struct Process {
    params: Params,
    partition: u32,
    now: Time,
    /// When each job here moves on.
    due: BinaryHeap<Reverse<Time>>,
    /// Where the next one goes.
    hop: Job,
    total: Total,
}

impl Process {
    fn new(params: Params, partition: u32) -> Self {
        let (now, due, hop, total) = Default::default();
        Self { params, partition, now, due, hop, total }
    }

    fn hold(&mut self, least: Span, cx: &mut Context<Self>) {
        self.due.push(Reverse(self.now + least + cx.rng().exponential(MEAN_HOLD)));
    }

    fn aim(&mut self, cx: &mut Context<Self>) {
        let mut below =
            |limit: u32| (((cx.rng().next_u64() >> 32) * u64::from(limit)) >> 32) as u32;
        let remote = below(100) < u32::from(self.params.remote);
        let partition = if remote { below(self.params.partitions) } else { self.partition };
        self.hop = Job { partition, process: below(self.params.processes) };
    }
}

#[atomic(input(near: (), far: ()), output(job: Job), random)]
impl Atomic for Process {
    fn start(&mut self, cx: &mut Context<Self>) {
        (0..self.params.jobs).for_each(|_| self.hold(LOOKAHEAD, cx));
        self.aim(cx);
    }

    fn time_advance(&self) -> Span {
        self.due.peek().map_or(Span::INFINITY, |&Reverse(due)| due - self.now)
    }

    fn output(&self, out: &mut Outbox<ProcessOut>) {
        out.send(ProcessOut::Job(self.hop));
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.now = cx.now();
        self.due.pop();
        self.total.hops += 1;
        self.total.checksum =
            self.total.checksum.wrapping_mul(31).wrapping_add(self.now.as_nanos());
        self.aim(cx);
    }

    fn external(&mut self, _: Span, inputs: Bag<ProcessIn>, cx: &mut Context<Self>) {
        self.now = cx.now();
        for input in inputs {
            // A job from afar has spent the lookahead on its way.
            self.hold(
                if matches!(input, ProcessIn::Near(())) { LOOKAHEAD } else { Span::ZERO },
                cx,
            );
        }
    }
}

struct Alarm(Span);

#[atomic(output(ring: ()))]
impl Atomic for Alarm {
    fn time_advance(&self) -> Span {
        self.0
    }

    fn output(&self, out: &mut Outbox<AlarmOut>) {
        out.send(AlarmOut::Ring(()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 = Span::INFINITY;
    }
}

coupled! {
    struct Partition {
        input { job: Job }
        output { job: Job, total: Total }
        params { params: Params, number: u32 }
        components {
            processes: Vec<Process> = (0..self.params.processes).map(|_| Process::new(self.params, self.number)).collect(),
            alarm: Alarm = Alarm(self.params.report_at),
        }
        couplings {
            input.job(job) -> processes[job.process as usize].far(());
            processes[_].job(job) -> processes[job.process as usize].near(()) if job.partition == self.number;
            processes[_].job(job) -> output.job if job.partition != self.number;
            alarm.ring(()) -> output.total(self.total());
        }
    }
}

impl Partition {
    fn total(&self) -> Total {
        self.processes.iter().fold(Total::default(), |all, Process { total, .. }| Total {
            hops: all.hops + total.hops,
            checksum: all.checksum.rotate_left(1) ^ total.checksum,
        })
    }
}

/// The way between two partitions, in the single simulation.
#[derive(Default)]
struct Delay {
    now: Time,
    jobs: VecDeque<(Time, Job)>,
}

#[atomic(input(job: Job), output(job: Job))]
impl Atomic for Delay {
    fn time_advance(&self) -> Span {
        self.jobs.front().map_or(Span::INFINITY, |&(due, _)| due - self.now)
    }

    fn output(&self, out: &mut Outbox<DelayOut>) {
        for &(_, job) in self.jobs.iter().take_while(|(due, _)| *due == self.jobs[0].0) {
            out.send(DelayOut::Job(job));
        }
    }

    fn internal(&mut self, cx: &mut Context<Self>) {
        self.now = cx.now();
        while self.jobs.pop_front_if(|(due, _)| *due == self.now).is_some() {}
    }

    fn external(&mut self, _: Span, inputs: Bag<DelayIn>, cx: &mut Context<Self>) {
        self.now = cx.now();
        self.jobs.extend(inputs.into_iter().map(|DelayIn::Job(job)| (self.now + LOOKAHEAD, job)));
    }
}

coupled! {
    struct Phold {
        output { total: Total }
        params { params: Params }
        components {
            // All links have one delay, and the order in a process's bag does not matter.
            delay: Delay = Delay::default(),
            partitions: Vec<Partition> = (0..self.params.partitions).map(|p| Partition::new(self.params, p)).collect(),
        }
        couplings {
            partitions[_].job -> delay.job;
            delay.job(job) -> partitions[job.partition as usize].job;
            partitions[_].total -> output.total;
        }
    }
}

fn federation(&params: &Params) -> Result<Federation<Total>, String> {
    let mut all = Federation::new();
    let partitions: Vec<_> = (0..params.partitions)
        .map(|p| (p, all.federate(format!("partitions[{p}]"), move || Partition::new(params, p))))
        .collect();
    for &(sender, from) in &partitions {
        all.output(from, pick!(PartitionOut::Total));
        for &(p, to) in partitions.iter().filter(|&&(p, _)| p != sender) {
            all.link(
                from,
                pick!(PartitionOut::Job, job if job.partition == p),
                to,
                PartitionIn::Job,
                LOOKAHEAD,
            );
        }
    }
    Ok(all)
}

fn main() -> ExitCode {
    Lab::new(|&params: &Params| Phold::new(params))
        .federation(federation, PholdOut::Total)
        .until(Time::from_secs(1000))
        .run()
}
