//! How a thread learns that it should come to a safepoint.

// The model check compiles this file too, and uses only part of it.
#![cfg_attr(test, allow(dead_code))]

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use super::sync::AtomicUsize;

/// The word that a thread polls. At rest it holds a bound of the thread's choosing, so that an
/// interpreter's check for stack room doubles as its poll; tripping it makes every check fail.
pub struct PollWord {
    pub(crate) current: AtomicUsize,
    resting: AtomicUsize,
    /// Only the word's own thread reads or writes this.
    is_bound_reserved: AtomicBool,
}

impl Default for PollWord {
    fn default() -> Self {
        PollWord {
            current: AtomicUsize::new(usize::MAX),
            resting: AtomicUsize::new(usize::MAX),
            is_bound_reserved: AtomicBool::new(false),
        }
    }
}

impl PollWord {
    /// The bound, or zero if tripped.
    #[inline(always)]
    pub fn bound(&self) -> usize {
        self.current.load(Relaxed)
    }

    #[inline(always)]
    pub fn is_tripped(&self) -> bool {
        self.bound() == 0
    }

    pub fn trip(&self) {
        self.current.swap(0, SeqCst);
    }

    /// Changes the bound, unless that is [reserved](crate::Mutator::reserve_poll_bound). A pending
    /// trip stays pending.
    pub fn set_bound(&self, bound: usize) {
        if !self.is_bound_reserved.load(Relaxed) {
            self.store_bound(bound);
        }
    }

    /// As [`set_bound`](Self::set_bound), whether or not the bound is reserved.
    ///
    /// # Safety
    /// If it is, the caller must act for whoever reserved it, who may write to memory up to it.
    #[inline]
    pub unsafe fn set_reserved_bound(&self, bound: usize) {
        self.store_bound(bound);
    }

    pub(crate) fn reserve_bound(&self) {
        self.is_bound_reserved.store(true, Relaxed);
    }

    #[inline]
    fn store_bound(&self, bound: usize) {
        if self.resting.load(Relaxed) == bound {
            return;
        }
        let previous = self.resting.swap(bound.max(1), Relaxed);
        let _ = self.current.compare_exchange(previous, bound.max(1), SeqCst, Relaxed);
    }

    pub(super) fn reset(&self) {
        self.current.swap(self.resting.load(Relaxed), SeqCst);
    }
}
