use std::panic::catch_unwind;
use std::time::Duration;

use devs_core::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[test]
fn every_spelling_of_a_time_is_read_exactly() {
    let second = 1_000_000_000;
    for (text, nanos) in [
        ("90", 90 * second),
        (" 1.5 s ", 1_500_000_000),
        ("20ms", 20_000_000),
        ("8h", 8 * 3_600 * second),
        ("0.5min", 30 * second),
        ("00:00:01:500", 1_500_000_000),
        ("100:02:03.25", 360_123_250_000_000),
        ("1e-3", 1_000_000),
        ("2.5E3us", 2_500_000),
        (".0000000015", 2),
        ("18446744073.709551613", u64::MAX - 2),
        ("1e-99999999999", 0),
        ("0e99999", 0),
        ("inf", u64::MAX),
    ] {
        assert_eq!(text.parse(), Ok(Span::from_nanos(nanos)), "{text}");
    }
    for text in [
        "",
        "s",
        "-1",
        "1x",
        "1..2",
        "NaN",
        "1:2",
        "0:60:0",
        "0:0:0:1000",
        "0:-1:0",
        "1e99",
        "18446744074",
        "1e",
    ] {
        assert!(
            text.parse::<Time>()
                .unwrap_err()
                .to_string()
                .starts_with(&format!("`{text}` is no time")),
            "{text}"
        );
    }
}

#[test]
fn a_refusal_is_one_short_line() {
    let refusal = |text: &str| text.parse::<Time>().unwrap_err().to_string();
    assert!(refusal("1\u{1b}\n2").starts_with(r"`1\u{1b}\n2` is no time"));
    assert!(refusal(&"9".repeat(100_000)).len() < 200);
    assert!(refusal("1e99999999999").ends_with("584 years"));
}

#[test]
fn a_precision_keeps_every_digit() {
    let late = Time::from_nanos(18_446_744_073_709_551_613);
    assert_eq!(format!("{late:.9}"), "18446744073.709551613s");
    assert_eq!(format!("{late:.11}"), "18446744073.70955161300s");
    assert_eq!(format!("{late:.2} {late:.0}"), "18446744073.71s 18446744074s");
    assert_eq!(format!("{:>7.3}", Span::from_micros(4_500)), " 0.005s");
}

#[test]
fn arithmetic_never_wraps() {
    let (one, huge) = (Span::from_secs(1), Span::from_days(200_000));
    let mistakes: [&dyn Fn() -> Span; 9] = [
        &|| Span::ZERO - one,
        &|| Time::ZERO - Time::from_nanos(1),
        &|| Span::INFINITY - Span::INFINITY,
        &|| huge + huge,
        &|| huge * 2,
        &|| Span::from_secs(u64::MAX / 2),
        &|| Span::from_secs_f64(f64::NAN),
        &|| Span::from_secs_f64(-1e-9),
        &|| Span::from_secs_f64(1e11),
    ];
    for (at, mistake) in mistakes.into_iter().enumerate() {
        assert!(catch_unwind(std::panic::AssertUnwindSafe(mistake)).is_err(), "{at}");
    }
    for infinite in [
        Span::INFINITY - one,
        Span::INFINITY + one,
        Span::INFINITY * 2,
        Span::INFINITY / 2,
        Span::from_secs_f64(f64::INFINITY),
    ] {
        assert_eq!(infinite, Span::INFINITY);
    }
    assert_eq!(Span::try_from(Duration::from(one)), Ok(one));
    assert!(Span::try_from(Duration::from_secs(1 << 40)).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_time_reads_back_as_it_prints(nanos: u64, shift in 0..64) {
        let time = Time::from_nanos(nanos >> shift);
        prop_assert_eq!(time.to_string().parse(), Ok(time));
    }

    #[test]
    fn any_text_is_refused_or_reads_back(text in "[-+]?[0-9.:eE]{0,45}[ a-zµ∞]{0,3}") {
        if let Ok(time) = text.parse::<Time>() {
            prop_assert_eq!(time.to_string().parse(), Ok(time));
        }
    }
}
