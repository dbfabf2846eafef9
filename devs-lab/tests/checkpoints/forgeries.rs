//! Nonsense that the checksum lets through.

use devs_core::Input;
use devs_lab::checkpoint::{from_bytes, to_bytes};
use devs_lab::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::models::{Dice, Works, midway, works};
use crate::plant::{Plant, plant};

fn stored_at<M: Model + Serialize>(mut sim: Simulation<M>, millis: u64) -> Value
where
    Input<M>: Serialize,
{
    sim.run_until(Time::from_millis(millis)).unwrap();
    serde_json::to_value(sim.snapshot().unwrap()).unwrap()
}

fn loads<M: Model + DeserializeOwned>(snapshot: &Value) -> Option<Simulation<M>>
where
    Input<M>: DeserializeOwned,
{
    serde::Deserialize::deserialize(snapshot).ok()
}

#[test]
fn random_bytes_never_panic_the_loader() {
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

/// Gives each word of the run state each extreme value, and runs what loads.
fn try_extremes<M: Model + DeserializeOwned>(mut snapshot: Value, millis: u64)
where
    Input<M>: DeserializeOwned,
{
    let floats = [f64::NAN, f64::INFINITY, -1e300, 1e300, -1.0].map(f64::to_bits);
    let counts = [0, 1, 2, 3, millis * 1_000_000 + 1, u64::MAX - 2, u64::MAX - 1, u64::MAX];
    let (mut loaded, mut refused) = (0, 0);
    for place in 0..snapshot["progress"]["words"].as_array().unwrap().len() {
        let sound = snapshot["progress"]["words"][place].take();
        for word in counts.into_iter().chain(floats) {
            snapshot["progress"]["words"][place] = word.into();
            match loads::<M>(&snapshot) {
                Some(mut sim) => {
                    let _ = (sim.run_steps(Time::INFINITY, 30), sim.finish());
                    loaded += 1;
                }
                None => refused += 1,
            }
        }
        snapshot["progress"]["words"][place] = sound;
    }
    assert!(loaded > 100 && refused > 20, "{loaded} loaded, {refused} refused");
}

#[test]
fn a_run_state_that_loads_runs_without_a_panic() {
    try_extremes::<Works>(stored_at(works(1), 19_500), 19_500);
    for millis in [1_500, 4_000] {
        try_extremes::<Plant>(stored_at(plant(1), millis), millis);
    }
}

#[test]
fn the_components_that_run_are_those_of_the_state() {
    for millis in [3_000, 4_000] {
        let mut snapshot = stored_at(plant(1), millis);
        let basin = snapshot["model"]["basin"].as_object().unwrap().clone();
        let (sound, basin) = basin.into_iter().next().unwrap();
        for presence in ["Running", "Parked", "Waiting"] {
            snapshot["model"]["basin"] = json!({ presence: basin });
            assert_eq!(loads::<Plant>(&snapshot).is_some(), presence == sound, "{presence}");
        }
    }
}

#[test]
fn a_stream_of_zeros_and_a_run_state_of_another_version_are_refused() {
    let mut snapshot = stored_at(Simulation::new(Dice::default()), 0);
    let words: Vec<u64> = serde_json::from_value(snapshot["progress"]["words"].take()).unwrap();
    let [version, last, next, a, b, c, d] = words[..] else { panic!("{words:?}") };
    for (words, is_sound) in [
        ([version, last, next, a, b, c, d], true),
        ([version, last, next, 0, 0, 0, 0], false),
        ([version + 1, last, next, a, b, c, d], false),
    ] {
        snapshot["progress"]["words"] = json!(words);
        assert_eq!(loads::<Dice>(&snapshot).is_some(), is_sound, "{words:?}");
    }
}
