//! A file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Replaces the file in one step, so that a kill leaves the old one or the new one.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (mut draft, path) = draft(path)?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    // Makes the rename outlast a power cut. Not every system can open a folder.
    let _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Finds out before a long run whether `replace` will work.
pub(crate) fn check_replaceable(path: &Path) -> io::Result<()> {
    draft(path).map(drop)
}

/// An empty file beside the one to replace, and the path of that one with links followed.
fn draft(path: &Path) -> io::Result<(NamedTempFile, PathBuf)> {
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let old = fs::metadata(&path).ok();
    let names_folder =
        path.file_name().is_none() || path.to_string_lossy().ends_with(std::path::is_separator);
    if names_folder || old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    let draft = tempfile::Builder::new()
        .prefix(".draft-")
        .make_in(path.with_file_name("."), |path| File::create_new(path))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok((draft, path))
}

/// As `replace`, but a device or a pipe is written to, and an error names the file.
pub(crate) fn save(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let saved = if is_stream(path) { fs::write(path, bytes) } else { replace(path, bytes) };
    saved.map_err(|error| named(path, &error))
}

/// Finds out before a long run whether `save` will work.
pub(crate) fn check_savable(path: &Path) -> io::Result<()> {
    if is_stream(path) {
        Ok(())
    } else {
        check_replaceable(path).map_err(|error| named(path, &error))
    }
}

fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn named(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
