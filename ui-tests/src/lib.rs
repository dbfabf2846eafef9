//! Tests of what compiles, and of what the compiler says when it does not.
//!
//! This library holds the sound models from which the tests build their networks. Only their ports
//! matter, so they do next to nothing.

use devs_core::prelude::*;

/// A message that can be copied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Order {
    /// Where the pizza goes.
    pub table: usize,
}

/// A message that cannot be copied.
#[derive(Debug)]
pub struct Pizza;

ports! {
    /// The ports of an [`Oven`].
    pub struct Baking {
        input { order: Order }
        output { done: Pizza }
    }
}

/// Turns an order into a pizza.
#[derive(Debug, Default)]
pub struct Oven;

#[atomic(ports = Baking)]
impl Atomic for Oven {
    fn time_advance(&self) -> Span {
        Span::INFINITY
    }

    fn output(&self, out: &mut Outbox<BakingOut>) {
        out.send(BakingOut::Done(Pizza));
    }

    fn internal(&mut self, _: &mut Context<Self>) {}

    fn external(&mut self, _: Span, _: Bag<BakingIn>, _: &mut Context<Self>) {}
}

/// Accepts or refuses an order.
#[derive(Debug, Default)]
pub struct Desk;

#[atomic(input(order: Order), output(accepted: Order, refused: Order))]
impl Atomic for Desk {
    fn time_advance(&self) -> Span {
        Span::INFINITY
    }

    fn output(&self, out: &mut Outbox<DeskOut>) {
        out.send(DeskOut::Accepted(Order { table: 0 }));
    }

    fn internal(&mut self, _: &mut Context<Self>) {}

    fn external(&mut self, _: Span, _: Bag<DeskIn>, _: &mut Context<Self>) {}
}

/// Eats.
#[derive(Debug, Default)]
pub struct Guest;

#[atomic(input(pizza: Pizza))]
impl Atomic for Guest {
    fn external(&mut self, _: Span, _: Bag<GuestIn>, _: &mut Context<Self>) {}
}

/// Doubles its input in no time.
#[derive(Debug, Default)]
pub struct Gain;

#[atomic(input(x: i32), output(y: i32))]
impl Mealy for Gain {
    fn output(&self, _: Span, inputs: &[GainIn], out: &mut Outbox<GainOut>) {
        for GainIn::X(x) in inputs {
            out.send(GainOut::Y(2 * x));
        }
    }

    fn transition(&mut self, _: Span, _: Bag<GainIn>, _: &mut Context<Self>) {}
}
