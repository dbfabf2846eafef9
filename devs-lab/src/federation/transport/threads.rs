//! Workers as threads of one process.

use super::Transport;
use crate::threads::{cores, lock};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};
use std::{hint, io, mem, thread};

/// Looks at the barrier before the first yield: a few microseconds.
const SPINS: u32 = 200;
/// Waking a sleeping thread costs tens of microseconds, so shorter waits than this only yield.
const SLEEP_AFTER: Duration = Duration::from_millis(2);

/// One thread's end of the transport.
pub(crate) struct Threads {
    rank: usize,
    exchanges: u64,
    shared: Arc<Shared>,
}

struct Shared {
    /// By receiver. Even and odd exchanges use different trays, so one barrier an exchange is enough.
    trays: Vec<[Tray; 2]>,
    /// Arrivals at the barrier since the start.
    arrivals: Padded<AtomicU64>,
    /// Whether an end has been dropped.
    broken: AtomicBool,
    sleepers: AtomicUsize,
    bed: Mutex<()>,
    alarm: Condvar,
    /// Spinning only delays the others when threads share cores.
    spins: u32,
}

/// Parcels by sender.
type Tray = Padded<Mutex<Vec<Vec<u8>>>>;

#[derive(Default)]
#[repr(align(128))]
struct Padded<T>(T);

impl Threads {
    /// The ends of a transport among `size` threads.
    pub(crate) fn connect(size: usize) -> Vec<Self> {
        let tray = || Padded(Mutex::new(vec![Vec::new(); size]));

        let shared = Arc::new(Shared {
            trays: (0..size).map(|_| [tray(), tray()]).collect(),
            arrivals: Padded::default(),
            broken: AtomicBool::new(false),
            sleepers: AtomicUsize::new(0),
            bed: Mutex::new(()),
            alarm: Condvar::new(),
            spins: if size <= cores() { SPINS } else { 0 },
        });
        (0..size).map(|rank| Self { rank, exchanges: 0, shared: Arc::clone(&shared) }).collect()
    }
}

impl Transport for Threads {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.shared.trays.len()
    }

    fn exchange(&mut self, parcels: &mut [Vec<u8>]) -> io::Result<()> {
        self.exchanges += 1;
        let side = usize::from(self.exchanges % 2 == 1);
        for (trays, parcel) in self.shared.trays.iter().zip(&mut *parcels) {
            mem::swap(&mut lock(&trays[side].0)[self.rank], parcel);
        }
        self.shared.meet(self.exchanges * self.size() as u64)?;
        lock(&self.shared.trays[self.rank][side].0).swap_with_slice(parcels);
        Ok(())
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.shared.broken.store(true, SeqCst);
        self.shared.wake();
    }
}

impl Shared {
    /// Arrives at the barrier and waits until `arrivals` have been counted.
    fn meet(&self, arrivals: u64) -> io::Result<()> {
        if self.arrivals.0.fetch_add(1, SeqCst) + 1 == arrivals {
            self.wake();
            return Ok(());
        }
        let complete = || self.arrivals.0.load(SeqCst) >= arrivals;
        self.wait(|| complete() || self.broken.load(SeqCst));
        if complete() { Ok(()) } else { Err(io::Error::other("a thread left the run")) }
    }

    fn wait(&self, over: impl Fn() -> bool) {
        for _ in 0..self.spins {
            if over() {
                return;
            }
            hint::spin_loop();
        }
        let start = Instant::now();
        while start.elapsed() < SLEEP_AFTER {
            if over() {
                return;
            }
            thread::yield_now();
        }
        self.sleepers.fetch_add(1, SeqCst);
        drop(self.alarm.wait_while(lock(&self.bed), |()| !over()));
        self.sleepers.fetch_sub(1, SeqCst);
    }

    fn wake(&self) {
        if self.sleepers.load(SeqCst) > 0 {
            drop(lock(&self.bed));
            self.alarm.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_parcel_reaches_its_receiver_in_its_own_exchange() {
        thread::scope(|scope| {
            for mut end in Threads::connect(3) {
                scope.spawn(move || {
                    let me = end.rank() as u8;
                    for round in 0..100 {
                        let mut parcels: Vec<_> = (0..3).map(|to| vec![round, me, to]).collect();
                        end.exchange(&mut parcels).unwrap();
                        assert_eq!(parcels, [0, 1, 2].map(|from| [round, from, me]));
                    }
                });
            }
        });
    }

    #[test]
    fn a_thread_that_leaves_wakes_those_that_wait() {
        let mut ends = Threads::connect(2);
        let mut last = ends.pop().unwrap();
        let waiting = thread::spawn(move || last.exchange(&mut [vec![], vec![]]));
        while ends[0].shared.sleepers.load(SeqCst) == 0 {
            thread::yield_now();
        }
        drop(ends);
        assert!(waiting.join().unwrap().is_err());
    }
}
