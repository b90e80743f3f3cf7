//! Empty blocks, and the regions of memory that they are cut from.

use std::collections::BTreeMap;

use super::Mapping;
use super::block::BLOCK_BYTES;

const REGION_BYTES: usize = 8 << 20;
const HUGE_PAGE_BYTES: usize = 2 << 20;

#[derive(Default)]
pub(super) struct BlockPool {
    /// By starting address.
    regions: BTreeMap<usize, Mapping>,
    /// Empty blocks whose pages are still ours.
    resident: Vec<usize>,
    /// Empty blocks that take up no memory.
    released: Vec<usize>,
}

impl BlockPool {
    /// The address of an unused, aligned block.
    pub fn take(&mut self) -> usize {
        loop {
            if let Some(block) = self.resident.pop().or_else(|| self.released.pop()) {
                return block;
            }
            self.add_region();
        }
    }

    fn add_region(&mut self) {
        let region = Mapping::new(REGION_BYTES + HUGE_PAGE_BYTES);
        // The first region is left with small pages, so that a small heap stays small.
        if !self.regions.is_empty() {
            region.prefer_huge_pages();
        }
        let first = region.start().next_multiple_of(HUGE_PAGE_BYTES);
        self.released.extend((first..first + REGION_BYTES).step_by(BLOCK_BYTES).rev());
        self.regions.insert(region.start(), region);
    }

    pub fn give_back(&mut self, block: usize) {
        self.resident.push(block);
    }

    /// Returns one block to the system, unless no more than `spare_bytes` are resident.
    pub fn release_one(&mut self, spare_bytes: usize) -> bool {
        let is_excess = self.resident.len() * BLOCK_BYTES > spare_bytes;
        let Some(block) = self.resident.pop_if(|_| is_excess) else { return false };
        if let Some((start, region)) = self.regions.range(..=block).next_back() {
            // SAFETY: the block is empty, and is initialised afresh when it is next taken.
            unsafe { region.release(block - start, BLOCK_BYTES) };
        }
        self.released.push(block);
        true
    }
}
