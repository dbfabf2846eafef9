//! Statistics that a model keeps about itself, each in constant memory.
//!
//! | Measure | Answers | Rows in a table |
//! |---|---|---|
//! | [`Count`] | how many? | `name` |
//! | [`Tally`] | how large, on average? | `name`, `name.max` |
//! | [`Level`] | how high, on average over time? | `name`, `name.max` |
//! | [`Quantiles`] | how large, for most? | `name`, `name.p50`, `name.p95`, `name.max` |
//! | [`Histogram`] | how many of each size? | `name`, and `name[low..high]` for each bin |
//!
//! A measure is a field of an atomic model. Once the attribute lists it in `expose`, it shows up
//! under the component's path in the tables and the report. An `Option` of a measure does too.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_lab::measure::{Collector, Tally};
//!
//! #[derive(Default)]
//! struct Scale {
//!     weight: Tally,
//! }
//!
//! #[atomic(input(parcel: f64), expose(weight))]
//! impl Atomic for Scale {
//!     fn external(&mut self, _: Span, inputs: Bag<ScaleIn>, _: &mut Context<Self>) {
//!         for ScaleIn::Parcel(weight) in inputs {
//!             self.weight.record(weight);
//!         }
//!     }
//! }
//!
//! let mut sim = Simulation::builder(Scale::default()).observer(Collector::new()).build();
//! sim.inject(Time::from_secs(1), ScaleIn::Parcel(2.0))?;
//! sim.inject(Time::from_secs(2), ScaleIn::Parcel(4.0))?;
//! sim.run()?;
//! assert_eq!(Collector::read(&mut sim).value("weight"), Some(3.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod collector;
mod count;
mod derived;
mod histogram;
mod level;
mod measures;
mod quantiles;
mod shared;
mod tally;

pub use collector::Collector;
pub use count::Count;
pub(crate) use derived::Derived;
pub use histogram::Histogram;
pub use level::Level;
pub use measures::Measures;
pub(crate) use measures::{Measure, Reading};
pub use quantiles::Quantiles;
pub(crate) use shared::SharedCollector;
pub use tally::{Sample, Tally};
