//! The formats with one line an event: text, CSV and JSON Lines.

use std::io::{self, Write};

use super::entry::{Entry, Json};
use crate::text::{OneLine, Seconds, csv_cell};

pub(super) const CSV_HEADER: &str = "time,path,event,name,value\n";

pub(super) fn text(out: &mut impl Write, entry: &Entry<'_>) -> io::Result<()> {
    let Entry { time, path, kind, name, value, .. } = entry;
    write!(out, "{}  {}  {} {name}", Seconds(*time), OneLine(path), kind.name())?;
    match value {
        Some(value) => writeln!(out, " = {}", OneLine(value.text)),
        None => writeln!(out),
    }
}

pub(super) fn csv(out: &mut impl Write, entry: &Entry<'_>) -> io::Result<()> {
    let Entry { time, path, kind, name, value, .. } = entry;
    let value = csv_cell(value.map_or("", |value| value.text));
    writeln!(
        out,
        "{},{},{},{},{value}",
        Seconds(*time),
        csv_cell(path),
        kind.name(),
        csv_cell(name)
    )
}

pub(super) fn json(out: &mut impl Write, entry: &Entry<'_>) -> io::Result<()> {
    let Entry { time, path, kind, name, value, .. } = entry;
    let (time, path, kind, name) = (Seconds(*time), Json(path), kind.name(), Json(name));
    write!(out, r#"{{"time":{time},"path":{path},"event":"{kind}","name":{name}"#)?;
    match value {
        Some(value) => writeln!(out, r#","value":{}}}"#, value.json()),
        None => writeln!(out, "}}"),
    }
}
