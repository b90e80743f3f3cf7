//! What a heap tells of itself.

use std::fmt;
use std::time::Duration;

use crate::Phase;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub minor_collections: u64,
    pub major_cycles: u64,
    pub phase: Phase,
    /// Held by old objects, the dead that are not yet swept and memory outside the heap included.
    pub old_bytes: usize,
    /// The most that `old_bytes` has been.
    pub peak_bytes: usize,
    /// The part of `old_bytes` that is outside the heap.
    pub external_bytes: usize,
    /// What the last major cycle found alive.
    pub live_bytes: usize,
    /// In empty blocks that have not been given back to the system.
    pub spare_bytes: usize,
    /// By all threads up to the last minor collection, and since then by the one that asks.
    pub allocated_bytes: u64,
    /// What that was when the last major cycle ended.
    pub allocated_before_cycle: u64,
    pub roots: usize,
    pub pauses: Pauses,
}

/// A pause lasts from the request to stop the threads until they may go on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pauses {
    pub total: Duration,
    pub longest: Duration,
    /// The longest that the threads have taken to reach their safepoints.
    pub longest_wait: Duration,
    counts: [u64; BOUNDS_IN_MICROSECONDS.len() + 1],
}

const BOUNDS_IN_MICROSECONDS: [u64; 16] = [
    10, 20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000,
    500_000, 1_000_000,
];

impl Pauses {
    pub(crate) fn record(&mut self, wait: Duration, pause: Duration) {
        self.total += pause;
        self.longest = self.longest.max(pause);
        self.longest_wait = self.longest_wait.max(wait);
        let is_too_low = |&bound: &u64| Duration::from_micros(bound) < pause;
        self.counts[BOUNDS_IN_MICROSECONDS.partition_point(is_too_low)] += 1;
    }

    pub fn count(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// How many pauses were at most so long, and longer than the bound before. It goes up to the
    /// longest pause, which is itself the bound of those over a second.
    pub fn histogram(&self) -> impl Iterator<Item = (Duration, u64)> {
        let bounds = BOUNDS_IN_MICROSECONDS.into_iter().map(Duration::from_micros);
        let used = self.counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
        bounds.chain([self.longest]).zip(self.counts).take(used)
    }
}

/// The report of `--gc-stats`.
impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BAR_WIDTH: u64 = 40;
        let Stats { minor_collections, major_cycles, pauses, .. } = self;
        let Pauses { total, longest, longest_wait, .. } = pauses;
        let [old, peak, live, external] =
            [self.old_bytes, self.peak_bytes, self.live_bytes, self.external_bytes]
                .map(|bytes| bytes as f64 / 1e6);
        writeln!(f, "allocated     {:.1} MB", self.allocated_bytes as f64 / 1e6)?;
        writeln!(f, "old heap      {old:.1} MB, of which {external:.1} MB is outside the heap")?;
        writeln!(f, "              {peak:.1} MB at most, {live:.1} MB alive at the last cycle")?;
        writeln!(f, "collections   {minor_collections} minor, {major_cycles} major")?;
        writeln!(f, "pauses        {} in {total:.1?}, the longest {longest:.1?}", pauses.count())?;
        writeln!(
            f,
            "              at most {longest_wait:.1?} of one was spent reaching safepoints"
        )?;
        let most = pauses.histogram().map(|(_, count)| count).max().unwrap_or(1);
        for (bound, count) in pauses.histogram() {
            let bar = "#".repeat((count * BAR_WIDTH).div_ceil(most) as usize);
            writeln!(f, "{}", format!("  up to {bound:>5.0?} {count:>9}  {bar}").trim_end())?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_pause_is_counted_under_the_first_bound_that_holds_it() {
        let micros = Duration::from_micros;
        let mut pauses = Pauses::default();
        assert_eq!(pauses.histogram().count(), 0);
        [3, 10, 11, 70].into_iter().for_each(|length| pauses.record(micros(1), micros(length)));
        let expected = [(10, 2), (20, 1), (50, 0), (100, 1)];
        assert!(pauses.histogram().eq(expected.map(|(bound, count)| (micros(bound), count))));
        pauses.record(micros(9), micros(3_000_000));
        assert_eq!(pauses.histogram().last(), Some((micros(3_000_000), 1)));
        assert_eq!((pauses.count(), pauses.longest_wait), (5, micros(9)));
    }
}
