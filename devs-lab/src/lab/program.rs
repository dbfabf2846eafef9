//! A `Lab` with its model erased. This is all the code that is compiled once a model.

use clap::{ArgMatches, Args, Command};
use devs_core::table::ModelInfo;
use devs_core::{Model, Observer, Simulation, Time};

use super::federated::Launch;
use super::probe::{Probes, Watch};
use super::{Lab, Settings};
use crate::Error;
use crate::events::Interface;
use crate::experiment::Derived;
use crate::report;
use crate::run::Run;

pub(super) trait Program: Sync {
    fn info(&self) -> &'static ModelInfo;

    fn settings(&self) -> &Settings;

    /// `None` if the model has no second form as a federation.
    fn launch(&self) -> Option<&Launch<'_>>;

    fn derived(&self) -> &Derived<'_>;

    fn has_grid(&self) -> bool;

    /// A command with the model's parameters.
    fn params(&self) -> Command;

    /// `None` if the program reads no event files.
    fn interface(&self) -> Option<Interface>;

    /// Makes the model, which may refuse its parameters, but does not start it.
    fn build(&self, matches: &ArgMatches) -> Result<Start<'_>, Error>;
}

/// Starts a model, with a seed.
pub(super) type Start<'a> = Box<dyn FnOnce(u64, Probes) -> Box<dyn Instance + 'a> + 'a>;

/// A run, with what its `Lab` knows about the model.
pub(crate) trait Instance {
    fn run(&mut self) -> &mut dyn Run;

    fn inject(&mut self, time: Time, port: usize, value: &str) -> Result<(), Error>;

    fn summary(&self) -> Option<String>;

    /// Adds a picture of the model's cells, if it has any.
    fn paint(&self, grid: &mut Option<report::Grid>);
}

impl<P: Args, M: Model> Program for Lab<'_, P, M> {
    fn info(&self) -> &'static ModelInfo {
        M::INFO
    }

    fn launch(&self) -> Option<&Launch<'_>> {
        self.federation.as_deref()
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn derived(&self) -> &Derived<'_> {
        &self.derived
    }

    fn has_grid(&self) -> bool {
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
        let params =
            P::from_arg_matches(matches).map_err(|error| Error::Usage(error.to_string()))?;
        let model = (self.build)(&params).map_err(Error::Usage)?;
        Ok(Box::new(move |seed, probes| {
            let builder = Simulation::builder(model).seed(seed);
            match probes.want_events() {
                true => Box::new(Running {
                    lab: self,
                    sim: builder.observer(Watch::<true>(probes)).build(),
                }),
                false => Box::new(Running {
                    lab: self,
                    sim: builder.observer(Watch::<false>(probes)).build(),
                }),
            }
        }))
    }
}

struct Running<'a, P, M: Model, O: Observer> {
    lab: &'a Lab<'a, P, M>,
    sim: Simulation<M, O>,
}

impl<P, M: Model, O: Observer> Instance for Running<'_, P, M, O> {
    fn run(&mut self) -> &mut dyn Run {
        &mut self.sim
    }

    fn inject(&mut self, time: Time, port: usize, value: &str) -> Result<(), Error> {
        let payloads =
            self.lab.payloads.as_ref().expect("only a program that reads events has rows");
        self.sim
            .inject(time, (payloads.parse)(port, value).map_err(Error::Usage)?)
            .map_err(Error::run)
    }

    fn paint(&self, grid: &mut Option<report::Grid>) {
        self.lab.painter.iter().for_each(|paint| paint(self.sim.model(), self.sim.now(), grid));
    }

    fn summary(&self) -> Option<String> {
        self.lab.summary.as_ref().map(|summary| summary(self.sim.model(), self.sim.now()))
    }
}
