//! The steps that the slider can show: all of a short run, and a fair choice from a long one.

use std::fmt::{self, Write};

use serde_json::{Value, json};

use super::lanes::Status;
use super::seconds;
use crate::text::Seconds;

/// Roughly the bytes that the steps may take in the page.
const BUDGET: usize = 1_500_000;
/// The first steps are kept whatever follows, as long as they take this share of the budget.
const OPENING: usize = BUDGET / 5;
const MAX_EVENTS: usize = 120;
/// The bytes of a path or a value that are kept.
const MAX_TEXT: usize = 240;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Output,
    Input,
    Transition,
    Change,
}

#[derive(Clone, Debug, Default)]
struct Moment {
    /// Counts from 1; 0 is the start of the run.
    number: u64,
    time: u64,
    restructures: bool,
    /// The path, port and value of all events, end to end.
    text: String,
    /// For each event, where its three texts end.
    events: Vec<(Kind, [usize; 3])>,
    omitted: u64,
    /// Of every lane, after the step.
    status: Vec<Status>,
}

impl Moment {
    /// Multiples of the golden ratio spread evenly and, unlike every n-th step, follow no rhythm
    /// that the model may have.
    fn rank(&self) -> u64 {
        self.number.wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    fn changes<'a>(
        &'a self,
        before: Option<&'a Self>,
    ) -> impl Iterator<Item = (usize, &'a Status)> {
        let old = move |lane: usize| before.and_then(|before| before.status.get(lane));
        self.status.iter().enumerate().filter(move |&(lane, status)| old(lane) != Some(status))
    }

    fn bytes(&self, before: Option<&Self>) -> usize {
        let escapes = self.text.bytes().filter(|byte| matches!(byte, ..b' ' | b'<' | b'"' | b'\\'));
        110 + self.text.len()
            + 5 * escapes.count()
            + 22 * (self.events.len() + self.changes(before).count())
    }
}

#[derive(Clone, Debug)]
pub struct Moments {
    kept: Vec<Moment>,
    current: Moment,
    bytes: usize,
    /// How many of `kept` belong to the opening.
    opening: usize,
    /// The highest rank that is kept, of ordinary steps and of those that change the structure.
    limits: [u64; 2],
}

impl Moments {
    pub fn new(start: u64) -> Self {
        let current = Moment { time: start, ..Moment::default() };
        Self { kept: vec![], current, bytes: 0, opening: 0, limits: [u64::MAX; 2] }
    }

    pub fn count(&self) -> u64 {
        self.current.number
    }

    pub fn time(&self) -> u64 {
        self.current.time
    }

    /// Ends the current step, after which the lanes have `status`, and opens the next.
    pub fn next_step(&mut self, time: u64, status: impl FnOnce() -> Vec<Status>) {
        if self.current.rank() <= self.limits[usize::from(self.current.restructures)] {
            let moment = Moment { status: status(), ..self.current.clone() };
            self.bytes += moment.bytes(self.kept.last());
            self.kept.push(moment);
            if self.bytes <= OPENING && self.opening + 1 == self.kept.len() {
                self.opening += 1;
            }
            while self.bytes > BUDGET && self.limits != [0; 2] {
                self.thin();
            }
        }
        let step = &mut self.current;
        (step.number, step.time, step.restructures, step.omitted) =
            (step.number + 1, time, false, 0);
        step.text.clear();
        step.events.clear();
    }

    /// Structure changes are rarer and tell more, so they thin only once they are the majority.
    fn thin(&mut self) {
        let rest = self.kept.split_off(self.opening);
        let changes = rest.iter().filter(|moment| moment.restructures).count();
        let thin_changes = 2 * changes > rest.len() || self.limits[0] == 0;
        let limit = &mut self.limits[usize::from(thin_changes)];
        *limit = *limit / 4 * 3;
        let limits = self.limits;
        self.kept
            .extend(rest.into_iter().filter(|m| m.rank() <= limits[usize::from(m.restructures)]));
        let before = std::iter::once(None).chain(self.kept.iter().map(Some));
        self.bytes =
            self.kept.iter().zip(before).map(|(moment, before)| moment.bytes(before)).sum();
    }

    /// Whether the step has no room for such an event. Those that come late in it have more.
    pub fn is_full(&self, kind: Kind) -> bool {
        self.current.events.len() >= MAX_EVENTS + 20 * (kind as usize).saturating_sub(1)
    }

    pub fn add(
        &mut self,
        kind: Kind,
        path: &dyn fmt::Display,
        port: &str,
        value: &dyn fmt::Display,
    ) {
        let is_full = self.is_full(kind);
        let step = &mut self.current;
        step.restructures |= kind == Kind::Change;
        if is_full {
            step.omitted += 1;
            return;
        }
        let ends = [path, &port, value].map(|text| {
            append_bounded(&mut step.text, format_args!("{text}"));
            step.text.len()
        });
        step.events.push((kind, ends));
    }

    /// Counts the start and the last step too.
    pub fn shown(&self) -> u64 {
        self.kept.len() as u64 + 1
    }

    pub fn opening(&self) -> usize {
        self.opening.saturating_sub(1)
    }

    pub fn keeps_all_changes(&self) -> bool {
        self.limits[1] == u64::MAX
    }

    pub fn to_json(&self, status: Vec<Status>) -> Vec<Value> {
        let last = Moment { status, ..self.current.clone() };
        let before = std::iter::once(None).chain(self.kept.iter().map(Some));
        let step = |(moment, before): (&Moment, Option<&Moment>)| {
            let mut start = 0;
            let events = moment.events.iter().map(|&(kind, ends)| {
                let [path, port, value] =
                    ends.map(|end| &moment.text[std::mem::replace(&mut start, end)..end]);
                json!([(["out", "in", "transition", "change"][kind as usize]), path, port, value])
            });
            let status = moment
                .changes(before)
                .map(|(lane, s)| json!([lane, s.state, s.presence.name(), s.size]));
            json!({
                "number": moment.number,
                "at": seconds(moment.time),
                "time": Seconds(moment.time).to_string(),
                "restructures": moment.restructures && moment.number > 0,
                "events": events.collect::<Vec<_>>(),
                "omitted": moment.omitted,
                "status": status.collect::<Vec<_>>(),
            })
        };
        self.kept.iter().chain([&last]).zip(before).map(step).collect()
    }
}

/// Appends a text, or its beginning and an ellipsis. A huge value is never formatted in full.
pub fn append_bounded(buffer: &mut String, text: fmt::Arguments<'_>) {
    struct Bounded<'a>(&'a mut String, usize);

    impl Write for Bounded<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let end = text.floor_char_boundary(self.1);
            self.0.push_str(&text[..end]);
            self.1 -= end;
            if end == text.len() { Ok(()) } else { Err(fmt::Error) }
        }
    }

    if Bounded(buffer, MAX_TEXT).write_fmt(text).is_err() {
        buffer.push('…');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_run_keeps_its_opening_its_end_its_changes_and_both_beats_of_its_rhythm() {
        let mut moments = Moments::new(0);
        for number in 1..=100_000_u64 {
            moments.next_step(number, Vec::new);
            let kind = if number % 9973 == 0 { Kind::Change } else { Kind::Output };
            moments.add(kind, &"a", "b", &number);
        }
        let steps = moments.to_json(vec![]);
        assert!(Value::from(steps.clone()).to_string().len() < BUDGET * 11 / 10);
        let numbers: Vec<u64> = steps.iter().map(|step| step["number"].as_u64().unwrap()).collect();
        assert!(
            numbers.starts_with(&(0..1000).collect::<Vec<_>>()) && numbers.ends_with(&[100_000])
        );
        assert!((1..=10).all(|change| numbers.contains(&(change * 9973))));
        assert!(numbers.windows(2).all(|pair| pair[1] - pair[0] < 60));
        let odd = numbers.iter().filter(|&number| number % 2 == 1).count();
        assert!((odd as f64 / numbers.len() as f64 - 0.5).abs() < 0.02);
    }

    #[test]
    fn a_long_text_is_cut_and_marked() {
        let mut buffer = String::from("x");
        append_bounded(&mut buffer, format_args!("{}", "水".repeat(1000)));
        assert_eq!(buffer, format!("x{}…", "水".repeat(MAX_TEXT / 3)));
    }
}
