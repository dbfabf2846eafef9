//! Times a synchronisation of two workers: windows of one event each, and steps in lock step.

use devs_core::prelude::*;
use devs_lab::federation::{Error, Federation, Outcome, pick};
use std::time::Instant;

const STEPS: u64 = 500_000;
const PERIOD: Span = Span::from_millis(1);

struct Beacon(Span);

#[atomic(input(seen: ()), output(flash: ()))]
impl Atomic for Beacon {
    fn time_advance(&self) -> Span {
        self.0
    }

    fn output(&self, out: &mut Outbox<BeaconOut>) {
        out.send(BeaconOut::Flash(()));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0 = PERIOD;
    }

    fn external(&mut self, elapsed: Span, _: Bag<BeaconIn>, _: &mut Context<Self>) {
        self.0 -= elapsed;
    }
}

fn measure(
    mut run: impl FnMut(Federation, Time) -> Result<Outcome<()>, Error>,
) -> Result<(), Error> {
    for (name, delay) in [("window", PERIOD), ("lock step", Span::ZERO)] {
        let mut pair = Federation::new();
        let [a, b] = ["a", "b"].map(|name| pair.federate(name, || Beacon(PERIOD)));
        pair.link(a, pick!(BeaconOut::Flash), b, BeaconIn::Seen, delay);
        pair.link(b, pick!(BeaconOut::Flash), a, BeaconIn::Seen, delay);
        let start = Instant::now();
        let outcome = run(pair, Time::from_millis(STEPS))?;
        let micros = start.elapsed().as_secs_f64() * 1e6 / STEPS as f64;
        if !outcome.standings().is_empty() {
            let each = outcome.synchronisations() as f64 / STEPS as f64;
            println!("{name}: {micros:.2} µs, with {each:.1} synchronisations");
        }
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    #[cfg(feature = "mpi")]
    if let Some(mut ranks) = devs_lab::federation::Mpi::join()? {
        return measure(|pair, until| pair.run_on(&mut ranks, until, |_, ()| Ok(())));
    }
    measure(|pair, until| pair.run(2, until))
}
