//! Random networks of all three formalisms, which can be nested in any way.

use std::hash::{DefaultHasher, Hash, Hasher};

use devs_core::prelude::*;

/// A value for node `to`. It leaves the network if there is no such node.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct Letter {
    pub to: usize,
    pub value: u64,
}

ports! {
    pub struct Post {
        input { in: Letter }
        output { out: Letter }
    }
}

/// A digest of all that a node has met, in order. Any difference spreads to its later outputs.
#[derive(Clone, Copy, Debug)]
struct Memory {
    digest: u64,
    addresses: usize,
    firings_left: u32,
}

impl Memory {
    fn note(&mut self, event: impl Hash) {
        let mut hasher = DefaultHasher::new();
        (self.digest, event).hash(&mut hasher);
        self.digest = hasher.finish();
    }

    fn note_inputs<'a>(&mut self, elapsed: Span, inputs: impl IntoIterator<Item = &'a PostIn>) {
        self.note(elapsed.as_nanos());
        inputs.into_iter().for_each(|PostIn::In(letter)| self.note(letter));
    }

    /// Few different values, zero among them, so that events often collide.
    fn time_advance(&self) -> Span {
        if self.firings_left == 0 { Span::INFINITY } else { Span::from_millis(self.digest % 4) }
    }

    fn send(&self, lowest: usize, out: &mut Outbox<PostOut>) {
        for value in [self.digest >> 8, self.digest >> 24] {
            let to = lowest + value as usize % (self.addresses - lowest);
            out.send(PostOut::Out(Letter { to, value }));
        }
    }

    fn fire(&mut self) {
        self.note("internal");
        self.firings_left = self.firings_left.saturating_sub(1);
    }
}

#[derive(Clone, Debug)]
pub struct ParallelNode(Memory);

#[atomic(ports = Post)]
impl Atomic for ParallelNode {
    fn time_advance(&self) -> Span {
        self.0.time_advance()
    }

    fn output(&self, out: &mut Outbox<PostOut>) {
        self.0.send(0, out);
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0.fire();
    }

    fn external(&mut self, elapsed: Span, inputs: Bag<PostIn>, _: &mut Context<Self>) {
        self.0.note_inputs(elapsed, &inputs);
    }
}

#[derive(Clone, Debug)]
pub struct ClassicNode(Memory);

#[atomic(ports = Post)]
impl Classic for ClassicNode {
    fn time_advance(&self) -> Span {
        self.0.time_advance()
    }

    fn output(&self, out: &mut Outbox<PostOut>) {
        self.0.send(0, out);
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.0.fire();
    }

    fn external(&mut self, elapsed: Span, input: PostIn, _: &mut Context<Self>) {
        self.0.note_inputs(elapsed, [&input]);
    }
}

/// Writes only to nodes after its own, so that there is no algebraic loop.
#[derive(Clone, Debug)]
pub struct MealyNode(Memory, usize);

#[atomic(ports = Post)]
impl Mealy for MealyNode {
    fn time_advance(&self) -> Span {
        self.0.time_advance()
    }

    fn output(&self, elapsed: Span, inputs: &[PostIn], out: &mut Outbox<PostOut>) {
        let mut memory = self.0;
        memory.note_inputs(elapsed, inputs);
        memory.send(self.1 + 1, out);
    }

    fn transition(&mut self, elapsed: Span, inputs: Bag<PostIn>, _: &mut Context<Self>) {
        self.0.note_inputs(elapsed, &inputs);
        self.0.fire();
    }
}

#[derive(Clone, Model)]
pub enum Part {
    Parallel(ParallelNode),
    Classic(ClassicNode),
    Mealy(MealyNode),
    Group(Box<Group>),
}

/// The numbers of the nodes in each part of a group.
#[derive(Clone)]
pub struct Directory(Vec<std::ops::Range<usize>>);

impl Directory {
    fn part(&self, letter: &Letter) -> Option<usize> {
        self.0.iter().position(|nodes| nodes.contains(&letter.to))
    }
}

coupled! {
    #[derive(Clone)]
    pub struct Group {
        ports = Post;
        params { directory: Directory }
        components { parts: Vec<Part> }
        couplings {
            input.in(letter) -> parts[self.directory.part(&letter)].in(letter);
            parts[_].out(letter) -> parts[self.directory.part(&letter)].in(letter);
            parts[_].out(letter) -> output.out(letter) if self.directory.part(&letter).is_none();
        }
    }
}

/// How nodes are nested. A node's number is its place in depth-first order.
#[derive(Clone, Debug)]
pub enum Shape {
    Node { seed: u64 },
    Group(Vec<Shape>),
}

impl Shape {
    pub fn nodes(&self) -> Vec<Shape> {
        match self {
            Self::Node { .. } => vec![self.clone()],
            Self::Group(parts) => parts.iter().flat_map(Self::nodes).collect(),
        }
    }

    pub fn build(&self) -> Group {
        // Two addresses lie outside the network.
        group(std::slice::from_ref(self), &mut 0, self.nodes().len() + 2)
    }
}

fn group(shapes: &[Shape], next: &mut usize, addresses: usize) -> Group {
    let (mut directory, mut parts) = (Vec::new(), Vec::new());
    for shape in shapes {
        let first = *next;
        parts.push(match *shape {
            Shape::Group(ref inner) => Part::Group(Box::new(group(inner, next, addresses))),
            Shape::Node { seed } => {
                *next += 1;
                let memory = Memory { digest: seed, addresses, firings_left: 12 };
                match seed % 3 {
                    0 => Part::Parallel(ParallelNode(memory)),
                    1 => Part::Classic(ClassicNode(memory)),
                    _ => Part::Mealy(MealyNode(memory, first)),
                }
            }
        });
        directory.push(first..*next);
    }
    Group::new(Directory(directory), parts)
}
