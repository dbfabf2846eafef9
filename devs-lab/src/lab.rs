//! Any model as a program.
//!
//! Only this file, `launch` and `program` are generic over the model. The rest sees a `dyn Program`, and is
//! compiled once.

mod console;
mod dispatch;
mod federated;
mod filming;
mod flags;
mod inputs;
mod instance;
mod interrupt;
mod launch;
mod measuring;
mod output_table;
mod pictures;
mod probe;
mod program;
mod progress;
mod ranks;
mod replications;
mod saving;
mod session;
mod sweep;
mod trace_file;

use std::ffi::OsString;
use std::fmt::{self, Display};
use std::io::{self, Write};
use std::process::ExitCode;

use clap::Args;
use console::Console;
use devs_core::message::Build;
use devs_core::{Input, Model, Time};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::events::{Json, Payloads, Text};

use crate::grid::Grid;
use crate::measure::{Derived, Measures};
use crate::report::Film;

/// Turns a model into a program with flags for inputs, traces, pictures and real time.
///
/// ```no_run
/// # use devs_core::prelude::*;
/// # struct Farm;
/// # impl Farm { fn new(_: usize) -> Self { Self } }
/// # #[atomic(input(job: u32))]
/// # impl Atomic for Farm {
/// #     fn external(&mut self, _: Span, _: Bag<FarmIn>, _: &mut Context<Self>) {}
/// # }
/// use devs_lab::Lab;
///
/// /// A farm of workers.
/// #[derive(clap::Args)]
/// struct Params {
///     /// Number of workers.
///     #[arg(long, default_value_t = 8)]
///     workers: usize,
/// }
///
/// fn main() -> std::process::ExitCode {
///     Lab::new(|params: &Params| Farm::new(params.workers)).events().run()
/// }
/// ```
///
/// A model without parameters takes `()`: `Lab::new(|()| Clock::default())`.
#[must_use = "a lab does nothing until it is run"]
pub struct Lab<'a, P, M: Model> {
    build: Box<Builder<'a, P, M>>,
    payloads: Option<Payloads<Input<M>>>,
    summary: Option<Box<Summary<'a, M>>>,
    derived: Derived<'a>,
    busy: Option<Box<Busy<'a, M>>>,
    painter: Option<Box<filming::Painter<'a, M>>>,
    federation: Option<Box<launch::Launch<'a>>>,
    store: Option<program::Store<M>>,
    until: Option<Time>,
}

type Builder<'a, P, M> = dyn Fn(&P) -> Result<M, String> + Sync + 'a;
type Busy<'a, M> = dyn Fn(&M) -> bool + Sync + 'a;
type Summary<'a, M> = dyn Fn(&M, Time) -> String + Sync + 'a;

impl<'a, P: Args, M: Model> Lab<'a, P, M> {
    /// `build` makes the model from its parameters, which become flags of the program.
    pub fn new(build: impl Fn(&P) -> M + Sync + 'a) -> Self {
        Self::try_new(move |params| Ok::<_, String>(build(params)))
    }

    /// As [`new`](Self::new), for a model that can refuse its parameters. That is a bad flag.
    pub fn try_new<E: Display>(build: impl Fn(&P) -> Result<M, E> + Sync + 'a) -> Self {
        let build = Box::new(move |params: &P| build(params).map_err(|error| error.to_string()));
        Self {
            build,
            payloads: None,
            summary: None,
            derived: Derived::default(),
            busy: None,
            painter: None,
            federation: None,
            store: None,
            until: None,
        }
    }

    /// Enables `--events`. The payload of every input port must implement `FromStr`, or be `()`.
    pub fn events(mut self) -> Self
    where
        Input<M>: for<'t> Build<Text<'t>>,
    {
        self.payloads = Some(Payloads::text());
        self
    }

    /// Enables `--events` with values in JSON. The payload of every input port must implement
    /// serde's `Deserialize`.
    pub fn structured_events(mut self) -> Self
    where
        Input<M>: for<'t> Build<Json<'t>>,
    {
        self.payloads = Some(Payloads::json());
        self
    }

    /// Enables `--checkpoint` and `--resume`. The model and the payloads of its inputs must implement
    /// serde's `Serialize` and `Deserialize`.
    pub fn checkpoints(mut self) -> Self
    where
        M: Serialize + DeserializeOwned,
        Input<M>: Serialize + DeserializeOwned,
    {
        self.store = Some(program::Store::new());
        self
    }

    /// The default of `--until`. It counts from the last input of an event file, and reaches at
    /// least to the last deadline. Without one, a run ends when nothing is left to happen.
    pub fn until(mut self, end: Time) -> Self {
        self.until = Some(end);
        self
    }

    /// Adds a row that is worked out from each run's measures, such as a cost or a share. These
    /// rows come first. `None`, NaN or infinity means that the run has no value.
    pub fn measure(
        mut self,
        name: &str,
        derive: impl Fn(&Measures) -> Option<f64> + Send + Sync + 'a,
    ) -> Self {
        self.derived.add(name, derive);
        self
    }

    /// Puts pictures of a cell space in the report of a single run. Each of the `classes` has a name
    /// and a colour in red, green and blue; `class` gives a cell's place in that list.
    pub fn film(
        mut self,
        classes: impl IntoIterator<Item = (&'a str, [u8; 3])>,
        grid: impl Fn(&M) -> &Grid + Sync + 'a,
        class: impl Fn(&M, usize) -> usize + Sync + 'a,
    ) -> Self {
        let classes: Vec<_> = classes.into_iter().collect();
        self.painter = Some(Box::new(move |model, now, film| {
            let film = film.get_or_insert_with(|| Film::new("Cells", grid(model), classes.clone()));
            film.add_frame(now, |cell| class(model, cell));
        }));
        self
    }

    /// Lets each run go past the default of `--until` for as long as `busy` holds of the model, so
    /// that a backlog of inputs is not cut off. It does not move an `--until` that is given, and a
    /// federation needs one.
    pub fn overtime(mut self, busy: impl Fn(&M) -> bool + Sync + 'a) -> Self {
        self.busy = Some(Box::new(busy));
        self
    }

    /// Prints a closing text on standard error, made from the finished model and the time.
    pub fn summary<T: Display>(mut self, summary: impl Fn(&M, Time) -> T + Sync + 'a) -> Self {
        self.summary = Some(Box::new(move |model, end| summary(model, end).to_string()));
        self
    }

    /// Does what the command line asks. Return its result from `main`.
    #[must_use = "it is the exit status"]
    pub fn run(self) -> ExitCode {
        interrupt::listen();
        let (mut out, mut err) = (io::stdout(), io::stderr());
        dispatch::main(
            &self,
            std::env::args_os().collect(),
            Console::of_process(&mut out, &mut err),
        )
        .into()
    }

    /// As [`run`](Self::run), with these arguments, which do not include the program's name, and
    /// these streams. Returns the exit status, and leaves Ctrl-C alone.
    pub fn run_with(
        &self,
        args: impl IntoIterator<Item: Into<OsString>>,
        out: &mut dyn Write,
        err: &mut dyn Write,
    ) -> u8 {
        let args = std::iter::once(M::INFO.name.into()).chain(args.into_iter().map(Into::into));
        dispatch::main(self, args.collect(), Console::new(out, err))
    }
}

impl<P, M: Model> fmt::Debug for Lab<'_, P, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lab").field("model", &M::INFO.name).finish_non_exhaustive()
    }
}
