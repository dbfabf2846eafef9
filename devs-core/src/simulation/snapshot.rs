//! A whole run, for serde.

use alloc::vec::Vec;
use core::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Simulation;
use super::copy::Progress;
use crate::error::{Error, ErrorKind};
use crate::model::{Input, Model};
use crate::observer::Observer;
use crate::tape::Tape;
use crate::time::Time;

/// A run between two steps, from [`Simulation::snapshot`]. What it serialises to deserialises as
/// a [`Simulation`].
pub struct Snapshot<'a, M: Model>(Stored<&'a M, &'a Input<M>>);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Simulation")]
struct Stored<M, I> {
    model: M,
    inputs: Vec<(Time, I)>,
    progress: Progress,
}

impl<M: Model, O: Observer> Simulation<M, O> {
    /// The whole run, to store in any serde format that keeps every value exactly.
    ///
    /// Waiting [requests](crate::Context::request) take their steps first. Outputs that have not
    /// been drained stay here, and are not stored.
    ///
    /// # Errors
    /// If the run has failed or finished; or if an erased component has no registered name, after
    /// which the run can go on.
    pub fn snapshot(&mut self) -> Result<Snapshot<'_, M>, Error> {
        let tape = Tape::default();
        tape.wants_names.set(true);
        let progress = self.progress(&tape)?;
        if let Some((path, model)) = tape.unregistered.take() {
            return Err(Error::new(self.now, path, ErrorKind::Unregistered { model }));
        }
        Ok(Snapshot(Stored { model: self.model(), inputs: self.root.inputs.in_order(), progress }))
    }
}

impl<M: Model + Serialize> Serialize for Snapshot<'_, M>
where
    Input<M>: Serialize,
{
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(to)
    }
}

/// Reads what a [`Snapshot`] wrote. The run goes on where it was: no `start` or `resume` is called.
impl<'de, M: Model + Deserialize<'de>> Deserialize<'de> for Simulation<M>
where
    Input<M>: Deserialize<'de>,
{
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let Stored { model, inputs, progress } = Stored::<M, Input<M>>::deserialize(from)?;
        Self::reassemble(model, inputs, progress).map_err(de::Error::custom)
    }
}

impl<M: Model> fmt::Debug for Snapshot<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Snapshot({})", M::TABLE.name)
    }
}
