//! Marking the old generation, a bounded amount at a time.

use crate::chunked_stack::ChunkedStack;
use crate::header::{Layout, SlotRun, header_of};
use crate::nursery::YoungRange;
use crate::old;
use crate::word::{FORWARDED, PAIR_TAG, TAG_MASK, address, is_pointer};

/// A longer run of slots is scanned in pieces, so that no object makes a pause long.
const PIECE: usize = 64;
const QUEUE: usize = 8;
/// Promotion lays a list out side by side, so what lies this far after a pair is likely to be next.
const LOOK_AHEAD_BYTES: u64 = 512;

#[derive(Default)]
pub(crate) struct Marker {
    /// Words to mark, of any sort: looking at them is part of the budgeted work.
    pub shaded: ChunkedStack<u64>,
    /// What remains to be scanned of long objects.
    remainders: ChunkedStack<SlotRun>,
    /// The target words of the marked weak objects.
    pub weak_targets: ChunkedStack<*mut u64>,
    pub marked_words: usize,
}

/// A young object is newer than the snapshot, and will be born marked if it survives.
#[inline(always)]
fn is_old(young: YoungRange, word: u64) -> bool {
    is_pointer(word) && !young.contains(word)
}

#[inline(always)]
pub(crate) fn prefetch(reference: u64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect but on the cache, and every x86-64 processor has it.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address(reference).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = reference;
}

/// Asks the cache for the start of an object or a list.
///
/// # Safety
/// If `word` is a reference, it must be to an allocated object.
#[inline(always)]
unsafe fn fetch(young: YoungRange, word: u64) {
    if is_old(young, word) {
        prefetch(word);
        prefetch(word + 64);
        if word & TAG_MASK == PAIR_TAG {
            prefetch(word + 128);
            prefetch(word + 192);
            // SAFETY: `word` is an allocated old pair, so it lies in a block that has a bitmap.
            prefetch(unsafe { old::pair_mark(word) }.0 as u64);
        }
    }
}

impl Marker {
    /// Marks until nothing is left, which returns `true`, or until `budget` slots have been seen.
    ///
    /// # Safety
    /// The world must be stopped, and every shaded reference must be to an allocated object.
    pub unsafe fn drain(&mut self, young: YoungRange, budget: &mut usize) -> bool {
        let mut left = *budget;
        // Marking waits on memory, so each word spends a while in this queue as the cache fetches
        // it.
        let mut queue = [0; QUEUE];
        let (mut front, mut back) = (0, 0);
        while left > 0 {
            // SAFETY: the world is stopped, what was shaded is allocated, and so is all that a
            // marked object refers to (invariant 2).
            let work = unsafe {
                if back - front < QUEUE
                    && let Some(word) = self.shaded.pop()
                {
                    fetch(young, word);
                    queue[back % QUEUE] = word;
                    back += 1;
                    continue;
                }
                if front < back {
                    front += 1;
                    self.visit(young, queue[(front - 1) % QUEUE], left)
                } else if let Some(run) = self.remainders.pop() {
                    self.scan(young, run)
                } else {
                    break;
                }
            };
            left = left.saturating_sub(work.max(1));
        }
        self.shaded.extend((front..back).rev().map(|place| queue[place % QUEUE]));
        *budget = left;
        self.shaded.is_empty() && self.remainders.is_empty()
    }

    /// Marks `word`, and goes on through pairs for about `budget` slots. Returns the work done.
    ///
    /// # Safety
    /// If `word` is a reference, it must be to an allocated object.
    #[inline(always)]
    unsafe fn visit(&mut self, young: YoungRange, word: u64, budget: usize) -> usize {
        if !is_old(young, word) {
            return 0;
        }
        // SAFETY: `word` is allocated and old, and its header gives its size.
        unsafe {
            let Some(header) = header_of(word) else {
                return self.visit_pairs(young, word, budget);
            };
            debug_assert!(header.0 != FORWARDED, "invariant 3: an old object never moves");
            if !old::mark(word, header.words()) {
                return 0;
            }
            self.marked_words += header.words();
            let run = SlotRun::of(word, Some(header));
            if header.is(Layout::Weak) {
                self.weak_targets.push(run.end());
            }
            self.scan(young, run)
        }
    }

    /// # Safety
    /// `pair` must be an allocated old pair.
    #[inline(always)]
    unsafe fn visit_pairs(&mut self, young: YoungRange, mut pair: u64, budget: usize) -> usize {
        let mut work = 0;
        // SAFETY: each `pair` is allocated and old, and no other thread is looking at marks.
        unsafe {
            // Neighbours share a word of marks, which is kept in a register meanwhile.
            let mut home = old::pair_mark(pair).0;
            let mut marks = *home;
            loop {
                let (place, bit) = old::pair_mark(pair);
                if place != home {
                    *home = marks;
                    (home, marks) = (place, *place);
                }
                if marks & bit != 0 {
                    break;
                }
                marks |= bit;
                work += 2;
                prefetch(pair + LOOK_AHEAD_BYTES);
                // A list's element is finished before its tail is begun, so little waits.
                let [first, second] = address(pair).cast::<[u64; 2]>().read();
                let mut next = second;
                if is_old(young, first) {
                    self.shade(young, second);
                    next = first;
                }
                if next & TAG_MASK != PAIR_TAG || young.contains(next) || work >= budget {
                    self.shade(young, next);
                    break;
                }
                pair = next;
            }
            *home = marks;
        }
        self.marked_words += work;
        work
    }

    #[inline(always)]
    fn shade(&mut self, young: YoungRange, word: u64) {
        if is_old(young, word) {
            self.shaded.push(word);
        }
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
            prefetch(start.wrapping_add(PIECE) as u64);
            // Long objects are often all numbers, which are even, and this test is vectorised.
            // SAFETY: the run is inside an allocated object, which no thread is changing.
            if run.slots().fold(0, |bits, slot| bits | unsafe { *slot }) & 1 == 0 {
                return PIECE;
            }
        }
        for slot in run.slots().rev() {
            // SAFETY: the slot is inside an allocated object, which no thread is changing.
            self.shade(young, unsafe { *slot });
        }
        run.count
    }
}
