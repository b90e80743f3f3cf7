//! When a major cycle begins and how fast it runs.
//!
//! While a cycle is under way, each word that enters the old generation incurs a debt of work,
//! counted in slots to be marked. A cycle begins when the old generation has grown by `GROWTH`
//! of what was alive, and by the time it ends has grown by about `1 / WORK_PER_WORD` more.

const GROWTH: f64 = 0.5;
const WORK_PER_WORD: usize = 3;
/// The work of one ordinary pause.
const SLICE: usize = 96 * 1024;
/// Owed whatever is promoted, so that a quiet program still finishes its cycle.
const WORK_PER_MINOR: usize = 2 * 1024;
/// Debt that slices of their own have failed to pay is paid at once, so that the heap stays bounded.
const MAX_DEBT: usize = 32 * SLICE;

pub(crate) struct Pacer {
    min_threshold: usize,
    /// The size of the old generation at which the next cycle begins.
    pub threshold: usize,
    /// How many bytes had ever been allocated when the debt was last brought up to date.
    accounted_bytes: usize,
    debt: usize,
}

impl Pacer {
    pub fn new(min_threshold: usize) -> Self {
        Pacer { min_threshold, threshold: min_threshold, accounted_bytes: 0, debt: 0 }
    }

    pub fn begin_cycle(&mut self, allocated_bytes: usize) {
        self.accounted_bytes = allocated_bytes;
    }

    pub fn note_live(&mut self, live_bytes: usize) {
        let growth = (live_bytes as f64 * GROWTH) as usize;
        self.threshold = live_bytes.saturating_add(growth.max(self.min_threshold));
    }

    pub fn end_cycle(&mut self) {
        self.debt = 0;
    }

    pub fn is_in_debt(&self) -> bool {
        self.debt > 0
    }

    /// The work to do in this pause. Memory that bypassed the nursery is paid for at once, as its
    /// owner may never use the nursery, whose refills are what schedule slices.
    pub fn take_budget(
        &mut self,
        allocated_bytes: usize,
        is_slice: bool,
        bypassed: usize,
    ) -> usize {
        let work_for = |bytes: usize| bytes / 8 * WORK_PER_WORD;
        let fresh_bytes = allocated_bytes.wrapping_sub(self.accounted_bytes);
        self.accounted_bytes = allocated_bytes;
        let base = if is_slice { 0 } else { WORK_PER_MINOR };
        self.debt = self.debt.saturating_add(work_for(fresh_bytes) + base);

        let ordinary = if is_slice { SLICE } else { WORK_PER_MINOR };
        let overdue = self.debt.saturating_sub(MAX_DEBT);
        let budget = self.debt.min(overdue.max(ordinary + work_for(bypassed)));
        self.debt -= budget;
        budget
    }
}
