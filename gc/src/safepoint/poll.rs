//! How a thread learns that it should come to a safepoint.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};

use super::sync::AtomicUsize;

/// The word that a thread polls. At rest it holds a bound of the thread's choosing, so that an
/// interpreter's check for stack room doubles as its poll; tripping it makes every check fail.
pub struct PollWord {
    pub(crate) current: AtomicUsize,
    resting: AtomicUsize,
}

impl Default for PollWord {
    fn default() -> Self {
        PollWord { current: AtomicUsize::new(usize::MAX), resting: AtomicUsize::new(usize::MAX) }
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

    /// Changes the bound. A pending trip stays pending.
    #[inline]
    pub fn set_bound(&self, bound: usize) {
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
