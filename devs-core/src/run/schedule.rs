//! Which children of a collection or a wide network are due, active or requesting, so that a step
//! costs what is active and not what exists.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::queue::Queue;
use super::{CauseKind, Status};
use crate::time::Time;

const ACTIVE: u8 = 1;
const QUEUED: u8 = 2;
const DUE: u8 = 4;
const REQUESTING: u8 = 8;

/// The most members of one collection.
pub(crate) const MOST_MEMBERS: usize = u32::MAX as usize - 1;

#[derive(Default)]
pub struct Schedule {
    marks: Vec<Cell<u8>>,
    /// The children that take part in this step.
    active: RefCell<Vec<u32>>,
    pending: RefCell<Pending>,
}

#[derive(Default)]
struct Pending {
    queue: Queue,
    /// Those whose next event is at the current instant, which bypass the queue.
    due: Listed,
    requesting: Listed,
}

/// The children with some mark. One that loses the mark stays in the list until that is next used.
#[derive(Default)]
struct Listed {
    places: Vec<u32>,
    marked: usize,
}

impl Listed {
    #[inline(always)]
    fn set(&mut self, place: u32, was: bool, is: bool) {
        if is && !was {
            self.places.push(place);
            self.marked += 1;
        } else if was && !is {
            self.marked -= 1;
        }
    }
}

impl Schedule {
    /// Forgets everything, and makes room for `len` children.
    pub(crate) fn reset(&mut self, len: usize) {
        let Pending { queue, due, requesting } = self.pending.get_mut();
        queue.clear();
        for list in [due, requesting] {
            list.places.clear();
            list.marked = 0;
        }
        self.active.get_mut().clear();
        self.marks.clear();
        self.grow(len);
    }

    pub(crate) fn grow(&mut self, len: usize) {
        assert!(len <= MOST_MEMBERS, "a collection has more than {MOST_MEMBERS} members");
        self.marks.resize(len, Cell::new(0));
        for list in [self.active.get_mut(), &mut self.pending.get_mut().due.places] {
            list.reserve(len.saturating_sub(list.len()));
        }
    }

    #[inline(always)]
    pub(crate) fn activate(&self, place: usize) {
        let marks = &self.marks[place];
        if marks.get() & ACTIVE == 0 {
            marks.update(|marks| marks | ACTIVE);
            self.active.borrow_mut().push(place as u32);
        }
    }

    /// The children that take part in this step, in the order of their transitions.
    #[cfg(feature = "rayon")]
    pub(crate) fn active(&mut self) -> &[u32] {
        self.active.get_mut()
    }

    /// Activates the children that `kind` asks, and shows them to `each` in order of place.
    #[inline(always)]
    pub(crate) fn activate_all(&self, kind: CauseKind, now: Time, mut each: impl FnMut(usize)) {
        let Pending { queue, due, requesting } = &mut *self.pending.borrow_mut();
        let (list, mark) =
            if kind == CauseKind::Requests { (requesting, REQUESTING) } else { (due, DUE) };
        let all_marks = &self.marks[..];
        while kind != CauseKind::Requests
            && let Some(place) = queue.pop(now.as_nanos())
        {
            all_marks[place as usize].update(|marks| marks & !QUEUED | DUE);
            list.places.push(place);
        }
        if list.places.len() > 1 && !list.places.is_sorted() {
            list.places.sort_unstable();
        }
        for &place in &list.places {
            let marks = all_marks[place as usize].get();
            if marks & mark != 0 {
                all_marks[place as usize].set(marks & !mark | ACTIVE);
                if marks & ACTIVE == 0 {
                    self.active.borrow_mut().push(place);
                }
                each(place as usize);
            }
        }
        list.places.clear();
        list.marked = 0;
    }

    /// Calls `each` for every active child. That returns the child's next time as it was, and its
    /// new status.
    #[inline(always)]
    pub(crate) fn update_active(
        &mut self,
        now: Time,
        mut each: impl FnMut(usize) -> (Option<Time>, Status),
    ) {
        let (active, pending) = (self.active.get_mut(), self.pending.get_mut());
        for &place in active.iter() {
            let (before, status) = each(place as usize);
            pending.set(&self.marks, place, before, status, now);
        }
        active.clear();
    }

    #[inline]
    pub(crate) fn set(&mut self, place: usize, before: Option<Time>, status: Status, now: Time) {
        self.pending.get_mut().set(&self.marks, place as u32, before, status, now);
    }

    #[inline(always)]
    pub(crate) fn status(&mut self, now: Time) -> Status {
        let Pending { queue, due, requesting } = self.pending.get_mut();
        let next = if due.marked > 0 { now } else { Time::from_nanos(queue.earliest()) };
        Status { next, requesting: requesting.marked > 0 }
    }
}

impl Pending {
    #[inline(always)]
    fn set(
        &mut self,
        all_marks: &[Cell<u8>],
        place: u32,
        before: Option<Time>,
        status: Status,
        now: Time,
    ) {
        let cell = &all_marks[place as usize];
        let old = cell.get();
        let mut new = if status.requesting { REQUESTING } else { 0 };
        self.requesting.set(place, old & REQUESTING != 0, status.requesting);
        if old & QUEUED != 0 {
            if before == Some(status.next) {
                return cell.set(new | QUEUED);
            }
            self.queue.remove(place);
        }
        self.due.set(place, old & DUE != 0, status.next == now);
        if status.next == now {
            new |= DUE;
        } else if status.next.is_finite() {
            new |= QUEUED;
            self.queue.push(place, status.next.as_nanos(), now.as_nanos(), all_marks.len());
        }
        cell.set(new);
    }
}
