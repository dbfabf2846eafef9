//! The file: its format, its replacement, and what damage does.

use std::fs;

use devs_lab::checkpoint::{Reason, from_bytes, load, save, to_bytes};
use devs_lab::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::models::{Works, register, rest, works};

fn midway() -> Simulation<Works> {
    let mut sim = works(1);
    sim.run_until(Time::from_millis(19_500)).unwrap();
    sim.drain_outputs().for_each(drop);
    sim
}

/// If this fails, users' files no longer load: restore the format, or raise its version and make
/// a sample for the new one with `write_a_sample`.
#[test]
fn a_file_of_version_1_still_resumes() {
    register();
    let mut resumed = from_bytes(include_bytes!("version-1.ckpt")).unwrap();
    assert_eq!(rest(&mut resumed), rest(&mut midway()));
}

#[test]
#[ignore = "writes into the source tree"]
fn write_a_sample() {
    save(&mut midway(), "tests/checkpoints/new.ckpt").unwrap();
}

#[test]
fn every_cut_and_every_changed_byte_is_refused() {
    let whole = to_bytes(&mut midway()).unwrap();
    for place in 0..whole.len() {
        let cut = from_bytes::<Works>(&whole[..place]).unwrap_err();
        assert!(matches!(cut.reason(), Reason::Cut), "{place}: {cut}");
        let mut changed = whole.clone();
        changed[place] ^= 1 << (place % 8);
        let error = from_bytes::<Works>(&changed).unwrap_err();
        let is_expected = match error.reason() {
            Reason::NoCheckpoint => place < 8,
            Reason::Version(_) => (8..12).contains(&place),
            Reason::Cut => (12..20).contains(&place),
            reason => matches!(reason, Reason::Damaged),
        };
        assert!(is_expected, "{place}: {error}");
    }
    let longer = [&whole[..], b"\n"].concat();
    assert!(matches!(from_bytes::<Works>(&longer).unwrap_err().reason(), Reason::Damaged));
}

#[test]
fn nonsense_under_a_right_checksum_never_panics_the_loader() {
    let whole = to_bytes(&mut midway()).unwrap();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut refused = 0;
    for _ in 0..5_000 {
        let mut body = whole[20..whole.len() - 4].to_vec();
        for _ in 0..random.random_range(1..4) {
            let place = random.random_range(0..body.len());
            match random.random_range(0..5) {
                0 => drop(body.remove(place)),
                1 => body.insert(place, random.random()),
                2 => drop(body.splice(place..=place, [0xFF; 9].into_iter().chain([1]))),
                3 => body[place] = random.random_range(0..4),
                _ => body[place] = random.random(),
            }
        }
        let mut file = [&whole[..12], &(body.len() as u64).to_le_bytes(), &body].concat();
        file.extend(crc32fast::hash(&file).to_le_bytes());
        refused += usize::from(from_bytes::<Works>(&file).is_err());
    }
    // A changed number is still a number, so some must load: those reach the deepest checks.
    assert!((2_500..5_000).contains(&refused), "{refused}");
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
    assert!(matches!(load::<Works>(&path).unwrap_err().reason(), Reason::Io(_)));
    fs::write(&path, "time,port,value\n").unwrap();
    let error = load::<Works>(&path).unwrap_err().to_string();
    assert!(error.ends_with("notes.txt: it is not a checkpoint"), "{error}");
    let error = save(&mut works(1), &folder).unwrap_err().to_string();
    assert!(error.ends_with("it is not an ordinary file"), "{error}");
}
