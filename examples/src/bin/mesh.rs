//! A network whose links are rewired while packets flow.

use std::process::ExitCode;

use devs_core::prelude::*;
use devs_examples::mesh::{Mesh, Network, Rewirer, Traffic};
use devs_lab::Lab;

/// A network whose links are rewired while packets flow.
#[derive(clap::Args)]
struct Params {
    /// Nodes in the ring, from 2 to 2000.
    #[arg(long, default_value_t = 16, value_parser = clap::value_parser!(u16).range(2..=2000))]
    nodes: u16,
    /// Shortcuts across the ring.
    #[arg(long, default_value_t = 4)]
    shortcuts: usize,
    /// Time between the moves of a shortcut.
    #[arg(long, default_value = "500ms")]
    rewire: Span,
    /// Mean time between packets.
    #[arg(long, default_value = "100ms")]
    gap: Span,
    /// Time for a router to forward a packet.
    #[arg(long, default_value = "10ms")]
    hop: Span,
}

fn mesh(p: &Params) -> Mesh {
    let nodes = usize::from(p.nodes);
    Mesh::new(
        Traffic::new(nodes, p.gap),
        Rewirer::new(nodes, p.shortcuts, p.rewire),
        Network::new(nodes, p.hop),
    )
}

fn main() -> ExitCode {
    Lab::new(mesh).events().until(Time::from_secs(10)).checkpoints().run()
}
