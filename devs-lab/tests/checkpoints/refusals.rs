//! States that cannot be stored, and files of other models.

use devs_lab::checkpoint::{ErrorKind, from_bytes, load, save, to_bytes};
use devs_lab::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::models::{Dice, Hand, Keeper, Works, works};

fn stored<T: Serialize + DeserializeOwned>(kept: T) -> Result<Vec<u8>, String> {
    to_bytes(&mut Simulation::new(Keeper { kept })).map_err(|error| error.to_string())
}

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Row<M: Model<Ports = Hand>> {
        components { hands: Vec<M> }
        couplings { hands[_].done -> _; }
    }
}

#[test]
fn an_erased_member_without_a_name_is_refused_with_its_path() {
    Erased::<Hand>::register::<Dice>("dice");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run");
    save(&mut works(1), &path).unwrap();
    let hands: Vec<Erased<Hand>> =
        vec![Erased::new(Dice::default()), Erased::new(Keeper { kept: 1u8 })];
    let mut sim = Simulation::new(Row::new(hands));
    let error = save(&mut sim, &path).unwrap_err().to_string();
    assert!(
        error.contains("hands[1]") && error.contains("Keeper") && error.contains("register"),
        "{error}"
    );
    assert!(load::<Works>(&path).is_ok(), "the old file stays");

    Erased::<Hand>::register::<Keeper<u8>>("keeper");
    sim.step().unwrap();
    save(&mut sim, &path).unwrap();
    let resumed = load::<Row<Erased<Hand>>>(&path).unwrap();
    assert_eq!(resumed.model().hands[1].downcast_ref::<Keeper<u8>>().unwrap().kept, 1);
}

#[test]
fn one_inside_a_state_is_refused_with_its_field() {
    let error = stored(vec![None, Some(Erased::<Hand>::new(Keeper { kept: 1u16 }))]).unwrap_err();
    assert!(error.contains("`kept[1]` cannot be stored") && error.contains("register"), "{error}");
}

#[test]
#[should_panic(expected = "two erased models are registered as \"twice\"")]
fn a_name_means_one_type() {
    Erased::<Hand>::register::<Keeper<i8>>("twice");
    Erased::<Hand>::register::<Keeper<i16>>("twice");
}

#[test]
fn what_would_not_load_is_not_saved() {
    #[derive(Serialize, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
    }

    #[derive(Serialize, Deserialize)]
    struct Sparse {
        #[serde(skip_serializing_if = "Option::is_none")]
        maybe: Option<u8>,
    }

    assert!(stored(Untagged::Number(1)).unwrap_err().contains("untagged"));
    assert!(stored(Sparse { maybe: None }).unwrap_err().contains("`kept.maybe`"));
}

#[test]
fn floats_keep_every_bit() {
    let floats = [f64::from_bits(0x7FF8_0000_0000_0123), -0.0, f64::NEG_INFINITY, 5e-324];
    let resumed = from_bytes::<Keeper<[f64; 4]>>(&stored(floats).unwrap()).unwrap();
    assert_eq!(resumed.model().kept.map(f64::to_bits), floats.map(f64::to_bits));
}

#[test]
fn another_model_is_refused_at_any_depth() {
    let error = from_bytes::<Works>(&stored(1u8).unwrap()).unwrap_err().to_string();
    assert!(error.ends_with("another model, Keeper, and this is Works"), "{error}");
    let dice = to_bytes(&mut Simulation::new(Row::<Dice>::new(Vec::new()))).unwrap();
    let error = from_bytes::<Row<Keeper<u8>>>(&dice).unwrap_err().to_string();
    assert!(error.contains("another version of the model Row"), "{error}");
}

#[test]
fn swapped_or_retyped_fields_are_refused() {
    #[derive(Serialize, Deserialize)]
    struct Before {
        served: u32,
        lost: u32,
    }

    #[derive(Serialize, Deserialize)]
    struct After {
        lost: u32,
        served: u32,
    }

    let swapped = from_bytes::<Keeper<After>>(&stored(Before { served: 9, lost: 1 }).unwrap());
    assert!(matches!(swapped.unwrap_err().kind(), ErrorKind::OtherState { .. }));
    let retyped = from_bytes::<Keeper<i32>>(&stored(6u32).unwrap());
    assert!(matches!(retyped.unwrap_err().kind(), ErrorKind::OtherState { .. }));
}

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Level {
        output { done: u64 }
        components { dice: Dice = Dice::default(), inner: Option<Box<Level>> }
        couplings { dice.done -> output.done; inner.done -> output.done; }
    }
}

#[test]
fn the_deepest_model_that_runs_can_be_saved() {
    let roomy = std::thread::Builder::new().stack_size(64 << 20);
    roomy.spawn(resume_a_deep_model).unwrap().join().unwrap();
}

fn resume_a_deep_model() {
    let nest = (1..devs_core::MAX_DEPTH)
        .fold(Level::new(None), |inner, _| Level::new(Some(Box::new(inner))));
    let mut sim = Simulation::new(nest);
    let mut resumed = from_bytes::<Level>(&to_bytes(&mut sim).unwrap()).unwrap();
    sim.run_until(Time::from_millis(5)).unwrap();
    resumed.run_until(Time::from_millis(5)).unwrap();
    assert!(sim.drain_outputs().eq(resumed.drain_outputs()));
}
