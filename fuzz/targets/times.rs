//! A text is refused in one short line, or read as the time that floats make of it.
#![no_main]

use devs_core::Time;

/// In nanoseconds, by another route than the library's.
fn estimate(text: &str) -> Option<f64> {
    if text.contains(':') {
        let fields = text.trim_start_matches(['+', '-']).split(':').zip([36e11, 6e10, 1e9, 1e6]);
        return fields.map(|(field, unit)| Some(field.parse::<f64>().ok()? * unit)).sum();
    }
    let units = ["ns", "us", "µs", "μs", "ms", "s", "sec", "m", "min", "h", "d", ""];
    let nanos = [1.0, 1e3, 1e3, 1e3, 1e6, 1e9, 1e9, 6e10, 6e10, 36e11, 864e11, 1e9];
    units.into_iter().zip(nanos).find_map(|(unit, nanos)| {
        Some(text.strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * nanos)
    })
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let estimate = estimate(text.trim());
    match text.parse::<Time>() {
        Ok(Time::INFINITY) => assert!(!text.contains(|c: char| c.is_ascii_digit())),
        Ok(time) => {
            let (nanos, estimate) = (time.as_nanos() as f64, estimate.unwrap());
            assert!((nanos - estimate).abs() <= 0.5 + 1e-15 * nanos, "{time} is not {estimate}");
            assert_eq!(time.to_string().parse(), Ok(time));
            assert_eq!(format!("{time:.9}").parse(), Ok(time));
        }
        Err(error) => {
            let error = error.to_string();
            assert!(error.len() < 1000 && !error.contains(char::is_control), "{error:?}");
            let fits = estimate.is_some_and(|nanos| (0.0..1.8e19).contains(&nanos));
            assert!(!fits || text.contains(':'), "{error}");
        }
    }
});
