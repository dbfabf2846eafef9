//! Executives: atomic models that change the structure of their network.

pub mod edit;
pub mod variable;

use core::fmt;
use core::ops::{Deref, DerefMut};

use crate::model::Model;
use crate::run::network::Site;
use crate::time::Time;

/// The component marked `#[executive]` in the network `N` (Barros's network executive).
///
/// One model can be the executive of several networks, with an implementation for each.
///
/// ```
/// use devs_core::prelude::*;
///
/// struct Hirer { wanted: usize }
///
/// #[atomic(input(staff: usize))]
/// impl Atomic for Hirer {
///     fn external(&mut self, _: Span, inputs: Bag<HirerIn>, _: &mut Context<Self>) {
///         for HirerIn::Staff(wanted) in inputs { self.wanted = wanted; }
///     }
/// }
///
/// struct Clerk;
///
/// #[atomic]
/// impl Atomic for Clerk {}
///
/// coupled! {
///     struct Office {
///         input { staff: usize }
///         components {
///             #[executive] hirer: Hirer = Hirer { wanted: 1 },
///             clerks: Pool<Clerk> = Pool::new(),
///         }
///         couplings { input.staff -> hirer.staff; }
///     }
/// }
///
/// impl Executive<Office> for Hirer {
///     fn restructure(&mut self, office: &mut Structure<Office>) {
///         while office.clerks().len() < self.wanted { office.clerks().insert(Clerk); }
///     }
/// }
///
/// let mut sim = Simulation::new(Office::new());
/// assert_eq!(sim.model().clerks.len(), 1);
/// sim.inject(Time::from_secs(9), OfficeIn::Staff(3))?;
/// sim.run()?;
/// assert_eq!(sim.model().clerks.len(), 3);
/// # Ok::<(), devs_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is marked `#[executive]`, but is no executive of `{N}`",
    label = "an executive edits its own network alone",
    note = "write `impl Executive<{N}> for {Self}`"
)]
pub trait Executive<N: Managed>: Model {
    /// Changes the network. Runs once at the start, and after each step in which this model took
    /// a transition; its `time_advance` is read afterwards.
    fn restructure(&mut self, network: &mut Structure<N>);
}

/// A network with an executive.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no executive",
    label = "an executive edits its own network alone",
    note = "mark one component of `{Self}` with `#[executive]`"
)]
pub trait Managed {
    type Handle<'a>
    where
        Self: 'a;
}

/// A network with structure states.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no structure states",
    label = "needs `structure_states!`"
)]
pub trait HasStates {
    type State;

    fn state_at(index: usize) -> Self::State;
    fn index_of(state: Self::State) -> usize;
}

/// An [`Executive`]'s handle on its own network.
///
/// Besides the methods here it has one for each other component, which gives an
/// [`Edit`](crate::Edit), and one for each param, which gives a reference.
pub struct Structure<'a, N: Managed + 'a> {
    handle: N::Handle<'a>,
    now: Time,
    state: usize,
    switch: Option<usize>,
}

/// Runs `restructure`, and returns the state that it switches to.
#[doc(hidden)]
#[inline]
pub fn manage<'a, N: Managed + 'a, E: Executive<N>>(
    executive: &mut E,
    handle: N::Handle<'a>,
    site: &Site,
    state: usize,
) -> Option<usize> {
    let mut structure = Structure { handle, now: site.at.now(), state, switch: None };
    executive.restructure(&mut structure);
    structure.switch
}

impl<N: Managed> Structure<'_, N> {
    /// The current time.
    pub fn now(&self) -> Time {
        self.now
    }

    /// The structure state, as it was when `restructure` began.
    pub fn state(&self) -> N::State
    where
        N: HasStates,
    {
        N::state_at(self.state)
    }

    /// Switches to `state` when `restructure` returns, as a transition would; the last call counts.
    ///
    /// To hand state over, `take` a leaving component and `replace` an entering one.
    pub fn switch(&mut self, state: N::State)
    where
        N: HasStates,
    {
        self.switch = Some(N::index_of(state));
    }
}

impl<'a, N: Managed> Deref for Structure<'a, N> {
    type Target = N::Handle<'a>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.handle
    }
}

impl<N: Managed> DerefMut for Structure<'_, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.handle
    }
}

impl<N: Managed> fmt::Debug for Structure<'_, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Structure").field("now", &self.now).finish_non_exhaustive()
    }
}
