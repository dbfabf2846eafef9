//! Value change dumps (IEEE 1364), with the `string` variables that waveform viewers add.
//!
//! A dump declares its variables first, but components come and go during a run. So the changes
//! wait in a temporary file, and are copied behind the declarations at the end.

use std::collections::HashMap;
use std::fmt::{self, Write as _};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};

use super::entry::{Entry, Kind};

const MOST_VARIABLES: usize = 1_000_000;

pub(super) struct Vcd {
    changes: BufWriter<File>,
    time: u64,
    /// The name of the outermost scope.
    root: String,
    /// By the path of their component, which is empty for the root.
    scopes: HashMap<String, Vec<Variable>>,
    variables: usize,
}

struct Variable {
    prefix: &'static str,
    name: String,
    /// The type and the width, as declared.
    shape: &'static str,
    code: Code,
}

const EVENT: &str = "event 1";
const REAL: &str = "real 64";
const WIRE: &str = "wire 1";
const STRING: &str = "string 1";

impl Vcd {
    pub fn new(spool: File) -> Self {
        Self {
            changes: BufWriter::with_capacity(1 << 16, spool),
            time: 0,
            root: "model".into(),
            scopes: HashMap::new(),
            variables: 0,
        }
    }

    pub fn write(&mut self, entry: &Entry<'_>) -> io::Result<()> {
        let &Entry { time, path, is_root, kind, name, value } = entry;
        if is_root && self.root != path {
            self.root = path.into();
        }
        let path = if is_root { "" } else { path };
        self.advance(time)?;
        // A value that repeats makes no edge, so each message and transition is an event too.
        let (event, prefix, port) = match kind {
            Kind::Output => (Some("sent_"), "out_", name),
            Kind::Input => (Some("got_"), "in_", name),
            Kind::Transition => (Some("step"), "transition", ""),
            Kind::State => (None, "state", ""),
            Kind::Component => (None, "component", ""),
        };
        if let Some(event) = event {
            let code = self.code(path, event, port, EVENT)?;
            writeln!(self.changes, "1{code}")?;
        }
        if let Some(number) = value.and_then(|value| value.number()) {
            let code = self.code(path, prefix, port, REAL)?;
            writeln!(self.changes, "r{number:?} {code}")
        } else if let Some(bit) = value.and_then(|value| value.bool()) {
            let code = self.code(path, prefix, port, WIRE)?;
            writeln!(self.changes, "{}{code}", u8::from(bit))
        } else {
            let code = self.code(path, prefix, port, STRING)?;
            writeln!(self.changes, "s{} {code}", escaped(value.map_or(name, |value| value.text)))
        }
    }

    pub fn finish(&mut self, out: &mut impl Write, end: u64) -> io::Result<()> {
        self.advance(end)?;
        writeln!(
            out,
            "$version devs-lab {} $end\n$timescale 1 ns $end",
            env!("CARGO_PKG_VERSION")
        )?;
        let mut scopes: Vec<(Vec<_>, _)> = self
            .scopes
            .iter()
            .map(|(path, scope)| (path.split_terminator('.').collect(), scope))
            .collect();
        scopes.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        writeln!(out, "$scope module {} $end", identifier(&self.root))?;
        let mut open: &[&str] = &[];
        for (path, variables) in &scopes {
            let shared = open.iter().zip(path).take_while(|(a, b)| a == b).count();
            out.write_all("$upscope $end\n".repeat(open.len() - shared).as_bytes())?;
            for name in &path[shared..] {
                writeln!(out, "$scope module {} $end", identifier(name))?;
            }
            open = path;
            for (index, Variable { prefix, name, shape, code }) in variables.iter().enumerate() {
                // A port whose values are of several shapes has a variable for each.
                let twin = variables[..index]
                    .iter()
                    .any(|other| other.prefix == *prefix && other.name == *name);
                let kind = if twin {
                    shape.split_inclusive(' ').next().unwrap_or("").replace(' ', "_")
                } else {
                    String::new()
                };
                writeln!(out, "$var {shape} {code} {kind}{prefix}{} $end", identifier(name))?;
            }
        }
        out.write_all("$upscope $end\n".repeat(open.len()).as_bytes())?;
        if scopes.is_empty() {
            // Readers refuse a dump without a variable.
            writeln!(out, "$var {EVENT} ! step $end")?;
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end\n#0")?;
        self.changes.rewind()?;
        io::copy(self.changes.get_mut(), out).map(drop)
    }

    fn advance(&mut self, time: u64) -> io::Result<()> {
        if time > self.time {
            self.time = time;
            writeln!(self.changes, "#{time}")?;
        }
        Ok(())
    }

    fn code(
        &mut self,
        path: &str,
        prefix: &'static str,
        name: &str,
        shape: &'static str,
    ) -> io::Result<Code> {
        let same = |variable: &&Variable| {
            (variable.prefix, &*variable.name, variable.shape) == (prefix, name, shape)
        };
        if let Some(variable) = self.scopes.get(path).and_then(|scope| scope.iter().find(same)) {
            return Ok(variable.code);
        }
        if self.variables == MOST_VARIABLES {
            return Err(io::Error::other(
                "a waveform holds at most 1,000,000 variables; narrow it with --only",
            ));
        }
        let code = Code(self.variables);
        self.variables += 1;
        self.scopes.entry(path.into()).or_default().push(Variable {
            prefix,
            name: name.into(),
            shape,
            code,
        });
        Ok(code)
    }
}

/// The short name of a variable. Letters only: `$` and `#` are legal, but trip simple readers.
#[derive(Clone, Copy)]
struct Code(usize);

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rest = self.0;
        loop {
            f.write_char(char::from(b"Aa"[rest / 26 % 2] + (rest % 26) as u8))?;
            rest /= 52;
            if rest == 0 {
                return Ok(());
            }
        }
    }
}

fn identifier(name: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        name.chars().try_for_each(|c| match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '[' | ']' => f.write_char(c),
            c if c.is_ascii() => f.write_char('_'),
            c => write!(f, "_u{:04X}", c as u32),
        })
    })
}

/// One word of printable ASCII, with the octal escapes that GTKWave undoes.
fn escaped(text: &str) -> impl fmt::Display {
    // A change needs a value, so an empty text shows as a space.
    let text = if text.is_empty() { " " } else { text };
    fmt::from_fn(move |f| {
        text.bytes().try_for_each(|byte| match byte {
            b'!'..=b'~' if !matches!(byte, b'\\' | b'$') => f.write_char(char::from(byte)),
            _ => write!(f, "\\{byte:03o}"),
        })
    })
}
