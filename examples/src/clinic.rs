//! An emergency department with priorities, and a day and a night shift as structure states.
//!
//! ```text
//! ┌ Clinic, state Day ──────────────────────────────────────────────────┐
//! │ day_arrivals ──▶ triage ──▶ day ──done─────┬──▶ discharge           │
//! │                              │             └────────────────────────┼──▶ treated
//! │                              └──reneged────┬──▶ walkouts            │
//! │                                            └────────────────────────┼──▶ walked_out
//! └─────────────────────────────────────────────────────────────────────┘
//!        │ after 16 h: `night` takes over the patients of `day`   ▲ after 8 h
//!        ▼                                                        │
//!   state Night: the same, with `night_arrivals` and `night`
//! ```
//!
//! A doctor takes the most urgent patient, and interrupts a treatment for a more urgent one.
//! Patients with minor complaints go home if they wait too long.

use devs_core::prelude::*;
use devs_lab::blocks::{Factory, Job, Preemption, Queue, Sink, Source, Timing};
use devs_lab::measure::{Quantiles, Tally};
use devs_lab::rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

/// How urgently a patient needs a doctor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Acuity {
    /// Can wait, and may go home.
    Minor,
    /// Needs a doctor soon.
    Urgent,
    /// Needs a doctor now.
    Critical,
}

/// Someone who has come to the clinic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Patient {
    /// When they came through the door.
    pub arrived: Time,
    /// How urgent their case is.
    pub acuity: Acuity,
}

impl Job for Patient {
    fn created(&self) -> Option<Time> {
        Some(self.arrived)
    }

    fn priority(&self) -> i32 {
        self.acuity as i32
    }

    fn patience(&self) -> f64 {
        if self.acuity == Acuity::Minor { 1.0 } else { f64::INFINITY }
    }
}

/// Makes patients: one in ten critical, three urgent and six minor.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CaseMix;

impl Factory<Patient> for CaseMix {
    fn make(&mut self, _: u64, arrived: Time, rng: &mut dyn Rng) -> Option<Patient> {
        let acuity = match rng.random_range(0..10) {
            0 => Acuity::Critical,
            1..=3 => Acuity::Urgent,
            _ => Acuity::Minor,
        };
        Some(Patient { arrived, acuity })
    }
}

/// Measures each stay, in minutes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Discharge {
    critical: Quantiles,
    urgent: Quantiles,
    minor: Quantiles,
    within_four_hours: Tally,
}

#[atomic(input(patient: Patient), expose(critical, urgent, minor, within_four_hours))]
impl Atomic for Discharge {
    fn external(&mut self, _: Span, inputs: Bag<DischargeIn>, cx: &mut Context<Self>) {
        for DischargeIn::Patient(patient) in inputs {
            let minutes = (cx.now() - patient.arrived).as_secs_f64() / 60.0;
            self.within_four_hours.record(minutes <= 240.0);
            match patient.acuity {
                Acuity::Critical => self.critical.record(minutes),
                Acuity::Urgent => self.urgent.record(minutes),
                Acuity::Minor => self.minor.record(minutes),
            }
        }
    }
}

/// The demand and the staff of one shift.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Shift {
    /// The mean time between two arrivals.
    pub gap: Span,
    /// The doctors on duty.
    pub doctors: usize,
}

fn mean_minutes(minutes: u64) -> Timing {
    Timing::exponential(Span::from_minutes(minutes))
}

fn arrivals(shift: Shift) -> Source<Patient, CaseMix> {
    Source::with_factory(Timing::exponential(shift.gap), CaseMix)
}

structure_states! {
    /// The department. A run starts with the day shift.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Clinic {
        output {
            /// A patient leaves after treatment.
            treated: Acuity,
            /// A patient leaves without having seen a doctor.
            walked_out: Acuity,
        }
        params { day_shift: Shift, night_shift: Shift }
        components {
            triage: Queue<Patient> = Queue::new(2, mean_minutes(5)),
            discharge: Discharge = Discharge::default(),
            walkouts: Sink<Patient> = Sink::new(),
        }
        variable {
            #[park] day_arrivals: Source<Patient, CaseMix> = arrivals(self.day_shift),
            #[park] night_arrivals: Source<Patient, CaseMix> = arrivals(self.night_shift),
            day: Queue<Patient> = Queue::new(self.day_shift.doctors, mean_minutes(30))
                .preemption(Preemption::Resume)
                .patience(mean_minutes(180)),
            night: Queue<Patient>,
        }
        couplings {
            triage.* -> _;
        }

        state Day(day_arrivals, day) {
            couplings {
                day_arrivals.job -> triage.job;
                triage.done -> day.job;
                day.done(patient) -> discharge.patient(patient), output.treated(patient.acuity);
                day.reneged(patient) -> walkouts.job(patient), output.walked_out(patient.acuity);
                day.* -> _;
            }
        }
        state Night(night_arrivals, night) {
            couplings {
                night_arrivals.job -> triage.job;
                triage.done -> night.job;
                night.done(patient) -> discharge.patient(patient), output.treated(patient.acuity);
                night.reneged(patient) -> walkouts.job(patient), output.walked_out(patient.acuity);
                night.* -> _;
            }
        }

        transitions {
            start Day;
            Day -> Night after Span::from_hours(16)
                with { night: day.with_servers(self.night_shift.doctors) };
            Night -> Day after Span::from_hours(8)
                with { day: night.with_servers(self.day_shift.doctors) };
        }
    }
}
