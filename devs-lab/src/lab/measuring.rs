//! The measures of a single run: its warm-up, and its table on standard error.

use std::any::{Any, TypeId};

use devs_core::{Observer, Span, Time, Visited};

use super::console::Notices;
use super::probe::Probe;
use crate::Error;
use crate::measure::{Collector, Derived, Reading, SharedCollector};
use crate::report::Report;
use crate::run::Run;
use crate::text::decimal;

/// Passes components that come and go on to a collector, and ends the warm-up period.
pub(super) struct Measuring {
    collector: SharedCollector,
    /// The period's last instant, until that has passed.
    last: Option<Time>,
    /// The first exposed field seen that is a bare number, from which its author expects a row.
    bare: Option<String>,
}

impl Measuring {
    pub fn new(collector: SharedCollector, warm_up: Time) -> Self {
        Self { collector, last: Collector::last_instant_of(warm_up), bare: None }
    }
}

fn is_bare_number(field: &dyn Any) -> bool {
    macro_rules! ids {
        ($($number:ty),*) => { const { [$(TypeId::of::<$number>()),*] } };
    }
    ids!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize, f32, f64, bool, Span, Time)
        .contains(&field.type_id())
}

impl Probe for Measuring {
    fn next_look(&self) -> Time {
        self.last.unwrap_or(Time::INFINITY)
    }

    fn look(&mut self, run: &mut dyn Run) {
        self.last = None;
        self.collector.0.borrow_mut().end_warm_up(run);
    }

    fn writes_a_file(&self) -> bool {
        false
    }

    fn entering(&mut self, component: &mut Visited<'_>) {
        self.collector.entering(component);
    }

    fn paused(&mut self, component: &mut Visited<'_>) {
        self.collector.paused(component);
    }

    fn finished(&mut self, component: &mut Visited<'_>) {
        self.collector.finished(component);
        let path = component.path();
        component.exposed(|name, field| {
            if self.bare.is_none() && is_bare_number(field) {
                self.bare = Some(format!("`{name}` of `{path}`"));
            }
        });
    }

    fn close(self: Box<Self>, end: Time, notices: &mut Notices<'_>) -> Result<(), Error> {
        if self.last.is_some() {
            notices.warn(format_args!(
                "the run ended at {end}, within the warm-up, so nothing was measured"
            ));
        }
        if let Some(field) = self.bare {
            notices.warn(format_args!(
                "{field} is exposed, but a bare value gives no row; make it a Count, a Tally or a Level"
            ));
        }
        Ok(())
    }
}

/// Prints the rows of a finished run, and adds them to its report.
pub(super) fn sum_up(
    collector: &SharedCollector,
    derived: &Derived<'_>,
    report: Option<&mut Report>,
    notices: &mut Notices<'_>,
) {
    let measures = collector.0.borrow_mut().take();
    let readings = derived.readings(&measures);
    let width = readings.iter().map(|reading| reading.name.chars().count()).max().unwrap_or(0);
    for Reading { name, value, .. } in &readings {
        notices.say(format_args!("{name:width$}  {}", value.map_or("no samples".into(), decimal)));
    }
    if let Some(report) = report {
        derived.rows(&measures).for_each(|reading| report.add_reading(reading));
        report.add_measures(&measures);
    }
}
