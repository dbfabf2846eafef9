//! Atomic models with continuous state: [`Hybrid`], and the settings of its [`Solver`].

mod attempt;
mod course;
mod equations;
mod explicit;
mod fault;
pub(crate) mod formalism;
#[cfg(feature = "stiff")]
mod implicit;
mod scan;
mod segment;
mod side;
mod solver;
mod stepper;
mod trajectory;
mod watch;
mod words;

use core::fmt::Debug;

pub use solver::Solver;
pub use watch::Watch;

use crate::{Bag, Context, Input, Model, Outbox, Output, Span};

/// An atomic model of DEV&DESS (Praehofer): differential equations and zero crossings beside the
/// discrete functions.
///
/// The continuous variables are fields of the model, named by [`continuous`](Self::continuous).
/// A function that takes `&mut self` finds them up to date, and may reset them. One that takes
/// `&self` gets their values as `x`, and must read them there.
///
/// ```
/// use devs_core::prelude::*;
///
/// struct Tank { level: [f64; 1], inflow: f64 }
///
/// #[derive(Clone, Copy, Debug, PartialEq)]
/// struct Full;
///
/// #[atomic(input(inflow: f64), output(full: ()))]
/// impl Hybrid for Tank {
///     type Crossing = Full;
///
///     fn continuous(&mut self) -> &mut [f64] { &mut self.level }
///
///     fn derivatives(&self, x: &[f64], rates: &mut [f64]) { rates[0] = self.inflow - x[0]; }
///
///     fn crossings(&self, x: &[f64], watch: &mut Watch<Full>) { watch.rising(Full, x[0] - 1.0); }
///
///     fn crossing_output(&self, _: Full, _: &[f64], out: &mut Outbox<TankOut>) {
///         out.send(TankOut::Full(()));
///     }
///
///     fn crossed(&mut self, _: Full, _: Span, _: &mut Context<Self>) { self.inflow = 0.0; }
///
///     fn external(&mut self, _: Span, inputs: Bag<TankIn>, _: &mut Context<Self>) {
///         for TankIn::Inflow(inflow) in inputs { self.inflow = inflow; }
///     }
/// }
///
/// let mut sim = Simulation::new(Tank { level: [0.0], inflow: 0.0 });
/// sim.inject(Time::from_secs(5), TankIn::Inflow(2.0))?;
/// sim.run()?;
/// let (full, _) = sim.drain_outputs().next().unwrap();
/// assert!((full.as_secs_f64() - (5.0 + 2f64.ln())).abs() < 1e-8);
/// # Ok::<(), devs_core::Error>(())
/// ```
pub trait Hybrid: Model {
    /// Names the model's zero crossings; usually an enum. `#[atomic]` fills in `()` if it is left out.
    type Crossing: Copy + PartialEq + Debug;

    /// Names the continuous variables in plots and errors. By default they are `x[0]`, `x[1]`, ….
    const VARIABLES: &'static [&'static str] = &[];

    /// The continuous variables. A transition may change their number.
    fn continuous(&mut self) -> &mut [f64];

    /// Writes the change a second of each variable at `x`. The `rates` start at zero.
    ///
    /// Equations that depend on time keep it as a variable whose rate is one.
    fn derivatives(&self, x: &[f64], rates: &mut [f64]);

    /// Lists the zero crossings with their functions' values at `x`. Which are listed may depend on
    /// the discrete state, but not on `x`.
    fn crossings(&self, _x: &[f64], _watch: &mut Watch<'_, Self::Crossing>) {}

    /// Sends the outputs of a crossing, just before its transition.
    fn crossing_output(
        &self,
        _crossing: Self::Crossing,
        _x: &[f64],
        _out: &mut Outbox<Output<Self>>,
    ) {
    }

    /// The transition at a crossing, `elapsed` after the last transition.
    fn crossed(&mut self, _crossing: Self::Crossing, _elapsed: Span, _cx: &mut Context<Self>) {}

    /// The method and its tolerances.
    fn solver(&self) -> Solver {
        Solver::default()
    }

    /// How long the model stays in its discrete state without input or crossing, counted from its
    /// last transition. The solver's steps are no transitions.
    fn time_advance(&self) -> Span {
        Span::INFINITY
    }

    /// Sends the outputs when the time advance has passed.
    fn output(&self, _x: &[f64], _out: &mut Outbox<Output<Self>>) {}

    /// The transition when the time advance has passed.
    fn internal(&mut self, _cx: &mut Context<Self>) {}

    /// The transition when inputs arrive, `elapsed` after the last transition.
    fn external(&mut self, _elapsed: Span, _inputs: Bag<Input<Self>>, _cx: &mut Context<Self>) {}

    /// The transition when the model fires, for a `crossing` or else for its time advance, and has
    /// inputs. By default `crossed` or `internal`, then `external` with zero elapsed.
    fn confluent(
        &mut self,
        crossing: Option<Self::Crossing>,
        elapsed: Span,
        inputs: Bag<Input<Self>>,
        cx: &mut Context<Self>,
    ) {
        match crossing {
            Some(crossing) => self.crossed(crossing, elapsed, cx),
            None => self.internal(cx),
        }
        self.external(Span::ZERO, inputs, cx);
    }

    /// Runs when the model starts, before its first `time_advance`.
    fn start(&mut self, _cx: &mut Context<Self>) {}

    /// Runs when the model returns from being parked or detached.
    fn resume(&mut self, _cx: &mut Context<Self>) {}

    /// Runs once, when the model is removed or at [`Simulation::finish`](crate::Simulation::finish).
    fn finish(&mut self, _cx: &mut Context<Self>) {}
}
