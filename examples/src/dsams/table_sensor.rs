//! The conveyor's sensor once more, as the thesis writes it in GGAD notation for its scenario 10.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Place, PositionSensor};

state_machine! {
    /// Does what [`Sensor`](super::Sensor) does, as a table.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct TableSensor {
        ports = PositionSensor;
        variables { current: Option<Place> = None, last: Option<Place> = None }
        phases { Idle, Position1 lasts Span::ZERO, Position2 lasts Span::ZERO }
        transitions {
            start Idle;
            Idle -> Position1 on input.position(at @ Place::Assembly) do { self.current = Some(at); };
            Idle -> Position2 on input.position(at @ Place::PaintShop) do { self.current = Some(at); };
            Position1 -> Idle send output.at_assembly do { self.last = self.current; };
            Position2 -> Idle send output.at_paint_shop do { self.last = self.current; };
        }
    }
}
