use devs_core::ErrorKind;
use devs_core::prelude::*;

use crate::components::Dice;
use crate::support::*;

coupled! {
    #[derive(Clone)]
    pub struct Member {
        input { roll: () }
        output { y: u32 }
        components { timer: Delay<u32>, dice: Dice = Dice::default() }
        couplings { input.roll -> dice.roll; timer.y -> output.y; }
    }
}

#[derive(Debug)]
pub enum Order {
    Insert(u32),
    Remove(usize),
    Duplicate(usize),
    Replace(usize, u32),
    Detach(usize),
    Attach(Detached<Member>),
}

fn member(value: u32) -> Member {
    Member::new(Delay::holding(10, value))
}

/// Refers to members by the order in which they came.
#[derive(Default)]
pub struct Keeper {
    orders: Vec<Order>,
    keys: Vec<Key>,
    leaving: Slot<Detached<Member>>,
}

#[atomic(input(order: Order), output(gone: Detached<Member>))]
impl Atomic for Keeper {
    fn time_advance(&self) -> Span {
        if self.leaving.is_some() { Span::ZERO } else { Span::INFINITY }
    }

    fn output(&self, out: &mut Outbox<KeeperOut>) {
        out.extend(self.leaving.take().map(KeeperOut::Gone));
    }

    fn internal(&mut self, _: &mut Context<Self>) {}

    fn external(&mut self, _: Span, inputs: Bag<KeeperIn>, _: &mut Context<Self>) {
        self.orders.extend(inputs.map(|KeeperIn::Order(order)| order));
    }
}

coupled! {
    pub struct Pen {
        input { order: Order, poke: usize, roll: (), poke_from: usize }
        output { y: u32, gone: Detached<Member> }
        components { #[executive] keeper: Keeper = Keeper::default(), members: Pool<Member> = Pool::new() }
        couplings {
            input.order -> keeper.order;
            input.poke(nth) -> members[self.keeper.keys[nth]].roll(());
            input.poke_from(nth) -> members[&self.keeper.keys[nth..]].roll(());
            input.roll -> members[..].roll;
            keeper.gone -> output.gone;
            members[_].y -> output.y;
        }
    }
}

impl Executive<Pen> for Keeper {
    fn restructure(&mut self, pen: &mut Structure<Pen>) {
        for order in std::mem::take(&mut self.orders) {
            match order {
                Order::Insert(value) => self.keys.push(pen.members().insert(member(value))),
                Order::Remove(nth) => drop(pen.members().remove(self.keys[nth])),
                Order::Duplicate(nth) => self.keys.extend(pen.members().duplicate(self.keys[nth])),
                Order::Replace(nth, value) => {
                    drop(pen.members().replace(self.keys[nth], member(value)))
                }
                Order::Detach(nth) => self.leaving = pen.members().detach(self.keys[nth]).into(),
                Order::Attach(member) => self.keys.push(pen.members().attach(member)),
            }
        }
    }
}

fn ordered<const N: usize>(orders: [(u64, Order); N]) -> Simulation<Pen> {
    fed(Pen::new(), orders.map(|(time, order)| (time, PenIn::Order(order))))
}

fn rings(sim: &mut Simulation<Pen>) -> Vec<(u64, u32)> {
    sim.run().unwrap();
    outputs(sim)
        .into_iter()
        .filter_map(
            |(time, output)| if let PenOut::Y(value) = output { Some((time, value)) } else { None },
        )
        .collect()
}

#[test]
fn members_come_go_and_are_cloned_with_their_clocks() {
    use Order::*;
    let mut sim = ordered([
        (0, Insert(1)),
        (1, Insert(2)),
        (2, Insert(3)),
        (3, Remove(1)),
        (4, Duplicate(0)),
        (5, Replace(2, 4)),
    ]);
    sim.inject(secs(6), PenIn::Roll(())).unwrap();
    assert_eq!(rings(&mut sim), [(10, 1), (10, 1), (15, 4)]);
    let Pen { keeper, members } = sim.model();
    assert_eq!((members.len(), keeper.keys[3].index()), (3, keeper.keys[1].index()));
    let (original, clone) = (&members[keeper.keys[0]].dice.0, &members[keeper.keys[3]].dice.0);
    assert!(original[0] == clone[0] && original[1] != clone[1]);
}

#[test]
fn a_detached_member_goes_on_where_it_was_even_under_an_earlier_clock() {
    let mut first = ordered([(100, Order::Insert(7)), (104, Order::Detach(0))]);
    first.run().unwrap();
    let Some((104, PenOut::Gone(member))) = outputs(&mut first).pop() else {
        panic!("no member left")
    };
    assert!(first.model().members.is_empty());
    assert_eq!(rings(&mut ordered([(1, Order::Attach(member))])), [(7, 7)]);
}

#[test]
fn a_stale_key_is_an_error_though_its_place_is_taken_again() {
    let orders = || [(0, Order::Insert(1)), (1, Order::Remove(0)), (2, Order::Insert(2))];
    for (input, user) in
        [(PenIn::Poke(0), "input.poke"), (PenIn::Order(Order::Remove(0)), "remove")]
    {
        let mut sim = ordered(orders());
        sim.inject(secs(3), input).unwrap();
        let error = sim.run().unwrap_err();
        assert!(
            matches!(error.kind(), ErrorKind::StaleKey { used_by, key } if used_by.starts_with(user) && key.index() == 0)
        );
        assert_eq!(sim.model().members.len(), 1);
    }
}

#[test]
fn a_list_of_keys_reaches_members_in_places_that_were_used_before() {
    use Order::*;
    let mut sim = ordered([Insert(1), Insert(2), Remove(1), Insert(3), Insert(4)].map(|o| (0, o)));
    sim.inject(secs(1), PenIn::PokeFrom(2)).unwrap();
    sim.run().unwrap();
    let Pen { keeper, members } = sim.model();
    assert!(!members.is_empty() && members.keys().eq([0, 2, 3].map(|nth| keeper.keys[nth])));
    assert!(members.values().map(|member| member.dice.0.len()).eq([1, 2, 2]));
}

#[test]
fn retire_removes_the_nearest_enclosing_member_only() {
    struct Mayfly(Span);

    #[atomic]
    impl Atomic for Mayfly {
        fn time_advance(&self) -> Span {
            self.0
        }

        fn internal(&mut self, cx: &mut Context<Self>) {
            cx.retire();
        }
    }

    coupled! { struct Swarm { components { queen: Mayfly, flies: Pool<Mayfly> } } }
    coupled! { struct Lake { components { swarms: Pool<Swarm> } } }
    let swarm = |queen| {
        Swarm::new(
            Mayfly(span(queen)),
            [1, 2, 3].map(|life| Mayfly(span(life))).into_iter().collect(),
        )
    };
    let mut sim = Simulation::new(Lake::new([swarm(2), swarm(9)].into_iter().collect()));
    let mut census = |time| {
        sim.run_until(secs(time)).unwrap();
        sim.model().swarms.values().map(|swarm| swarm.flies.len()).collect::<Vec<_>>()
    };
    assert_eq!(
        [census(1), census(2), census(3), census(9)],
        [vec![2, 2], vec![1], vec![0], vec![]]
    );
}
