#![deny(warnings, clippy::pedantic)]

use devs_core::prelude::*;

state_machine! {
    /// A lamp on a timer.
    #[derive(Clone, Debug)]
    struct Lamp {
        input { press: (), hold: (), extend: u64, r#type: String }
        output { lit: bool, note: String }
        params { period: Span }
        variables {
            burn: Span = self.period,
            presses: u32 = 0,
            notes: Vec<String> = Vec::new(),
            started: Time = Time::INFINITY,
        }
        phases { Off, Lighting lasts Span::ZERO, On lasts self.burn }
        transitions {
            start Off do |cx| { self.started = cx.now(); };
            Off -> Lighting on input.press do { self.presses += 1; };
            On -> On on input.press;
            On -> _ on input.hold;
            On -> On on input.extend(seconds @ 1..) if seconds < 100 do {
                self.burn = self.remaining() + Span::from_secs(seconds);
            };
            _ -> _ on input.type(note) do {
                if note.is_empty() { return; }
                self.notes.push(note);
            };
            Lighting -> On send output.lit(true);
            On -> Off if self.notes.is_empty() send output.lit(false);
            On -> Off send output.lit(false), output.note(self.notes.concat()) do { self.notes.clear(); };
        }
    }
}

fn run(inputs: Vec<(u64, LampIn)>) -> Vec<(u64, LampOut)> {
    let mut sim = Simulation::new(Lamp::new(Span::from_secs(10)));
    sim.inject(Time::from_secs(1), LampIn::Press(())).unwrap();
    for (second, input) in inputs {
        sim.inject(Time::from_secs(second), input).unwrap();
    }
    sim.run().unwrap();
    assert_eq!((sim.model().phase(), sim.model().started), (LampPhase::Off, Time::ZERO));
    sim.drain_outputs()
        .skip(1)
        .map(|(time, output)| (time.as_nanos() / 1_000_000_000, output))
        .collect()
}

#[test]
fn staying_and_ignoring_keep_the_remaining_time() {
    let inputs = vec![(3, LampIn::Hold(())), (5, LampIn::Extend(0)), (6, LampIn::Extend(100))];
    assert_eq!(run(inputs), [(11, LampOut::Lit(false))]);
}

#[test]
fn entering_a_phase_again_restarts_it() {
    assert_eq!(run(vec![(4, LampIn::Press(()))]), [(14, LampOut::Lit(false))]);
}

#[test]
fn an_action_sees_the_remaining_time_and_sets_the_next_lifetime() {
    assert_eq!(run(vec![(4, LampIn::Extend(5))]), [(16, LampOut::Lit(false))]);
}

#[test]
fn the_first_rule_whose_guard_holds_sends() {
    let notes = ["a", "", "b"].map(|note| (2, LampIn::Type(note.into())));
    assert_eq!(run(notes.into()), [(11, LampOut::Lit(false)), (11, LampOut::Note("ab".into()))]);
}

#[test]
fn the_lifetime_ends_before_inputs_of_its_instant() {
    let expected = [(11, LampOut::Lit(false)), (11, LampOut::Lit(true)), (21, LampOut::Lit(false))];
    assert_eq!(run(vec![(11, LampIn::Press(()))]), expected);
}

#[test]
fn the_table_lists_phases_and_rules() {
    let info = Lamp::INFO;
    assert_eq!(
        info.states.iter().map(|phase| phase.name).collect::<Vec<_>>(),
        ["Off", "Lighting", "On"]
    );
    assert_eq!((info.start, info.doc), (Some(0), "A lamp on a timer."));
    let rows: Vec<_> = info.transitions.iter().map(|row| (row.from, row.to, row.text)).collect();
    assert_eq!(rows.len(), 10);
    assert_eq!(rows[0], (0, 1, "on input.press"));
    assert_eq!(rows[7], (1, 2, "after Span::ZERO send output.lit(true)"));
}

ports! { struct Line<T: core::fmt::Debug> { input { item: T } output { item: T } } }

macro_rules! delay {
    ($name:ident, $this:ident) => {
        state_machine! {
            #[atomic(random)]
            struct $name<T: core::fmt::Debug> {
                ports = Line<T>;
                variables { held: Slot<T> = Slot::default(), delay: Span }
                phases { Empty, Full lasts $this.delay }
                transitions {
                    start Empty;
                    Empty -> Full on input.item(item) do |cx| {
                        let _ = cx.rng();
                        $this.held.put(item);
                    };
                    Full -> Empty send output.item($this.held.take().unwrap());
                }
            }
        }
    };
}

delay!(Delay, self);

#[test]
fn a_generic_machine_from_a_macro_adopts_an_interface_and_moves_messages() {
    #[derive(Debug, PartialEq)]
    struct Parcel;

    let mut sim = Simulation::new(Delay::new(Span::from_secs(2)));
    sim.inject(Time::from_secs(1), LineIn::Item(Parcel)).unwrap();
    sim.run().unwrap();
    assert_eq!(sim.drain_outputs().next(), Some((Time::from_secs(3), LineOut::Item(Parcel))));
}
