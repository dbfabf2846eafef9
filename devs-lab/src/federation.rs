//! One simulation over several threads or MPI ranks.
//!
//! A [`Federation`] is a set of ordinary models, each in a simulation of its own, and typed links
//! from the outputs of one to the inputs of another. However the federates are placed, the result
//! is that of one simulation in which they are coupled, with a FIFO delay for each delayed link.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_lab::federation::{Federation, pick};
//!
//! /// Returns each ball at once, and counts the strokes.
//! struct Player { ball: Option<u32> }
//!
//! #[atomic(input(ball: u32), output(hit: u32))]
//! impl Atomic for Player {
//!     fn time_advance(&self) -> Span {
//!         if self.ball.is_some() { Span::ZERO } else { Span::INFINITY }
//!     }
//!     fn output(&self, out: &mut Outbox<PlayerOut>) {
//!         if let Some(strokes) = self.ball { out.send(PlayerOut::Hit(strokes + 1)); }
//!     }
//!     fn internal(&mut self, _: &mut Context<Self>) { self.ball = None; }
//!     fn external(&mut self, _: Span, inputs: Bag<PlayerIn>, _: &mut Context<Self>) {
//!         for PlayerIn::Ball(strokes) in inputs { self.ball = Some(strokes); }
//!     }
//! }
//!
//! let flight = Span::from_secs(1);
//! let mut game = Federation::new();
//! let ping = game.federate("ping", || Player { ball: Some(0) });
//! let pong = game.federate("pong", || Player { ball: None });
//! game.link(ping, pick!(PlayerOut::Hit), pong, PlayerIn::Ball, flight);
//! game.link(pong, pick!(PlayerOut::Hit), ping, PlayerIn::Ball, flight);
//! game.output(pong, pick!(PlayerOut::Hit));
//!
//! let outcome = game.run(2, Time::from_secs(4))?;
//! assert_eq!(outcome.outputs(), [(Time::from_secs(1), 2), (Time::from_secs(3), 4)]);
//! # Ok::<(), devs_lab::federation::Error>(())
//! ```

mod declaration;
mod description;
mod error;
mod handles;
mod member;
mod outcome;
mod plan;
pub(crate) mod post;
mod run;
mod stamp;
pub(crate) mod transport;
mod worker;

pub use declaration::Federation;
pub use error::{Error, ErrorKind};
pub use handles::{Federate, Readout};
pub use outcome::{Outcome, Standing};
#[cfg(feature = "mpi")]
pub use transport::Mpi;
pub use transport::Transport;

/// The function that picks a copy of one port's value out of a port enum, for
/// [`Federation::link`] and [`Federation::output`].
///
/// `pick!(DistrictOut::North)` takes every message of that port. With `if`, a pattern and a guard
/// narrow it: `pick!(NodeOut::Packet, packet if packet.to == 3)`.
#[doc(inline)]
pub use crate::__pick as pick;

#[doc(hidden)]
#[macro_export]
macro_rules! __pick {
    ($port:path) => {
        $crate::__pick!($port, _ if true)
    };
    ($port:path, $pattern:pat $(if $guard:expr)?) => {
        move |message| match message {
            $port(value @ $pattern) $(if $guard)? => {
                ::core::option::Option::Some(::core::clone::Clone::clone(value))
            }
            #[allow(unreachable_patterns)]
            _ => ::core::option::Option::None,
        }
    };
}
