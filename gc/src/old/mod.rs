//! The old generation, which never moves: blocks of equal cells, and large objects on their own.

mod block;
mod large;
mod mapping;
mod pool;
mod size_class;

use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashSet;

use self::block::{BLOCK_BYTES, Block};
pub(crate) use self::large::{Contents, Large};
use self::mapping::HUGE_PAGE_BYTES;
pub(crate) use self::mapping::Mapping;
use self::pool::BlockPool;
use self::size_class::{CLASS_WORDS, MAX_SMALL_WORDS, SizeClass, class_of, reciprocal_of};
use crate::OutOfMemory;
use crate::chunked_stack::ChunkedStack;
use crate::header::header_of;
use crate::word::address;

/// What sweeping a block or a large object, and returning memory to the system, count as in a
/// budget whose unit is marking one slot.
const SWEEP_COST: usize = 128;
const RELEASE_COST: usize = 4096;
const MAX_EXPECTED_BYTES: usize = 4 << 20;

/// Marks an object of `words` words. Returns whether it was unmarked.
///
/// # Safety
/// `reference` must be an allocated old object of that size, and the world must be stopped.
#[inline(always)]
pub(crate) unsafe fn mark(reference: u64, words: usize) -> bool {
    let object = address(reference);
    if words > MAX_SMALL_WORDS {
        // SAFETY: the size decides where an object is allocated.
        return unsafe { large::mark(object) };
    }
    // SAFETY: as above.
    let block = unsafe { Block::around(object) };
    let (marks, bit) = block.mark_of(object, reciprocal_of(words));
    let before = marks.load(Relaxed);
    marks.store(before | bit, Relaxed);
    before & bit == 0
}

/// The word of marks that has `pair`'s, and its bit.
///
/// # Safety
/// `pair` must be an allocated old pair.
#[inline(always)]
pub(crate) unsafe fn pair_mark(pair: u64) -> (*mut u64, u64) {
    // SAFETY: a pair is in a block.
    let block = unsafe { Block::around(address(pair)) };
    let (marks, bit) = block.mark_of(address(pair), reciprocal_of(2));
    (marks.as_ptr(), bit)
}

/// # Safety
/// `reference` must be an allocated old object.
#[inline]
pub(crate) unsafe fn is_marked(reference: u64) -> bool {
    let object = address(reference);
    // SAFETY: the size decides where an object is allocated.
    unsafe {
        match header_of(reference) {
            Some(header) if header.words() > MAX_SMALL_WORDS => large::is_marked(object),
            _ => Block::around(object).is_marked(object),
        }
    }
}

pub(crate) struct OldSpace {
    classes: [SizeClass; CLASS_WORDS.len()],
    pool: BlockPool,
    large: ChunkedStack<Large>,
    unswept_large: ChunkedStack<Large>,
    /// Whether new objects are born marked.
    marking: bool,
    poison: bool,
    /// Running totals, which may wrap.
    allocated_bytes: usize,
    freed_bytes: usize,
    /// The largest object made since marking began.
    largest_new_bytes: usize,
    /// How much the next minor collection is expected to promote.
    expected_bytes: usize,
}

impl OldSpace {
    pub fn new(poison: bool) -> Self {
        OldSpace {
            classes: CLASS_WORDS.map(SizeClass::new),
            pool: BlockPool::default(),
            large: ChunkedStack::default(),
            unswept_large: ChunkedStack::default(),
            marking: false,
            poison,
            allocated_bytes: 0,
            freed_bytes: 0,
            largest_new_bytes: 0,
            expected_bytes: 0,
        }
    }

    pub fn allocated_bytes(&self) -> usize {
        self.allocated_bytes
    }

    pub fn held_bytes(&self) -> usize {
        self.allocated_bytes.wrapping_sub(self.freed_bytes)
    }

    pub fn largest_new_bytes(&self) -> usize {
        self.largest_new_bytes
    }

    /// Notes what a minor collection has promoted, as a guide to the next.
    pub fn note_promoted(&mut self, bytes: usize) {
        // Blocks are claimed whole, so a few of them say nothing about the future.
        self.expected_bytes =
            if bytes > 4 * BLOCK_BYTES { bytes.min(MAX_EXPECTED_BYTES) } else { 0 };
    }

    pub fn wants_pages(&self) -> bool {
        self.pool.warm_bytes() < self.expected_bytes
    }

    /// Makes sure of some addresses while the system still has them, unless the heap is tiny.
    pub fn fill_reserve(&mut self) {
        if self.held_bytes() >= HUGE_PAGE_BYTES {
            self.pool.fill_reserve();
        }
    }

    pub fn warm(&mut self) {
        self.pool.warm();
    }

    pub fn warm_bytes(&self) -> usize {
        self.pool.warm_bytes()
    }

    /// Mapped for blocks, and in none that is in use.
    pub fn spare_bytes(&self) -> usize {
        self.pool.spare_bytes()
    }

    #[inline(always)]
    pub fn allocate(&mut self, words: usize) -> *mut u64 {
        self.try_allocate(words).unwrap_or_else(|error| error.abort())
    }

    #[inline(always)]
    pub fn try_allocate(&mut self, words: usize) -> Result<*mut u64, OutOfMemory> {
        if words > MAX_SMALL_WORDS {
            return self.allocate_large(words);
        }
        let class = class_of(words);
        loop {
            if let Some(cell) = self.classes[class].bump() {
                return Ok(cell);
            }
            self.refill(class);
        }
    }

    #[inline(never)]
    fn refill(&mut self, class: usize) {
        let bytes = self.classes[class].take_run(&mut self.pool, self.marking);
        self.allocated_bytes = self.allocated_bytes.wrapping_add(bytes);
    }

    #[inline(never)]
    fn allocate_large(&mut self, words: usize) -> Result<*mut u64, OutOfMemory> {
        Ok(self.adopt(Large::new(words, Contents::Unwritten)?))
    }

    pub fn adopt(&mut self, large: Large) -> *mut u64 {
        let object = large.object();
        large.set_mark(self.marking);
        self.largest_new_bytes = self.largest_new_bytes.max(large.bytes());
        self.allocated_bytes = self.allocated_bytes.wrapping_add(large.bytes());
        self.large.push(large);
        object
    }

    fn give_up_runs(&mut self) {
        let unused: usize = self.classes.iter_mut().map(SizeClass::give_up_run).sum();
        self.freed_bytes = self.freed_bytes.wrapping_add(unused);
    }

    pub fn begin_marking(&mut self) {
        self.give_up_runs();
        self.marking = true;
        self.largest_new_bytes = 0;
    }

    pub fn begin_sweeping(&mut self) {
        self.give_up_runs();
        self.marking = false;
        self.classes.iter_mut().for_each(SizeClass::begin_sweeping);
        std::mem::swap(&mut self.unswept_large, &mut self.large);
    }

    /// Frees the unmarked, then returns to the system the empty blocks that a heap of
    /// `expected_bytes` would not need. Returns whether that is finished.
    pub fn sweep(&mut self, budget: &mut usize, expected_bytes: usize) -> bool {
        while *budget > 0 {
            let cost = if let Some(freed) = self.sweep_next() {
                self.freed_bytes = self.freed_bytes.wrapping_add(freed);
                SWEEP_COST + freed.min(HUGE_PAGE_BYTES) / BLOCK_BYTES * SWEEP_COST
            } else if self.pool.release_piece(expected_bytes.saturating_sub(self.held_bytes())) {
                RELEASE_COST
            } else {
                return true;
            };
            *budget = budget.saturating_sub(cost);
        }
        false
    }

    /// Sweeps one large object or block. Returns the bytes freed.
    fn sweep_next(&mut self) -> Option<usize> {
        let Some(large) = self.unswept_large.pop() else {
            let (pool, poison) = (&mut self.pool, self.poison);
            return self.classes.iter_mut().find_map(|class| class.sweep_next(pool, poison));
        };
        if large.take_mark() {
            self.large.push(large);
            return Some(0);
        }
        let bytes = large.bytes();
        if let Some(mapping) = large.free() {
            self.pool.condemn(mapping);
        }
        Some(bytes)
    }

    pub fn census(&self) -> Census {
        let large = self.large.iter().chain(self.unswept_large.iter());
        Census {
            blocks: self.classes.iter().flat_map(SizeClass::blocks).map(Block::address).collect(),
            large: large.map(|large| large.object() as usize).collect(),
        }
    }
}

/// Tells the verifier whether an address that it cannot trust is an object.
pub(crate) struct Census {
    blocks: HashSet<usize>,
    large: HashSet<usize>,
}

impl Census {
    pub fn is_allocated(&self, object: *mut u64) -> bool {
        if !self.blocks.contains(&(object as usize & !(BLOCK_BYTES - 1))) {
            return self.large.contains(&(object as usize));
        }
        // SAFETY: the address is inside a block that is in use.
        unsafe { Block::around(object) }.is_allocated(object)
    }
}
