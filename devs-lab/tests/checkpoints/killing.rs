//! A process that is killed while it saves.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs, thread};

use devs_lab::checkpoint::{load, save};
use devs_lab::prelude::*;

use crate::models::Keeper;

const TARGET: &str = "DEVS_TEST_CHECKPOINT";
const SIZE: usize = 4 << 20;

fn filled_with(letter: &str) -> Simulation<Keeper<String>> {
    Simulation::new(Keeper { kept: letter.repeat(SIZE) })
}

#[test]
#[ignore = "the process that the next test kills"]
fn keep_saving() {
    let Some(path) = env::var_os(TARGET) else { return };
    let mut sim = filled_with("b");
    (0..200).for_each(|_| save(&mut sim, &path).unwrap());
}

fn has_draft(folder: &Path) -> bool {
    fs::read_dir(folder).unwrap().flatten().any(|file| file.file_name() != "run")
}

#[test]
fn a_kill_during_a_save_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    // A kill may come too late for the first save. Then the file must be whole too.
    for _ in 0..50 {
        let folder = folder.path();
        fs::remove_dir_all(folder).and_then(|()| fs::create_dir(folder)).unwrap();
        save(&mut filled_with("a"), &path).unwrap();
        let mut saver = Command::new(env::current_exe().unwrap());
        saver.args(["--ignored", "--exact", "killing::keep_saving"]).env(TARGET, &path);
        let mut saver = saver.stdout(Stdio::null()).spawn().unwrap();
        while !has_draft(folder) {
            assert!(saver.try_wait().unwrap().is_none(), "no save was seen under way");
            thread::yield_now();
        }
        saver.kill().unwrap();
        assert!(!saver.wait().unwrap().success());

        let kept = load::<Keeper<String>>(&path).unwrap().into_model().kept;
        if kept == "a".repeat(SIZE) {
            assert!(has_draft(folder));
            return save(&mut filled_with("c"), &path).expect("the draft is in nobody's way");
        }
        assert!(kept == "b".repeat(SIZE));
    }
    panic!("every kill came too late");
}
