//! A federate as its worker sees it: without the type of its model.

mod arrivals;
mod hosted;

mod tap;

pub(super) use tap::{Sender, Tap};

use super::Error;
use super::outcome::Standing;
use super::plan::Plan;
use super::post::Post;
use super::stamp::Stamp;
use devs_core::{Input, Model};
use std::any::Any;
use std::sync::atomic::AtomicBool;

pub(super) trait Member {
    /// Its next step, unless a message comes first.
    fn next(&self) -> Stamp;

    /// The time of the step that it began last.
    fn now(&self) -> u64;

    /// Takes a message from the link at `slot`. `key` is its time of arrival or, if the link has
    /// no delay, its [`Sender`].
    fn receive(&mut self, slot: usize, key: u64, value: &[u8]) -> Result<(), Error>;

    /// Takes every step before `horizon`, or returns early once `pause` is set. Only for a federate
    /// whose links all have a delay.
    fn advance(&mut self, horizon: u64, post: &mut Post, pause: &AtomicBool) -> Result<(), Error>;

    /// The first half of the step `stamp`: sends the outputs that depend on no input.
    fn fire(&mut self, stamp: Stamp, post: &mut Post) -> Result<(), Error>;

    /// The second half: sends the outputs of Mealy models, and takes the transitions.
    fn close(&mut self, stamp: Stamp, post: &mut Post) -> Result<(), Error>;

    /// Ends it, in a run that took every step before `end`.
    fn finish(&mut self, end: u64) -> Result<Standing, Error>;
}

/// What travels to a worker's thread, to become a [`Member`] there. The model need not be `Send`.
pub(super) trait Recipe: Any + Send {
    fn host(self: Box<Self>, plan: &Plan, index: usize, seed: u64) -> Box<dyn Member>;
}

type Make<T> = Box<dyn FnOnce() -> T + Send>;
type Decode<M> = Box<dyn Fn(&[u8]) -> Result<Input<M>, Error> + Send>;
type Take<M> = Box<dyn FnOnce(&M) -> Result<Vec<u8>, Error> + Send>;

/// All that has been declared about a federate and needs the type of its model.
pub(super) struct Blueprint<M: Model> {
    build: Make<M>,
    pub taps: Vec<Tap<M>>,
    /// The links into it, by slot.
    pub ports: Vec<(usize, Decode<M>)>,
    pub inputs: Vec<(u64, Make<Input<M>>)>,
    pub readouts: Vec<Take<M>>,
}

impl<M: Model> Blueprint<M> {
    pub fn new(build: impl FnOnce() -> M + Send + 'static) -> Self {
        let (taps, ports, inputs, readouts) = Default::default();
        Self { build: Box::new(build), taps, ports, inputs, readouts }
    }
}

impl<M: Model + 'static> Recipe for Blueprint<M> {
    fn host(self: Box<Self>, plan: &Plan, index: usize, seed: u64) -> Box<dyn Member> {
        Box::new(hosted::Hosted::new(*self, plan, index, seed))
    }
}
