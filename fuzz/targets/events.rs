//! A file is refused at a place in it, or gives inputs that a run accepts and that read back.
#![no_main]

use std::io::{self, Read};

use devs_lab::events::{Decimal, EventError, Events, Reader};
use devs_lab::prelude::*;

struct Desk;

#[atomic(input(count: i8, level: f32, say: String, flag: bool, wait: Span), output(said: ()))]
impl Atomic for Desk {
    fn time_advance(&self) -> Span {
        Span::INFINITY
    }

    fn output(&self, _: &mut Outbox<DeskOut>) {}
    fn internal(&mut self, _: &mut Context<Self>) {}
    fn external(&mut self, _: Span, _: Bag<DeskIn>, _: &mut Context<Self>) {}
}

/// Gives its bytes a few at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..self.1])
    }
}

fn clean_file(events: &Events<Desk>) -> String {
    let row = |(time, input)| match input {
        DeskIn::Count(count) => format!("{time},count,{count}\n"),
        DeskIn::Level(level) => format!("{time},level,{level:e}\n"),
        DeskIn::Say(text) => format!("{time},say,\"{}\"\n", text.replace('"', "\"\"")),
        DeskIn::Flag(flag) => format!("{time},flag,{flag}\n"),
        DeskIn::Wait(span) => format!("{time},wait,{span}\n"),
    };
    events.inputs().map(row).collect()
}

fn check_refusal(error: &EventError, file: &[u8]) {
    let text = error.to_string();
    assert!(text.len() < 2000 && !text.contains(char::is_control), "{text:?}");
    let Some((line, column)) = error.line().zip(error.column()) else {
        return assert!(text.contains("save the table as"), "{text}");
    };
    if file.is_ascii() && !file.contains(&0) {
        let lines = String::from_utf8_lossy(file).replace("\r\n", "\n");
        let line = lines.split(['\r', '\n']).nth(line - 1).unwrap();
        assert!((1..=line.len() + 1).contains(&column), "{text}");
    }
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let reader = match file.len() % 8 {
        0 => Reader::<Desk>::structured(),
        1 => Reader::new().decimal(Decimal::Point),
        2 => Reader::new().decimal(Decimal::Comma),
        _ => Reader::new(),
    };
    let whole = reader.read("f", file);
    // Without a mark, UTF-16 is told from as many bytes as have come.
    if !file.contains(&0) {
        let pieces = reader.read("f", Trickle(file, 1 + file.len() % 5));
        assert_eq!(whole.as_ref().ok().map(clean_file), pieces.as_ref().ok().map(clean_file));
    }
    let events = match whole {
        Ok(events) => events,
        Err(error) => return check_refusal(&error, file),
    };
    assert!(events.inputs().is_sorted_by_key(|(time, _)| time));
    assert!(events.deadlines().unanswered().len() <= events.inputs().len());
    let mut sim = Simulation::new(Desk);
    for (time, input) in events.inputs() {
        let overflowed = matches!(input, DeskIn::Level(level) if level.is_infinite());
        assert!(!overflowed || !file.is_ascii() || file.iter().any(|byte| b"fF".contains(byte)));
        sim.inject(time, input).unwrap();
    }
    // Only JSON can spell every character.
    if !file.contains(&b'\\') {
        let clean = clean_file(&events);
        let again = Reader::<Desk>::new().read("f", format!("\u{FEFF}{clean}").as_bytes());
        assert_eq!(clean_file(&again.unwrap()), clean);
    }
});
