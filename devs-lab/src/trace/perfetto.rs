//! The JSON Trace Event Format, which Perfetto reads: one track a component.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use super::entry::{Entry, Json, Kind};

pub(super) const HEADER: &str = concat!(
    r#"{"displayTimeUnit":"ns","traceEvents":["#,
    "\n",
    r#"{"ph":"M","pid":1,"tid":0,"name":"process_name","args":{"name":"simulation"}}"#
);

#[derive(Default)]
pub(super) struct Perfetto {
    /// Only the components that have not finished, so that memory does not grow with the run.
    tracks: BTreeMap<String, Track>,
    tracks_made: u64,
}

#[derive(Clone, Copy)]
struct Track {
    id: u64,
    /// Whether the slice of a structure state is open.
    in_state: bool,
}

impl Perfetto {
    pub fn write(&mut self, out: &mut impl Write, entry: &Entry<'_>) -> io::Result<()> {
        let &Entry { time, path, kind, name, value, .. } = entry;
        let track = match self.tracks.get_mut(path) {
            Some(track) => track,
            None => {
                self.tracks_made += 1;
                let id = self.tracks_made;
                write!(
                    out,
                    r#"{},"name":"thread_name","args":{{"name":{}}}}}"#,
                    opening('M', id, 0),
                    Json(path)
                )?;
                self.tracks.entry(path.into()).or_insert(Track { id, in_state: false })
            }
        };
        let (id, category) = (track.id, kind.name());
        let finished = kind == Kind::Component && name == "finished";
        if track.in_state && kind == Kind::State {
            write!(out, "{}}}", opening('E', id, time))?;
        }
        if kind == Kind::State {
            track.in_state = true;
            return write!(
                out,
                r#"{},"cat":"state","name":{}}}"#,
                opening('B', id, time),
                Json(name)
            );
        }
        write!(
            out,
            r#"{},"s":"t","cat":"{category}","name":{}"#,
            opening('i', id, time),
            Json(name)
        )?;
        if let Some(value) = value {
            write!(out, r#","args":{{"value":{}}}"#, value.json())?;
        }
        write!(out, "}}")?;
        if let Some(number) =
            value.filter(|_| kind == Kind::Output).and_then(|value| value.number())
        {
            let counter = format!("{path}.{name}");
            write!(
                out,
                r#"{},"name":{},"args":{{"value":{number:?}}}}}"#,
                opening('C', id, time),
                Json(&counter)
            )?;
        }
        if finished {
            // What is inside a component ends with it, and has no event of its own.
            for (_, track) in
                self.tracks.extract_if(path.to_owned()..format!("{path}/"), |_, _| true)
            {
                if track.in_state {
                    write!(out, "{}}}", opening('E', track.id, time))?;
                }
            }
        }
        Ok(())
    }

    pub fn finish(&self, out: &mut impl Write, end: u64) -> io::Result<()> {
        for track in self.tracks.values().filter(|track| track.in_state) {
            write!(out, "{}}}", opening('E', track.id, end))?;
        }
        out.write_all(b"\n]}\n")
    }
}

/// The fields that every event has. The format counts in microseconds.
fn opening(phase: char, track: u64, nanos: u64) -> impl fmt::Display {
    let (micros, nanos) = (nanos / 1000, nanos % 1000);
    fmt::from_fn(move |f| {
        write!(f, ",\n{{\"ph\":\"{phase}\",\"pid\":1,\"tid\":{track},\"ts\":{micros}.{nanos:03}")
    })
}
