//! The frame around a checkpoint, and its way from the disk.
//!
//! A file is the magic bytes, the version (`u32`), the body's length (`u64`), the body, and the
//! CRC-32 of all that, with numbers in little-endian order.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::ErrorKind;

const MAGIC: &[u8; 8] = b"DEVSCKPT";
/// Changes with the frame, the header, a program's notes, or the fields of a stored type of the
/// library. The words of a run state have a version of their own.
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
