//! The minor collection, which moves every survivor of the nursery to the old generation.

use std::ptr;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::header::{Header, Layout};
use crate::mark::prefetch;
use crate::mutator::Log;
use crate::nursery::YoungRange;
use crate::old::OldSpace;
use crate::word::{FORWARDED, PAIR_TAG, TAG_MASK, address, is_pointer};

/// Remembered slots are scattered, so the cache is asked for each this many entries early.
const LOOK_AHEAD: usize = 8;

pub(crate) struct Promoter<'a> {
    young: YoungRange,
    old: &'a mut OldSpace,
    /// Slots of the old generation that still point into the nursery.
    pending: Vec<*mut u64>,
}

impl<'a> Promoter<'a> {
    /// # Safety
    /// The world must stay stopped while this exists, and the words and logs that it is given
    /// must be this heap's.
    pub unsafe fn new(young: YoungRange, old: &'a mut OldSpace) -> Self {
        Promoter { young, old, pending: Vec::new() }
    }

    #[inline(always)]
    pub fn update(&mut self, word: &mut u64) {
        if self.young.holds(*word) {
            *word = self.promote(*word);
        }
    }

    /// Grows by about as much as is promoted.
    pub fn old_bytes(&self) -> usize {
        self.old.allocated_bytes()
    }

    pub fn update_log(&mut self, log: &mut Log) {
        for (index, run) in log.remembered.iter().enumerate() {
            if let Some(later) = log.remembered.get(index + LOOK_AHEAD) {
                prefetch(later.start as u64);
            }
            for slot in run.slots() {
                // SAFETY: the slot is in a live old object, and no thread is using it.
                if self.young.holds(unsafe { *slot }) {
                    self.pending.push(slot);
                    self.finish();
                }
            }
        }
        log.remembered.clear();
        log.remembered_cost = 0;
        log.roots.retain(|cell| Arc::strong_count(cell) > 1);
        for cell in &log.roots {
            let mut word = cell.load(Relaxed);
            self.update(&mut word);
            cell.store(word, Relaxed);
        }
        log.watched.iter_mut().flatten().for_each(|word| self.update(word));
    }

    /// Moves all that the moved objects refer to.
    #[inline(never)]
    pub fn finish(&mut self) {
        while let Some(slot) = self.pending.pop() {
            // SAFETY: the slot is in a live old object that no thread is using, and holds a young
            // reference. Nothing else changes it while it is pending.
            unsafe { *slot = self.promote(*slot) };
        }
    }

    /// The new address of the young object `reference`.
    #[inline(always)]
    fn promote(&mut self, reference: u64) -> u64 {
        let from = address(reference);
        let tag = reference & TAG_MASK;
        debug_assert!(self.young.holds(reference), "only young objects move");
        // SAFETY: a young object is intact or forwarded, and is at least two words either way.
        // The copy has the size that the header announces. No foreign object is young.
        unsafe {
            let first = *from;
            if first == FORWARDED {
                return *from.add(1);
            }
            if tag == PAIR_TAG {
                return self.promote_list(from);
            }
            let header = Header(first);
            debug_assert!(!header.is(Layout::Foreign), "a foreign object is born old");
            let to = self.old.allocate(header.words());
            // A weak target survives a minor collection, so its word counts as one more slot.
            let count = header.slot_count() + usize::from(header.is(Layout::Weak));
            if count == 0 {
                ptr::copy_nonoverlapping(from, to, header.words());
            } else {
                *to = first;
                // Young references are noted in passing, last first, so the first is followed
                // first.
                for index in (1..=count).rev() {
                    let word = *from.add(index);
                    *to.add(index) = word;
                    if self.young.holds(word) {
                        self.pending.push(to.add(index));
                    }
                }
            }
            forward(from, to as u64 + tag)
        }
    }

    /// Moves a pair and the young pairs that follow it, so that a list ends up side by side.
    ///
    /// # Safety
    /// `from` must be a young pair that has not been forwarded.
    #[inline(always)]
    unsafe fn promote_list(&mut self, mut from: *mut u64) -> u64 {
        let mut head = 0;
        let mut link: *mut u64 = &raw mut head;
        // SAFETY: each `from` is an intact young pair, and each `to` is two fresh words.
        unsafe {
            loop {
                let to = self.old.allocate(2);
                let [first, second] = from.cast::<[u64; 2]>().read();
                to.cast::<[u64; 2]>().write([first, second]);
                *link = forward(from, to as u64 + PAIR_TAG);
                link = to.add(1);
                if self.young.holds(first) {
                    self.pending.push(to);
                }
                if !self.young.holds(second) {
                    break;
                }
                from = address(second);
                if second & TAG_MASK != PAIR_TAG || *from == FORWARDED {
                    self.pending.push(link);
                    break;
                }
            }
        }
        head
    }
}

/// # Safety
/// `from` must be a young object that has been copied to `to`.
#[inline(always)]
unsafe fn forward(from: *mut u64, to: u64) -> u64 {
    debug_assert!(is_pointer(to), "a forwarded object leads to its copy");
    // SAFETY: every object has two words.
    unsafe { from.cast::<[u64; 2]>().write([FORWARDED, to]) };
    to
}
