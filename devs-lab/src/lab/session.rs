//! One run of a program: its inputs, its table and its end.

mod checkpoints;
mod closing;

use std::io::{BufWriter, Write};

use std::time::{Duration, Instant};

use devs_core::Time;
use devs_core::table::PortInfo;

use super::console::{Console, Notices};
use super::inputs::{Inputs, default_end};
use super::instance::Instance;
use super::interrupt;
use super::output_table::OutputTable;
use super::probe::Probes;
use super::program::Program;
use super::saving::{Ledger, Saving};
use crate::Error;
use crate::error::caught;
use crate::events::{Deadlines, Stream, Table};
use crate::real_time::{Horizon, Paced, Pacer, Punctuality, Violation};
use crate::run::{Halt, Run};

/// How often a run flushes its files and shows its progress.
const BREATH: Duration = Duration::from_millis(50);
/// The most steps between two looks at the clock and at Ctrl-C.
const LARGEST_BATCH: u32 = 1024;
const MOST_WARNINGS: usize = 10;

pub(super) struct Session<'a, 'c> {
    instance: Box<dyn Instance + 'a>,
    probes: Probes,
    table: OutputTable<BufWriter<&'a mut (dyn Write + 'c)>>,
    notices: &'a mut Notices<'c>,
    stream: Option<Stream>,
    deadlines: Deadlines,
    outputs: &'static [PortInfo],
    /// `--until`.
    until: Option<Time>,
    /// The program's default, which counts from the last input.
    default_until: Option<Time>,
    /// The latest time of any row, and of any deadline.
    last_input: Time,
    last_deadline: Time,
    /// How many inputs lie after `until`.
    unused_inputs: usize,
    started: Time,
    last_breath: Instant,
    warnings: usize,
    ledger: Ledger,
    saving: Option<Saving>,
}

impl<'a, 'c> Session<'a, 'c> {
    pub fn new(
        program: &dyn Program,
        mut instance: Box<dyn Instance + 'a>,
        probes: Probes,
        until: Option<Time>,
        console: &'a mut Console<'c>,
    ) -> Self {
        Self {
            started: instance.run().now(),
            instance,
            probes,
            table: OutputTable::new(BufWriter::with_capacity(1 << 16, &mut *console.out)),
            notices: &mut console.notices,
            stream: None,
            deadlines: Deadlines::default(),
            outputs: program.info().outputs,
            until,
            default_until: program.until(),
            last_input: Time::ZERO,
            last_deadline: Time::ZERO,
            unused_inputs: 0,
            last_breath: Instant::now(),
            warnings: 0,
            ledger: Ledger::default(),
            saving: None,
        }
    }

    /// Runs to the end. However that comes, the table and the files are completed.
    pub fn run(mut self, inputs: Inputs, pacer: Option<Pacer>) -> Result<(), Error> {
        let mut punctuality = Punctuality::default();
        self.stream = inputs.stream;
        let result = caught(|| {
            self.inject(inputs.table)?;
            self.warn_if_over();
            self.probes.each(|probe| probe.begin(self.instance.run()));
            match &pacer {
                Some(pacer) => pacer.pace(&mut self, &mut punctuality),
                None => self.run_freely(),
            }
        });
        self.close(result, pacer.map(|_| punctuality))
    }

    fn end(&self) -> Time {
        self.until.unwrap_or_else(|| {
            let end = default_end(self.default_until, self.last_input, self.last_deadline);
            self.instance.overtime().map_or(end, |next| next.max(end))
        })
    }

    fn open_stream(&mut self) -> Option<&mut Stream> {
        self.stream.as_mut().filter(|stream| stream.is_open())
    }

    /// In virtual time. While rows may come, the run stays before the latest of them.
    fn run_freely(&mut self) -> Result<(), Error> {
        let until = self.until.unwrap_or(Time::INFINITY);
        while let Some(stream) = self.open_stream() {
            if let Some(settled) = stream.settled()
                && (!self.run_to(settled.min(until))? || settled >= until)
            {
                return Ok(());
            }
            self.flush()?;
            if interrupt::requested() {
                return Ok(());
            }
            if let Some(stream) = self.open_stream() {
                let rows = stream.burst().map_err(Error::usage)?;
                self.inject(rows)?;
            }
        }
        while self.run_to(self.end())? && self.until.is_none() && self.instance.overtime().is_some()
        {
        }
        Ok(())
    }

    /// Tells whether the run got there, and was neither stopped nor interrupted.
    fn run_to(&mut self, until: Time) -> Result<bool, Error> {
        let mut batch = 1;
        while !interrupt::requested() {
            let before = Instant::now();
            match self.advance(until, batch)? {
                Halt::Paused => {}
                halt => return Ok(halt == Halt::Reached),
            }
            let after = Instant::now();
            batch = if after - before < BREATH / 10 {
                LARGEST_BATCH.min(batch * 2)
            } else {
                batch.div_ceil(2)
            };
            if after - self.last_breath > BREATH {
                self.flush()?;
                self.show_progress();
            }
        }
        Ok(false)
    }

    /// Takes at most `steps` steps up to `until`, and prints their outputs.
    fn advance(&mut self, until: Time, steps: u32) -> Result<Halt, Error> {
        let run = self.instance.run();
        let endless = until == Time::INFINITY && run.next_time() == Time::INFINITY;
        let look = if endless { Time::INFINITY } else { self.probes.next_look().max(run.now()) };
        let halt = run.advance(until.min(look), steps);
        let printed = self.print_outputs();
        let halt = halt?;
        printed?;
        if halt != Halt::Reached || look > until || look == Time::INFINITY {
            return Ok(halt);
        }
        self.probes.each(|probe| {
            if probe.next_look() <= look {
                probe.look(self.instance.run());
                probe.look_at_model(&mut *self.instance);
            }
        });
        Ok(if look < until { Halt::Paused } else { Halt::Reached })
    }

    fn print_outputs(&mut self) -> Result<(), Error> {
        let mut written = Ok(());
        self.instance.run().drain(&mut |output| {
            let answers = self.deadlines.answer(output.time, output.index);
            self.probes.each(|probe| probe.output(output, answers));
            if self.notices.shares_screen {
                self.notices.progress.clear();
            }
            if written.is_ok() {
                written = self.table.row(output.time, output.port.name, output.value, answers);
            }
        });
        written.map_err(Error::output)
    }

    fn inject(&mut self, mut table: Table) -> Result<(), Error> {
        self.ledger.sift(&mut table);
        table.notes.iter().for_each(|note| self.notices.warn(note));
        let announced = self.stream.as_ref().is_some_and(Stream::has_deadline_column);
        let now = self.instance.run().now();
        for row in &table.rows {
            if row.time < now {
                let past = format!(
                    "<stdin>:{}: the input for {} comes when the run is at {now}",
                    row.line, row.time
                );
                if !self.stream.as_ref().is_some_and(Stream::is_typed) {
                    return Err(Error::usage(format!(
                        "{past}; sort the rows by time, or read them from a file"
                    )));
                }
                self.notices.warn(format_args!("{past}, and is left out"));
                continue;
            }
            self.instance.inject(row.time, row.port, table.value(row))?;
            if self.saving.is_some() {
                self.ledger.add(row, table.value(row));
            }
            self.last_input = self.last_input.max(row.time);
            self.unused_inputs += usize::from(self.until.is_some_and(|until| row.time > until));
            if let Some(deadline) = row.deadline() {
                if self.deadlines.is_empty() && !self.table.add_deadlines() {
                    self.notices.warn(
                        "the table began before the first deadline, and has no columns for them",
                    );
                }
                self.deadlines.add(deadline);
                self.probes.each(|probe| probe.deadline(deadline));
                self.last_deadline = self.last_deadline.max(deadline.due);
            }
        }
        if announced && self.open_stream().is_some() {
            self.table.add_deadlines();
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.last_breath = Instant::now();
        self.table.flush().map_err(Error::output)?;
        self.probes.0.borrow_mut().iter_mut().try_for_each(|probe| probe.flush())
    }

    fn show_progress(&mut self) {
        let (now, end) = (self.instance.run().now(), self.end());
        let known = end.is_finite() && end > self.started && self.open_stream().is_none();
        let done =
            known.then(|| (now - self.started).as_secs_f64() / (end - self.started).as_secs_f64());
        self.notices.progress.show(done, || format!("at {now:.3}"));
    }
}

impl Paced for Session<'_, '_> {
    fn run(&mut self) -> &mut dyn Run {
        self.instance.run()
    }

    fn listen(&mut self, now: Time) -> Result<Horizon, Error> {
        if interrupt::requested() {
            return Ok(Horizon::Now);
        }
        if let Some(stream) = self.open_stream() {
            stream.set_clock(now);
            let mut table = stream.poll().map_err(Error::usage)?;
            self.ledger.sift(&mut table);
            if let Some(row) = table.rows.first().filter(|row| row.time < now) {
                self.warn_sparingly(format_args!(
                    "<stdin>:{}: the input for {} comes at {now}, and counts from then",
                    row.line, row.time
                ));
            }
            table.rows.iter_mut().for_each(|row| row.time = row.time.max(now));
            self.inject(table)?;
        }
        if self.last_breath.elapsed() > BREATH {
            self.flush()?;
            if self.stream.is_none() {
                self.show_progress();
            }
        }
        let is_open = self.open_stream().is_some();
        Ok(match self.until {
            Some(until) => Horizon::At(until),
            None if is_open => Horizon::Open,
            None => Horizon::AtMost(self.end()),
        })
    }

    fn step(&mut self, until: Time) -> Result<bool, Error> {
        // A probe may pause the run on its way to the step.
        let halt = loop {
            let is_step = self.instance.run().next_time() <= until.min(self.probes.next_look());
            match self.advance(until, 1)? {
                Halt::Paused if !is_step => {}
                halt => break halt,
            }
        };
        self.table.flush().map_err(Error::output)?;
        Ok(halt != Halt::Stopped)
    }

    fn warn(&mut self, violation: &Violation) {
        self.warn_sparingly(format_args!("{violation}"));
    }
}

impl Session<'_, '_> {
    /// A run that has fallen behind must not fall further by saying so at every step.
    fn warn_sparingly(&mut self, text: std::fmt::Arguments<'_>) {
        self.warnings += 1;
        match self.warnings {
            ..MOST_WARNINGS => self.notices.warn(text),
            MOST_WARNINGS => {
                self.notices.warn(format_args!("{text}; further warnings are left out"))
            }
            _ => {}
        }
    }
}
