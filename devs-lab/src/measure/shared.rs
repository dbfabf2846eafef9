use std::cell::RefCell;
use std::rc::Rc;

use devs_core::{Event, Observer, Time, Visited};

use super::Collector;

/// A collector that is both a run's observer and at hand for whoever drives the run.
#[derive(Clone)]
pub(crate) struct SharedCollector(pub Rc<RefCell<Collector>>);

impl SharedCollector {
    pub fn new(warm_up: Time) -> Self {
        Self(Rc::new(RefCell::new(Collector::with_warm_up(warm_up))))
    }
}

impl Observer for SharedCollector {
    const EVENTS: bool = false;

    fn event(&mut self, _: &Event<'_>) {}

    fn entering(&mut self, component: &mut Visited<'_>) {
        self.0.borrow_mut().entering(component);
    }

    fn paused(&mut self, component: &mut Visited<'_>) {
        self.0.borrow_mut().paused(component);
    }

    fn finished(&mut self, component: &mut Visited<'_>) {
        self.0.borrow_mut().finished(component);
    }
}
