//! Real `mpirun` jobs. Each test starts this very test binary as its ranks.

use crate::equivalence::{UNTIL, check, federated};
use crate::faults::with_fault;
use crate::models::{Clock, Diary};
use devs_core::prelude::*;
use devs_lab::federation::{ErrorKind, Federation, Mpi, Transport};
use std::process::{self, Command};
use std::{env, thread};

/// Runs `rank` on each of `size` ranks. Gives the launching process whether the job succeeded and
/// what it printed.
fn job(size: usize, rank: impl FnOnce(&mut Mpi)) -> (bool, String) {
    if let Some(mut mpi) = Mpi::join().unwrap() {
        rank(&mut mpi);
        drop(mpi);
        process::exit(0);
    }
    let output = Command::new("mpirun")
        .args([
            "--allow-run-as-root",
            "--oversubscribe",
            "--timeout",
            "120",
            "-n",
            &size.to_string(),
        ])
        .arg(env::current_exe().unwrap())
        .args([thread::current().name().unwrap(), "--exact", "--nocapture"])
        .output()
        .expect("the `mpi` feature's tests need `mpirun`");
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(!printed.contains("time limit for job execution"), "the job hung: {printed}");
    (output.status.success(), printed)
}

fn passes(size: usize, rank: impl FnOnce(&mut Mpi)) {
    let (succeeded, printed) = job(size, |mpi| {
        rank(mpi);
        println!("checked");
    });
    assert!(succeeded && printed.matches("checked").count() == size, "{printed}");
}

#[test]
fn random_federations_equal_the_single_simulation() {
    passes(3, |mpi| {
        for seed in 0..12 {
            let mut outputs = Vec::new();
            let keep = |time, output| {
                outputs.push((time, output));
                Ok(())
            };
            federated(seed, seed % 3).run_on(mpi, UNTIL, keep).unwrap();
            if mpi.rank() == 0 {
                check(seed, &outputs);
            }
        }
    });
}

#[test]
fn every_rank_learns_of_a_fault_and_of_a_mismatch() {
    passes(2, |mpi| {
        let all = with_fault(|_| panic!("cuckoo"), None);
        let error = all.run_on(mpi, Time::INFINITY, |_, _| Ok(())).unwrap_err();
        assert_eq!((error.kind(), error.federate()), (ErrorKind::Panicked, Some("faulty")));

        let mut all = Federation::<()>::new();
        if mpi.rank() == 0 {
            all.federate("model", || Clock::every(1));
        } else {
            all.federate("model", Diary::default);
        }
        let error = all.run_on(mpi, Time::INFINITY, |_, _| Ok(())).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Mismatch);
    });
}

#[test]
fn a_rank_that_leaves_early_fails_the_others() {
    passes(2, |mpi| {
        if mpi.rank() == 0 {
            let error = with_fault(|_| {}, None).run_on(mpi, Time::INFINITY, |_, _| Ok(()));
            assert_eq!(error.unwrap_err().to_string(), "rank 1 left the run");
        }
    });
}

#[test]
fn a_rank_that_dies_ends_the_job() {
    let (succeeded, printed) = job(2, |mpi| {
        drop(with_fault(|_| process::abort(), None).run_on(mpi, Time::INFINITY, |_, _| Ok(())));
    });
    assert!(!succeeded && printed.contains("rank 1"), "{printed}");
}

#[test]
fn a_fault_does_not_wait_for_a_rank_that_is_stuck() {
    let (succeeded, printed) = job(2, |mpi| {
        let mut all = Federation::<()>::new();
        all.federate("stuck", || {
            Clock::every(1).at_tick(1, |_| {
                loop {
                    thread::park()
                }
            })
        });
        all.federate("faulty", || Clock::every(2).at_tick(1, |cx| cx.fail("spring broke")));
        drop(all.run_on(mpi, Time::INFINITY, |_, _| Ok(())));
    });
    assert!(!succeeded && printed.contains("federate `faulty` failed"), "{printed}");
}
