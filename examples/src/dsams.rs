//! The Dynamic Structure Automated Manufacturing System of the FDSDE thesis.
//!
//! ```text
//! btn1a --> +------------+ order  +-------------------+ assemble +--------------------+
//! btn2a --> | controller |------->| conveyor          |<-------->| day, then night    |
//!           |            |<-------| engine --> sensor |          +--------------------+
//!           +------------+        |                   |  paint   +--------------------+
//!                 |               |                   |<-------->| paint_shop         |
//!                 v               +-------------------+          | painter <-> colour |
//!   st1_a, st2_a, led1, led2,                                    |         <-> chrome |
//!   sta_disp_a, dirn_disp_a                                      +--------------------+
//! ```
//!
//! One product moves between an assembly station and a paint shop. The structure changes at two
//! levels: the day and night stations relieve each other, and the paint shop mounts only the arms
//! that a job needs. Orders that come while the product is in work wait their turn.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_examples::dsams::{Dsams, DsamsIn, DsamsOut};
//!
//! let mut sim = Simulation::new(Dsams::default());
//! sim.inject(Time::from_millis(1500), DsamsIn::Btn1a(1))?;
//! sim.run_until(Time::from_secs(3))?;
//! let outputs: Vec<_> = sim.drain_outputs().collect();
//! assert_eq!(outputs, [(Time::from_millis(2510), DsamsOut::St1A(1))]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assembly;
mod controller;
mod conveyor;
mod paint_shop;
mod table_sensor;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

pub use self::{assembly::*, controller::*, conveyor::*, paint_shop::*, table_sensor::*};

/// How long each part of the factory takes. The default reproduces the thesis's Table 3.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Timing {
    /// For the engine to start, to move, to stop, or to hand back a product.
    pub engine: Span,
    /// A shift of either assembly station.
    pub shift: Span,
    /// An assembly by day.
    pub day: Span,
    /// An assembly by night.
    pub night: Span,
    /// Preparing the colour arm.
    pub colour_arm: Span,
    /// Preparing the chrome arm.
    pub chrome_arm: Span,
    /// Painting with both arms.
    pub paint_both: Span,
    /// Painting with the colour arm.
    pub paint_colour: Span,
    /// Painting with the chrome arm.
    pub paint_chrome: Span,
}

impl Default for Timing {
    fn default() -> Self {
        Self {
            engine: Span::from_millis(5),
            shift: Span::from_secs(10),
            day: Span::from_millis(1000),
            night: Span::from_millis(1500),
            colour_arm: Span::from_millis(10),
            chrome_arm: Span::from_millis(20),
            paint_both: Span::from_millis(2020),
            paint_colour: Span::from_millis(1000),
            paint_chrome: Span::from_millis(2000),
        }
    }
}

/// The times that the factory's programs take as flags.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Shifts {
    /// Length of a shift.
    #[arg(long, default_value_t = Timing::default().shift)]
    shift: Span,
    /// Time for an assembly by day.
    #[arg(long, default_value_t = Timing::default().day)]
    day: Span,
    /// Time for an assembly by night.
    #[arg(long, default_value_t = Timing::default().night)]
    night: Span,
}

impl Shifts {
    /// The thesis's times, but for these.
    pub fn timing(self) -> Timing {
        Timing { shift: self.shift, day: self.day, night: self.night, ..Timing::default() }
    }
}

structure_states! {
    /// The factory, with a sensor of type `S` on its conveyor.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Dsams<S: Model<Ports = PositionSensor> = Sensor> {
        input {
            /// Orders an assembly. The station has one working mode, 1.
            btn1a: u8,
            /// Orders a painting: 1 both arms, 2 colour, 3 chrome.
            btn2a: Mode,
        }
        output {
            /// 1 when an assembly is finished.
            st1_a: u8,
            /// 1 when a painting is finished.
            st2_a: u8,
            /// 1 while the product travels to the assembly station, then 0.
            led1: u8,
            /// 1 while the product travels to the paint shop, then 0.
            led2: u8,
            /// Where the product has arrived: 11 assembly, 21 paint shop.
            sta_disp_a: u8,
            /// The belt's direction: 0 stopped, 1 forward, 2 backward.
            dirn_disp_a: u8,
        }
        params { timing: Timing }
        components {
            controller: Controller = Controller::default(),
            conveyor: Conveyor<S>,
            paint_shop: PaintShop = PaintShop::new(self.timing),
        }
        variable {
            day: Assembly = Assembly::new(self.timing.day, self.timing.shift),
            night: Assembly = Assembly::new(self.timing.night, self.timing.shift),
        }
        couplings {
            input.btn1a(_) -> controller.order(Order::Assemble);
            input.btn2a(mode) -> controller.order(Order::Paint(mode));
            controller.dispatch -> conveyor.order;
            conveyor.at_assembly(_) -> controller.arrived(Place::Assembly);
            conveyor.at_paint_shop(_) -> controller.arrived(Place::PaintShop);
            conveyor.handed_back -> controller.handed_back;
            conveyor.paint -> paint_shop.job;
            paint_shop.done -> conveyor.done;

            controller.finished(Place::Assembly) -> output.st1_a(1);
            controller.finished(Place::PaintShop) -> output.st2_a(1);
            controller.led((Place::Assembly, lit)) -> output.led1(u8::from(lit));
            controller.led((Place::PaintShop, lit)) -> output.led2(u8::from(lit));
            controller.station -> output.sta_disp_a;
            controller.direction -> output.dirn_disp_a;
        }

        state Day(day) {
            couplings { conveyor.assemble -> day.job; day.done -> conveyor.done; }
        }
        state Night(night) {
            couplings { conveyor.assemble -> night.job; night.done -> conveyor.done; }
        }

        transitions {
            start Day;
            Day -> Night on day.shift_over;
            Night -> Day on night.shift_over;
        }
    }
}

impl<S: Model<Ports = PositionSensor>> Dsams<S> {
    /// The factory with the given timing and conveyor sensor.
    pub fn with_sensor(timing: Timing, sensor: S) -> Self {
        Self::new(timing, Conveyor::new(timing.engine, sensor))
    }
}

impl Default for Dsams {
    fn default() -> Self {
        Self::with_sensor(Timing::default(), Sensor::default())
    }
}
