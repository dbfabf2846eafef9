//! A trajectory as a list of words, for checkpoints.
//!
//! The step that the solver has taken ahead is stored too: taking it again from the state at the
//! checkpoint would give other digits.

use alloc::vec::Vec;

use super::{
    fault::Fault,
    scan::Scanner,
    segment::{Curve, Segment},
    side::Side,
    stepper::Stepper,
    trajectory::{Due, Point, Trajectory},
};
use crate::Span;

type Reader<'a> = dyn Iterator<Item = u64> + 'a;

pub(super) trait Words: Sized {
    fn save(&self, words: &mut Vec<u64>);

    /// `None` if the words are too few, or make no sense.
    fn load(words: &mut Reader<'_>) -> Option<Self>;
}

macro_rules! one_word {
    ($($type:ty: $save:expr, $load:expr;)*) => {$(
        impl Words for $type {
            fn save(&self, words: &mut Vec<u64>) {
                words.push($save(*self));
            }

            fn load(words: &mut Reader<'_>) -> Option<Self> {
                words.next().and_then($load)
            }
        }
    )*};
}

one_word! {
    u64: u64::from, Some;
    usize: |count| count as u64, |word| usize::try_from(word).ok();
    bool: u64::from, |word| (word < 2).then_some(word == 1);
    f64: f64::to_bits, |word| Some(f64::from_bits(word));
    Span: Span::as_nanos, |word| Some(if word == u64::MAX { Span::INFINITY } else { Span::from_nanos(word) });
}

impl<T: Words> Words for Vec<T> {
    fn save(&self, words: &mut Vec<u64>) {
        self.len().save(words);
        self.iter().for_each(|item| item.save(words));
    }

    fn load(words: &mut Reader<'_>) -> Option<Self> {
        (0..usize::load(words)?).map(|_| T::load(words)).collect()
    }
}

impl Words for [f64; 3] {
    fn save(&self, words: &mut Vec<u64>) {
        words.extend(self.map(f64::to_bits));
    }

    fn load(words: &mut Reader<'_>) -> Option<Self> {
        Some([f64::load(words)?, f64::load(words)?, f64::load(words)?])
    }
}

/// The fields after the `;` are buffers, and are not stored.
macro_rules! structs {
    ($($type:ident { $($field:ident),* $(; $buffer:ident)? })*) => {$(
        impl Words for $type {
            fn save(&self, words: &mut Vec<u64>) {
                $(self.$field.save(words);)*
            }

            fn load(words: &mut Reader<'_>) -> Option<Self> {
                Some(Self { $($field: Words::load(words)?,)* $($buffer: Default::default())? })
            }
        }
    )*};
}

structs! {
    Curve { from, to, bend }
    Segment { start, end, curves }
    Point { x, offset }
    Stepper { position, x, rates, size, trouble, at_rest; stages }
    Scanner { sides, window, crawls; scratch }
    Trajectory {
        front, scanner, segment, first_sides, origin, target, due, wake, timer, quiet, at_zero,
        immediate, immediate_crossings
    }
}

macro_rules! enums {
    ($($type:ident { $($tag:literal $variant:ident $(($item:ident))? $({ $($field:ident),* })?,)* })*) => {$(
        impl Words for $type {
            fn save(&self, words: &mut Vec<u64>) {
                match self {
                    $(Self::$variant $(($item))? $({ $($field),* })? => {
                        words.push($tag);
                        $($item.save(words);)?
                        $($($field.save(words);)*)?
                    })*
                }
            }

            fn load(words: &mut Reader<'_>) -> Option<Self> {
                match words.next()? {
                    $($tag => {
                        $(let $item = Words::load(words)?;)?
                        Some(Self::$variant $(($item))? $({ $($field: Words::load(words)?),* })?)
                    })*
                    _ => None,
                }
            }
        }
    )*};
}

enums! {
    Side { 0 Before, 1 On(level), 2 Past, 3 Rebounding(level), }
    Due { 0 Nothing, 1 Step, 2 Timer, 3 Crossing(crossing), 4 Fault(fault), }
    Fault {
        0 RelativeTolerance(value),
        1 AbsoluteTolerance(value),
        2 NoStepAllowed,
        3 State { variable, value },
        4 Derivative { variable, value },
        5 Crossing { crossing, value },
        6 CrossingsVary,
        7 Erratic { crossing },
        8 Collapse,
        9 Stalled { steps },
        10 Accumulation { crossing },
    }
}
