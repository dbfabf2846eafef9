//! A `Lab` with its model erased. This is all the code that is compiled once a model.

use clap::{ArgMatches, Args, Command};
use devs_core::table::ModelInfo;
use devs_core::{Input, Model, Observer, Simulation, Time};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Lab;
use super::instance::Instance;
use super::launch::Launch;
use super::probe::{Probes, Watch};
use crate::Error;
use crate::checkpoint::{self, ErrorKind};
use crate::events::Interface;
use crate::measure::Derived;
use crate::report::Film;
use crate::run::{Run, Subject};

pub(super) trait Program: Sync {
    fn info(&self) -> &'static ModelInfo;

    /// The default of `--until`.
    fn until(&self) -> Option<Time>;

    fn has_overtime(&self) -> bool;

    /// `None` if the model has no second form as a federation.
    fn launch(&self) -> Option<&Launch<'_>>;

    fn derived(&self) -> &Derived<'_>;

    fn has_film(&self) -> bool;

    /// A command with the model's parameters.
    fn params(&self) -> Command;

    /// `None` if the program reads no event files.
    fn interface(&self) -> Option<Interface>;

    /// Makes the model, which may refuse its parameters, but does not start it.
    fn build(&self, matches: &ArgMatches) -> Result<Start<'_>, Error>;

    fn can_save(&self) -> bool;

    /// The run in a checkpoint, its time, and the program's notes.
    fn load<'b>(&self, bytes: &'b [u8]) -> Result<(Start<'_>, Time, &'b [u8]), ErrorKind>;
}

/// Saving and loading, without the bounds that they put on `M`.
pub(super) struct Store<M: Model> {
    encode: Encode<M, Watch<false>>,
    encode_watched: Encode<M, Watch<true>>,
    decode: Decode<M>,
}

type Encode<M, O> = fn(&mut Simulation<M, O>, &[u8]) -> Result<Vec<u8>, ErrorKind>;
type Decode<M> = fn(&[u8]) -> Result<(Simulation<M>, &[u8]), ErrorKind>;

impl<M: Model + Serialize + DeserializeOwned> Store<M>
where
    Input<M>: Serialize + DeserializeOwned,
{
    pub fn new() -> Self {
        Self {
            encode: checkpoint::encode,
            encode_watched: checkpoint::encode,
            decode: checkpoint::decode,
        }
    }
}

/// Starts a model, with a seed.
pub(super) type Start<'a> = Box<dyn FnOnce(u64, Probes) -> Box<dyn Instance + 'a> + 'a>;

impl<P: Args, M: Model> Program for Lab<'_, P, M> {
    fn info(&self) -> &'static ModelInfo {
        M::INFO
    }

    fn launch(&self) -> Option<&Launch<'_>> {
        self.federation.as_deref()
    }

    fn until(&self) -> Option<Time> {
        self.until
    }

    fn has_overtime(&self) -> bool {
        self.busy.is_some()
    }

    fn derived(&self) -> &Derived<'_> {
        &self.derived
    }

    fn has_film(&self) -> bool {
        self.painter.is_some()
    }

    fn params(&self) -> Command {
        P::augment_args(Command::new(M::INFO.name))
    }

    fn interface(&self) -> Option<Interface> {
        let (inputs, outputs) = (M::INFO.inputs, M::INFO.outputs);
        self.payloads.as_ref().map(|payloads| Interface { inputs, outputs, check: payloads.check })
    }

    fn build(&self, matches: &ArgMatches) -> Result<Start<'_>, Error> {
        let params = P::from_arg_matches(matches).map_err(Error::usage)?;
        let model = (self.build)(&params).map_err(Error::usage)?;
        Ok(Box::new(move |seed, probes| {
            let builder = Simulation::builder(model).seed(seed);
            match probes.want_events() {
                true => self.watched(builder.observer(Watch(probes)).build()),
                false => self.unwatched(builder.observer(Watch(probes)).build()),
            }
        }))
    }

    fn can_save(&self) -> bool {
        self.store.is_some()
    }

    fn load<'b>(&self, bytes: &'b [u8]) -> Result<(Start<'_>, Time, &'b [u8]), ErrorKind> {
        let store = self.store.as_ref().expect("only a program that can save is resumed");
        let (sim, notes) = (store.decode)(bytes)?;
        let now = sim.now();
        let start = move |_, probes: Probes| match probes.want_events() {
            true => self.watched(sim.with_observer(Watch(probes))),
            false => self.unwatched(sim.with_observer(Watch(probes))),
        };
        Ok((Box::new(start), now, notes))
    }
}

impl<P, M: Model> Lab<'_, P, M> {
    fn watched(&self, sim: Simulation<M, Watch<true>>) -> Box<dyn Instance + '_> {
        Box::new(Running {
            lab: self,
            sim,
            encode: self.store.as_ref().map(|store| store.encode_watched),
        })
    }

    fn unwatched(&self, sim: Simulation<M, Watch<false>>) -> Box<dyn Instance + '_> {
        Box::new(Running { lab: self, sim, encode: self.store.as_ref().map(|store| store.encode) })
    }
}

struct Running<'a, P, M: Model, O: Observer> {
    lab: &'a Lab<'a, P, M>,
    sim: Simulation<M, O>,
    encode: Option<Encode<M, O>>,
}

impl<P, M: Model, O: Observer> Instance for Running<'_, P, M, O> {
    fn inject(&mut self, time: Time, port: usize, value: &str) -> Result<(), Error> {
        let payloads =
            self.lab.payloads.as_ref().expect("only a program that reads events has rows");
        self.sim
            .inject(time, (payloads.parse)(port, value).map_err(Error::usage)?)
            .map_err(Error::from)
    }

    fn encode(&mut self, notes: &[u8]) -> Result<Vec<u8>, ErrorKind> {
        self.encode.expect("only a program that can save is saved")(&mut self.sim, notes)
    }

    fn paint(&self, film: &mut Option<Film>) {
        self.lab.painter.iter().for_each(|paint| paint(self.sim.model(), self.sim.now(), film));
    }

    fn summary(&self) -> Option<String> {
        self.lab.summary.as_ref().map(|summary| summary(self.sim.model(), self.sim.now()))
    }
}

impl<P, M: Model, O: Observer> Subject for Running<'_, P, M, O> {
    fn run(&mut self) -> &mut dyn Run {
        &mut self.sim
    }

    fn overtime(&self) -> Option<Time> {
        let busy = self.lab.busy.as_ref()?(self.sim.model());
        Some(self.sim.next_time()).filter(|next| busy && next.is_finite())
    }
}
