//! Decides which pictures a model needs.

use std::collections::VecDeque;

use devs_core::table::{ModelInfo, ModelKind};

use super::Diagram;
use super::blocks::{self, Builder, View};
use super::picture::{Block, Picture};
use crate::tables::same;

/// How deep an instance is searched for sizes and erased models.
pub const MAX_DEPTH: usize = 32;
/// After this many pictures no further model is begun.
const MAX_PICTURES: usize = 200;

fn root(diagram: &Diagram) -> &'static ModelInfo {
    diagram.models.get("").copied().unwrap_or(diagram.root)
}

pub fn overview(diagram: &Diagram) -> Block {
    Builder::new(diagram).frame("", root(diagram), View::AllStates)
}

/// The root first, then each kind of model that its parent's picture could not show in full.
pub fn pictures(diagram: &Diagram) -> Vec<Picture> {
    let mut waiting = VecDeque::from([(String::new(), root(diagram))]);
    let (mut done, mut pictures) = (Vec::<&ModelInfo>::new(), Vec::<Picture>::new());
    while let Some((path, info)) = waiting.pop_front() {
        if done.iter().any(|other| same(other, info)) {
            continue;
        }
        if let Some(last) = pictures.get_mut(MAX_PICTURES..).and_then(<[_]>::last_mut) {
            last.notes.push(format!("Further models are left out, from {path} on."));
            break;
        }
        let name =
            if path.is_empty() { info.name.into() } else { format!("{path}: {}", info.name) };
        let has_states = blocks::is_network(info) && !info.states.is_empty();
        let views: Vec<_> = match has_states {
            true => (0..info.states.len()).map(View::State).collect(),
            false if done.is_empty() || blocks::is_network(info) => vec![View::Start],
            false => vec![],
        };
        for view in views {
            let mut builder = Builder::new(diagram);
            let frame = builder.frame(&path, info, view);
            let caption = match view {
                View::State(state) => format!("{name} in state {}", info.states[state].name),
                _ => name.clone(),
            };
            pictures.push(Picture { caption, frame, notes: builder.notes });
            waiting.extend(builder.elsewhere);
        }
        if !info.states.is_empty() {
            let caption =
                format!("{name}, {}", if has_states { "structure states" } else { "phases" });
            pictures.push(blocks::chart(caption, info));
        }
        if info.kind == ModelKind::Choice {
            let named = |name: &str| {
                format!("{} as {name}", if path.is_empty() { info.name } else { &path })
            };
            waiting
                .extend(info.components.iter().map(|option| (named(option.name), option.model())));
        }
        done.push(info);
    }
    pictures
}
