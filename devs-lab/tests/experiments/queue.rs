//! Each rule of the queue, on a timeline worked out on paper.

use devs_core::prelude::*;
use devs_lab::blocks::{Discipline, Preemption, Queue, QueueIn, Timing};

use crate::{Task, assert_close, at, drive, secs};

fn job(second: u64, name: u32) -> (u64, QueueIn<u32>) {
    (second, QueueIn::Job(name))
}

fn task(second: u64, name: u32, priority: i32) -> (u64, QueueIn<Task>) {
    (second, QueueIn::Job(Task(name, priority)))
}

#[test]
fn fifo_and_its_measures() {
    let (out, measures) =
        drive(Queue::new(2, secs(10)), [job(0, 1), job(1, 2), job(2, 3), job(3, 4)]);
    assert_eq!(out, "10:Done(1) 11:Done(2) 20:Done(3) 21:Done(4)");
    assert_close(measures.value("wait"), 4.0);
    assert_close(measures.value("waiting"), 0.16);
    assert_close(measures.value("waiting.max"), 2.0);
    assert_close(measures.value("utilisation"), 0.2);
    assert!(measures.rows().all(|(row, _)| row != "reneged"), "an option that is off has no row");
}

#[test]
fn lifo() {
    let lifo = || Queue::new(1, secs(10)).discipline(Discipline::Lifo);
    let jobs = || [job(0, 1), job(1, 2), job(2, 3)];
    assert_eq!(drive(lifo(), jobs()).0, "10:Done(1) 20:Done(3) 30:Done(2)");
    let preemptive = lifo().preemption(Preemption::Resume);
    assert_eq!(drive(preemptive, jobs()).0, "12:Done(3) 21:Done(2) 30:Done(1)");
}

#[test]
fn priority_includes_a_job_that_arrives_as_the_server_comes_free() {
    let queue = Queue::new(1, secs(10)).discipline(Discipline::Priority);
    let (out, _) = drive(queue, [task(0, 1, i32::MIN), task(0, 2, 0), task(10, 3, i32::MAX)]);
    let expected = "10:Done(Task(2, 0)) 20:Done(Task(3, 2147483647)) 30:Done(Task(1, -2147483648))";
    assert_eq!(out, expected);
}

#[test]
fn each_kind_of_preemption() {
    let run =
        |kind| drive(Queue::new(1, secs(10)).preemption(kind), [task(0, 1, 0), task(4, 2, 1)]);
    assert_eq!(run(Preemption::Resume).0, "14:Done(Task(2, 1)) 20:Done(Task(1, 0))");
    assert_eq!(run(Preemption::Restart).0, "14:Done(Task(2, 1)) 24:Done(Task(1, 0))");
    assert_eq!(run(Preemption::Eject).0, "4:Preempted(Task(1, 0)) 14:Done(Task(2, 1))");
    assert_close(run(Preemption::Resume).1.value("preempted"), 1.0);
}

#[test]
fn equals_do_not_preempt() {
    let queue = Queue::new(1, secs(10)).preemption(Preemption::Eject);
    let (out, _) = drive(queue, [task(0, 1, 5), task(4, 2, 5)]);
    assert_eq!(out, "10:Done(Task(1, 5)) 20:Done(Task(2, 5))");
}

#[test]
fn capacity_counts_only_those_who_wait() {
    let jobs = || [job(0, 1), job(0, 2), job(0, 3), job(10, 4)];
    let (out, _) = drive(Queue::new(1, secs(10)).capacity(1), jobs());
    assert_eq!(out, "0:Rejected(3) 10:Done(1) 20:Done(2) 30:Done(4)");
    let (out, _) = drive(Queue::new(1, secs(10)).capacity(0), jobs());
    assert_eq!(out, "0:Rejected(2) 0:Rejected(3) 10:Done(1) 20:Done(4)");
}

#[test]
fn a_server_that_comes_free_at_the_last_moment_beats_reneging() {
    let queue = Queue::new(1, secs(10)).patience(secs(5));
    let (out, measures) = drive(queue, [job(0, 1), job(1, 2), job(5, 3)]);
    assert_eq!(out, "6:Reneged(2) 10:Done(1) 20:Done(3)");
    assert_close(measures.value("wait"), 2.5);
}

#[test]
fn a_breakdown_suspends_the_service() {
    let queue =
        Queue::new(1, secs(10)).breakdowns(Timing::list([secs(4), Span::INFINITY]), secs(3));
    let (out, measures) = drive(queue, [job(0, 1)]);
    assert_eq!(out, "13:Done(1)");
    assert_close(measures.value("breakdowns"), 1.0);
    assert_close(measures.value("down"), 0.03);
    assert_close(measures.value("busy"), 0.1);
}

#[test]
fn a_server_who_goes_off_duty_finishes_the_job() {
    let staff = |second, servers| (second, QueueIn::Servers(servers));
    let inputs = [job(0, 1), job(0, 2), staff(5, 0), staff(30, 1)];
    assert_eq!(drive(Queue::new(1, secs(10)), inputs).0, "10:Done(1) 40:Done(2)");
}

#[test]
fn a_negative_service_time_fails_the_run_unless_there_is_a_floor() {
    let negative = || Timing::from(devs_lab::rand_distr::Normal::new(-5.0, 0.0).unwrap());
    let mut sim = Simulation::new(Queue::new(1, negative()));
    sim.inject(at(1), QueueIn::Job(7u32)).unwrap();
    let error = sim.run().unwrap_err().to_string();
    assert!(error.contains("no service time for 7") && error.contains("at_least"), "{error}");
    assert_eq!(sim.model().inside(), 1);
    assert_eq!(drive(Queue::new(1, negative().at_least(secs(2))), [job(1, 7)]).0, "3:Done(7)");
}
