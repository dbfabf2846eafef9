//! The numbers of a run or an experiment, as the report takes them.

/// One row of the report's table of measures.
#[derive(Clone, Debug)]
pub struct Figure {
    pub name: String,
    pub value: f64,
    pub interval: Option<(f64, f64)>,
    pub details: Vec<(String, f64)>,
    pub histogram: Vec<(f64, f64, f64)>,
}

impl Figure {
    /// A measure and its value, or its mean over replications. NaN stands for "no samples".
    pub fn new(name: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), value, interval: None, details: vec![], histogram: vec![] }
    }

    /// Adds a confidence interval. One with an end that is not finite is left out.
    pub fn interval(mut self, low: f64, high: f64) -> Self {
        self.interval = (low.is_finite() && high.is_finite()).then_some((low, high));
        self
    }

    /// Adds a further figure, such as `max` or `p95`. Each name becomes a column.
    pub fn detail(mut self, name: impl Into<String>, value: f64) -> Self {
        self.details.push((name.into(), value));
        self
    }

    /// Adds a histogram, as the lower edge, upper edge and weight of each bin.
    pub fn histogram(mut self, bins: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        self.histogram = bins.into_iter().collect();
        self
    }
}

/// Measures at several settings of the parameters: a table, and one plot a measure.
///
/// The first parameter runs along the plots' axis; each setting of the others is a line.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub parameters: Vec<String>,
    pub points: Vec<SweepPoint>,
}

#[derive(Clone, Debug)]
pub struct SweepPoint {
    pub values: Vec<String>,
    pub measures: Vec<Figure>,
}

impl Sweep {
    /// A sweep of the named parameters, with no points yet.
    pub fn new(parameters: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { parameters: parameters.into_iter().map(Into::into).collect(), points: vec![] }
    }

    /// Adds the measures taken at one setting.
    pub fn add(
        &mut self,
        values: impl IntoIterator<Item: Into<String>>,
        measures: impl IntoIterator<Item = Figure>,
    ) {
        let values: Vec<String> = values.into_iter().map(Into::into).collect();
        self.points.push(SweepPoint { values, measures: measures.into_iter().collect() });
    }
}
