//! An aligned block of equal cells, with one bit for each cell in each of two bitmaps.
//!
//! Sweeping copies `marked` over `used` and never touches a cell, so it costs almost nothing.

use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::verify::POISON;

pub(super) const BLOCK_BYTES: usize = 64 << 10;
const BITMAP_WORDS: usize = BLOCK_BYTES / 16 / 64;
const FIRST_CELL: usize = size_of::<Head>().next_multiple_of(64);

/// Only the holder of the collector's lock writes; atomics let other threads read marks meanwhile.
struct Bitmap([AtomicU64; BITMAP_WORDS]);

impl Bitmap {
    #[inline(always)]
    fn word(&self, cell: usize) -> &AtomicU64 {
        &self.0[cell / 64 % BITMAP_WORDS]
    }

    #[inline(always)]
    fn get(&self, cell: usize) -> bool {
        self.word(cell).load(Relaxed) >> (cell % 64) & 1 == 1
    }

    fn fill(&self, cells: Range<usize>, value: bool) {
        let mut cell = cells.start;
        while cell < cells.end {
            let count = (64 - cell % 64).min(cells.end - cell);
            let mask = u64::MAX >> (64 - count) << (cell % 64);
            let bits = self.word(cell).load(Relaxed);
            self.word(cell).store(if value { bits | mask } else { bits & !mask }, Relaxed);
            cell += count;
        }
    }

    /// The first of `cells` whose bit is `value`, or their end.
    fn find(&self, cells: Range<usize>, value: bool) -> usize {
        let mut cell = cells.start;
        while cell < cells.end {
            let bits = self.word(cell).load(Relaxed);
            let matches = (if value { bits } else { !bits }) >> (cell % 64);
            if matches != 0 {
                return (cell + matches.trailing_zeros() as usize).min(cells.end);
            }
            cell = (cell + 1).next_multiple_of(64);
        }
        cells.end
    }
}

/// Finds a cell's number without dividing.
pub(super) const fn reciprocal(cell_bytes: usize) -> usize {
    (1usize << 32).div_ceil(cell_bytes)
}

#[repr(C)]
struct Head {
    cell_bytes: usize,
    reciprocal: usize,
    marked: Bitmap,
    used: Bitmap,
}

#[derive(Clone, Copy)]
pub(super) struct Block(NonNull<Head>);

/// The cells of a block before and after a sweep.
pub(super) struct Swept {
    pub freed_bytes: usize,
    pub live_cells: usize,
}

impl Block {
    /// # Safety
    /// `address` must be an unused block, and stay mapped while the result is used.
    pub unsafe fn initialise(address: usize, cell_bytes: usize) -> Block {
        let empty = || Bitmap([const { AtomicU64::new(0) }; BITMAP_WORDS]);
        let reciprocal = reciprocal(cell_bytes);
        // SAFETY: the block is mapped and unused, so its head may be overwritten.
        unsafe {
            let block = Block::around(address as *mut u64);
            block.0.write(Head { cell_bytes, reciprocal, marked: empty(), used: empty() });
            block
        }
    }

    /// # Safety
    /// `object` must lie in a block.
    #[inline(always)]
    pub unsafe fn around(object: *mut u64) -> Block {
        // SAFETY: no block is at address zero.
        Block(unsafe {
            NonNull::new_unchecked((object as usize & !(BLOCK_BYTES - 1)) as *mut Head)
        })
    }

    #[inline(always)]
    fn head(&self) -> &Head {
        // SAFETY: the constructors' promises.
        unsafe { self.0.as_ref() }
    }

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0.as_ptr() as usize
    }

    pub fn capacity(self) -> usize {
        (BLOCK_BYTES - FIRST_CELL) / self.head().cell_bytes
    }

    pub fn cell_address(self, cell: usize) -> usize {
        self.address() + FIRST_CELL + cell * self.head().cell_bytes
    }

    #[inline(always)]
    pub fn cell_at(self, address: usize) -> usize {
        self.cell_by(address, self.head().reciprocal)
    }

    #[inline(always)]
    fn cell_by(self, address: usize, reciprocal: usize) -> usize {
        ((address - self.address() - FIRST_CELL) * reciprocal) >> 32
    }

    /// The word of marks that has `object`'s, and its bit. Given the `reciprocal`, this reads
    /// nothing.
    #[inline(always)]
    pub fn mark_of(&self, object: *mut u64, reciprocal: usize) -> (&AtomicU64, u64) {
        let cell = self.cell_by(object as usize, reciprocal);
        (self.head().marked.word(cell), 1 << (cell % 64))
    }

    #[inline]
    pub fn is_marked(self, object: *mut u64) -> bool {
        self.head().marked.get(self.cell_at(object as usize))
    }

    pub fn is_allocated(self, object: *mut u64) -> bool {
        let address = object as usize;
        address >= self.cell_address(0)
            && self.cell_address(self.cell_at(address)) == address
            && self.head().used.get(self.cell_at(address))
    }

    /// Claims the first run of free cells at or after `from`.
    pub fn claim_run(self, from: usize, marked: bool) -> Option<Range<usize>> {
        let (head, capacity) = (self.head(), self.capacity());
        let start = head.used.find(from..capacity, false);
        let run = start..head.used.find(start..capacity, true);
        head.used.fill(run.clone(), true);
        if marked {
            head.marked.fill(run.clone(), true);
        }
        (!run.is_empty()).then_some(run)
    }

    pub fn unclaim(self, cells: Range<usize>) {
        self.head().used.fill(cells.clone(), false);
        self.head().marked.fill(cells, false);
    }

    /// Frees the unmarked cells and clears the marks.
    pub fn sweep(self, poison: bool) -> Swept {
        let head = self.head();
        let (mut freed_cells, mut live_cells) = (0, 0);
        for (index, (used, marked)) in head.used.0.iter().zip(&head.marked.0).enumerate() {
            let live = marked.load(Relaxed);
            let mut dead = used.load(Relaxed) & !live;
            freed_cells += dead.count_ones() as usize;
            live_cells += live.count_ones() as usize;
            used.store(live, Relaxed);
            marked.store(0, Relaxed);
            while poison && dead != 0 {
                let cell = self.cell_address(index * 64 + dead.trailing_zeros() as usize);
                // SAFETY: the cell is in this block, and nothing refers to it.
                unsafe { (cell as *mut u8).write_bytes(POISON, head.cell_bytes) };
                dead &= dead - 1;
            }
        }
        Swept { freed_bytes: freed_cells * head.cell_bytes, live_cells }
    }
}
