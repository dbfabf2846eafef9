//! Translations that share out a message which is not `Clone`.

use devs_core::prelude::*;

use crate::support::*;

#[derive(Debug, PartialEq)]
enum Load {
    Light,
    Heavy,
}

#[derive(Debug, PartialEq)]
struct Parcel {
    id: u8,
    bay: Option<usize>,
    load: Load,
}

impl Parcel {
    fn emptied(self) -> Self {
        Self { load: Load::Light, ..self }
    }
}

fn parcel(id: u8, load: Load) -> Parcel {
    Parcel { id, bay: Some(1), load }
}

#[test]
fn the_consumer_need_not_be_the_last_target() {
    coupled! {
        struct Net {
            input { method: Parcel, rest: Parcel, boxed: Box<Parcel>, load: Load }
            components { kept: Log<Parcel> = Log::default(), ids: Log<u8> = Log::default() }
            couplings {
                input.method(old) -> kept.a(old.emptied()), ids.a(old.id);
                input.rest(old) -> kept.a(Parcel { id: 0, ..old }), ids.a(old.id + 1);
                input.boxed(old) -> kept.a(*old), ids.a(old.id);
                input.load(load) -> kept.a(parcel(9, load)), ids.a(u8::from(load == Load::Heavy));
            }
        }
    }
    let heavy = |id| parcel(id, Load::Heavy);
    let inputs = [
        NetIn::Method(heavy(2)),
        NetIn::Rest(heavy(4)),
        NetIn::Boxed(Box::new(heavy(7))),
        NetIn::Load(Load::Heavy),
    ];
    let net = ran(Net::new(), (0..).zip(inputs)).into_model();
    assert_eq!(net.kept.0, [parcel(2, Load::Light), heavy(0), heavy(7), heavy(9)]);
    assert_eq!(net.ids.0, [2, 5, 7, 1]);
}

#[test]
fn targets_may_take_different_fields_or_variants() {
    coupled! {
        struct Net {
            input { fields: (Load, Parcel), variants: Result<Parcel, Load> }
            components { parcels: Log<Parcel> = Log::default(), loads: Log<Load> = Log::default() }
            couplings {
                input.fields(pair) -> loads.a(pair.0), parcels.a(pair.1);
                input.variants(Ok(parcel)) -> parcels.a(parcel);
                input.variants(Err(load)) -> loads.a(load);
            }
        }
    }
    let light = |id| parcel(id, Load::Light);
    let inputs = [
        NetIn::Fields((Load::Heavy, light(1))),
        NetIn::Variants(Ok(light(2))),
        NetIn::Variants(Err(Load::Light)),
    ];
    let net = ran(Net::new(), (0..).zip(inputs)).into_model();
    assert_eq!(net.parcels.0, [light(1), light(2)]);
    assert_eq!(net.loads.0, [Load::Heavy, Load::Light]);
}

#[test]
fn a_guard_may_bind_the_index() {
    coupled! {
        struct Net {
            input { parcel: Parcel }
            components { bays: [Log<Parcel>; 2] = Default::default() }
            couplings { input.parcel(parcel) -> bays[bay].a(parcel) if let Some(bay) = parcel.bay; }
        }
    }
    let net = ran(Net::new(), [(0, NetIn::Parcel(parcel(1, Load::Light)))]).into_model();
    assert_eq!(net.bays.map(|bay| bay.0.len()), [0, 1]);
}

#[test]
fn a_field_stays_for_a_target_that_reads_the_whole() {
    coupled! {
        struct Net {
            input { pair: (String, u8) }
            components { texts: Log<String> = Log::default() }
            couplings {
                input.pair(pair) -> texts.a(pair.0), texts.a(format!("{pair:?}").repeat(pair.1.into()));
            }
        }
    }
    let net = ran(Net::new(), [(0, NetIn::Pair(("x".into(), 1)))]).into_model();
    assert_eq!(net.texts.0, ["x", r#"("x", 1)"#]);
}
