//! One run of a program, with its model erased.

use devs_core::Time;

use crate::Error;
use crate::checkpoint::ErrorKind;
use crate::report::Film;
use crate::run::Subject;

/// A run, with what its `Lab` knows about the model.
pub(crate) trait Instance: Subject {
    fn inject(&mut self, time: Time, port: usize, value: &str) -> Result<(), Error>;

    fn summary(&self) -> Option<String>;

    /// The bytes of a checkpoint.
    fn encode(&mut self, notes: &[u8]) -> Result<Vec<u8>, ErrorKind>;

    /// Adds a picture of the model's cells, if it has any.
    fn paint(&self, film: &mut Option<Film>);
}
