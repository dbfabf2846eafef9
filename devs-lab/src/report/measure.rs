//! The numbers of a run or an experiment, as the report takes them.

/// One row of the report's table of measures.
///
/// ```
/// use devs_lab::report::{Measure, Report};
///
/// let mut report = Report::new("Queue");
/// report.add_measure(Measure::new("time_in_system", 5.02).interval(4.81, 5.23));
/// assert!(report.to_html().contains("4.81"));
/// ```
#[derive(Clone, Debug)]
pub struct Measure {
    pub(super) name: String,
    pub(super) value: f64,
    pub(super) interval: Option<(f64, f64)>,
    pub(super) details: Vec<(String, f64)>,
    pub(super) histogram: Vec<(f64, f64, f64)>,
}

impl Measure {
    /// A measure and its value, or its mean over replications. NaN stands for "no samples".
    pub fn new(name: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), value, interval: None, details: vec![], histogram: vec![] }
    }

    /// Adds a confidence interval. One with an end that is not finite is left out.
    #[must_use]
    pub fn interval(mut self, low: f64, high: f64) -> Self {
        self.interval = (low.is_finite() && high.is_finite()).then_some((low, high));
        self
    }

    /// Adds a further figure, such as `max` or `p95`. Each name becomes a column.
    #[must_use]
    pub fn detail(mut self, name: impl Into<String>, value: f64) -> Self {
        self.details.push((name.into(), value));
        self
    }

    /// Adds a histogram, as the lower edge, upper edge and weight of each bin.
    #[must_use]
    pub fn histogram(mut self, bins: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        self.histogram = bins.into_iter().collect();
        self
    }
}

/// Measures at several settings of the parameters: a table, and one plot a measure.
///
/// The first parameter runs along the plots' axis; each setting of the others is a line.
///
/// ```
/// use devs_lab::report::{Measure, Report, Sweep};
///
/// let mut sweep = Sweep::new(["servers"]);
/// sweep.add(["1"], [Measure::new("wait", 4.0).interval(3.6, 4.4)]);
/// sweep.add(["2"], [Measure::new("wait", 0.19).interval(0.17, 0.21)]);
/// Report::new("Staffing").add_sweep(sweep);
/// ```
#[derive(Clone, Debug)]
pub struct Sweep {
    pub(super) parameters: Vec<String>,
    pub(super) points: Vec<SweepPoint>,
}

#[derive(Clone, Debug)]
pub(super) struct SweepPoint {
    pub values: Vec<String>,
    pub measures: Vec<Measure>,
}

impl Sweep {
    /// A sweep of the named parameters, with no points yet.
    pub fn new(parameters: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { parameters: parameters.into_iter().map(Into::into).collect(), points: vec![] }
    }

    /// Adds the measures taken at one setting.
    ///
    /// # Panics
    /// Unless there is one value for each parameter.
    pub fn add(
        &mut self,
        values: impl IntoIterator<Item: Into<String>>,
        measures: impl IntoIterator<Item = Measure>,
    ) {
        let values: Vec<String> = values.into_iter().map(Into::into).collect();
        assert_eq!(values.len(), self.parameters.len(), "a sweep needs one value a parameter");
        self.points.push(SweepPoint { values, measures: measures.into_iter().collect() });
    }
}
