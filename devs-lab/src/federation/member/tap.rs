//! From a federate's outputs into the post.

use crate::federation::Error;
use crate::federation::post::{self, OUTPUT, Post, Route};
use crate::federation::stamp::{OVERFLOW, Stamp};
use devs_core::{Model, Output};
use serde::{Deserialize, Serialize};

/// A message's place in a bag: Mealy senders after the others, and each kind by federate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(in crate::federation) struct Sender(pub(super) u64);

impl Sender {
    pub(super) fn firing(federate: usize) -> Self {
        Self(federate as u64)
    }

    pub(super) fn settling(self) -> Self {
        Self(self.0 | 1 << 32)
    }
}

/// The step and sender of an output, and where its copy goes.
pub(super) struct Envelope {
    pub stamp: Stamp,
    pub sender: Sender,
    /// `None` for an output of the federation.
    pub route: Option<Route>,
}

type Forward<M> = Box<dyn Fn(&Output<M>, &Envelope, &mut Post) -> Result<(), Error> + Send>;

/// The sending end of a link, or of the federation's output.
pub(in crate::federation) struct Tap<M: Model> {
    pub(super) link: Option<usize>,
    pub(super) forward: Forward<M>,
}

impl<M: Model> Tap<M> {
    pub fn new<T: Serialize>(
        link: Option<usize>,
        pick: impl Fn(&Output<M>) -> Option<T> + Send + 'static,
    ) -> Self {
        let forward = move |message: &Output<M>, envelope: &Envelope, post: &mut Post| {
            pick(message).map_or(Ok(()), |value| envelope.send(&value, post))
        };
        Self { link, forward: Box::new(forward) }
    }
}

impl Envelope {
    #[inline]
    fn send(&self, value: &impl Serialize, post: &mut Post) -> Result<(), Error> {
        let Stamp { time, ordinary, requests } = self.stamp;
        match self.route {
            Some(Route { delay: 0, worker, link, .. }) => {
                post::frame(&mut post.parcels[worker], link, self.sender.0, value)
            }
            Some(route) => {
                post.send_at(route, time.saturating_add(route.delay).min(OVERFLOW), value)
            }
            None => post::frame(
                &mut post.outputs,
                OUTPUT,
                time,
                &(ordinary, requests, self.sender, value),
            ),
        }
    }
}
