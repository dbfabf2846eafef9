//! Balking, which the chapter adds by inheritance, added here by wrapping a station unchanged.

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::zeigler::{Job, Station};

ports! {
    /// A [`Station`] with a port for the jobs that it turns away.
    pub struct BalkingStation {
        input { in: Job }
        output { out: Job, balk: Job }
    }
}

/// Lets one job in at a time, and turns the others away at once.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Door {
    occupied: bool,
    knocking: Vec<Job>,
}

#[atomic(input(in: Job, left: Job), output(admit: Job, balk: Job))]
impl Atomic for Door {
    fn time_advance(&self) -> Span {
        if self.knocking.is_empty() { Span::INFINITY } else { Span::ZERO }
    }

    fn output(&self, out: &mut Outbox<DoorOut>) {
        for (place, &job) in self.knocking.iter().enumerate() {
            let admitted = place == 0 && !self.occupied;
            out.send(if admitted { DoorOut::Admit(job) } else { DoorOut::Balk(job) });
        }
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.occupied = true;
        self.knocking.clear();
    }

    fn external(&mut self, _: Span, inputs: Bag<DoorIn>, _: &mut Context<Self>) {
        for input in inputs {
            match input {
                DoorIn::In(job) => self.knocking.push(job),
                DoorIn::Left(_) => self.occupied = false,
            }
        }
    }
}

coupled! {
    /// Any station, made to send a job to `balk` if it already holds one.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Balking<P: Model<Ports = Station>> {
        ports = BalkingStation;
        components { door: Door = Door::default(), station: P }
        couplings {
            input.in -> door.in;
            door.admit -> station.in;
            door.balk -> output.balk;
            station.out -> door.left, output.out;
        }
    }
}

coupled! {
    /// Three balking stations in a row, with one port for all that they turn away.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct BalkingPipe<P: Model<Ports = Station>> {
        ports = BalkingStation;
        components { stages: [Balking<P>; 3] }
        couplings {
            input.in -> stages[0].in;
            stages[i].out -> stages[i + 1].in if i < 2;
            stages[i].out -> output.out if i == 2;
            stages[_].balk -> output.balk;
        }
    }
}

impl<P: Model<Ports = Station>> BalkingPipe<P> {
    /// A pipeline of these stations, each made to balk.
    pub fn of(stations: [P; 3]) -> Self {
        Self::new(stations.map(Balking::new))
    }
}
