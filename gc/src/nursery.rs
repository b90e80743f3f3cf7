//! The young generation: one range of addresses, lent to threads a chunk at a time.
//!
//! One range makes "is this young?" a subtraction and a comparison, whichever thread allocated it,
//! and lending by the chunk means that an idle thread holds no memory.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::old::Mapping;
use crate::word::is_pointer;

pub(crate) const CHUNK_BYTES: usize = 128 << 10;
/// Larger objects are born old, so that a chunk is never mostly waste and no copy is long.
pub(crate) const MAX_YOUNG_WORDS: usize = CHUNK_BYTES / 4 / 8;
/// Address space only: pages are touched as chunks are lent.
pub(crate) const RESERVED_BYTES: usize = 128 << 20;
/// Pages past this many bytes go back to the system after each minor collection.
const RESIDENT_BYTES: usize = 32 << 20;

#[derive(Clone, Copy)]
pub(crate) struct YoungRange {
    start: u64,
}

impl YoungRange {
    /// Whether an address, tagged or not, is in the nursery.
    #[inline(always)]
    pub fn contains(self, address: u64) -> bool {
        address.wrapping_sub(self.start) < RESERVED_BYTES as u64
    }

    /// Whether `contains` is true of any of `words`. With no comparison or branch, it is
    /// vectorised.
    #[inline]
    pub fn contains_any(self, words: &[u64]) -> bool {
        const { assert!(RESERVED_BYTES.is_power_of_two()) };
        let sign_if_inside =
            |word: u64| (word.wrapping_sub(self.start) / RESERVED_BYTES as u64).wrapping_sub(1);
        (words.iter().fold(0, |signs, &word| signs | sign_if_inside(word)) as i64) < 0
    }

    /// Whether any word is a reference into the nursery.
    #[inline(always)]
    pub fn holds(self, bits: u64) -> bool {
        self.contains(bits) && is_pointer(bits)
    }
}

pub(crate) struct Nursery {
    memory: Mapping,
    lent_bytes: AtomicUsize,
    /// What a thread may allocate before it asks for a minor collection, and the most that may be.
    budget: AtomicUsize,
    max_budget: usize,
}

impl Nursery {
    pub fn new(max_budget: usize) -> Self {
        let memory = Mapping::reserve(RESERVED_BYTES).unwrap_or_else(|error| error.abort());
        Nursery { memory, lent_bytes: AtomicUsize::new(0), budget: max_budget.into(), max_budget }
    }

    pub fn budget(&self) -> usize {
        self.budget.load(Relaxed)
    }

    /// While nearly everything survives, waiting longer saves no copying and only lengthens the
    /// pause.
    pub fn adapt_budget(&self, used_bytes: usize, promoted_bytes: usize) {
        let is_futile = promoted_bytes > used_bytes - used_bytes / 8;
        let budget = if is_futile { self.budget() / 2 } else { self.max_budget };
        self.budget.store(budget.max(self.max_budget / 4), Relaxed);
    }

    pub fn range(&self) -> YoungRange {
        YoungRange { start: self.memory.start() as u64 }
    }

    /// The address of a chunk that nobody else has.
    pub fn lend_chunk(&self) -> Option<usize> {
        let grow = |lent: usize| (lent < RESERVED_BYTES).then_some(lent + CHUNK_BYTES);
        let offset = self.lent_bytes.fetch_update(Relaxed, Relaxed, grow).ok()?;
        Some(self.memory.start() + offset)
    }

    /// The addresses of all the chunks that are lent.
    pub fn lent(&self) -> Range<usize> {
        self.memory.start()..self.memory.start() + self.lent_bytes.load(Relaxed)
    }

    /// Whether many threads, each within its own budget, have together used enough to collect.
    pub fn is_crowded(&self) -> bool {
        self.lent_bytes.load(Relaxed) >= RESIDENT_BYTES / 2
    }

    /// Takes every chunk back.
    ///
    /// # Safety
    /// Nothing may refer to a young object or allocate from a lent chunk any more.
    pub unsafe fn reset(&self) {
        let lent = self.lent_bytes.swap(0, Relaxed);
        if lent > RESIDENT_BYTES {
            // SAFETY: nothing refers to the nursery, so its contents are not needed again.
            unsafe { self.memory.release(RESIDENT_BYTES, lent - RESIDENT_BYTES) };
        }
    }
}
