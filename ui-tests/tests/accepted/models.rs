//! Models in awkward surroundings. None uses the prelude.

/// Defines `$name`, which passes on the last value from `$input` to `$output` in no time.
macro_rules! relay {
    ($vis:vis $name:ident, $input:ident -> $output:ident: $ty:ty, $from:path => $to:path) => {
        /// Passes a value on.
        #[derive(Debug, Default)]
        $vis struct $name($crate::devs::Slot<$ty>);

        #[$crate::devs::atomic(input($input: $ty), output($output: $ty))]
        impl $crate::devs::Atomic for $name {
            fn time_advance(&self) -> $crate::devs::Span {
                if self.0.is_some() { $crate::devs::Span::ZERO } else { $crate::devs::Span::INFINITY }
            }

            fn output(&self, out: &mut $crate::devs::Outbox<$crate::devs::Output<Self>>) {
                out.send($to(self.0.take().unwrap()));
            }

            fn internal(&mut self, _: &mut $crate::devs::Context<Self>) {}

            fn external(
                &mut self,
                _: $crate::devs::Span,
                inputs: $crate::devs::Bag<$crate::devs::Input<Self>>,
                _: &mut $crate::devs::Context<Self>,
            ) {
                for $from(value) in inputs {
                    self.0 = $crate::devs::Slot::new(value);
                }
            }
        }
    };
}

// `#[path]` makes a file's modules its siblings, unless they say otherwise.
#[path = "models/conditional.rs"]
pub mod conditional;
#[path = "models/names.rs"]
pub mod names;
#[path = "models/places.rs"]
pub mod places;
#[path = "models/private.rs"]
pub mod private;
#[path = "models/shadowed.rs"]
pub mod shadowed;
#[path = "models/spellings.rs"]
pub mod spellings;

relay!(pub Relay, put -> get: u8, RelayIn::Put => RelayOut::Get);

/// The one message with which `model` answers `input`.
#[cfg(test)]
fn answer<M: crate::devs::Model>(model: M, input: crate::devs::Input<M>) -> crate::devs::Output<M> {
    let mut sim = crate::devs::Simulation::new(model);
    sim.inject(crate::devs::Time::ZERO, input).unwrap();
    sim.run().unwrap();
    let mut outputs = sim.drain_outputs();
    let (_, output) = outputs.next().expect("an answer");
    assert!(outputs.next().is_none());
    output
}
