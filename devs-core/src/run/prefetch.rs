//! A hint to the processor.

/// Asks for the two ends of `items[place]`, if it exists, to be brought into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], place: usize) {
    #[cfg(feature = "std")]
    if place < items.len() {
        prefetch_index::prefetch_index(items, place);
        if size_of::<T>() > align_of::<T>() {
            prefetch_index::prefetch_index(items, place + 1);
        }
    }
    #[cfg(not(feature = "std"))]
    let _ = (items, place);
}
