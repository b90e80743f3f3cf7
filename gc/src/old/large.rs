//! Objects too big for a block. Each is an allocation of its own, with its mark in the word before
//! it.

use std::alloc::{self, Layout};
use std::mem;
use std::ptr::NonNull;

use super::mapping::{HUGE_PAGE_BYTES, Mapping};
use crate::OutOfMemory;

/// An object of this size comes straight from the system. A host's allocator might promise memory
/// that does not exist, keep it once it is free, or give it all back in one long call.
const HUGE_BYTES: usize = 2 * HUGE_PAGE_BYTES;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Contents {
    /// About to be written from end to end.
    Unwritten,
    /// To be used a little at a time.
    Zero,
}

pub(crate) struct Large {
    mark: NonNull<u64>,
    layout: Layout,
    /// `None` if the memory is the global allocator's.
    mapping: Option<Mapping>,
}

impl Large {
    pub fn new(words: usize, contents: Contents) -> Result<Large, OutOfMemory> {
        let layout = Layout::array::<u64>(1 + words).map_err(|_| OutOfMemory)?;
        let (memory, mapping) = if layout.size() >= HUGE_BYTES {
            let mapping = Mapping::commit(layout.size().next_multiple_of(HUGE_PAGE_BYTES))?;
            mapping.use_huge_pages(contents == Contents::Unwritten);
            (mapping.start() as *mut u8, Some(mapping))
        } else if contents == Contents::Zero {
            // SAFETY: the layout is not empty.
            (unsafe { alloc::alloc_zeroed(layout) }, None)
        } else {
            // SAFETY: the layout is not empty.
            (unsafe { alloc::alloc(layout) }, None)
        };
        let mark = NonNull::new(memory).ok_or(OutOfMemory)?.cast::<u64>();
        Ok(Large { mark, layout, mapping })
    }

    /// This has to be done as it enters a heap.
    pub fn set_mark(&self, is_marked: bool) {
        // SAFETY: this is the first word of the allocation.
        unsafe { self.mark.write(u64::from(is_marked)) };
    }

    pub fn object(&self) -> *mut u64 {
        self.mark.as_ptr().wrapping_add(1)
    }

    pub fn bytes(&self) -> usize {
        self.layout.size()
    }

    /// Frees the object, except for a mapping, which is better released in pieces.
    pub fn free(mut self) -> Option<Mapping> {
        let mapping = self.mapping.take()?;
        mem::forget(self);
        Some(mapping)
    }

    /// Clears the mark and returns it.
    pub fn take_mark(&self) -> bool {
        // SAFETY: the word is ours, and no thread reads marks during a sweep.
        unsafe { self.mark.replace(0) != 0 }
    }
}

impl Drop for Large {
    fn drop(&mut self) {
        if self.mapping.is_none() {
            // SAFETY: it was allocated with this layout.
            unsafe { alloc::dealloc(self.mark.as_ptr().cast(), self.layout) };
        }
    }
}

/// # Safety
/// `object` must be a large object, and the world must be stopped.
pub(super) unsafe fn mark(object: *mut u64) -> bool {
    // SAFETY: a large object's mark is the word before it, and no thread runs (invariant 3).
    unsafe { object.sub(1).replace(1) == 0 }
}

/// # Safety
/// `object` must be a large object.
pub(super) unsafe fn is_marked(object: *mut u64) -> bool {
    // SAFETY: a large object's mark is the word before it, and changes only while the world is
    // stopped.
    unsafe { *object.sub(1) != 0 }
}
