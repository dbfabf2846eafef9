//! The file: its replacement, and what damage does.

use std::fs;

use devs_lab::checkpoint::{ErrorKind, from_bytes, load, save, to_bytes};
use devs_lab::prelude::*;

use crate::models::{Works, midway, works};

#[test]
fn every_cut_and_every_changed_byte_is_refused() {
    let whole = to_bytes(&mut midway()).unwrap();
    for place in 0..whole.len() {
        let cut = from_bytes::<Works>(&whole[..place]).unwrap_err();
        assert!(matches!(cut.kind(), ErrorKind::Cut), "{place}: {cut}");
        let mut changed = whole.clone();
        changed[place] ^= 1 << (place % 8);
        let error = from_bytes::<Works>(&changed).unwrap_err();
        let is_expected = match error.kind() {
            ErrorKind::NotACheckpoint => place < 8,
            ErrorKind::Version(_) => (8..12).contains(&place),
            ErrorKind::Cut => (12..20).contains(&place),
            kind => matches!(kind, ErrorKind::Damaged),
        };
        assert!(is_expected, "{place}: {error}");
    }
    let longer = [&whole[..], b"\n"].concat();
    assert!(matches!(from_bytes::<Works>(&longer).unwrap_err().kind(), ErrorKind::Damaged));
}

#[test]
fn a_save_replaces_the_file_and_never_writes_into_it() {
    let folder = tempfile::tempdir().unwrap();
    let (path, old) = (folder.path().join("run"), folder.path().join("old"));
    save(&mut works(1), &path).unwrap();
    fs::hard_link(&path, &old).unwrap();
    save(&mut midway(), &path).unwrap();
    assert_eq!(load::<Works>(&old).unwrap().now(), Time::ZERO);
    assert_eq!(load::<Works>(&path).unwrap().now(), midway().now());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_save_follows_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("run"), folder.path().join("link"));
    save(&mut works(1), &path).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    save(&mut midway(), &link).unwrap();
    assert_eq!(load::<Works>(&path).unwrap().now(), midway().now());
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn errors_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("notes.txt");
    assert!(matches!(load::<Works>(&path).unwrap_err().kind(), ErrorKind::Io(_)));
    fs::write(&path, "time,port,value\n").unwrap();
    let error = load::<Works>(&path).unwrap_err().to_string();
    assert!(error.ends_with("notes.txt: it is not a checkpoint"), "{error}");
    let error = save(&mut works(1), &folder).unwrap_err().to_string();
    assert!(error.ends_with("it is not an ordinary file"), "{error}");
}
