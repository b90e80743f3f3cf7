//! The blocks of one cell size. Allocation bumps through one run of free cells after another.

use super::block::{Block, reciprocal};
use super::pool::BlockPool;

/// Spaced so that rounding up wastes at most a fifth of a cell.
pub(super) const CLASS_WORDS: [usize; 27] = [
    2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160,
    192, 224, 256,
];
pub(super) const MAX_SMALL_WORDS: usize = CLASS_WORDS[CLASS_WORDS.len() - 1];

#[inline(always)]
pub(super) fn class_of(words: usize) -> usize {
    const TABLE: [u8; MAX_SMALL_WORDS + 1] = {
        let mut table = [0; MAX_SMALL_WORDS + 1];
        let mut words = 1;
        while words <= MAX_SMALL_WORDS {
            let class = table[words - 1];
            table[words] = class + (words > CLASS_WORDS[class as usize]) as u8;
            words += 1;
        }
        table
    };
    usize::from(TABLE[words])
}

/// The [`reciprocal`] of the cells that objects of this size are in.
#[inline(always)]
pub(super) fn reciprocal_of(words: usize) -> usize {
    const TABLE: [u32; CLASS_WORDS.len()] = {
        let mut table = [0; CLASS_WORDS.len()];
        let mut class = 0;
        while class < table.len() {
            table[class] = reciprocal(CLASS_WORDS[class] * 8) as u32;
            class += 1;
        }
        table
    };
    TABLE[class_of(words)] as usize
}

pub(super) struct SizeClass {
    /// The unused part of the claimed run, which lies in the `current` block.
    next: usize,
    end: usize,
    cell_bytes: usize,
    /// Blocks that may have free cells.
    open: Vec<Block>,
    full: Vec<Block>,
    unswept: Vec<Block>,
    /// The block of the last run, and the cell from which to look for another.
    current: Option<(Block, usize)>,
}

impl SizeClass {
    pub fn new(words: usize) -> Self {
        let (open, full, unswept) = Default::default();
        SizeClass { next: 0, end: 0, cell_bytes: words * 8, open, full, unswept, current: None }
    }

    #[inline(always)]
    pub fn bump(&mut self) -> Option<*mut u64> {
        let cell = self.next;
        (cell < self.end).then(|| {
            self.next = cell + self.cell_bytes;
            cell as *mut u64
        })
    }

    /// Claims another run and returns its size in bytes.
    pub fn take_run(&mut self, pool: &mut BlockPool, marked: bool) -> usize {
        loop {
            let (block, from) = self.current.take().unwrap_or_else(|| {
                // SAFETY: the pool gives an unused block, and outlives the size classes' use of it.
                let fresh = || unsafe { Block::initialise(pool.take(), self.cell_bytes) };
                (self.open.pop().unwrap_or_else(fresh), 0)
            });
            if let Some(run) = block.claim_run(from, marked) {
                self.current = Some((block, run.end));
                (self.next, self.end) =
                    (block.cell_address(run.start), block.cell_address(run.end));
                return self.end - self.next;
            }
            self.full.push(block);
        }
    }

    /// Frees the unused part of the run, whose marks suit one phase only. Returns its size in
    /// bytes.
    pub fn give_up_run(&mut self) -> usize {
        let Some((block, end)) = self.current.take() else { return 0 };
        let unused_bytes = self.end - self.next;
        block.unclaim(block.cell_at(self.next)..end);
        self.open.push(block);
        (self.next, self.end) = (0, 0);
        unused_bytes
    }

    pub fn begin_sweeping(&mut self) {
        debug_assert!(self.current.is_none());
        self.unswept.append(&mut self.full);
        self.unswept.append(&mut self.open);
    }

    /// Sweeps one block, if any is left. Returns the bytes freed.
    pub fn sweep_next(&mut self, pool: &mut BlockPool, poison: bool) -> Option<usize> {
        let block = self.unswept.pop()?;
        let swept = block.sweep(poison);
        match swept.live_cells {
            0 => pool.give_back(block.address()),
            live if live == block.capacity() => self.full.push(block),
            _ => self.open.push(block),
        }
        Some(swept.freed_bytes)
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        let listed = self.open.iter().chain(&self.full).chain(&self.unswept).copied();
        listed.chain(self.current.map(|(block, _)| block))
    }
}
