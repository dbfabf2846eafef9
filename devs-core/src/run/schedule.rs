//! Which children of a collection or a wide network are due, active or requesting, so that a step
//! costs what is active and not what exists.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::prefetch::prefetch;
use super::queue::Queue;
use super::{CauseKind, Status};
use crate::time::Time;

const ACTIVE: u8 = 1;
const DUE: u8 = 2;
const QUEUED: u8 = 4;
const REQUESTING: u8 = 8;

/// The most members of one collection.
pub(crate) const MOST_MEMBERS: usize = u32::MAX as usize - 1;

#[derive(Default)]
pub struct Schedule {
    marks: Vec<Cell<u8>>,
    /// Its first `active_len` are the children that take part in this step. Those that are due
    /// again at the same instant stay in it, and never see the queue.
    active: Vec<Cell<u32>>,
    active_len: Cell<usize>,
    due: usize,
    queue: RefCell<Queue>,
    /// May also hold children that have stopped requesting.
    requesters: RefCell<Vec<u32>>,
    requesting: Cell<usize>,
    sorting: RefCell<Vec<u32>>,
}

impl Schedule {
    /// Forgets everything, and makes room for `len` children.
    pub(crate) fn reset(&mut self, len: usize) {
        self.queue.get_mut().clear();
        self.requesters.get_mut().clear();
        (self.active_len, self.due, self.requesting) = Default::default();
        self.marks.clear();
        self.grow(len);
    }

    pub(crate) fn grow(&mut self, len: usize) {
        assert!(len <= MOST_MEMBERS, "a collection has more than {MOST_MEMBERS} members");
        self.marks.resize(len, Cell::new(0));
        self.active.resize(len, Cell::new(0));
    }

    #[inline(always)]
    pub(crate) fn activate(&self, place: usize) {
        self.roll(self.marks.len()).activate(place);
    }

    /// For activating many of the `len` children.
    #[inline(always)]
    pub(crate) fn roll(&self, len: usize) -> Roll<'_> {
        Roll { marks: &self.marks[..len], active: &self.active, active_len: &self.active_len }
    }

    #[inline(always)]
    fn activate_due(&self, place: u32) {
        self.roll(self.marks.len()).enlist(place as usize, |marks| marks & !QUEUED | DUE);
    }

    /// Activates the children that `kind` asks.
    #[inline(always)]
    pub(crate) fn gather(&self, kind: CauseKind, now: Time) {
        if kind == CauseKind::Requests {
            self.requesters.borrow_mut().drain(..).for_each(|place| self.activate(place as usize));
        } else {
            let mut queue = self.queue.borrow_mut();
            while let Some(place) = queue.pop(now.as_nanos()) {
                self.activate_due(place);
            }
        }
    }

    /// Activates only the first child that is due. The others wait in the queue.
    pub(crate) fn gather_first(&self, now: Time) {
        let due = self.active[..self.active_len.get()].iter().map(Cell::get).filter(|&place| {
            let marks = &self.marks[place as usize];
            marks.get() & DUE != 0 && {
                marks.update(|marks| marks & !DUE | QUEUED);
                true
            }
        });
        let first = self.queue.borrow_mut().pop_lowest(due, now.as_nanos(), self.marks.len());
        if let Some(first) = first {
            self.activate_due(first);
        }
    }

    /// Shows the gathered ones of the `len` children to `each`, in order of place.
    #[inline(always)]
    pub(crate) fn each_asked(&self, kind: CauseKind, len: usize, mut each: impl FnMut(usize)) {
        let mark = if kind == CauseKind::Requests { REQUESTING } else { DUE };
        let (marks, active) = (&self.marks[..len], &self.active[..self.active_len.get()]);
        if active.len() > 1 {
            self.sort(active);
        }
        for place in active {
            let place = place.get() as usize;
            if marks[place].get() & mark != 0 {
                if kind == CauseKind::Requests {
                    marks[place].update(|marks| marks & !REQUESTING);
                    self.requesting.update(|count| count - 1);
                }
                each(place);
            }
        }
    }

    #[inline(never)]
    fn sort(&self, active: &[Cell<u32>]) {
        // Without an early exit, so that it is vectorised.
        if active.iter().zip(&active[1..]).fold(true, |sorted, (a, b)| sorted & (a.get() < b.get()))
        {
            return;
        }
        if let [first, second] = active {
            return first.swap(second);
        }
        if active.len() * 16 > self.marks.len() {
            // With this many, reading the marks in order is quicker.
            let mut slots = active.iter();
            for (place, _) in (0..).zip(&self.marks).filter(|(_, marks)| marks.get() & ACTIVE != 0)
            {
                slots.next().inspect(|slot| slot.set(place));
            }
            return;
        }
        let sorting = &mut *self.sorting.borrow_mut();
        sorting.reserve(self.marks.len() / 16);
        sorting.extend(active.iter().map(Cell::get));
        sorting.sort_unstable();
        active.iter().zip(sorting.drain(..)).for_each(|(slot, place)| slot.set(place));
    }

    /// The children that take part in this step, in the order of their transitions.
    #[inline(always)]
    pub(crate) fn active(&self) -> &[Cell<u32>] {
        &self.active[..self.active_len.get()]
    }

    /// Calls `each` for every active child. That returns the child's next time as it was, and its
    /// new status. `requests` says whether any child can make requests.
    #[inline(always)]
    pub(crate) fn update_active(
        &mut self,
        now: Time,
        len: usize,
        requests: bool,
        mut each: impl FnMut(usize) -> (Option<Time>, Status),
    ) {
        let (marks, active) = (&self.marks[..len], &self.active[..self.active_len.get()]);
        let (queue, mut due) = (self.queue.get_mut(), 0);
        queue.note_step(active);
        for place in active {
            let place = place.get();
            let cell = &marks[place as usize];
            let (before, status) = each(place as usize);
            let mut new = requeue(queue, place, cell.get(), before, status.next, now, marks.len());
            if new == DUE {
                active[due].set(place);
                (due, new) = (due + 1, DUE | ACTIVE);
            }
            if requests {
                new |= note_requests(
                    self.requesters.get_mut(),
                    &self.requesting,
                    place,
                    cell.get(),
                    status,
                );
            }
            cell.set(new);
        }
        (self.active_len, self.due) = (Cell::new(due), due);
    }

    /// Updates one child outside the step's transitions.
    #[inline(always)]
    pub(crate) fn set(&mut self, place: usize, before: Option<Time>, status: Status, now: Time) {
        let (old, id) = (self.marks[place].get(), place as u32);
        let new =
            requeue(self.queue.get_mut(), id, old, before, status.next, now, self.marks.len());
        let requesting =
            note_requests(self.requesters.get_mut(), &self.requesting, id, old, status);
        self.marks[place].set(new | requesting | old & ACTIVE);
        self.due = (self.due + usize::from(new == DUE)).saturating_sub(usize::from(old & DUE != 0));
        if new == DUE {
            self.activate(place);
        }
    }

    /// `fetch` is shown children whose turn comes soon.
    #[inline(always)]
    pub(crate) fn status(&mut self, now: Time, fetch: impl Fn(usize)) -> Status {
        let fetch = |place| {
            prefetch(&self.marks, place);
            fetch(place);
        };
        let next = if self.due > 0 {
            now
        } else {
            Time::from_nanos(self.queue.get_mut().earliest(now.as_nanos(), fetch))
        };
        Status { next, requesting: self.requesting.get() > 0 }
    }
}

pub(crate) struct Roll<'a> {
    marks: &'a [Cell<u8>],
    active: &'a [Cell<u32>],
    active_len: &'a Cell<usize>,
}

impl Roll<'_> {
    #[inline(always)]
    pub fn activate(&self, place: usize) {
        self.enlist(place, |marks| marks);
    }

    #[inline(always)]
    fn enlist(&self, place: usize, change: impl FnOnce(u8) -> u8) {
        let marks = self.marks[place].get();
        self.marks[place].set(change(marks) | ACTIVE);
        if marks & ACTIVE == 0 {
            let len = self.active_len.replace(self.active_len.get() + 1);
            self.active[len].set(place as u32);
        }
    }
}

/// Gives a child with the `old` marks its next time. Returns `DUE`, `QUEUED` or neither.
#[inline(always)]
fn requeue(
    queue: &mut Queue,
    place: u32,
    old: u8,
    before: Option<Time>,
    next: Time,
    now: Time,
    len: usize,
) -> u8 {
    if old & QUEUED != 0 {
        if before == Some(next) {
            return QUEUED;
        }
        queue.cancel(place);
    }
    if !next.is_finite() {
        0
    } else if next == now {
        DUE
    } else {
        queue.push(place, next.as_nanos(), now.as_nanos(), len);
        QUEUED
    }
}

#[inline(always)]
fn note_requests(
    requesters: &mut Vec<u32>,
    count: &Cell<usize>,
    place: u32,
    old: u8,
    status: Status,
) -> u8 {
    match (old & REQUESTING != 0, status.requesting) {
        (false, true) => {
            requesters.push(place);
            count.update(|count| count + 1);
        }
        (true, false) => count.update(|count| count - 1),
        _ => {}
    }
    if status.requesting { REQUESTING } else { 0 }
}
