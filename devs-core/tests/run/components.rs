use devs_core::prelude::*;
use devs_core::{ErrorKind, Event, EventKind, MAX_DEPTH};

use crate::support::*;

ports! { pub struct Stage { input { a: u32 } output { y: u32 } } }

coupled! {
    #[derive(Clone)]
    struct Plus {
        ports = Stage;
        params { term: u32 }
        components { delay: Delay<u32> = Delay::new(1) }
        couplings { input.a -> delay.a; delay.y(n) -> output.y(n + self.term); }
    }
}

coupled! {
    #[derive(Clone)]
    struct Pair<A: Model<Ports = Stage>, B> where B: Model<Ports = Stage> {
        ports = Stage;
        components { first: A, second: B }
        couplings { input.a -> first.a; first.y -> second.a; second.y -> output.y; }
    }
}

#[derive(Clone, Model)]
enum Either {
    One(Plus),
    Two(Pair<Plus, Plus>),
}

fn answer<M: Model<Ports = Stage>>(model: M) -> Vec<(u64, StageOut)> {
    outputs(&mut ran(model, [(0, StageIn::A(0))]))
}

#[test]
fn boxed_optional_chosen_and_erased_models_are_components() {
    let two = || Either::Two(Pair::new(Plus::new(1), Plus::new(2)));
    assert_eq!(
        answer(Pair::new(Box::new(Plus::new(1)), Some(Plus::new(2)))),
        [(2, StageOut::Y(3))]
    );
    assert_eq!(answer(Pair::new(Plus::new(1), None::<Plus>)), []);
    assert_eq!(answer(Pair::new(Either::One(Plus::new(10)), two())), [(3, StageOut::Y(13))]);
    let erased: Erased<Stage, (CanClone, CanSend)> = Erased::new(two());
    assert_eq!(answer(Pair::new(erased.clone(), erased)), [(4, StageOut::Y(6))]);
}

static_assertions::assert_impl_all!(Simulation<Pair<Either, Erased<Stage, CanSend>>>: Send);
static_assertions::assert_not_impl_any!(Erased<Stage>: Send, Clone);
static_assertions::assert_impl_all!(devs_core::Error: Send, Sync);
static_assertions::assert_eq_size!(Result<(), devs_core::Error>, usize);
static_assertions::assert_eq_size!(Time, Span, Key, u64);

coupled! {
    struct Level {
        ports = Stage;
        components { inner: Option<Box<Level>>, core: Option<Plus> }
        couplings { input.a -> inner.a, core.a; inner.y(n) -> output.y(n + 1); core.y -> output.y; }
    }
}

fn nested(depth: usize) -> Level {
    (1..depth).fold(Level::new(None, Some(Plus::new(0))), |inner, _| {
        Level::new(Some(Box::new(inner)), None)
    })
}

/// Optimised code gets a thread's default stack; frames are several times as large without.
fn on_a_thread(test: fn()) {
    let stack = if cfg!(debug_assertions) { 64 << 20 } else { 2 << 20 };
    std::thread::Builder::new().stack_size(stack).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_hierarchy_at_the_limit_runs() {
    on_a_thread(|| {
        assert_eq!(answer(nested(MAX_DEPTH - 1)), [(1, StageOut::Y(MAX_DEPTH as u32 - 2))])
    });
}

#[test]
fn a_deeper_hierarchy_is_refused() {
    on_a_thread(|| {
        assert_eq!(*Simulation::new(nested(500_000)).run().unwrap_err().kind(), ErrorKind::TooDeep)
    });
}

#[test]
fn a_tree_may_recurse_through_a_vec() {
    coupled! {
        struct Tree {
            ports = Stage;
            components { leaf: Plus = Plus::new(1), children: Vec<Tree> }
            couplings { input.a -> leaf.a; leaf.y -> children[..].a, output.y; children[_].y -> output.y; }
        }
    }
    let tree = Tree::new(vec![Tree::new(vec![Tree::new(vec![])]), Tree::new(vec![])]);
    assert_eq!(
        answer(tree),
        [(1, 1), (2, 2), (2, 2), (3, 3)].map(|(time, n)| (time, StageOut::Y(n)))
    );
    on_a_thread(|| {
        let deep = (0..500_000).fold(Tree::new(vec![]), |child, _| Tree::new(vec![child]));
        assert_eq!(*Simulation::new(deep).run().unwrap_err().kind(), ErrorKind::TooDeep);
    });
}

#[test]
fn an_observer_sees_each_port_that_a_message_crosses() {
    let mut seen = Vec::new();
    let observer = |event: &Event| {
        seen.push(match event.kind {
            EventKind::Input { port, value, .. } | EventKind::Output { port, value, .. } => {
                format!("{} {}.{}={value:?}", event.time, event.path, port.name)
            }
            other => format!("{} {} {other:?}", event.time, event.path),
        });
    };
    let mut sim = Simulation::builder(Plus::new(2)).observer(observer).build();
    sim.inject(secs(1), StageIn::A(5)).unwrap();
    sim.run().unwrap();
    drop(sim);
    let expected = [
        "1s Plus.a=5",
        "1s delay.a=5",
        "1s delay Transition(External)",
        "2s delay.y=5",
        "2s Plus.y=7",
        "2s delay Transition(Internal)",
    ];
    assert_eq!(seen, expected);
}

#[derive(Clone, Default)]
pub struct Dice(pub Vec<u64>);

#[atomic(input(roll: ()), random)]
impl Atomic for Dice {
    fn start(&mut self, cx: &mut Context<Self>) {
        self.0.push(cx.rng().next_u64());
    }

    fn external(&mut self, _: Span, _: Bag<DiceIn>, cx: &mut Context<Self>) {
        self.0.push(cx.rng().next_u64());
    }
}

#[test]
fn a_stream_follows_from_seed_and_path_alone() {
    coupled! { struct Two { components { a: Dice = Dice::default(), b: Dice = Dice::default() } } }
    coupled! { struct One { components { b: Dice = Dice::default() } } }
    let two = |seed| Simulation::builder(Two::new()).seed(seed).build().into_model();
    assert_ne!(two(1).a.0, two(1).b.0);
    assert_ne!(two(1).b.0, two(2).b.0);
    assert_eq!(two(1).b.0, Simulation::builder(One::new()).seed(1).build().model().b.0);
    assert_eq!(
        two(1).b.0,
        Simulation::builder(Dice::default()).seed(1).name("b").build().model().0
    );
}

#[test]
fn a_visit_shows_every_component_and_can_end_an_activity() {
    let mut sim = fed(Pair::new(Plus::new(1), Either::One(Plus::new(2))), [(0, StageIn::A(0))]);
    sim.step().unwrap();
    let mut paths = Vec::new();
    sim.visit(|component| {
        paths.push(component.path().to_string());
        if component.next_time().is_finite() {
            component.fire_at(Time::ZERO);
        }
    });
    assert_eq!(paths, ["Pair", "first", "first.delay", "second", "second.delay"]);
    sim.run().unwrap();
    assert_eq!(outputs(&mut sim), [(1, StageOut::Y(3))]);
}

#[test]
fn a_step_in_halves_gives_outputs_before_its_transitions() {
    let mut sim = fed(Plus::new(1), [(0, StageIn::A(0))]);
    sim.step().unwrap();
    assert!(sim.open_step(secs(2)).is_err());
    let mut step = sim.open_step(secs(1)).unwrap();
    step.fire();
    assert_eq!(step.drain_outputs().collect::<Vec<_>>(), [(secs(1), StageOut::Y(1))]);
    step.deliver(StageIn::A(10));
    step.close().unwrap();
    sim.run().unwrap();
    assert_eq!(outputs(&mut sim), [(2, StageOut::Y(11))]);
}

#[test]
fn a_move_closure_in_an_initialiser_leaves_a_param_in_place() {
    coupled! {
        struct Net {
            params { sizes: Vec<u8> }
            components { logs: Vec<Log<u8>> = (0..2).map(move |at| Log(vec![self.sizes[at]])).collect() }
        }
    }
    let net = Net::new(vec![4, 5]);
    assert_eq!((net.sizes.len(), net.logs[1].0[0]), (2, 5));
}

#[test]
#[deny(unpredictable_function_pointer_comparisons)]
fn a_message_may_be_a_function() {
    struct Register(u8);

    #[atomic(input(apply: fn(u8) -> u8))]
    impl Classic for Register {
        fn external(&mut self, _: Span, RegisterIn::Apply(f): RegisterIn, _: &mut Context<Self>) {
            self.0 = f(self.0);
        }
    }
    assert_eq!(ran(Register(3), [(0, RegisterIn::Apply(|n| n * 2))]).model().0, 6);
}

#[test]
fn a_root_with_a_path_for_its_name_has_that_components_streams_after_reseeding_too() {
    struct Die(u64);

    #[atomic(input(roll: ()), random)]
    impl Atomic for Die {
        fn external(&mut self, _: Span, _: Bag<DieIn>, cx: &mut Context<Self>) {
            self.0 = cx.rng().next_u64();
        }
    }

    coupled! { struct Cup { input { roll: () } components { dice: [Die; 2] } couplings { input.roll -> dice[1].roll; } } }

    let mut whole = fed(Cup::new([Die(0), Die(0)]), [(0, CupIn::Roll(()))]);
    let mut alone = Simulation::builder(Die(0)).name("dice[1]").build();
    alone.inject(Time::ZERO, DieIn::Roll(())).unwrap();
    whole.reseed(7);
    alone.reseed(7);
    whole.run().and(alone.run()).unwrap();
    assert_ne!(alone.model().0, 0);
    assert_eq!(alone.model().0, whole.model().dice[1].0);
}
