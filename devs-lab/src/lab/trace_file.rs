//! `--trace` and `--only`.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use devs_core::table::{ModelInfo, ModelKind};
use devs_core::{Event, Time};

use super::console::Notices;
use super::probe::Probe;
use crate::Error;
use crate::text::quoted;
use crate::trace::Trace;

pub(super) struct TraceFile {
    path: PathBuf,
    trace: Trace<File>,
    narrowed: bool,
}

impl TraceFile {
    pub fn create(path: &Path, only: &[String]) -> Result<Self, Error> {
        let trace = Trace::create(path).map_err(|error| Error::usage(failed(path, &error)))?;
        Ok(Self {
            path: path.into(),
            trace: only.iter().fold(trace, Trace::only),
            narrowed: !only.is_empty(),
        })
    }
}

fn failed(path: &Path, error: &io::Error) -> String {
    format!("cannot write the trace {}: {error}", path.display())
}

impl Probe for TraceFile {
    fn wants_events(&self) -> bool {
        true
    }

    fn event(&mut self, event: &Event<'_>) {
        self.trace.record(event);
    }

    fn flush(&mut self) -> Result<(), Error> {
        self.trace.flush().map_err(|error| Error::run(failed(&self.path, &error)))
    }

    fn close(self: Box<Self>, end: Time, notices: &mut Notices<'_>) -> Result<(), Error> {
        let Self { path, trace, narrowed } = *self;
        if narrowed && trace.events() == 0 {
            notices
                .warn(format_args!("{} is empty: nothing happened within --only", path.display()));
        }
        trace.finish(end).map(drop).map_err(|error| {
            // A short trace would pass for that of a short run. Links and pipes are not ours to remove.
            if fs::symlink_metadata(&path).is_ok_and(|file| file.is_file()) {
                let _ = fs::remove_file(&path);
            }
            Error::run(failed(&path, &error))
        })
    }
}

/// Checks the paths of `--only` against the model's table. None is left if one names the root.
pub(super) fn subtrees(paths: &[String], root: &'static ModelInfo) -> Result<Vec<String>, Error> {
    let subtrees: Vec<_> =
        paths.iter().map(|path| subtree(path, root)).collect::<Result<_, _>>()?;
    Ok(subtrees.into_iter().collect::<Option<_>>().unwrap_or_default())
}

fn subtree(given: &str, root: &'static ModelInfo) -> Result<Option<String>, Error> {
    if given == root.name {
        return Ok(None);
    }
    let path =
        given.strip_prefix(root.name).and_then(|rest| rest.strip_prefix('.')).unwrap_or(given);
    let refusal = |why: String| Err(Error::usage(format!("--only {}: {why}", quoted(given))));
    let mut model = root;
    let mut segments = path.split('.').peekable();
    // What is inside a choice or an erased model is known only to the run.
    while let Some(segment) =
        segments.next().filter(|_| !matches!(model.kind, ModelKind::Choice | ModelKind::Erased))
    {
        let (name, index) = segment.split_at(segment.find('[').unwrap_or(segment.len()));
        let Some(component) = model.components.iter().find(|component| component.name == name)
        else {
            let names: Vec<_> = model.components.iter().map(|component| component.name).collect();
            let names = if names.is_empty() { "none".into() } else { names.join(", ") };
            return refusal(format!(
                "{} has no component {}; it has {names}",
                model.name,
                quoted(name)
            ));
        };
        match (component.shape.is_collection(), index.is_empty()) {
            (false, false) => {
                return refusal(format!("`{name}` is no collection, and takes no index"));
            }
            (true, true) if segments.peek().is_some() => {
                return refusal(format!("`{name}` needs an index, as in {name}[0] or {name}[*]"));
            }
            _ => model = component.model(),
        }
    }
    Ok(Some(path.into()))
}
