//! What generated couplings call.

use core::marker::PhantomData;

use super::network::{Network, NetworkRun};
use super::plan::{Lists, Plan};
use super::{At, Cause, NoMember, Run};
use crate::error::ErrorKind;
use crate::message::Message;
use crate::model::{Component, Input, Output};

/// A port enum has the port whose name has this hash.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no port of this name",
    label = "no such port"
)]
pub trait Port<const ID: u64>: Sized {
    type Payload;

    fn wrap(value: Self::Payload) -> Self;
    fn take(self) -> Result<Self::Payload, Self>;
}

/// Names a type in a bound, where it may be private, and not in an associated type.
pub trait Is {
    type Same;

    fn into_same(self) -> Self::Same;
    fn from_same(same: Self::Same) -> Self;
}

impl<T> Is for T {
    type Same = T;

    #[inline(always)]
    fn into_same(self) -> T {
        self
    }

    #[inline(always)]
    fn from_same(same: T) -> T {
        same
    }
}

/// The port `ID` of the enum `M`, on a component with the index type `I`.
pub struct PortOf<M, I, const ID: u64>(PhantomData<(M, I)>);

/// One end of a coupling.
#[diagnostic::on_unimplemented(message = "this component has no such port", label = "no such port")]
pub trait End {
    type Message;
    type Index;
    type Payload;

    fn wrap(value: Self::Payload) -> Self::Message;
    fn take(message: Self::Message) -> Result<Self::Payload, Self::Message>;
}

impl<M: Port<ID>, I, const ID: u64> End for PortOf<M, I, ID> {
    type Message = M;
    type Index = I;
    type Payload = M::Payload;

    #[inline(always)]
    fn wrap(value: M::Payload) -> M {
        M::wrap(value)
    }

    #[inline(always)]
    fn take(message: M) -> Result<M::Payload, M> {
        message.take()
    }
}

/// A network while messages are routed. What leaves it goes to `out`.
pub struct Net<'a, N: Network, S, const PLAIN: bool> {
    pub run: &'a NetworkRun<N>,
    pub(crate) at: &'a At<'a, PLAIN>,
    pub(crate) out: &'a S,
}

/// The couplings whose source is one component.
pub trait Route<N: Network, C: Component, S, const PLAIN: bool>:
    Fn(&N, &Net<N, S, PLAIN>, C::Index, Output<C>)
{
}

impl<N: Network, C: Component, S, F, const PLAIN: bool> Route<N, C, S, PLAIN> for F where
    F: Fn(&N, &Net<N, S, PLAIN>, C::Index, Output<C>)
{
}

impl<'a, N: Network, S: Fn((), Output<N>), const PLAIN: bool> Net<'a, N, S, PLAIN> {
    /// Asks a component to send, and gives what it sends to `route`.
    #[inline(always)]
    pub fn emit<C: Component, K: Cause>(
        &self,
        network: &N,
        (place, model, run): (usize, &C, &C::Run),
        cause: K,
        route: impl Route<N, C, S, PLAIN>,
    ) {
        if const { K::KIND.concerns(C::NEEDS) } {
            let at = &self.at.part(&N::TABLE.components[place]);
            run.emit(model, cause, at, &|index, message| route(network, self, index, message));
        }
    }

    /// The same for a component that contains this very network, where the type of what takes its
    /// outputs would grow with each level.
    #[inline]
    pub fn emit_recursive<C: Component, K: Cause>(
        &self,
        network: &N,
        (place, model, run): (usize, &C, &C::Run),
        cause: K,
        route: impl Route<N, C, S, PLAIN>,
    ) {
        let out: &dyn Fn(C::Index, Output<C>) =
            &|index, message| route(network, self, index, message);
        run.emit(model, cause, &self.at.part(&N::TABLE.components[place]), &out);
    }

    /// Sends `value` to a port of the members that `plan` names, by the coupling in the table's
    /// `row`. Each copy passes through `observe` first.
    #[inline(always)]
    pub fn send<C: Component, E: End<Message = Input<C>>>(
        &self,
        (place, model, run): (usize, &C, &C::Run),
        plan: impl Plan<C::Index, E::Payload>,
        value: E::Payload,
        row: usize,
        observe: impl Fn(C::Index, E::Payload) -> E::Payload,
    ) {
        let at = &self.at.part(&N::TABLE.components[place]);
        self.run.activate(place);
        let sent = plan.deliver(
            (model, run),
            value,
            at,
            #[inline(always)]
            |index, value| E::wrap(observe(index, value)),
        );
        if let Err(missing) = sent {
            let coupling = N::TABLE.couplings[row].text;
            at.fail(match missing {
                NoMember::Index { index, len } => {
                    ErrorKind::IndexOutOfRange { coupling, index, len }
                }
                NoMember::Key(key) => ErrorKind::StaleKey { used_by: coupling, key },
            });
        }
    }

    #[inline(always)]
    pub fn output<E: End<Message = Output<N>>>(&self, value: E::Payload) {
        let message = E::wrap(value);
        self.at.report_output(&message);
        (self.out)((), message);
    }

    /// Enables the transition in the table's `row`. Returns whether it is the one to take, so far.
    #[inline]
    pub fn trigger(&self, row: usize) -> bool {
        !self.at.defers() && self.run.enable(row)
    }

    /// Refuses a message to an input that is absent or uncoupled in the current state.
    #[cold]
    pub fn closed(&self, network: &N, message: &Input<N>) {
        let port = <Input<N>>::PORTS[message.port()].name;
        let state = N::TABLE.states.get(network.current_state()).map_or("", |state| state.name);
        self.at.fail(ErrorKind::ClosedInput { port, state });
    }

    #[inline(always)]
    pub fn lists(&self) -> Lists<'a> {
        &self.at.env.scratch.spare_lists
    }
}

/// For a port that nothing observes.
#[inline(always)]
pub fn unobserved<I, T>(_: I, value: T) -> T {
    value
}

/// A binding, for a translation that may or may not consume it while others still need the message.
pub struct Spare<'a, T>(pub &'a T);

impl<T: Clone> Spare<'_, T> {
    #[inline(always)]
    pub fn get(self) -> T {
        self.0.clone()
    }
}

/// What [`Spare::get`] means for a type that is not `Clone`.
pub trait Lend<'a, T> {
    fn get(self) -> &'a T;
}

impl<'a, T> Lend<'a, T> for Spare<'a, T> {
    #[inline(always)]
    fn get(self) -> &'a T {
        self.0
    }
}
