//! DEVStone (Glinsky and Wainer): `depth` nested levels of atomic models with empty transitions.
//! The innermost level has one model between its first input and its first output.

use devs_core::prelude::*;

use crate::Outcome;

#[derive(Clone, Default)]
pub struct Stone {
    active: bool,
    internals: u32,
    externals: u32,
    messages: u32,
}

#[atomic(input(a: u64), output(x: u64))]
impl Atomic for Stone {
    fn time_advance(&self) -> Span {
        if self.active { Span::ZERO } else { Span::INFINITY }
    }

    fn output(&self, out: &mut Outbox<StoneOut>) {
        out.send(StoneOut::X(0));
    }

    fn internal(&mut self, _: &mut Context<Self>) {
        self.internals += 1;
        self.active = false;
    }

    fn external(&mut self, _: Span, inputs: Bag<StoneIn>, _: &mut Context<Self>) {
        self.externals += 1;
        self.messages += inputs.len() as u32;
        self.active = true;
    }
}

fn row(len: usize) -> Vec<Stone> {
    vec![Stone::default(); len]
}

coupled! {
    pub struct Li {
        input { a: u64 }
        output { x: u64 }
        components { inner: Option<Box<Li>>, atoms: Vec<Stone> }
        couplings {
            input.a -> inner.a, atoms[..].a;
            inner.x -> output.x;
            atoms[_].x -> output.x if self.inner.is_none();
        }
    }
}

coupled! {
    pub struct Hi {
        input { a: u64 }
        output { x: u64 }
        components { inner: Option<Box<Hi>>, atoms: Vec<Stone> }
        couplings {
            input.a -> inner.a, atoms[..].a;
            inner.x -> output.x;
            atoms[i].x -> atoms[i + 1].a if i + 1 < self.atoms.len();
            atoms[_].x -> output.x if self.inner.is_none();
        }
    }
}

coupled! {
    pub struct Ho {
        input { a: u64, b: u64 }
        output { x: u64, y: u64 }
        components { inner: Option<Box<Ho>>, atoms: Vec<Stone> }
        couplings {
            input.a -> inner.a, inner.b;
            input.a -> atoms[0].a if self.inner.is_none();
            input.b -> atoms[..].a if self.inner.is_some();
            inner.x -> output.x;
            inner.y -> _;
            atoms[i].x -> atoms[i + 1].a if i + 1 < self.atoms.len();
            atoms[_].x -> output.x if self.inner.is_none();
            atoms[_].x -> output.y if self.inner.is_some();
        }
    }
}

coupled! {
    /// Below the first row lies a triangle, whose rows are as long as that, then one shorter, and so on.
    pub struct HoMod {
        input { a: u64, b: u64 }
        output { x: u64 }
        params { row_starts: Vec<usize>, above: Vec<Option<usize>> }
        components { inner: Option<Box<HoMod>>, atoms: Vec<Stone>, triangle: Vec<Stone> = row(self.above.len()) }
        couplings {
            input.a -> inner.a;
            input.a -> atoms[0].a if self.inner.is_none();
            input.b -> atoms[..].a, triangle[self.row_starts].a if self.inner.is_some();
            inner.x -> output.x;
            atoms[_].x -> inner.b;
            atoms[_].x -> output.x if self.inner.is_none();
            triangle[i].x -> atoms[..].a if self.above[i].is_none();
            triangle[i].x -> triangle[self.above[i]].a;
        }
    }
}

/// One of the four kinds.
pub trait Level: Model {
    fn around(inner: Option<Box<Self>>, width: usize) -> Self;
    fn parts(&self) -> (Option<&Self>, impl Iterator<Item = &Stone>);
    /// One message for each input.
    fn seeds() -> Vec<devs_core::Input<Self>>;

    fn build(width: usize, depth: usize) -> Self {
        (1..depth)
            .fold(Self::around(None, 1), |inner, _| Self::around(Some(Box::new(inner)), width - 1))
    }

    fn outcome(&self) -> Outcome {
        let levels = || std::iter::successors(Some(self), |level| level.parts().0);
        let total = |count: fn(&Stone) -> u32| {
            levels().flat_map(|level| level.parts().1).map(|stone| u64::from(count(stone))).sum()
        };
        let [internals, externals, messages]: [u64; 3] = [
            total(|stone| stone.internals),
            total(|stone| stone.externals),
            total(|stone| stone.messages),
        ];
        Outcome::new(internals + externals, format!("{internals},{externals},{messages}"))
    }
}

macro_rules! one_row {
    ($($kind:ident $seeds:expr;)*) => {$(
        impl Level for $kind {
            fn around(inner: Option<Box<Self>>, width: usize) -> Self {
                Self::new(inner, row(width))
            }

            fn parts(&self) -> (Option<&Self>, impl Iterator<Item = &Stone>) {
                (self.inner.as_deref(), self.atoms.iter())
            }

            fn seeds() -> Vec<devs_core::Input<Self>> {
                $seeds.into()
            }
        }
    )*};
}

one_row! {
    Li [LiIn::A(0)];
    Hi [HiIn::A(0)];
    Ho [HoIn::A(0), HoIn::B(0)];
}

impl Level for HoMod {
    fn around(inner: Option<Box<Self>>, width: usize) -> Self {
        let (mut row_starts, mut above) = (Vec::new(), Vec::new());
        for len in (1..=width).rev().filter(|_| inner.is_some()) {
            let start = above.len();
            row_starts.push(start);
            above.extend((start..start + len).map(|at| (len < width).then(|| at - len)));
        }
        Self::new(row_starts, above, inner, row(width))
    }

    fn parts(&self) -> (Option<&Self>, impl Iterator<Item = &Stone>) {
        (self.inner.as_deref(), self.atoms.iter().chain(&self.triangle))
    }

    fn seeds() -> Vec<HoModIn> {
        vec![HoModIn::A(0), HoModIn::B(0)]
    }
}
