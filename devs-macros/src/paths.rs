//! The path of `devs-core`, under whatever name the user depends on it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

const PACKAGE: &str = "devs-core";

/// The path of `devs-core` in the crate that is being compiled.
pub fn root() -> TokenStream {
    thread_local! {
        // By directory, since an editor expands the macros of many crates in one process.
        static NAMES: RefCell<HashMap<PathBuf, String>> = RefCell::default();
    }
    let directory = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let name = NAMES.with_borrow_mut(|names| {
        let name = names
            .entry(directory)
            .or_insert_with_key(|directory| dependency_name(directory).replace('-', "_"));
        format_ident!("{name}")
    });
    quote!(::#name)
}

/// The module of what only generated code uses.
pub fn private() -> TokenStream {
    let root = root();
    quote!(#root::__private)
}

/// The first name for the package, in this manifest or a workspace's, that this manifest uses.
fn dependency_name(directory: &Path) -> String {
    let read = |directory: &Path| {
        std::fs::read_to_string(directory.join("Cargo.toml")).unwrap_or_default()
    };
    let own = dependencies(&read(directory));
    if own.iter().any(|(name, _)| name == PACKAGE) {
        return PACKAGE.to_owned();
    }
    directory
        .ancestors()
        .flat_map(|directory| dependencies(&read(directory)))
        .find(|(name, renames)| *renames && own.iter().any(|(used, _)| used == name))
        .map_or_else(|| PACKAGE.to_owned(), |(name, _)| name)
}

/// For each line about a dependency: its name, and whether the line makes that a name for the package.
fn dependencies(manifest: &str) -> Vec<(String, bool)> {
    let mut found = Vec::new();
    let (mut table, mut key, mut depth) = (String::new(), String::new(), 0);
    for line in manifest.lines() {
        let line = line.split('#').next().unwrap_or_default().replace([' ', '\t', '"', '\''], "");
        if depth == 0 && line.starts_with('[') {
            table = line.trim_matches(['[', ']']).to_owned();
            continue;
        }
        if depth == 0 {
            key = format!("{table}.{}", line.split('=').next().unwrap_or_default());
        }
        depth = (depth + line.matches('{').count()).saturating_sub(line.matches('}').count());
        if let Some(name) = key.split('.').skip_while(|part| !part.ends_with("dependencies")).nth(1)
        {
            let renames = line
                .split(['{', '}', ',', '.'])
                .any(|part| part.strip_prefix("package=") == Some(PACKAGE));
            found.push((name.to_owned(), renames));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_renamed_dependency_is_found_in_every_spelling() {
        for manifest in [
            "[dependencies]\nsim = { path = \"../x\", package = \"devs-core\" }",
            "[dev-dependencies.sim]\npackage = 'devs-core' # renamed",
            "[workspace.dependencies]\nsim.package = \"devs-core\"",
            "[target.'cfg(unix)'.dependencies]\nsim = {\n  package = \"devs-core\",\n}",
        ] {
            assert!(
                super::dependencies(manifest).contains(&("sim".to_owned(), true)),
                "{manifest}"
            );
        }
    }
}
