//! Blocks for continuous signals that cross ports, after Kofman's quantised-state systems.
//!
//! A signal travels as a series of straight pieces, each a [`Signal`]. An [`Integrator`] sends a
//! new piece when its state has left the last one by a quantum. [`Sum`], [`Gain`] and
//! [`Comparator`] are Mealy models, so they answer in the same step.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_core::qss::{Comparator, Gain, Integrator};
//!
//! coupled! {
//!     /// x' = -x from 1, and a report of whether x is above a half.
//!     struct Decay {
//!         output { above: bool }
//!         components {
//!             x: Integrator = Integrator::qss2(1.0, 1e-6),
//!             minus: Gain = Gain::new(-1.0),
//!             half: Comparator = Comparator::new(0.5),
//!         }
//!         couplings {
//!             x.value -> minus.signal, half.signal;
//!             minus.scaled -> x.derivative;
//!             half.above -> output.above;
//!         }
//!     }
//! }
//!
//! let mut sim = Simulation::new(Decay::new());
//! sim.run_until(Time::from_secs(1))?;
//! let (half_life, _) = sim.drain_outputs().last().unwrap();
//! assert!((half_life.as_secs_f64() - 2f64.ln()).abs() < 1e-5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod comparator;
mod integrator;
mod signal;

pub use arithmetic::{Constant, ConstantOut, Gain, GainIn, GainOut, Sum, SumIn, SumOut};
pub use comparator::{Comparator, ComparatorIn, ComparatorOut};
pub use integrator::{Integrator, IntegratorIn, IntegratorOut};
pub use signal::{ParseSignalError, Signal};
