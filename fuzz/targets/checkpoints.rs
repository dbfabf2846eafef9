//! A file with a right checksum is refused, or gives a run that goes on and can be saved again.
#![no_main]

#[expect(dead_code)]
#[path = "../../devs-lab/tests/checkpoints/models.rs"]
mod models;
#[expect(dead_code)]
#[path = "../../devs-lab/tests/checkpoints/plant.rs"]
mod plant;

use devs_core::Input;
use devs_lab::checkpoint::{from_bytes, to_bytes};
use devs_lab::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The outputs of a few steps, and how they ended.
fn future<M: Model>(sim: &mut Simulation<M>) -> String {
    let ended = sim.run_steps(Time::INFINITY, 40);
    format!("{:?} {ended:?}", sim.drain_outputs().collect::<Vec<_>>())
}

fn resume<M: Model + Serialize + DeserializeOwned>(file: &[u8], snapshot: &[u8])
where
    Input<M>: Serialize + DeserializeOwned,
{
    // The bare snapshot has no fingerprints, which would keep out most changes of shape.
    let Ok(mut sim) = postcard::from_bytes::<Simulation<M>>(snapshot) else {
        let error = from_bytes::<M>(file).unwrap_err().to_string();
        return assert!(!error.contains(char::is_control), "{error:?}");
    };
    let mut copy = from_bytes::<M>(&to_bytes(&mut sim).unwrap()).unwrap();
    assert_eq!(future(&mut sim), future(&mut copy));
    let _ = sim.finish();
}

libfuzzer_sys::fuzz_target!(init: models::register(), |file: &[u8]| {
    type Header<'a> = (&'a str, u64, u64, Vec<&'a str>, &'a [u8]);
    let Some(body) = file.get(20..file.len().saturating_sub(4)) else { return };
    let mut file = [&file[..12], &(body.len() as u64).to_le_bytes(), body].concat();
    file.extend(crc32fast::hash(&file).to_le_bytes());
    match postcard::take_from_bytes::<Header>(body) {
        Ok((("Works", ..), snapshot)) => resume::<models::Works>(&file, snapshot),
        Ok((_, snapshot)) => resume::<plant::Plant>(&file, snapshot),
        Err(_) => assert!(from_bytes::<plant::Plant>(&file).is_err()),
    }
});
