//! Nodes that pass tokens to four neighbours. About one is active in a step.

use devs_core::prelude::*;

use crate::{Outcome, SplitMix};

pub struct Node {
    left: Span,
    rng: SplitMix,
    /// The one in service included.
    tokens: u32,
    served: u32,
    direction: u8,
}

impl Node {
    fn new(index: usize) -> Self {
        let mut node = Self {
            left: Span::ZERO,
            rng: SplitMix(index as u64),
            tokens: 1,
            served: 0,
            direction: 0,
        };
        node.serve();
        node
    }

    #[inline]
    fn serve(&mut self) {
        let draw = self.rng.draw();
        self.left = Span::from_nanos(1 + draw % (1 << 20));
        self.direction = (draw >> 32) as u8 % 4;
    }
}

#[atomic(input(token: ()), output(pass: u8))]
impl Atomic for Node {
    fn time_advance(&self) -> Span {
        self.left
    }

    fn output(&self, out: &mut Outbox<NodeOut>) {
        out.send(NodeOut::Pass(self.direction));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.served += 1;
        self.tokens -= 1;
        if self.tokens > 0 { self.serve() } else { self.left = Span::INFINITY }
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<NodeIn>, _: &mut Context<Self>) {
        if self.tokens == 0 {
            self.serve()
        } else {
            self.left -= elapsed
        }
        self.tokens += inputs.len() as u32;
    }
}

coupled! {
    pub struct Sparse {
        params { size: usize, offsets: [usize; 4] }
        components { nodes: Vec<Node> = (0..self.size).map(Node::new).collect() }
        couplings {
            nodes[i].pass(direction) -> nodes[(i + self.offsets[usize::from(direction)]) % self.size].token(());
        }
    }
}

impl Sparse {
    pub fn of(size: usize) -> Self {
        Self::new(size, [1, 7, size / 2 + 3, size - 1])
    }

    pub fn outcome(&self) -> Outcome {
        let served = self.nodes.iter().map(|node| u64::from(node.served));
        Outcome::new(
            2 * served.clone().sum::<u64>(),
            served.zip(1..).map(|(served, weight)| served * weight).sum::<u64>(),
        )
    }
}
