//! Where a component is in the hierarchy.

use alloc::string::String;
use alloc::vec::Vec;
use core::{fmt, iter};

use crate::key::Key;
use crate::table::{ComponentInfo, Role};

/// The way from the root to a component. It prints as in `farm.workers[3]`.
///
/// The root's own path has no segment and prints as the name of its type, unless
/// [`Builder::name`](crate::Builder::name) gave it one.
#[derive(Clone, Copy)]
pub struct Path<'a> {
    parent: Option<&'a Path<'a>>,
    pub(crate) last: Link<'a>,
}

/// One part of a [`Path`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Segment<'a> {
    /// A component of a network.
    Name(&'a str),
    /// A member of an array or a `Vec`.
    Index(usize),
    /// A member of a pool.
    Key(Key),
}

#[derive(Clone, Copy)]
pub enum Link<'a> {
    Root(&'a RootName),
    Component(&'static ComponentInfo),
    Index(usize),
    Key(Key),
}

#[derive(Clone, Debug)]
pub struct RootName {
    pub(crate) given: Option<String>,
    pub(crate) model: &'static str,
}

impl<'a> Path<'a> {
    pub(crate) fn root(name: &'a RootName) -> Self {
        Self { parent: None, last: Link::Root(name) }
    }

    #[inline(always)]
    pub(crate) fn join(&'a self, last: Link<'a>) -> Self {
        Self { parent: Some(self), last }
    }

    /// From the component up to the root.
    #[inline(always)]
    pub(crate) fn is_executive(&self) -> bool {
        matches!(self.last, Link::Component(ComponentInfo { role: Role::Executive, .. }))
    }

    #[inline]
    pub(crate) fn links(&self) -> impl Iterator<Item = Link<'a>> {
        iter::successors(Some(self), |path| path.parent).map(|path| path.last)
    }

    /// The path of the enclosing network or collection; `None` for the root.
    pub fn parent(&self) -> Option<Self> {
        self.parent.copied()
    }

    /// The last segment; `None` for a root without a name.
    pub fn last(&self) -> Option<Segment<'a>> {
        self.last.segment()
    }

    /// The segments, from the root down.
    pub fn segments(&self) -> Vec<Segment<'a>> {
        let mut segments: Vec<_> = self.links().filter_map(Link::segment).collect();
        segments.reverse();
        segments
    }
}

impl<'a> Link<'a> {
    fn segment(self) -> Option<Segment<'a>> {
        match self {
            Self::Root(name) => name.given.as_deref().map(Segment::Name),
            Self::Component(component) => Some(Segment::Name(component.name)),
            Self::Index(index) => Some(Segment::Index(index)),
            Self::Key(key) => Some(Segment::Key(key)),
        }
    }

    /// The place among its siblings, which orders senders.
    #[inline]
    pub(crate) fn place(self) -> Option<u32> {
        match self {
            Self::Root(_) => None,
            Self::Component(component) => Some(component.place),
            Self::Index(index) => Some(index as u32),
            Self::Key(key) => Some(key.place),
        }
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Link::Root(name) = self.last {
            return f.write_str(name.given.as_deref().unwrap_or(name.model));
        }
        for (depth, segment) in self.segments().into_iter().enumerate() {
            match segment {
                Segment::Name(name) if depth == 0 => f.write_str(name)?,
                Segment::Name(name) => write!(f, ".{name}")?,
                Segment::Index(index) => write!(f, "[{index}]")?,
                Segment::Key(key) => write!(f, "[{key}]")?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
