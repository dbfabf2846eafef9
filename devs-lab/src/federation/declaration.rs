//! How a user describes a federation.

use super::description::Description;
use super::handles::{Federate, Readout};
use super::member::{Blueprint, Recipe, Tap};
use super::plan::{Edge, Joins, Node};
use super::post;
use super::stamp::NEVER;
use super::transport::digest;
use devs_core::{Input, Model, Output, Span, Time};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::any::{Any, type_name};
use std::fmt;
use std::hash::Hash;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Federates, the links between them, and which of their outputs are the federation's own.
///
/// `O` is the type of those outputs. The order of declaration counts as it does in `coupled!`: a
/// bag has the messages of delayed links first, by link, and then the others, by sender.
///
/// # Panics
///
/// Each method that takes a [`Federate`] panics if that belongs to another federation.
pub struct Federation<O = ()> {
    pub(super) id: u64,
    pub(super) nodes: Vec<Node>,
    pub(super) recipes: Vec<Box<dyn Recipe>>,
    pub(super) edges: Vec<Edge>,
    pub(super) seed: u64,
    pub(super) parameters: u64,
    /// Whether the program has been asked to end.
    pub(crate) interrupted: fn() -> bool,
    output: PhantomData<fn() -> O>,
}

impl<O> Federation<O> {
    /// A federation without federates.
    pub fn new() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self {
            id: COUNT.fetch_add(1, Relaxed),
            nodes: Vec::new(),
            recipes: Vec::new(),
            edges: Vec::new(),
            seed: 0,
            parameters: 0,
            interrupted: || false,
            output: PhantomData,
        }
    }

    /// Sets the seed of all random streams, which is zero unless set.
    pub fn seed(&mut self, seed: u64) -> &mut Self {
        self.seed = seed;
        self
    }

    /// Adds a federate. It has the path and the random streams of a component called `name`, which
    /// may be a member of a collection, as in `districts[2]`.
    ///
    /// `build` runs when the federate joins, and only on the thread or rank that runs it.
    pub fn federate<M: Model + 'static>(
        &mut self,
        name: impl Into<String>,
        build: impl FnOnce() -> M + Send + 'static,
    ) -> Federate<M> {
        let model = Description::of::<M>();
        let (name, joins) = (name.into(), Joins::At(0));
        self.nodes.push(Node { name, model, worker: None, joins, resigns: NEVER });
        self.recipes.push(Box::new(Blueprint::new(build)));
        Federate { federation: self.id, index: self.nodes.len() - 1, model: PhantomData }
    }

    /// Carries what `pick` finds in an output of `from` to an input of `to`, `delay` later.
    ///
    /// The delays set how far the workers run between synchronisations. Federates that a link
    /// without delay joins run in lock step.
    ///
    /// The value crosses as bytes wherever the two federates are, so no placement can change it.
    /// An output that no link picks is dropped, like one that no pattern of a coupling passes.
    pub fn link<A: Model + 'static, B: Model + 'static, T: Serialize + DeserializeOwned>(
        &mut self,
        from: Federate<A>,
        pick: impl Fn(&Output<A>) -> Option<T> + Send + 'static,
        to: Federate<B>,
        port: impl Fn(T) -> Input<B> + Send + 'static,
        delay: Span,
    ) -> &mut Self {
        let link = self.edges.len();
        self.blueprint(from).taps.push(Tap::new(Some(link), pick));
        let ports = &mut self.blueprint(to).ports;
        let slot = ports.len();
        ports.push((link, Box::new(move |bytes| post::decode(bytes).map(&port))));
        let (from, to, delay) = (from.index, to.index, delay.as_nanos());
        self.edges.push(Edge { from, to, slot, delay, payload: type_name::<T>() });
        self
    }

    /// Makes what `pick` finds in an output of `from` an output of the federation.
    pub fn output<M: Model + 'static>(
        &mut self,
        from: Federate<M>,
        pick: impl Fn(&Output<M>) -> Option<O> + Send + 'static,
    ) -> &mut Self
    where
        O: Serialize,
    {
        self.blueprint(from).taps.push(Tap::new(None, pick));
        self
    }

    /// Gives a federate an input at `time`, as [`Simulation::inject`](devs_core::Simulation::inject) does.
    pub fn inject<M: Model + 'static>(
        &mut self,
        to: Federate<M>,
        time: Time,
        input: Input<M>,
    ) -> &mut Self
    where
        Input<M>: Send,
    {
        self.blueprint(to).inputs.push((time.as_nanos(), Box::new(move || input)));
        self
    }

    /// Takes a value from a federate's model when it resigns or the run ends, after `finish`.
    /// [`Outcome::readout`](super::Outcome::readout) gives it.
    #[must_use = "the outcome gives the value only for this name"]
    pub fn readout<M: Model + 'static, T: Serialize + DeserializeOwned>(
        &mut self,
        federate: Federate<M>,
        take: impl FnOnce(&M) -> T + Send + 'static,
    ) -> Readout<T> {
        let readouts = &mut self.blueprint(federate).readouts;
        readouts.push(Box::new(move |model| {
            // A value that does not read back fails the run here, where the cause can be told.
            let bytes = post::encode(&take(model))?;
            post::decode::<T>(&bytes).map(|_| bytes)
        }));
        let index = readouts.len() - 1;
        let federate = Federate { federation: self.id, index: federate.index, model: PhantomData };
        Readout { federate, index, value: PhantomData }
    }

    /// Lets a federate join at `time` instead of the start. It gets the messages of that instant.
    pub fn join_at<M>(&mut self, federate: Federate<M>, time: Time) -> &mut Self {
        self.node(federate).joins = Joins::At(time.as_nanos());
        self
    }

    /// Lets a federate join when its first message arrives, so that the others decide when it
    /// does. Every link to it needs a delay.
    pub fn join_on_message<M>(&mut self, federate: Federate<M>) -> &mut Self {
        self.node(federate).joins = Joins::OnMessage;
        self
    }

    /// Lets a federate resign just before the steps at `time`. A federate also resigns after a
    /// step in which one of its components calls `stop()`. What it has sent still arrives.
    pub fn resign_at<M>(&mut self, federate: Federate<M>, time: Time) -> &mut Self {
        self.node(federate).resigns = time.as_nanos();
        self
    }

    /// Runs a federate on thread or rank `worker`, modulo their number. Without this, the workers
    /// get equal runs of neighbours in the order of declaration.
    pub fn place<M>(&mut self, federate: Federate<M>, worker: usize) -> &mut Self {
        self.node(federate).worker = Some(worker);
        self
    }

    /// Adds to what all ranks must have in common. They compare their federates, links and seed
    /// anyway, but cannot see the values from which the models are built.
    pub fn agree_on(&mut self, parameters: impl Hash) -> &mut Self {
        self.parameters = digest((self.parameters, parameters));
        self
    }

    fn node<M>(&mut self, federate: Federate<M>) -> &mut Node {
        &mut self.nodes[federate.index_in(self.id)]
    }

    fn blueprint<M: Model + 'static>(&mut self, federate: Federate<M>) -> &mut Blueprint<M> {
        self.node(federate);
        let recipe: &mut dyn Any = &mut *self.recipes[federate.index];
        recipe.downcast_mut().expect("a federate's handle has the type of its model")
    }
}

impl<O> Default for Federation<O> {
    fn default() -> Self {
        Self::new()
    }
}

impl<O> fmt::Debug for Federation<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Federation")
            .field("federates", &self.nodes.iter().map(|node| &node.name).collect::<Vec<_>>())
            .field("links", &self.edges.len())
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
