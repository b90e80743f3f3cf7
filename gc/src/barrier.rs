//! Heap slots and the one write barrier, which keeps invariants 1 and 2.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use crate::Gc;
use crate::header::SlotRun;
use crate::mutator::Local;
use crate::word::{Brand, FORWARDED, Word, is_pointer};

/// A thread asks for a collection when it has logged this many slots or objects, which bounds the
/// pause.
const LOG_LIMIT: usize = 8 * 1024;
/// A slot that follows another is this much cheaper to visit than one on its own.
const SCATTER_COST: usize = 16;

/// A word inside an object. It is atomic, so a data race yields a stale value and nothing worse.
#[repr(transparent)]
pub struct Slot<'gc> {
    bits: AtomicU64,
    brand: Brand<'gc>,
}

impl<'gc> Slot<'gc> {
    #[inline(always)]
    pub fn get(&self) -> Word<'gc> {
        // SAFETY: whatever a live object refers to is live.
        unsafe { Word::from_bits(self.bits.load(Acquire)) }
    }

    #[inline(always)]
    pub fn set(&self, gc: Gc<'gc>, word: Word<'gc>) {
        let previous = self.bits.load(Relaxed);
        self.bits.store(word.bits(), Release);
        self.barrier(gc, previous, word.bits());
    }

    /// Stores `word` if the slot holds `expected`. Returns what it held.
    pub fn compare_and_swap(&self, gc: Gc<'gc>, expected: Word<'gc>, word: Word<'gc>) -> Word<'gc> {
        match self.bits.compare_exchange(expected.bits(), word.bits(), AcqRel, Acquire) {
            Ok(previous) => {
                self.barrier(gc, previous, word.bits());
                expected
            }
            // SAFETY: as for `get`.
            Err(found) => unsafe { Word::from_bits(found) },
        }
    }

    #[inline(always)]
    fn barrier(&self, gc: Gc<'gc>, previous: u64, stored: u64) {
        let slot = self.bits.as_ptr();
        debug_assert!(previous != FORWARDED, "invariant 3: a scope never sees a moved object");
        // Numbers are even, so storing one over another costs a single test.
        if (previous | stored) & 1 == 1 && !gc.local.young.contains(slot as u64) {
            gc.local.log_store(slot, previous, stored);
        }
    }
}

impl Local {
    #[inline(never)]
    fn log_store(&self, slot: *mut u64, previous: u64, stored: u64) {
        if is_pointer(previous) {
            if self.young.contains(previous) {
                // Whoever stored that has logged the slot already.
                return;
            }
            if self.heap.is_marking() {
                self.shade(previous);
            }
        }
        if self.young.holds(stored) {
            self.remember(SlotRun { start: slot, count: 1 });
        }
    }

    pub fn remember(&self, run: SlotRun) {
        debug_assert!(!self.young.contains(run.start as u64), "only old slots are remembered");
        let mut log = self.log.borrow_mut();
        match log.remembered.last_mut() {
            // Filling or copying a vector makes one entry.
            Some(last) if last.end() == run.start => last.count += run.count,
            _ => {
                log.remembered.push(run);
                log.remembered_cost += SCATTER_COST;
            }
        }
        log.remembered_cost += run.count;
        if log.remembered_cost >= LOG_LIMIT * SCATTER_COST {
            self.request_minor();
        }
    }

    /// Makes sure that the current cycle marks the old object `reference`.
    pub fn shade(&self, reference: u64) {
        debug_assert!(is_pointer(reference), "only references are shaded");
        let mut log = self.log.borrow_mut();
        if log.shaded.last() == Some(&reference) {
            return;
        }
        log.shaded.push(reference);
        if log.shaded.len() == LOG_LIMIT {
            self.request_slice();
        }
    }
}
