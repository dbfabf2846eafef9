//! One mistake a file, beside what the compiler says of it; `together/` has several a file.
//!
//! After changing a message, run `TRYBUILD=overwrite cargo test -p ui-tests` and read the diff.

use std::fs;
use std::path::{Path, PathBuf};

fn read(path: impl AsRef<Path>) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    let text = fs::read_to_string(&path);
    text.unwrap_or_else(|error| panic!("{}: {error}", path.display())).replace("\r\n", "\n")
}

/// The recorded output of each case that has a single mistake.
fn single_mistakes() -> Vec<PathBuf> {
    let list = |directory: PathBuf| fs::read_dir(directory).unwrap().map(|it| it.unwrap().path());
    let groups = list(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/mistakes"));
    let files =
        groups.filter(|group| group.is_dir() && !group.ends_with("together")).flat_map(list);
    let cases: Vec<_> =
        files.filter(|file| file.extension().is_some_and(|it| it == "stderr")).collect();
    assert!(!cases.is_empty());
    cases
}

/// The first line of an error, without the compiler's prefixes.
fn headline(stderr: &str) -> &str {
    let (_, message) = stderr.lines().next().and_then(|line| line.split_once(": ")).unwrap();
    message.strip_prefix("evaluation panicked: ").unwrap_or(message)
}

#[test]
fn the_compiler_says_what_is_recorded() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*/*.rs");
}

#[test]
fn one_mistake_gives_one_error_and_no_warning() {
    for case in single_mistakes() {
        let stderr = read(&case);
        let count = |level| stderr.lines().filter(|line| line.starts_with(level)).count();
        assert_eq!((count("error"), count("warning")), (1, 0), "{}", case.display());
    }
}

#[test]
fn an_error_underlines_a_part_of_one_of_the_users_lines() {
    for case in single_mistakes() {
        let stderr = read(&case);
        let place = stderr.lines().nth(1).unwrap().trim().strip_prefix("--> ").unwrap();
        let [file, line, _column] = place.split(':').collect::<Vec<_>>()[..] else {
            panic!("{place}")
        };
        assert!(case.with_extension("rs").ends_with(file), "{place}");
        let source = read(file);
        let line = source.lines().nth(line.parse::<usize>().unwrap() - 1).unwrap();
        let underlined =
            stderr.lines().find(|line| line.contains('^')).unwrap().matches('^').count();
        let whole_call =
            line.ends_with("! {") || line.starts_with("#[atomic(") && underlined == line.len();
        assert!(!whole_call, "{place}");
    }
}

#[test]
fn a_headline_shows_no_generated_name() {
    for case in single_mistakes() {
        let stderr = read(&case);
        let headline = headline(&stderr);
        assert!(!headline.contains("__") && !headline.contains("devs_core::run"), "{headline}");
    }
}

#[test]
fn the_manuals_tables_hold_the_real_messages() {
    let page = read("../docs/errors.md");
    let rows: Vec<_> = page.lines().filter_map(|line| line.split_once("](../ui-tests/")).collect();
    assert!(!rows.is_empty());
    for (_, row) in rows {
        let (case, message) = row.split_once(".rs) | ").unwrap();
        let stderr = read(format!("{case}.stderr"));
        let message = message.strip_suffix(" |").unwrap();
        let (first, label) = message.split_once("<br>").unwrap_or((message, ""));
        assert_eq!(first, headline(&stderr), "{case}");
        assert!(stderr.contains(label), "{case}");
    }
}

#[test]
fn quoted_errors_are_the_real_ones() {
    for page in ["../docs/errors.md", "../README.md"] {
        let text = read(page);
        let blocks = text.split("```text\n").skip(1).filter_map(|rest| rest.split("```").next());
        let errors: Vec<_> = blocks.filter(|block| block.starts_with("error")).collect();
        assert!(!errors.is_empty(), "{page} shows no error");
        for error in errors {
            let (case, _) = error.split_once("--> ").unwrap().1.split_once(".rs:").unwrap();
            assert_eq!(error, read(format!("{case}.stderr")), "{page}");
        }
    }
}
