//! When a major cycle begins and how fast it runs.
//!
//! While a cycle is under way, each word that enters the old generation incurs a debt of work,
//! counted in slots to be marked. A cycle begins when the old generation has grown by half of what
//! was alive, or more if that is little, and by the time it ends has grown by about
//! `1 / WORK_PER_WORD` more.
//!
//! Under a limit, a cycle begins once half of the room is used, and runs fast enough to end within
//! the rest.
//!
//! Words that die young count for a little too, and so does time. Otherwise a program that has
//! stopped promoting would never learn that its old data has died.

use std::mem;
use std::time::{Duration, Instant};

/// A small heap may grow by more, up to this many bytes: time matters more there than memory does.
const SMALL_GROWTH: usize = 3;
const MAX_SMALL_GROWTH_BYTES: usize = 96 << 20;
/// Empty blocks that are kept, beyond what pacing needs, to save faulting them back in.
const SPARE_BYTES: usize = 48 << 20;
const WORK_PER_WORD: usize = 3;
const MAX_WORK_PER_WORD: usize = 64;
/// A cycle also begins when this many times the old generation has passed through the nursery.
const NURSERY_TURNOVER: usize = 64;
const YOUNG_WORDS_PER_WORK: usize = 16;
/// Or after this many times what the last cycle took, or would have at 32 bytes a nanosecond.
const IDLE_TIME_PER_CYCLE_TIME: u32 = 64;
const NANOSECONDS_PER_WORK: u128 = 32;
/// The most work in an ordinary pause.
const SLICE: usize = 128 * 1024;
/// Debt may build up to this, or to an eighth of the heap's worth, before pauses get longer.
const MIN_CREDIT: usize = 32 * SLICE;

/// The work of one pause.
pub(crate) struct Budget {
    /// Done however long it takes, so that the heap stays bounded.
    pub overdue: usize,
    /// Done while the pause is still short.
    pub due: usize,
}

pub(crate) struct Pacer {
    min_threshold: usize,
    /// The size of the old generation at which the next cycle begins.
    threshold: usize,
    live_bytes: usize,
    young_bytes_since_cycle: usize,
    /// When the last cycle ended, or the debt of the one under way was last brought up to date.
    accounted_at: Instant,
    cycle_time: Duration,
    /// The rate of the cycle under way, and the debt past which its pauses get longer.
    work_per_word: usize,
    credit: usize,
    /// The size of the old generation when it was last about to be swept.
    last_peak: usize,
    /// How many bytes had ever been allocated when the debt was last brought up to date.
    accounted_bytes: usize,
    debt: usize,
}

impl Pacer {
    pub fn new(min_threshold: usize) -> Self {
        Pacer {
            min_threshold,
            threshold: min_threshold,
            live_bytes: 0,
            young_bytes_since_cycle: 0,
            accounted_at: Instant::now(),
            cycle_time: Duration::ZERO,
            work_per_word: WORK_PER_WORD,
            credit: MIN_CREDIT,
            last_peak: 0,
            accounted_bytes: 0,
            debt: 0,
        }
    }

    pub fn is_cycle_due(&self, held_bytes: usize, limit: usize) -> bool {
        let cycle_time = self.cycle_time.max(Duration::from_nanos(held_bytes as u64 / 32));
        let is_stale = self.young_bytes_since_cycle / NURSERY_TURNOVER >= held_bytes
            || self.accounted_at.elapsed() / IDLE_TIME_PER_CYCLE_TIME >= cycle_time;
        let threshold = if is_stale { self.min_threshold } else { self.threshold };
        held_bytes >= threshold.min(self.live_bytes.midpoint(limit))
    }

    pub fn begin_cycle(&mut self, allocated_bytes: usize, held_bytes: usize, room: usize) {
        self.accounted_bytes = allocated_bytes;
        self.accounted_at = Instant::now();
        self.cycle_time = Duration::ZERO;
        self.debt = 0;
        self.work_per_word = (held_bytes / (room / 2 + 1)).clamp(WORK_PER_WORD, MAX_WORK_PER_WORD);
        self.credit =
            MIN_CREDIT.max(self.work_for(self.threshold / 8)).min(self.work_for(room / 4));
    }

    fn work_for(&self, old_bytes: usize) -> usize {
        (old_bytes / 8).saturating_mul(self.work_per_word)
    }

    pub fn note_live(&mut self, live_bytes: usize, peak_bytes: usize) {
        let small_growth = live_bytes.saturating_mul(SMALL_GROWTH).min(MAX_SMALL_GROWTH_BYTES);
        let growth = small_growth.max(live_bytes / 2);
        self.live_bytes = live_bytes;
        self.last_peak = peak_bytes;
        self.threshold = live_bytes.saturating_add(growth.max(self.min_threshold));
        self.young_bytes_since_cycle = 0;
        self.accounted_at = Instant::now();
    }

    /// The size that the old generation is likely to reach again. Live data may come and go, and
    /// one cycle that finds little is no reason to give back what the next will need.
    pub fn expected_peak(&self) -> usize {
        let paced = self.threshold.saturating_add(self.threshold / WORK_PER_WORD);
        self.last_peak.clamp(paced, paced.saturating_add(SPARE_BYTES))
    }

    pub fn note_minor(&mut self, young_bytes: usize) {
        self.young_bytes_since_cycle = self.young_bytes_since_cycle.saturating_add(young_bytes);
        self.owe(young_bytes / 8 / YOUNG_WORDS_PER_WORK);
    }

    /// The barrier made work, which has to be done faster than it is made.
    pub fn note_shaded(&mut self, count: usize) {
        self.owe(2 * count);
    }

    /// Keeps the slices coming whatever is allocated.
    pub fn hurry(&mut self) {
        self.debt = self.debt.max(SLICE);
    }

    fn owe(&mut self, work: usize) {
        self.debt = self.debt.saturating_add(work);
    }

    pub fn repay(&mut self, work: usize, time: Duration) {
        self.cycle_time += time;
        self.debt = self.debt.saturating_sub(work);
    }

    pub fn is_in_debt(&self) -> bool {
        self.debt > 0
    }

    /// One huge object is no sign of falling behind, so the debt for the largest may wait.
    pub fn budget(&mut self, allocated_bytes: usize, largest_bytes: usize) -> Budget {
        self.owe(self.work_for(allocated_bytes.wrapping_sub(self.accounted_bytes)));
        self.accounted_bytes = allocated_bytes;
        // Time adds no more than one slice, so it never makes a pause longer.
        let elapsed = mem::replace(&mut self.accounted_at, Instant::now()).elapsed();
        let room = SLICE.saturating_sub(self.debt);
        self.owe((elapsed.as_nanos() / NANOSECONDS_PER_WORK).min(room as u128) as usize);
        let credit = self.credit.saturating_add(self.work_for(largest_bytes));
        Budget { overdue: self.debt.saturating_sub(credit), due: self.debt.min(SLICE) }
    }
}
