//! Tokens as text, for messages and tables.

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;

/// Tokens as a person would write them: `Vec<(u8, &'a str)>`.
pub fn tidy(tokens: &dyn ToTokens) -> String {
    let mut words = Vec::new();
    split(tokens.to_token_stream(), &mut words);
    let mut text = String::new();
    let (mut previous, mut glued, mut angles) = ("", true, 0);
    for (place, word) in words.iter().map(String::as_str).enumerate() {
        let after_value = ends_value(previous);
        let opens = word == "<" && opens_arguments(previous, &words[place + 1..]);
        let closes = angles > 0 && word == ">";
        angles += i32::from(opens) - i32::from(closes);
        let tight = match word {
            "," | ";" | ":" | "." | "?" | ")" | "]" => true,
            "(" | "[" => {
                after_value || previous == ">" && text.ends_with('>') && !text.ends_with(" >")
            }
            "::" => after_value || previous == ">",
            "!" | ".." | "..=" => after_value,
            _ => closes || opens && after_value,
        };
        if !(glued || tight) {
            text.push(' ');
        }
        text.push_str(word);
        glued = opens
            || matches!(word, "(" | "[" | "." | "::" | "!" | "'" | "#" | ".." | "..=")
            || matches!(word, "&" | "*" | "-") && !after_value;
        previous = word;
    }
    text
}

fn split(tokens: TokenStream, words: &mut Vec<String>) {
    const OPERATORS: [&str; 19] = [
        "::", "->", "=>", "==", "!=", "<=", ">=", "&&", "||", "..", "..=", "+=", "-=", "*=", "/=",
        "%=", "|=", "&=", "<<",
    ];
    let mut joint = false;
    for tree in tokens {
        match &tree {
            TokenTree::Group(group) => {
                let brackets = match group.delimiter() {
                    Delimiter::Parenthesis => Some(("(", ")")),
                    Delimiter::Bracket => Some(("[", "]")),
                    Delimiter::Brace => Some(("{", "}")),
                    Delimiter::None => None,
                };
                words.extend(brackets.map(|(open, _)| open.to_owned()));
                split(group.stream(), words);
                words.extend(brackets.map(|(_, close)| close.to_owned()));
            }
            other => match words.last_mut() {
                Some(last) if joint && OPERATORS.contains(&format!("{last}{other}").as_str()) => {
                    last.push_str(&other.to_string());
                }
                _ => words.push(other.to_string()),
            },
        }
        joint = matches!(tree, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint);
    }
}

fn ends_value(word: &str) -> bool {
    !matches!(word, "if" | "in" | "as" | "mut" | "dyn" | "on" | "after" | "else" | "match")
        && word.ends_with(|last: char| last.is_alphanumeric() || "_)]?\"".contains(last))
}

/// Whether a `<` begins generic arguments and is no comparison.
fn opens_arguments(previous: &str, rest: &[String]) -> bool {
    let after_type = previous.starts_with(char::is_uppercase) || !ends_value(previous);
    after_type && rest.iter().any(|word| word == ">")
}

#[cfg(test)]
mod tests {
    #[test]
    fn tidy_restores_the_usual_spacing() {
        for text in [
            "Vec<Option<(u8, &'static str)>>",
            "[a::B<T>; 4]",
            "<T as Iterator>::Item",
            "gate.passed(job) -> workers[job.id % self.size].job if job.id < 3 && !job.late",
            "a[..].x -> b[0..n - 1].y(format!(\"{i}\"))",
        ] {
            assert_eq!(super::tidy(&text.parse::<proc_macro2::TokenStream>().unwrap()), text);
        }
    }
}
