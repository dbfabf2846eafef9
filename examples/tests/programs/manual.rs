//! The manual holds together: its code is compiled, its links lead somewhere, and its pages are listed.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Each page's path from the root of the repository, and its text.
fn pages() -> Vec<(String, String)> {
    let names = fs::read_dir(root().join("docs")).unwrap().map(|file| file.unwrap().file_name());
    let paths = names.map(|name| format!("docs/{}", name.display())).chain(["README.md".into()]);
    let read = |path: String| (path.clone(), fs::read_to_string(root().join(path)).unwrap());
    paths.filter(|path| path.ends_with(".md")).map(read).collect()
}

/// The targets of the links outside code.
fn links(page: &str) -> Vec<&str> {
    let prose = page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2));
    let rests = prose.flat_map(|text| text.split("](").skip(1));
    rests.filter_map(|rest| Some(rest.split_once(')')?.0)).collect()
}

fn has_heading(page: PathBuf, anchor: &str) -> bool {
    let slug = |heading: &str| {
        let kept = heading.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "");
        kept.trim().to_lowercase().replace(' ', "-")
    };
    fs::read_to_string(page)
        .unwrap()
        .lines()
        .any(|line| line.starts_with('#') && slug(line) == anchor)
}

#[test]
fn every_block_of_rust_is_a_doctest() {
    let doctests = include_str!("../../src/manual.rs");
    for (path, text) in pages() {
        for fence in text.lines().filter(|line| line.starts_with("```rust")) {
            assert!(doctests.contains(&path), "src/manual.rs does not include {path}");
            assert!(!fence.contains("ignore"), "{path} has a block that is not compiled");
        }
    }
}

#[test]
fn every_relative_link_resolves() {
    for (path, text) in pages() {
        let page = root().join(&path);
        for link in links(&text).into_iter().filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{path}: there is no {link}");
            assert!(anchor.is_empty() || has_heading(target, anchor), "{path}: no heading {link}");
        }
    }
}

#[test]
fn the_readme_links_to_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for (path, _) in pages().iter().filter(|(path, _)| path != "README.md") {
        assert!(links(&readme).contains(&path.as_str()), "the README does not link to {path}");
    }
}
