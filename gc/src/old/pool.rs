//! Empty blocks, and the regions of memory that they are cut from.
//!
//! The first touch of a page costs more than filling it, in a virtual machine several times more,
//! so it is kept out of pauses. A brief thread makes whole regions ready, with huge pages. When
//! that is too slow, or the heap small, threads [warm](BlockPool::warm) a few blocks as they
//! allocate.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::thread::{self, JoinHandle};

use super::block::BLOCK_BYTES;
use super::mapping::{HUGE_PAGE_BYTES, Mapping};
use crate::OutOfMemory;
use crate::nursery::CHUNK_BYTES;

const REGION_BYTES: usize = 8 << 20;
/// A heap of this many regions has its next one made ready ahead of need.
const REGIONS_OF_A_BIG_HEAP: usize = 3;
/// Enough for the collections between the system's first refusal and the program's letting go.
const RESERVE_REGIONS: usize = 4;

/// The addresses of some blocks. The lowest are used first and the highest are given back first, so
/// that whole regions fall empty.
#[derive(Default)]
struct Blocks(BTreeSet<usize>);

impl Blocks {
    fn bytes(&self) -> usize {
        self.0.len() * BLOCK_BYTES
    }

    fn add(&mut self, run: Range<usize>) {
        self.0.extend(run.step_by(BLOCK_BYTES));
    }

    /// Takes `block` and as many of its neighbours as lie within the same aligned `span` of bytes.
    fn take_run(&mut self, block: usize, span: usize) -> Range<usize> {
        let mut run = block..block;
        while run.end / span == block / span && self.0.remove(&run.end) {
            run.end += BLOCK_BYTES;
        }
        while !run.start.is_multiple_of(span) && self.0.remove(&(run.start - BLOCK_BYTES)) {
            run.start -= BLOCK_BYTES;
        }
        run
    }
}

#[derive(Default)]
pub(super) struct BlockPool {
    /// By starting address.
    regions: BTreeMap<usize, Mapping>,
    /// Empty blocks whose pages are in memory.
    warm: Blocks,
    /// Empty blocks that take up no memory.
    cold: Blocks,
    /// The memory of dead huge objects, each with how many bytes of it are still ours.
    condemned: Vec<(Mapping, usize)>,
    next_region: Option<JoinHandle<Option<Mapping>>>,
    /// Untouched regions for when the system refuses one, since a minor collection cannot fail.
    reserve: Vec<Mapping>,
}

/// The addresses in `region` that are aligned to huge pages.
fn usable(region: &Mapping) -> Range<usize> {
    let first = region.start().next_multiple_of(HUGE_PAGE_BYTES);
    first..first + REGION_BYTES
}

fn cold_region() -> Result<Mapping, OutOfMemory> {
    let region = Mapping::reserve(REGION_BYTES + HUGE_PAGE_BYTES)?;
    region.use_huge_pages(false);
    Ok(region)
}

fn warm_region() -> Option<Mapping> {
    let region = Mapping::reserve(REGION_BYTES + HUGE_PAGE_BYTES).ok()?;
    region.use_huge_pages(true);
    // SAFETY: nobody else has the region yet.
    unsafe { Mapping::touch(usable(&region)) };
    // The pages that it has stay, but one that is given back must not return whole in a pause.
    region.use_huge_pages(false);
    Some(region)
}

impl BlockPool {
    /// The address of an unused, aligned block.
    pub fn take(&mut self) -> usize {
        self.look_ahead();
        loop {
            if let Some(block) = self.warm.0.pop_first().or_else(|| self.cold.0.pop_first()) {
                return block;
            }
            let region = cold_region().or_else(|error| self.reserve.pop().ok_or(error));
            self.add_cold(region.unwrap_or_else(|error| error.abort()));
        }
    }

    pub fn fill_reserve(&mut self) {
        let missing = RESERVE_REGIONS - self.reserve.len();
        self.reserve.extend((0..missing).map_while(|_| cold_region().ok()));
    }

    fn add_cold(&mut self, region: Mapping) {
        self.cold.add(usable(&region));
        self.regions.insert(region.start(), region);
    }

    /// Takes in the region that has been made ready, and has another made if it will soon be
    /// needed.
    fn look_ahead(&mut self) {
        let finished = self.next_region.take_if(|toucher| toucher.is_finished());
        if let Some(region) = finished.and_then(|toucher| toucher.join().ok()?) {
            self.warm.add(usable(&region));
            self.regions.insert(region.start(), region);
        }
        if self.regions.len() >= REGIONS_OF_A_BIG_HEAP
            && self.next_region.is_none()
            && self.warm.bytes() <= REGION_BYTES
            && self.cold.bytes() <= REGION_BYTES
        {
            let builder = thread::Builder::new().name("sleight-heap".into());
            self.next_region = builder.spawn(warm_region).ok();
        }
    }

    /// Brings as many blocks into memory as a chunk of the nursery could fill.
    pub fn warm(&mut self) {
        if self.cold.bytes() == 0
            && let Ok(region) = cold_region()
        {
            self.add_cold(region);
        }
        if let Some(&block) = self.cold.0.first() {
            let run = self.cold.take_run(block, CHUNK_BYTES);
            // SAFETY: the blocks are empty.
            unsafe { Mapping::touch(run.clone()) };
            self.warm.add(run);
        }
    }

    pub fn warm_bytes(&self) -> usize {
        self.warm.bytes()
    }

    pub fn spare_bytes(&self) -> usize {
        self.warm.bytes() + self.cold.bytes()
    }

    pub fn give_back(&mut self, block: usize) {
        self.warm.0.insert(block);
    }

    pub fn condemn(&mut self, mapping: Mapping) {
        let bytes = mapping.bytes();
        self.condemned.push((mapping, bytes));
    }

    /// Returns a little memory to the system, unless only `spare_bytes` of empty blocks are left.
    pub fn release_piece(&mut self, spare_bytes: usize) -> bool {
        self.release_condemned() || self.warm.bytes() > spare_bytes && self.release_blocks()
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

    fn release_blocks(&mut self) -> bool {
        let Some(&block) = self.warm.0.last() else { return false };
        let Some((&start, region)) = self.regions.range(..=block).next_back() else { return false };
        let run = self.warm.take_run(block, HUGE_PAGE_BYTES);
        // SAFETY: the blocks are empty, and are initialised afresh when they are next taken.
        unsafe { region.release(run.start - start, run.len()) };
        self.cold.add(run);
        let blocks = usable(region).step_by(BLOCK_BYTES);
        if self.cold.0.range(usable(region)).count() == blocks.len() {
            blocks.for_each(|block| _ = self.cold.0.remove(&block));
            self.regions.remove(&start);
        }
        true
    }
}

impl Drop for BlockPool {
    /// No thread outlives its heap.
    fn drop(&mut self) {
        self.next_region.take().map(JoinHandle::join);
    }
}
