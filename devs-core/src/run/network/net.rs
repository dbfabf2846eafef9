//! A network while messages are routed: what generated couplings call.

use super::{Network, NetworkRun};
use crate::error::ErrorKind;
use crate::message::Message;
use crate::model::{Component, Input, Output};
use crate::run::ends::End;
use crate::run::plan::{Lists, Plan};
use crate::run::{At, Cause, NoMember, Run};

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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
