//! Memory straight from the system.

use std::ops::Range;

#[cfg(target_os = "linux")]
use memmap2::Advice;
use memmap2::{MmapOptions, MmapRaw};

use crate::OutOfMemory;

pub(super) const HUGE_PAGE_BYTES: usize = 2 << 20;

pub(crate) struct Mapping(MmapRaw);

impl Mapping {
    /// Reserves addresses. A page takes up memory only once it is touched.
    pub fn reserve(bytes: usize) -> Result<Mapping, OutOfMemory> {
        let map = MmapOptions::new().len(bytes).no_reserve_swap().map_anon();
        Ok(Mapping(map.map_err(|_| OutOfMemory)?.into()))
    }

    /// Memory that will all be touched, so the system should refuse more than it could ever supply.
    pub fn commit(bytes: usize) -> Result<Mapping, OutOfMemory> {
        let map = MmapOptions::new().len(bytes).map_anon().map_err(|_| OutOfMemory)?;
        Ok(Mapping(map.into()))
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    pub fn start(&self) -> usize {
        self.0.as_mut_ptr() as usize
    }

    /// Huge pages make marking cheaper, but the first touch of one can outlast a whole pause.
    pub fn use_huge_pages(&self, are_wanted: bool) {
        // Only advice: the heap works without it.
        #[cfg(target_os = "linux")]
        let _ = self.0.advise(if are_wanted { Advice::HugePage } else { Advice::NoHugePage });
        #[cfg(not(target_os = "linux"))]
        let _ = are_wanted;
    }

    /// Brings pages into memory.
    ///
    /// # Safety
    /// The addresses must be mapped, and their contents not needed.
    pub unsafe fn touch(addresses: Range<usize>) {
        for page in addresses.step_by(4096) {
            // SAFETY: the page is mapped, and nothing needs the byte that is overwritten.
            unsafe { (page as *mut u8).write_volatile(0) };
        }
    }

    /// Gives pages back to the system, but keeps their addresses.
    ///
    /// # Safety
    /// The contents of the range must not be needed again.
    pub unsafe fn release(&self, offset: usize, bytes: usize) {
        #[cfg(unix)]
        // SAFETY: nothing reads the range before writing it again. If the system declines, the
        // pages merely stay.
        let _ = unsafe {
            self.0.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, offset, bytes)
        };
        #[cfg(not(unix))]
        let _ = (offset, bytes);
    }
}
