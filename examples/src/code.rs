//! The numeric codes by which the thesis's event files name modes and directions.

/// Picks the choice whose place in `choices`, counted from 1, is the number in `text`.
///
/// CD++ writes every value as a real, so `2.00000` is code 2.
pub(crate) fn parse<T: Copy>(text: &str, choices: &[(T, &str)]) -> Result<T, String> {
    let number = text.trim().replace(',', ".").parse::<f64>().ok();
    let coded = || (1u8..).zip(choices);
    coded()
        .find(|(code, (_, name))| {
            number == Some(f64::from(*code)) || text.trim().eq_ignore_ascii_case(name)
        })
        .map(|(_, (choice, _))| *choice)
        .ok_or_else(|| {
            let codes: Vec<_> =
                coded().map(|(code, (_, name))| format!("{code} ({name})")).collect();
            format!("expected one of {}", codes.join(", "))
        })
}
