//! A grid of signalised junctions, cut into districts that can run on threads or MPI ranks.
//!
//! ```text
//!            +-- District 0 ---------------------+
//!            |  Junction <-> Street <-> Junction |
//!            |     |  finished trips       |     |
//!            |     +-------> Survey <------+     |--> summary
//!            +-----------------------------------+
//!                 | southbound[0]   ^ northbound[0]      streets that cross a border
//!                 v                 |
//!            +-- District 1 ---------------------+
//!            |                ...                |--> summary
//!            +-----------------------------------+
//! ```
//!
//! The same city is built twice. [`City`] is one model, with a [`Street`] for each border crossing.
//! [`federation`] has a link with the street's delay in its place, and gives the same summaries.

mod junction;
mod street;
mod survey;

pub use junction::{Car, Junction, JunctionIn, JunctionOut, Place};
pub use street::{Street, StreetIn, StreetOut};
pub use survey::{Summary, Survey, SurveyIn, SurveyOut};

use devs_core::prelude::*;
use devs_lab::federation::{Federation, pick};
use std::ops::Range;

/// The time that a car needs from one junction to the next: the districts' lookahead.
pub const BLOCK: Span = Span::from_secs(20);

/// The shape of a city.
#[derive(Clone, Copy, Debug, Hash)]
pub struct Map {
    size: u16,
    districts: u16,
}

impl Map {
    /// `size` × `size` junctions, cut from north to south into `districts` bands of whole rows.
    ///
    /// # Errors
    ///
    /// Unless there is at least one district, and a row for each.
    pub fn new(size: u16, districts: u16) -> Result<Self, String> {
        if (1..=size).contains(&districts) {
            Ok(Self { size, districts })
        } else {
            Err(format!("a city of size {size} has from 1 to {size} districts, not {districts}"))
        }
    }

    fn rows(self, district: u16) -> Range<u16> {
        let first = |district| {
            (u32::from(self.size) * u32::from(district) / u32::from(self.districts)) as u16
        };
        first(district)..first(district + 1)
    }

    fn district(self, number: u16) -> District {
        District::new(self.size, self.rows(number), Survey::new(number))
    }

    fn borders(self) -> Vec<Street> {
        (1..self.districts).map(|_| Street::new(BLOCK)).collect()
    }
}

coupled! {
    /// Some rows of the city.
    pub struct District {
        input { car: Car }
        output { north: Car, south: Car, summary: Summary }
        params { size: u16, rows: Range<u16> }
        components {
            streets: Street = Street::new(BLOCK),
            junctions: Vec<Junction> = self.rows.clone()
                .flat_map(|row| (0..self.size).map(move |column| Place { row, column }))
                .map(|place| Junction::new(place, self.size))
                .collect(),
            survey: Survey,
        }
        couplings {
            input.car(car) -> junctions[self.index(car.next)].car;
            streets.left(car) -> junctions[self.index(car.next)].car;
            junctions[_].passed(car) -> streets.entered if self.rows.contains(&car.next.row);
            junctions[_].passed(car) -> output.north if car.next.row < self.rows.start;
            junctions[_].passed(car) -> output.south if car.next.row >= self.rows.end;
            junctions[_].parked -> survey.trip;
            survey.summary -> output.summary;
        }
    }
}

impl District {
    fn index(&self, place: Place) -> usize {
        usize::from(place.row - self.rows.start) * usize::from(self.size)
            + usize::from(place.column)
    }
}

coupled! {
    /// The whole city as one model.
    pub struct City {
        output { summary: Summary }
        params { map: Map }
        components {
            southbound: Vec<Street> = self.map.borders(),
            northbound: Vec<Street> = self.map.borders(),
            districts: Vec<District> = (0..self.map.districts).map(|d| self.map.district(d)).collect(),
        }
        couplings {
            districts[d].south -> southbound[d].entered;
            southbound[d].left -> districts[d + 1].car;
            districts[d].north -> northbound[d - 1].entered;
            northbound[d].left -> districts[d].car;
            districts[_].summary -> output.summary;
        }
    }
}

/// The city with each district as a federate.
pub fn federation(map: Map) -> Federation<Summary> {
    let mut city = Federation::new();
    // The names are the districts' paths in `City`, so they draw the same random numbers.
    let districts: Vec<_> = (0..map.districts)
        .map(|d| city.federate(format!("districts[{d}]"), move || map.district(d)))
        .collect();
    for pair in districts.windows(2) {
        city.link(pair[0], pick!(DistrictOut::South), pair[1], DistrictIn::Car, BLOCK);
    }
    for pair in districts.windows(2) {
        city.link(pair[1], pick!(DistrictOut::North), pair[0], DistrictIn::Car, BLOCK);
    }
    for district in districts {
        city.output(district, pick!(DistrictOut::Summary));
    }
    city
}
