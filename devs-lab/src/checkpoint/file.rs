//! The frame around a checkpoint, and its way to and from the disk.
//!
//! A file is the magic bytes, the version (`u32`), the body's length (`u64`), the body, and the
//! CRC-32 of all that, with numbers in little-endian order.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::ErrorKind;

const MAGIC: &[u8; 8] = b"DEVSCKPT";
/// Changes with the frame, the header, a program's notes, or the words of any run state.
pub(super) const VERSION: u32 = 1;
const HEAD: usize = 20;
const CHECKSUM: usize = 4;

pub(super) fn seal(body: &[&[u8]]) -> Vec<u8> {
    let length: usize = body.iter().map(|part| part.len()).sum();
    let mut bytes = Vec::with_capacity(HEAD + length + CHECKSUM);
    bytes.extend(MAGIC);
    bytes.extend(VERSION.to_le_bytes());
    bytes.extend((length as u64).to_le_bytes());
    body.iter().for_each(|part| bytes.extend(*part));
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

/// The body of a whole file.
pub(super) fn unseal(bytes: &[u8]) -> Result<&[u8], ErrorKind> {
    if (bytes.len() as u64) < announced_length(bytes)? {
        return Err(ErrorKind::Cut);
    }
    match bytes.split_last_chunk() {
        Some((rest, checksum)) if crc32fast::hash(rest) == u32::from_le_bytes(*checksum) => {
            Ok(&rest[HEAD..])
        }
        _ => Err(ErrorKind::Damaged),
    }
}

/// The length of the whole file, by its first bytes.
fn announced_length(bytes: &[u8]) -> Result<u64, ErrorKind> {
    let Some(rest) = bytes.strip_prefix(MAGIC) else {
        return Err(if MAGIC.starts_with(bytes) {
            ErrorKind::Cut
        } else {
            ErrorKind::NotACheckpoint
        });
    };
    let (version, rest) = rest.split_first_chunk().ok_or(ErrorKind::Cut)?;
    match u32::from_le_bytes(*version) {
        VERSION => {
            let length = u64::from_le_bytes(*rest.first_chunk().ok_or(ErrorKind::Cut)?);
            Ok(length.saturating_add((HEAD + CHECKSUM) as u64))
        }
        other => Err(ErrorKind::Version(other)),
    }
}

/// A file of another kind is refused by its first bytes, however long it is.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, ErrorKind> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    (&file).take(HEAD as u64).read_to_end(&mut bytes)?;
    file.take(announced_length(&bytes)?).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Replaces the file in one step, so that a kill leaves the old one or the new one.
pub(crate) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let (mut draft, path) = draft(path)?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    // Makes the rename outlast a power cut. Not every system can open a folder.
    let _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
    Ok(())
}

/// Finds out before a long run whether its checkpoint can be written.
pub(crate) fn check_writable(path: &Path) -> io::Result<()> {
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
        .prefix(".checkpoint-")
        .make_in(path.with_file_name("."), |path| File::create_new(path))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok((draft, path))
}
