//! Marking the old generation, a bounded amount at a time.

use crate::header::{Layout, SlotRun, header_of};
use crate::nursery::YoungRange;
use crate::old;
use crate::pile::Pile;
use crate::word::{address, is_pointer};

/// A longer run of slots is scanned in pieces, so that no object makes a pause long.
const PIECE: usize = 64;

#[derive(Default)]
pub(crate) struct Marker {
    /// Words to mark, of any sort: looking at them is part of the budgeted work.
    pub shaded: Pile<u64>,
    /// What remains to be scanned of long objects.
    remainders: Pile<SlotRun>,
    /// The target words of the marked weak objects.
    pub weak_targets: Pile<*mut u64>,
    pub marked_words: usize,
}

/// A young object is newer than the snapshot, and will be born marked if it survives.
#[inline(always)]
fn is_old(young: YoungRange, word: u64) -> bool {
    is_pointer(word) && !young.contains(word)
}

#[inline(always)]
fn prefetch(reference: u64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect but on the cache, and every x86-64 processor has it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address(reference).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = reference;
}

impl Marker {
    /// Marks until nothing is left, which returns `true`, or until `budget` slots have been seen.
    ///
    /// # Safety
    /// The world must be stopped, and every shaded reference must be to an allocated object.
    pub unsafe fn drain(&mut self, young: YoungRange, budget: &mut usize) -> bool {
        let mut left = *budget;
        while left > 0 {
            // SAFETY: the caller's promise; and all that a marked object refers to is allocated.
            let work = unsafe {
                if let Some(word) = self.shaded.pop() {
                    self.visit(young, word, left)
                } else if let Some(run) = self.remainders.pop() {
                    self.scan(young, run)
                } else {
                    break;
                }
            };
            left = left.saturating_sub(work.max(1));
        }
        *budget = left;
        self.shaded.is_empty() && self.remainders.is_empty()
    }

    /// Marks `word`, and goes on through pairs for about `budget` slots. Returns the work done.
    ///
    /// # Safety
    /// If `word` is a reference, it must be to an allocated object.
    #[inline(always)]
    unsafe fn visit(&mut self, young: YoungRange, mut word: u64, budget: usize) -> usize {
        let mut pair_words = 0;
        let mut work = 0;
        // SAFETY: `word` is allocated, as is whatever it refers to, and its header gives its size.
        unsafe {
            while is_old(young, word) {
                if let Some(header) = header_of(word) {
                    if old::mark(word, header.words()) {
                        self.marked_words += header.words();
                        let run = SlotRun::of(word, Some(header));
                        if header.is(Layout::Weak) {
                            self.weak_targets.push(run.end());
                        }
                        work = self.scan(young, run);
                    }
                    break;
                }
                if pair_words >= budget {
                    self.shaded.push(word);
                    break;
                }
                if !old::mark(word, 2) {
                    break;
                }
                pair_words += 2;
                // A list's element is finished before its tail is begun, so little waits.
                let [first, second] = address(word).cast::<[u64; 2]>().read();
                word = if is_old(young, first) {
                    self.shade(young, second);
                    first
                } else {
                    second
                };
            }
        }
        self.marked_words += pair_words;
        pair_words + work
    }

    /// Shades the first piece of `run`. Returns the work done.
    ///
    /// # Safety
    /// `run` must be in an allocated object.
    #[inline(always)]
    unsafe fn scan(&mut self, young: YoungRange, mut run: SlotRun) -> usize {
        if run.count > PIECE {
            let start = run.start.wrapping_add(PIECE);
            self.remainders.push(SlotRun { start, count: run.count - PIECE });
            run.count = PIECE;
        }
        for slot in run.slots().rev() {
            // SAFETY: the caller's promise.
            self.shade(young, unsafe { *slot });
        }
        run.count
    }

    #[inline(always)]
    fn shade(&mut self, young: YoungRange, word: u64) {
        if is_old(young, word) {
            prefetch(word);
            self.shaded.push(word);
        }
    }
}
