//! Marking the old generation, a bounded amount at a time.

use crate::header::{Layout, SlotRun, header_of};
use crate::nursery::YoungRange;
use crate::old;
use crate::word::is_pointer;

/// A longer run of slots is scanned in pieces, so that no object makes a pause long.
const PIECE: usize = 256;

#[derive(Default)]
pub(crate) struct Marker {
    /// Words to mark, of any sort: looking at them is part of the budgeted work.
    pub shaded: Vec<u64>,
    /// Slots of marked objects that have not been looked at.
    grey: Vec<SlotRun>,
    /// The target words of the marked weak objects.
    pub weak_targets: Vec<*mut u64>,
    pub marked_words: usize,
}

impl Marker {
    /// Marks until nothing is left, which returns `true`, or until `budget` slots have been seen.
    ///
    /// # Safety
    /// The world must be stopped, and every shaded reference must be to an allocated object.
    pub unsafe fn drain(&mut self, young: YoungRange, budget: &mut usize) -> bool {
        let mut left = *budget;
        while left > 0 {
            if let Some(mut run) = self.grey.pop() {
                if run.count > PIECE {
                    let rest =
                        SlotRun { start: run.start.wrapping_add(PIECE), count: run.count - PIECE };
                    self.grey.push(rest);
                    run.count = PIECE;
                }
                left = left.saturating_sub(run.count);
                // Backwards, so that a list's element is finished before its tail is begun.
                for slot in run.slots().rev() {
                    // SAFETY: the slot is in a marked object, so it and its target are allocated.
                    unsafe { self.visit(young, *slot) };
                }
            } else if let Some(word) = self.shaded.pop() {
                left -= 1;
                // SAFETY: the caller's promise.
                unsafe { self.visit(young, word) };
            } else {
                break;
            }
        }
        *budget = left;
        self.grey.is_empty() && self.shaded.is_empty()
    }

    /// # Safety
    /// If `word` is a reference, it must be to an allocated object.
    #[inline(always)]
    unsafe fn visit(&mut self, young: YoungRange, word: u64) {
        // A young object is newer than the snapshot, and will be born marked if it survives.
        if !is_pointer(word) || young.contains(word) {
            return;
        }
        // SAFETY: the caller's promise.
        let header = unsafe { header_of(word) };
        let words = header.map_or(2, |header| header.words());
        // SAFETY: the object is old and of that size.
        if !unsafe { old::mark(word, words) } {
            return;
        }
        self.marked_words += words;
        let run = SlotRun::of(word, header);
        if run.count > 0 {
            self.grey.push(run);
        }
        if header.is_some_and(|header| header.is(Layout::Weak)) {
            self.weak_targets.push(run.end());
        }
    }
}
