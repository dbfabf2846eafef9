//! Port enums, for code that handles the messages of any model.

use core::fmt::Debug;

use crate::table::PortInfo;

/// An interface: a set of input and output ports.
///
/// [`ports!`](crate::ports) declares one. A model that declares its own ports is its own interface.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no interface",
    label = "expected a name declared with `ports!`"
)]
pub trait Ports {
    /// The enum with one variant an input port.
    type In: Message;
    /// The enum with one variant an output port.
    type Out: Message;
}

/// A value on a port. The macros implement this for every port enum.
pub trait Message: Debug + Generated {
    /// The ports, in written order.
    const PORTS: &'static [PortInfo];

    /// This message's place in [`PORTS`](Self::PORTS).
    fn port(&self) -> usize;

    /// The payload.
    fn value(&self) -> &dyn Debug;
}

/// Makes payloads of type `T`, for [`Build`].
pub trait Produce<T> {
    /// The payload, or `None` on failure. A producer keeps the reason itself.
    fn produce(&mut self) -> Option<T>;
}

/// A port enum whose every payload `P` can make. A port of type `()` needs nothing of it.
///
/// ```
/// use devs_core::message::{Build, Produce};
///
/// struct Text(&'static str);
///
/// impl<T: std::str::FromStr> Produce<T> for Text {
///     fn produce(&mut self) -> Option<T> { self.0.parse().ok() }
/// }
///
/// devs_core::ports! { struct Valve { input { open: bool, flow: f64 } } }
/// assert_eq!(ValveIn::build(1, &mut Text("2.5")), Some(ValveIn::Flow(2.5)));
/// ```
pub trait Build<P>: Message + Sized {
    /// A message for the port at this place in [`Message::PORTS`], if there is such a port and
    /// `producer` gives a payload.
    fn build(port: usize, producer: &mut P) -> Option<Self>;
}

/// Seals the traits that only the macros implement.
#[doc(hidden)]
pub trait Generated {}
