//! Discrete-event simulation in the DEVS formalism. Models are ordinary Rust; a wrong one does not
//! compile, and a right one runs like a hand-written event loop.
//!
//! An atomic model is a struct or an enum with a trait under [`#[atomic]`](macro@atomic): [`Atomic`],
//! [`Classic`], [`Mealy`] or [`Hybrid`]; or a table in [`state_machine!`].
//! [`coupled!`] joins models into a network, and [`structure_states!`]
//! into one whose structure changes; an [`Executive`] and a [`Pool`] change it without bounds.
//! A [`Simulation`] runs any model.
//!
//! ```
//! use devs_core::prelude::*;
//!
//! struct Clock { period: Span }
//!
//! #[atomic(output(tick: ()))]
//! impl Atomic for Clock {
//!     fn time_advance(&self) -> Span { self.period }
//!     fn output(&self, out: &mut Outbox<ClockOut>) { out.send(ClockOut::Tick(())); }
//!     fn internal(&mut self, _: &mut Context<Self>) {}
//! }
//!
//! #[derive(Default)]
//! struct Counter { count: usize }
//!
//! #[atomic(input(pulse: ()))]
//! impl Atomic for Counter {
//!     fn external(&mut self, _: Span, pulses: Bag<CounterIn>, _: &mut Context<Self>) {
//!         self.count += pulses.len();
//!     }
//! }
//!
//! coupled! {
//!     struct Meter {
//!         params { period: Span }
//!         components {
//!             clock: Clock = Clock { period: self.period },
//!             counter: Counter = Counter::default(),
//!         }
//!         couplings { clock.tick -> counter.pulse; }
//!     }
//! }
//!
//! let mut sim = Simulation::new(Meter::new(Span::from_millis(250)));
//! sim.run_until(Time::from_secs(60))?;
//! assert_eq!(sim.model().counter.count, 240);
//! # Ok::<(), devs_core::Error>(())
//! ```
//!
//! Without the default feature `std` the crate needs only `alloc`, and a panic in a model is not
//! annotated with its component. The feature `serde` lets models derive `Serialize` and
//! `Deserialize`, and stores whole runs.
#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;
extern crate self as devs_core;
#[cfg(feature = "std")]
extern crate std;

mod bag;
#[doc(hidden)]
mod check;
#[doc(hidden)]
mod const_text;
mod context;
#[doc(hidden)]
mod env;
mod erased;
mod error;
mod float;
#[doc(hidden)]
mod flow;
mod formalisms;
pub mod hybrid;
mod key;
pub mod message;
mod model;
mod observer;
mod outbox;
#[cfg(feature = "rayon")]
mod parallel;
mod path;
mod pool;
pub mod qss;
mod random;
#[doc(hidden)]
mod rows;
#[doc(hidden)]
mod run;
#[doc(hidden)]
mod settle;
mod simulation;
mod slot;
#[cfg(feature = "serde")]
mod stored;
mod structure;
pub mod table;
#[doc(hidden)]
mod tape;
mod time;
mod visit;

pub use bag::{Bag, BagIter};
pub use context::Context;
/// Writes an atomic model in the GGAD notation.
///
/// ```
/// use devs_core::prelude::*;
///
/// state_machine! {
///     struct Timer {
///         input { set: Span, cancel: () }
///         output { ring: () }
///         variables { delay: Span = Span::ZERO }
///         phases { Idle, Running lasts self.delay }
///         transitions {
///             start Idle;
///             _ -> Running on input.set(delay) do { self.delay = delay; };
///             Running -> Idle on input.cancel;
///             Running -> Idle send output.ring;
///         }
///     }
/// }
///
/// let mut sim = Simulation::new(Timer::new());
/// sim.inject(Time::from_secs(1), TimerIn::Set(Span::from_secs(5)))?;
/// sim.run()?;
/// assert_eq!(sim.drain_outputs().next(), Some((Time::from_secs(6), TimerOut::Ring(()))));
/// # Ok::<(), devs_core::Error>(())
/// ```
///
/// A rule with `on` answers an input; one without is taken when the phase's lifetime ends. The
/// first rule that applies is taken. `-> _` stays in the phase and keeps the remaining time.
///
#[doc(inline)]
pub use devs_macros::state_machine;
pub use devs_macros::{Model, atomic, coupled, ports, structure_states};
pub use erased::{CanClone, CanSend, Erased};
pub use error::{Error, ErrorKind, MAX_DEPTH};
pub use formalisms::{Atomic, Classic, Mealy};
pub use hybrid::Hybrid;
pub use key::Key;
pub use message::{Message, Ports};
pub use model::{Input, Model, Output};
pub use observer::{Event, EventKind, Observer, TransitionKind};
pub use outbox::Outbox;
#[cfg(feature = "rayon")]
pub use parallel::ParallelVec;
pub use path::{Path, Segment};
pub use pool::{Detached, Pool};
pub use rand_core;
pub use random::RandomStream;
#[cfg(feature = "serde")]
pub use simulation::Snapshot;
pub use simulation::{Builder, Simulation, Step};
pub use slot::Slot;
#[cfg(all(feature = "serde", feature = "std"))]
pub use stored::erased::erased_model_names;
pub use structure::edit::Edit;
pub use structure::variable::Variable;
pub use structure::{Executive, Structure};
pub use time::{Span, Time, TimeError};
pub use visit::Visited;

/// What a model's source needs: `use devs_core::prelude::*;`.
pub mod prelude {
    pub use crate::hybrid::{Solver, Watch};
    pub use crate::{Atomic, Classic, Hybrid, Mealy, Model};
    pub use crate::{Bag, Context, Outbox, Simulation, Slot, Span, Time};
    pub use crate::{CanClone, CanSend, Detached, Erased, Executive, Key, Pool, Structure};
    pub use crate::{atomic, coupled, ports, state_machine, structure_states};
}

/// Keeps generated items only with the `serde` feature, which a `#[cfg]` in the user's crate cannot see.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($($items:tt)*) => { $($items)* };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_serde {
    ($($items:tt)*) => {};
}

/// What generated code calls. Nothing here is promised to stay.
#[doc(hidden)]
pub mod __private {
    pub use crate::__with_serde as with_serde;
    pub use crate::context::{Random, Requests};
    pub use crate::hybrid::formalism::Continuous;
    pub use crate::message::Generated;
    pub use crate::model::Component;
    pub use crate::run::atomic::AtomicRun;
    pub use crate::run::choice::{Choice, ChoiceRun, ReadChoice};

    pub use crate::run::ends::{End, Is, Lend, Port, PortOf, Spare, unobserved};
    pub use crate::run::formalism::{OneByOne, Parallel};
    pub use crate::run::leaf::Leaf;
    pub use crate::run::mealy::MealyRun;
    pub use crate::run::network::{CompiledOnce, Net, Network, NetworkRun, Site, choose};
    pub use crate::run::plan::{AnyList, FanOut, InPlace, Index, One, Targets};
    pub use crate::run::{Cause, Needs, No, Run, Status, Write, Yes};
    pub use crate::structure::edit::{catch_up, rebuild};
    pub use crate::structure::{HasStates, Managed, manage};
    pub use crate::table::Reach;
    pub use check::Flow;
    #[cfg(feature = "serde")]
    pub use {
        crate::stored::enums::{Variants, read_enum},
        serde,
    };

    pub mod rows {
        pub use crate::rows::*;
    }

    pub mod check {
        pub use crate::check::*;
    }
}
