use std::sync::Arc;

use super::{Measures, Reading};

/// Rows that are worked out from a run's measures.
#[derive(Clone, Default)]
pub(crate) struct Derived<'a>(Vec<(String, Arc<Derive<'a>>)>);

type Derive<'a> = dyn Fn(&Measures) -> Option<f64> + Send + Sync + 'a;

impl<'a> Derived<'a> {
    pub fn add(
        &mut self,
        name: &str,
        derive: impl Fn(&Measures) -> Option<f64> + Send + Sync + 'a,
    ) {
        self.0.retain(|(earlier, _)| earlier != name);
        self.0.push((name.to_owned(), Arc::new(derive)));
    }

    pub fn rows(&self, measures: &Measures) -> impl Iterator<Item = Reading> {
        self.0.iter().map(|(name, derive)| {
            Reading::new(name.clone(), derive(measures).filter(|value| value.is_finite()))
        })
    }

    /// These rows, then those of the measures that they do not hide.
    pub fn readings(&self, measures: &Measures) -> Vec<Reading> {
        let derived = self.rows(measures);
        let is_hidden = |row: &Reading| self.0.iter().any(|(name, _)| *name == row.name);
        derived.chain(measures.readings().into_iter().filter(|row| !is_hidden(row))).collect()
    }
}
