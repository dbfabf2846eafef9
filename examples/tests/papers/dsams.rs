use devs_examples::dsams::{Dsams, DsamsIn, DsamsOut, Mode, TableSensor, Timing};
use proptest::prelude::*;

use crate::support::{outputs, run, seeded, switches};

/// The thesis's Table 2.
pub fn table_2() -> [(u64, DsamsIn); 7] {
    [
        (1500, DsamsIn::Btn1a(1)),
        (4500, DsamsIn::Btn2a(Mode::Both)),
        (10_500, DsamsIn::Btn2a(Mode::Colour)),
        (12_500, DsamsIn::Btn1a(1)),
        (15_000, DsamsIn::Btn2a(Mode::Chrome)),
        (19_985, DsamsIn::Btn1a(1)),
        (25_000, DsamsIn::Btn1a(1)),
    ]
}

#[test]
fn gives_table_3() {
    use DsamsOut::{DirnDispA, Led1, Led2, St1A, St2A, StaDispA};
    let table_3 = [
        (2510, St1A(1)),
        (4500, Led2(1)),
        (4500, DirnDispA(1)),
        (4510, StaDispA(21)),
        (4510, DirnDispA(0)),
        (4510, Led2(0)),
        (6560, St2A(1)),
        (11_520, St2A(1)),
        (12_500, Led1(1)),
        (12_500, DirnDispA(2)),
        (12_510, StaDispA(11)),
        (12_510, DirnDispA(0)),
        (12_510, Led1(0)),
        (14_020, St1A(1)),
        (15_000, Led2(1)),
        (15_000, DirnDispA(1)),
        (15_010, StaDispA(21)),
        (15_010, DirnDispA(0)),
        (15_010, Led2(0)),
        (17_040, St2A(1)),
        (19_985, Led1(1)),
        (19_985, DirnDispA(2)),
        (19_995, StaDispA(11)),
        (19_995, DirnDispA(0)),
        (19_995, Led1(0)),
        (21_505, St1A(1)),
        (26_010, St1A(1)),
    ];
    assert_eq!(outputs(Dsams::default(), table_2(), 30_000), table_3);
    let scenario_10 = Dsams::with_sensor(Timing::default(), TableSensor::new());
    assert_eq!(outputs(scenario_10, table_2(), 30_000), table_3);
}

#[test]
fn changes_its_structure_four_times() {
    let expected =
        ["10000 Night", "10505 paint_shop Colour", "15015 paint_shop Chrome", "21500 Day"];
    assert_eq!(switches(Dsams::default(), table_2(), 30_000), expected);
}

#[test]
fn a_parked_arm_comes_back_as_it_was() {
    let factory = run(Dsams::default(), table_2(), 30_000).into_model();
    assert!(factory.paint_shop.colour().is_none());
    assert_eq!(factory.paint_shop.chrome().unwrap().uses(), 2);
}

#[test]
fn modes_parse_from_codes_and_names() {
    assert_eq!("3.00000".parse(), Ok(Mode::Chrome));
    assert_eq!("Colour".parse(), Ok(Mode::Colour));
    let error = "4".parse::<Mode>().unwrap_err();
    assert_eq!(error, "expected one of 1 (both), 2 (colour), 3 (chrome)");
}

/// When each order is finished, by plain arithmetic on the timing table.
fn finishes(orders: &[(u64, Option<Mode>)]) -> Vec<(u64, DsamsOut)> {
    let (mut free, mut at_paint_shop, mut night, mut shift_end) = (0, false, false, 10_000);
    let mut rows = Vec::new();
    for &(time, mode) in orders {
        let start = time.max(free) + if mode.is_some() == at_paint_shop { 5 } else { 15 };
        at_paint_shop = mode.is_some();
        while start > shift_end {
            (night, shift_end) = (!night, shift_end + 10_000);
        }
        let end = start
            + match mode {
                None if night => 1500,
                None => 1000,
                Some(Mode::Both) => 20 + 2020,
                Some(Mode::Colour) => 10 + 1000,
                Some(Mode::Chrome) => 20 + 2000,
            };
        if mode.is_none() && end >= shift_end {
            (night, shift_end) = (!night, end + 10_000);
        }
        free = end + 5;
        rows.push((free, if at_paint_shop { DsamsOut::St2A(1) } else { DsamsOut::St1A(1) }));
    }
    rows
}

/// Orders in bursts, at times that often meet the end of a shift or of another job.
pub fn orders() -> impl Strategy<Value = Vec<(u64, Option<Mode>)>> {
    let time = (1..100u64, 0..5u64).prop_map(|(slot, early)| slot * 500 - early * 5);
    let modes = vec![None, None, None, Some(Mode::Both), Some(Mode::Colour), Some(Mode::Chrome)];
    prop::collection::vec((time, prop::sample::select(modes)), 0..30).prop_map(|mut orders| {
        orders.sort_by_key(|&(time, _)| time);
        orders
    })
}

pub fn buttons(orders: &[(u64, Option<Mode>)]) -> Vec<(u64, DsamsIn)> {
    orders
        .iter()
        .map(|&(time, mode)| (time, mode.map_or(DsamsIn::Btn1a(1), DsamsIn::Btn2a)))
        .collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn finishes_every_order_in_turn(orders in orders()) {
        let mut rows = outputs(Dsams::default(), buttons(&orders), 200_000);
        rows.retain(|(_, row)| matches!(row, DsamsOut::St1A(_) | DsamsOut::St2A(_)));
        prop_assert_eq!(rows, finishes(&orders));
    }
}
