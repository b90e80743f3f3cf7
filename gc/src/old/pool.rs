//! Empty blocks, and the regions of memory that they are cut from.

use std::collections::BTreeMap;
use std::ops::Range;
use std::thread::{self, JoinHandle};

use super::block::BLOCK_BYTES;
use super::mapping::{HUGE_PAGE_BYTES, Mapping};

const REGION_BYTES: usize = 8 << 20;
/// A heap of this many regions has its next one made ready ahead of need.
const REGIONS_OF_A_BIG_HEAP: usize = 4;

#[derive(Default)]
pub(super) struct BlockPool {
    /// By starting address.
    regions: BTreeMap<usize, Mapping>,
    /// Empty blocks whose pages are still ours.
    resident: Vec<usize>,
    /// Empty blocks that take up no memory.
    released: Vec<usize>,
    /// The memory of dead huge objects, each with how many bytes of it are still ours.
    condemned: Vec<(Mapping, usize)>,
    /// The first touch of a huge page can take longer than a whole pause should, above all in a
    /// virtual machine, so a brief thread touches the next region meanwhile.
    next_region: Option<JoinHandle<Mapping>>,
}

/// The addresses in `region` that are aligned to huge pages.
fn usable(region: &Mapping) -> Range<usize> {
    let first = region.start().next_multiple_of(HUGE_PAGE_BYTES);
    first..first + REGION_BYTES
}

fn new_region(has_huge_pages: bool) -> Mapping {
    let region = Mapping::reserve(REGION_BYTES + HUGE_PAGE_BYTES);
    if has_huge_pages {
        region.prefer_huge_pages();
    }
    region
}

fn touched(region: Mapping) -> Mapping {
    for page in usable(&region).step_by(4096) {
        // SAFETY: the page is in the region, which nobody else has yet.
        unsafe { (page as *mut u8).write_volatile(0) };
    }
    region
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
        let ready = self.next_region.take_if(|toucher| toucher.is_finished());
        let (region, blocks) = match ready.and_then(|toucher| toucher.join().ok()) {
            Some(region) => (region, &mut self.resident),
            // The first region is left with small pages, so that a small heap stays small.
            None => (new_region(!self.regions.is_empty()), &mut self.released),
        };
        blocks.extend(usable(&region).step_by(BLOCK_BYTES).rev());
        self.regions.insert(region.start(), region);
        if self.regions.len() >= REGIONS_OF_A_BIG_HEAP && self.next_region.is_none() {
            let region = new_region(true);
            let builder = thread::Builder::new().name("sleight-heap".into());
            self.next_region = builder.spawn(|| touched(region)).ok();
        }
    }

    pub fn spare_bytes(&self) -> usize {
        (self.resident.len() + self.released.len()) * BLOCK_BYTES
    }

    pub fn give_back(&mut self, block: usize) {
        self.resident.push(block);
    }

    pub fn condemn(&mut self, mapping: Mapping) {
        let bytes = mapping.bytes();
        self.condemned.push((mapping, bytes));
    }

    /// Returns a little memory to the system, unless only `spare_bytes` of empty blocks are left.
    pub fn release_piece(&mut self, spare_bytes: usize) -> bool {
        self.release_condemned() || self.release_block(spare_bytes)
    }

    fn release_condemned(&mut self) -> bool {
        let Some((mapping, bytes)) = self.condemned.pop() else { return false };
        if bytes > HUGE_PAGE_BYTES {
            let rest = bytes - HUGE_PAGE_BYTES;
            // SAFETY: the object is dead.
            unsafe { mapping.release(rest, HUGE_PAGE_BYTES) };
            self.condemned.push((mapping, rest));
        }
        true
    }

    fn release_block(&mut self, spare_bytes: usize) -> bool {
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

impl Drop for BlockPool {
    /// No thread outlives its heap.
    fn drop(&mut self) {
        self.next_region.take().map(JoinHandle::join);
    }
}
