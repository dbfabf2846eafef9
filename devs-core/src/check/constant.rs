//! The value of an index that is a constant, if its type is `usize`.
//!
//! Only method lookup can tell types apart, and a `const` cannot call a trait's method. So the
//! lookup stands in a closure that never runs, whose return type has the `const fn` that does.

/// A reference to a constant of any type.
pub struct Constant<'a, T>(pub &'a T);

pub struct Number;

pub struct Other;

impl Constant<'_, usize> {
    pub fn kind(self) -> Number {
        Number
    }
}

pub trait AnyConstant: Sized {
    fn kind(self) -> Other {
        Other
    }
}

impl<T> AnyConstant for Constant<'_, T> {}

pub trait Kind {
    const VALUE: Self;
}

impl Kind for Number {
    const VALUE: Self = Self;
}

impl Kind for Other {
    const VALUE: Self = Self;
}

pub const fn kind_of<K: Kind>(_: fn() -> K) -> K {
    K::VALUE
}

impl Number {
    #[inline]
    pub const fn number(self, index: &usize) -> Option<u64> {
        Some(*index as u64)
    }
}

impl Other {
    pub const fn number<T>(self, _: &T) -> Option<u64> {
        None
    }
}
