//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

/// Writes beside `path` and renames, so that a failure leaves an older file as it was.
pub(crate) fn save(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let write = |(target, draft): (PathBuf, Option<PathBuf>)| {
        let Some(draft) = draft else { return File::create(target)?.write_all(bytes) };
        let written = File::create(&draft).and_then(|mut file| {
            file.write_all(bytes)?;
            file.sync_all()?;
            fs::rename(&draft, target)
        });
        written.inspect_err(|_| drop(fs::remove_file(&draft)))
    };
    places(path).and_then(write).map_err(|error| named(path, &error))
}

/// Finds out now, and not after a long run, whether `path` can be written.
pub(crate) fn check(path: &Path) -> io::Result<()> {
    let try_draft = |draft: PathBuf| File::create(&draft).and_then(|_| fs::remove_file(draft));
    places(path)
        .and_then(|(_, draft)| draft.map_or(Ok(()), try_draft))
        .map_err(|error| named(path, &error))
}

/// The file behind any link, and a draft beside it. A device or a pipe has no draft.
fn places(path: &Path) -> io::Result<(PathBuf, Option<PathBuf>)> {
    static DRAFTS: AtomicU32 = AtomicU32::new(0);
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if target.is_dir() || path.as_os_str().to_string_lossy().ends_with(std::path::is_separator) {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let name =
        format!(".devs-{}-{}.part", std::process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed));
    let draft = (target.is_file() || !target.exists()).then(|| target.with_file_name(name));
    Ok((target, draft))
}

fn named(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
