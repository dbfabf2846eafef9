//! The multimodel of each variable, and the submodels that they choose among.

use devs_core::{prelude::*, qss::Signal};
use serde::{Deserialize, Serialize};

use crate::boiling::Limit;

ports! {
    /// The interface of a model of the temperature.
    pub struct Thermometer { output { reached: Limit } }

    /// The interface of a model of a height.
    pub struct Gauge { output { height: Signal } }
}

/// The multimodel of the temperature.
#[derive(Clone, Debug, Model, Serialize, Deserialize)]
pub enum Temperature {
    /// While it is cold, or at the boiling point.
    Steady(Steady),
    /// Towards the pot's temperature.
    Heating(Approach),
    /// Towards the room's.
    Cooling(Approach),
}

/// The multimodel of the water's height.
#[derive(Clone, Debug, Model, Serialize, Deserialize)]
pub enum Water {
    /// Off the boil.
    Steady(Level),
    /// On the boil.
    Falling(Level),
}

/// The multimodel of the foam's height.
#[derive(Clone, Debug, Model, Serialize, Deserialize)]
pub enum Foam {
    /// On the water, at the rim, or between the two while nothing boils or cools.
    Steady(Level),
    /// While it boils.
    Rising(Level),
    /// While it cools.
    Falling(Level),
}

impl Temperature {
    pub(super) fn degrees(&self) -> f64 {
        let (Self::Steady(Steady { degrees })
        | Self::Heating(Approach { degrees, .. })
        | Self::Cooling(Approach { degrees, .. })) = self;
        degrees[0]
    }
}

impl Water {
    pub(super) fn height(&self) -> f64 {
        let (Self::Steady(level) | Self::Falling(level)) = self;
        level.height[0]
    }
}

impl Foam {
    pub(super) fn height(&self) -> f64 {
        let (Self::Steady(level) | Self::Rising(level) | Self::Falling(level)) = self;
        level.height[0]
    }
}

/// A temperature that stays.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Steady {
    degrees: [f64; 1],
}

impl Steady {
    pub(super) fn new(degrees: f64) -> Self {
        Self { degrees: [degrees] }
    }
}

#[atomic(ports = Thermometer)]
impl Hybrid for Steady {
    const VARIABLES: &[&str] = &["degrees"];

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.degrees
    }

    fn derivatives(&self, _: &[f64], _: &mut [f64]) {}
}

/// A temperature that approaches a goal, and reports a limit on the way.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Approach {
    degrees: [f64; 1],
    goal: f64,
    rate: f64,
    limit: Limit,
    at: f64,
    reported: bool,
}

impl Approach {
    pub(super) fn new(degrees: f64, goal: f64, rate: f64, limit: Limit, at: f64) -> Self {
        Self { degrees: [degrees], goal, rate, limit, at, reported: false }
    }

    fn distance(&self, degrees: f64) -> f64 {
        if self.limit == Limit::Boils { self.at - degrees } else { degrees - self.at }
    }
}

#[atomic(ports = Thermometer)]
impl Hybrid for Approach {
    type Crossing = Limit;
    const VARIABLES: &[&str] = &["degrees"];

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.degrees
    }

    fn derivatives(&self, x: &[f64], rates: &mut [f64]) {
        rates[0] = self.rate * (self.goal - x[0]);
    }

    fn crossings(&self, x: &[f64], watch: &mut Watch<Limit>) {
        watch.falling(self.limit, self.distance(x[0]));
    }

    fn crossing_output(&self, limit: Limit, _: &[f64], out: &mut Outbox<ThermometerOut>) {
        out.send(ThermometerOut::Reached(limit));
    }

    fn crossed(&mut self, _: Limit, _: Span, _: &mut Context<Self>) {
        self.reported = true;
    }

    /// It can begin beyond its limit, and then nothing would cross.
    fn time_advance(&self) -> Span {
        let beyond = !self.reported && self.distance(self.degrees[0]) <= 0.0;
        if beyond { Span::ZERO } else { Span::INFINITY }
    }

    fn output(&self, _: &[f64], out: &mut Outbox<ThermometerOut>) {
        out.send(ThermometerOut::Reached(self.limit));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.reported = true;
    }
}

/// A height that changes evenly. The one piece that it sends at its start describes it exactly.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Level {
    height: [f64; 1],
    slope: f64,
    sent: bool,
}

impl Level {
    pub(super) fn new(height: f64, slope: f64) -> Self {
        Self { height: [height], slope, sent: false }
    }
}

#[atomic(ports = Gauge)]
impl Hybrid for Level {
    const VARIABLES: &[&str] = &["height"];

    fn continuous(&mut self) -> &mut [f64] {
        &mut self.height
    }

    fn derivatives(&self, _: &[f64], rates: &mut [f64]) {
        rates[0] = self.slope;
    }

    fn time_advance(&self) -> Span {
        if self.sent { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, x: &[f64], out: &mut Outbox<GaugeOut>) {
        out.send(GaugeOut::Height(Signal::new(x[0], self.slope)));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.sent = true;
    }
}
