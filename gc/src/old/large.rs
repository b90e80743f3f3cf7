//! Objects too big for a block. Each is an allocation of its own, with its mark in the word before it.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use crate::OutOfMemory;

pub(super) struct Large {
    mark: NonNull<u64>,
    layout: Layout,
}

impl Large {
    pub fn new(words: usize, marked: bool) -> Result<Large, OutOfMemory> {
        let layout = Layout::array::<u64>(1 + words).map_err(|_| OutOfMemory)?;
        // SAFETY: the layout is not empty.
        let mark = NonNull::new(unsafe { alloc::alloc(layout) }).ok_or(OutOfMemory)?.cast::<u64>();
        // SAFETY: this is the first word of the allocation.
        unsafe { mark.write(u64::from(marked)) };
        Ok(Large { mark, layout })
    }

    pub fn object(&self) -> *mut u64 {
        self.mark.as_ptr().wrapping_add(1)
    }

    pub fn bytes(&self) -> usize {
        self.layout.size()
    }

    /// Clears the mark and returns it.
    pub fn take_mark(&self) -> bool {
        // SAFETY: the word is ours, and no thread reads marks during a sweep.
        unsafe { self.mark.replace(0) != 0 }
    }
}

impl Drop for Large {
    fn drop(&mut self) {
        // SAFETY: it was allocated with this layout.
        unsafe { alloc::dealloc(self.mark.as_ptr().cast(), self.layout) };
    }
}

/// # Safety
/// `object` must be a large object, and the world must be stopped.
pub(super) unsafe fn mark(object: *mut u64) -> bool {
    // SAFETY: the caller's promise.
    unsafe { object.sub(1).replace(1) == 0 }
}

/// # Safety
/// `object` must be a large object.
pub(super) unsafe fn is_marked(object: *mut u64) -> bool {
    // SAFETY: the caller's promise; the mark changes only while the world is stopped.
    unsafe { *object.sub(1) != 0 }
}
