//! Hints to the processor. Without `std` they do nothing.

#[cfg(feature = "std")]
use prefetch_index::prefetch_index;

#[cfg(not(feature = "std"))]
fn prefetch_index<T>(_: &[T], _: usize) {}

/// Asks for the two ends of `items[place]` to be brought into the cache. It need not exist.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], place: usize) {
    prefetch_index(items, place);
    if size_of::<T>() > align_of::<T>() {
        prefetch_index(items, place.wrapping_add(1));
    }
}

/// Looks ahead in a pass over `count` of the `items`, since the processor does not look across the
/// end of a page. A short pass is probably scattered.
#[inline(always)]
pub(crate) fn look_ahead<T>(count: usize) -> impl Fn(&[T], usize) {
    let lead = if count >= 64 { 3072 / size_of::<T>().max(1) } else { 0 };
    move |items, place| prefetch_index(items, place + lead)
}
