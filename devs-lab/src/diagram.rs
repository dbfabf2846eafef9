//! Pictures of a model's structure, drawn from its `const` tables.
//!
//! ```
//! use devs_core::prelude::*;
//! use devs_lab::diagram::{Diagram, Format};
//! # struct Sink;
//! # #[atomic(input(job: u32))]
//! # impl Atomic for Sink {
//! #     fn external(&mut self, _: Span, _: Bag<SinkIn>, _: &mut Context<Self>) {}
//! # }
//!
//! coupled! {
//!     struct Top {
//!         input { job: u32 }
//!         components { sinks: [Sink; 3] }
//!         couplings { input.job -> sinks[..].job; }
//!     }
//! }
//!
//! assert!(Diagram::of::<Top>().render(Format::Svg).contains("× 3"));
//! ```

mod blocks;
mod dot;
mod layout;
mod mermaid;
mod picture;
mod plan;
mod svg;

use std::collections::hash_map::{Entry, HashMap};
use std::io;
use std::path::Path;

use devs_core::table::ModelInfo;
use devs_core::{Model, Observer, Segment, Simulation, Visited};
pub(crate) use svg::STYLE;

use crate::markup::{Escaped, put};
use crate::whole_file;

/// A kind of picture file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A finished picture, `.svg`.
    Svg,
    /// Graphviz's language, `.dot` or `.gv`.
    Dot,
    /// A Mermaid flowchart, `.mmd`.
    Mermaid,
}

impl Format {
    /// The format that a file's extension names.
    pub(crate) fn of(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("svg") => Ok(Self::Svg),
            Some("dot" | "gv") => Ok(Self::Dot),
            Some("mmd") => Ok(Self::Mermaid),
            _ => Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("{}: the name of a diagram must end in .svg, .dot or .mmd", path.display()),
            )),
        }
    }
}

/// A model's ports, components and couplings: one picture a structure state, and a chart of the
/// transitions between the states, or between the phases of a state machine.
#[derive(Clone, Debug)]
pub struct Diagram {
    root: &'static ModelInfo,
    /// What only an instance can tell, by path without indexes.
    models: HashMap<String, &'static ModelInfo>,
    sizes: HashMap<String, usize>,
}

impl Diagram {
    /// The diagram of a type. The size of a `Vec` or a pool, and what is inside an erased model,
    /// are not known to it.
    pub fn of<M: Model>() -> Self {
        Self::of_table(M::INFO)
    }

    /// The diagram of a model as it stands, with the sizes of its collections and the models inside
    /// its choices and erased components. A collection is drawn after its first member.
    pub fn of_simulation<M: Model, O: Observer>(sim: &mut Simulation<M, O>) -> Self {
        let mut diagram = Self::of::<M>();
        sim.visit(|component| diagram.explore(component));
        diagram
    }

    pub(crate) fn of_table(root: &'static ModelInfo) -> Self {
        Self { root, models: HashMap::new(), sizes: HashMap::new() }
    }

    /// Learns from a component, and skips what is inside one that is like an earlier one.
    pub(crate) fn explore(&mut self, component: &mut Visited<'_>) {
        if !self.learn(component) {
            component.skip_inside();
        }
    }

    /// Tells whether the component was new.
    pub(crate) fn learn(&mut self, component: &Visited<'_>) -> bool {
        let mut names = vec![];
        let mut path = component.path();
        while let Some(parent) = path.parent() {
            if let Some(Segment::Name(name)) = path.last() {
                names.push(name);
            }
            path = parent;
        }
        if names.len() > plan::MAX_DEPTH {
            return false;
        }
        names.reverse();
        let path = names.join(".");
        if let Some(size) = component.member_count() {
            self.sizes.entry(path).or_insert(size);
            return true;
        }
        let Entry::Vacant(place) = self.models.entry(path) else { return false };
        place.insert(component.info());
        true
    }

    /// The text of a file with all the pictures.
    pub fn render(&self, format: Format) -> String {
        let pictures = plan::pictures(self);
        match format {
            Format::Svg => svg::document(&pictures),
            Format::Dot => dot::document(&pictures),
            Format::Mermaid => mermaid::document(&pictures),
        }
    }

    /// Writes the file, in the format that its extension names.
    ///
    /// # Errors
    /// If the extension is unknown or the write fails. An older file then stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        whole_file::save(path.as_ref(), self.render(Format::of(&path)?).as_bytes())
    }

    /// One SVG element with the components and couplings of all states together.
    pub(crate) fn overview(&self) -> String {
        svg::element(&plan::overview(self))
    }

    /// The pictures as HTML figures.
    pub(crate) fn figures(&self) -> String {
        let mut out = String::new();
        for picture in plan::pictures(self) {
            put!(out, "<figure><figcaption>{}</figcaption>", Escaped(&picture.caption));
            out += &svg::element(&picture.frame);
            for note in &picture.notes {
                put!(out, r#"<div class="hint"><code>{}</code></div>"#, Escaped(note));
            }
            out += "</figure>\n";
        }
        out
    }
}
