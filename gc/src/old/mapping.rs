//! Memory straight from the system.

use memmap2::{MmapOptions, MmapRaw};

use crate::OutOfMemory;

pub(super) const HUGE_PAGE_BYTES: usize = 2 << 20;

pub(crate) struct Mapping(MmapRaw);

impl Mapping {
    /// Reserves addresses. A page takes up memory only once it is touched.
    pub fn reserve(bytes: usize) -> Mapping {
        match MmapOptions::new().len(bytes).no_reserve_swap().map_anon() {
            Ok(map) => Mapping(map.into()),
            Err(_) => OutOfMemory.abort(),
        }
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

    /// Asks for huge pages, which make first touches and marking much cheaper in a big heap.
    pub fn prefer_huge_pages(&self) {
        // Only advice: the heap works without it.
        #[cfg(target_os = "linux")]
        let _ = self.0.advise(memmap2::Advice::HugePage);
    }

    /// Gives pages back to the system, but keeps their addresses.
    ///
    /// # Safety
    /// The contents of the range must not be needed again.
    pub unsafe fn release(&self, offset: usize, bytes: usize) {
        #[cfg(unix)]
        // SAFETY: the caller's promise. If the system declines, the pages merely stay.
        let _ = unsafe {
            self.0.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, offset, bytes)
        };
        #[cfg(not(unix))]
        let _ = (offset, bytes);
    }
}
