//! The cycle of the old generation. Every step of it can stop when its budget runs out.

use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use crate::chunked_stack::ChunkedStack;
use crate::heap::{Config, Phase};
use crate::limit::{Limit, Shortage};
use crate::mark::Marker;
use crate::mutator::Log;
use crate::nursery::YoungRange;
use crate::object::{CLEARED, Payload};
use crate::old::{self, OldSpace};
use crate::pacer::{Budget, Pacer};
use crate::root::RootCell;
use crate::stats::Stats;
use crate::word::is_pointer;

/// Looking at one entry of a side table costs about as much as marking this many slots.
const ENTRY_COST: usize = 4;
/// More, since the payload may have to be dropped before the thread goes on.
const FOREIGN_COST: usize = 64;

/// The Rust value that a foreign object owns.
pub(crate) struct Foreign {
    pub reference: u64,
    pub payload: Arc<Payload<dyn Send + Sync>>,
}

impl Foreign {
    fn bytes(&self) -> usize {
        self.payload.bytes.load(Relaxed)
    }
}

/// A table that each cycle works through once, in slices, while new entries keep arriving.
struct Registry<T> {
    visited: ChunkedStack<T>,
    unvisited: ChunkedStack<T>,
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Registry { visited: ChunkedStack::default(), unvisited: ChunkedStack::default() }
    }
}

impl<T> Registry<T> {
    fn begin_cycle(&mut self) {
        debug_assert!(self.unvisited.is_empty());
        mem::swap(&mut self.visited, &mut self.unvisited);
    }

    /// Keeps the entries that `visit` hands back. Returns whether all have been seen.
    fn visit(
        &mut self,
        budget: &mut usize,
        cost: usize,
        mut visit: impl FnMut(T) -> Option<T>,
    ) -> bool {
        drain(&mut self.unvisited, budget, cost, |entry| self.visited.extend(visit(entry)))
    }

    fn iter(&self) -> impl Iterator<Item = &T> {
        self.visited.iter().chain(self.unvisited.iter())
    }
}

fn drain<T>(
    stack: &mut ChunkedStack<T>,
    budget: &mut usize,
    cost: usize,
    mut visit: impl FnMut(T),
) -> bool {
    while *budget > 0
        && let Some(entry) = stack.pop()
    {
        *budget = budget.saturating_sub(cost);
        visit(entry);
    }
    stack.is_empty()
}

pub(crate) enum Progress {
    /// Marking has just ended, which is when the heap can best be verified. Advance again.
    MarksAreFinal,
    Stopped,
}

pub(crate) struct Major {
    pub old: OldSpace,
    phase: Phase,
    /// Whether the cycle was asked for, and so should give back all the memory it can.
    is_thorough: bool,
    marker: Marker,
    pacer: Pacer,
    /// The cycle has yet to see the stacks of this many of the oldest threads, at most.
    pub unseen_threads: usize,
    limit: Limit,
    roots: Registry<RootCell>,
    foreign: Registry<Foreign>,
    /// Objects to finalise, each with its token.
    watched: Registry<[u64; 2]>,
    /// Objects and tokens to revive. Marking them waits until every watched object has been
    /// judged, so that one which is only reachable from another is finalised too.
    reviving: ChunkedStack<u64>,
    finalised: Registry<[u64; 2]>,
    pub dead_payloads: Vec<Foreign>,
    /// Held by foreign objects, and how much of that the cycle has so far found alive.
    external_bytes: usize,
    live_external_bytes: usize,
    /// Taken by the roots that were made since the last cycle began.
    new_root_bytes: usize,
    total_external_bytes: usize,
    stats: Stats,
}

// SAFETY: the raw pointers lead into this heap, and are followed only while the world is stopped.
unsafe impl Send for Major {}

impl Major {
    pub fn new(config: Config) -> Self {
        Major {
            old: OldSpace::new(config.stress),
            phase: Phase::Idle,
            is_thorough: false,
            marker: Marker::default(),
            pacer: Pacer::new(config.min_old_bytes),
            unseen_threads: 0,
            limit: Limit::new(config.max_bytes),
            roots: Registry::default(),
            foreign: Registry::default(),
            watched: Registry::default(),
            reviving: ChunkedStack::default(),
            finalised: Registry::default(),
            dead_payloads: Vec::new(),
            external_bytes: 0,
            live_external_bytes: 0,
            new_root_bytes: 0,
            total_external_bytes: 0,
            stats: Stats::default(),
        }
    }

    pub fn phase(&self) -> Phase {
        self.phase
    }

    pub fn stats(&self) -> Stats {
        Stats {
            phase: self.phase,
            old_bytes: self.held_bytes(),
            peak_bytes: self.stats.peak_bytes.max(self.held_bytes()),
            external_bytes: self.external_bytes,
            spare_bytes: self.old.warm_bytes(),
            roots: self.roots.visited.len() + self.roots.unvisited.len(),
            ..self.stats
        }
    }

    pub fn record_pause(&mut self, wait: Duration, pause: Duration) {
        self.stats.pauses.record(wait, pause);
    }

    /// Notes what has been allocated since the last minor collection, in the nursery and past it.
    pub fn note_minor(&mut self, young_bytes: usize, bypassed_bytes: usize) {
        self.pacer.note_minor(young_bytes);
        self.stats.allocated_bytes += young_bytes.saturating_add(bypassed_bytes) as u64;
    }

    pub fn adopt(&mut self, foreign: Foreign) {
        self.add_external(foreign.bytes());
        self.foreign.visited.push(foreign);
    }

    pub fn add_external(&mut self, bytes: usize) {
        self.external_bytes = self.external_bytes.wrapping_add(bytes);
        self.total_external_bytes = self.total_external_bytes.wrapping_add(bytes);
    }

    /// Takes over the roots and watched objects that a minor collection has brought up to date.
    pub fn register(&mut self, log: &mut Log) {
        let bytes = log.roots.len() * size_of::<[usize; 4]>();
        self.new_root_bytes = self.new_root_bytes.saturating_add(bytes);
        self.total_external_bytes = self.total_external_bytes.wrapping_add(bytes);
        self.roots.visited.extend(log.roots.drain(..));
        self.watched.visited.extend(log.watched.drain(..));
    }

    pub fn take_finalised(&mut self) -> Option<[u64; 2]> {
        self.finalised.unvisited.pop().or_else(|| self.finalised.visited.pop())
    }

    pub fn shade(&mut self, reference: u64) {
        self.marker.shaded.push(reference);
    }

    /// Takes over what a thread's barrier has shaded.
    pub fn take_shaded(&mut self, references: &mut Vec<u64>) {
        self.pacer.note_shaded(references.len());
        self.marker.shaded.extend(references.drain(..));
    }

    /// What is known to be reachable once marking has ended.
    pub fn root_words(&self) -> impl Iterator<Item = u64> {
        let roots = self.roots.iter().map(|cell| cell.load(Relaxed));
        roots.chain(self.watched.iter().chain(self.finalised.iter()).flatten().copied())
    }

    fn held_bytes(&self) -> usize {
        self.old.held_bytes().saturating_add(self.external_bytes)
    }

    fn allocated_bytes(&self) -> usize {
        self.old.allocated_bytes().wrapping_add(self.total_external_bytes)
    }

    pub fn is_cycle_due(&self) -> bool {
        let held_bytes = self.held_bytes().saturating_add(self.new_root_bytes);
        self.pacer.is_cycle_due(held_bytes, self.limit.bytes())
    }

    pub fn admits(&self, bytes: usize) -> bool {
        self.limit.admits(self.held_bytes(), bytes)
    }

    /// Whether `bytes` would fit if all else were dead.
    pub fn could_admit(&self, bytes: usize) -> bool {
        self.limit.admits(0, bytes)
    }

    pub fn is_over_limit(&mut self) -> bool {
        self.old.fill_reserve();
        self.limit.is_exceeded(self.held_bytes(), self.old.spare_bytes())
    }

    /// Everything must just have been collected.
    pub fn shortage(&mut self) -> Option<Shortage> {
        self.limit.judge(self.held_bytes())
    }

    pub fn is_in_debt(&self) -> bool {
        self.phase != Phase::Idle && self.pacer.is_in_debt()
    }

    pub fn budget(&mut self) -> Budget {
        self.pacer.budget(self.allocated_bytes(), self.old.largest_new_bytes())
    }

    pub fn repay(&mut self, work: usize, time: Duration) {
        self.pacer.repay(work, time);
        // Until it is swept, dead memory can be neither used again nor given back.
        if self.phase == Phase::Sweeping {
            self.pacer.hurry();
        }
    }

    /// The nursery must be empty, and the stacks must be shaded before the cycle advances.
    pub fn begin_cycle(&mut self, is_thorough: bool) {
        debug_assert_eq!(self.phase, Phase::Idle);
        debug_assert!(self.marker.weak_targets.is_empty(), "the last cycle cleared them all");
        self.is_thorough = is_thorough;
        self.phase = Phase::Marking;
        self.old.begin_marking();
        let room = self.limit.bytes().saturating_sub(self.held_bytes());
        self.pacer.begin_cycle(self.allocated_bytes(), self.held_bytes(), room);
        self.marker.marked_words = 0;
        self.live_external_bytes = 0;
        self.new_root_bytes = 0;
        self.roots.begin_cycle();
        self.watched.begin_cycle();
        self.foreign.begin_cycle();
        self.finalised.begin_cycle();
    }

    /// # Safety
    /// The world must be stopped, and no thread may hold shaded objects back.
    pub unsafe fn advance(&mut self, young: YoungRange, budget: &mut usize) -> Progress {
        // SAFETY: the world is stopped, and all that the barrier shaded has been handed over.
        if self.phase == Phase::Marking && unsafe { self.mark(young, budget) } {
            debug_assert!(self.marker.shaded.is_empty(), "invariant 2: nothing is left grey");
            self.phase = Phase::Clearing;
            self.stats.peak_bytes = self.stats.peak_bytes.max(self.held_bytes());
            return Progress::MarksAreFinal;
        }
        // SAFETY: the world is stopped, and marking has ended, so the marks are final.
        if self.phase == Phase::Clearing && unsafe { self.clear(budget) } {
            debug_assert!(self.foreign.unvisited.is_empty(), "no payload outlives its object");
            self.phase = Phase::Sweeping;
            self.stats.live_bytes =
                (self.marker.marked_words * 8).saturating_add(self.live_external_bytes);
            let peak_bytes = if self.is_thorough { 0 } else { self.held_bytes() };
            self.pacer.note_live(self.stats.live_bytes, peak_bytes);
            self.old.begin_sweeping();
        }
        if self.phase == Phase::Sweeping && self.old.sweep(budget, self.pacer.expected_peak()) {
            self.phase = Phase::Idle;
            self.stats.major_cycles += 1;
            self.stats.allocated_before_cycle = self.stats.allocated_bytes;
        }
        Progress::Stopped
    }

    /// # Safety
    /// As for `advance`.
    unsafe fn mark(&mut self, young: YoungRange, budget: &mut usize) -> bool {
        let Major { marker, roots, watched, reviving, finalised, .. } = self;
        let roots_seen = roots.visit(budget, ENTRY_COST, |cell| {
            (Arc::strong_count(&cell) > 1).then(|| {
                marker.shaded.push(cell.load(Relaxed));
                cell
            })
        }) && finalised.visit(budget, ENTRY_COST, |entry| {
            marker.shaded.extend(entry);
            Some(entry)
        });
        // SAFETY: all that is shaded was reachable during this cycle, so none of it has been freed.
        if !(roots_seen && unsafe { marker.drain(young, budget) }) {
            return false;
        }
        let all_judged = watched.visit(budget, ENTRY_COST, |entry| {
            reviving.extend(entry);
            // SAFETY: a watched object is old, and is not freed while it is watched.
            if unsafe { is_dead(entry[0]) } {
                finalised.visited.push(entry);
                return None;
            }
            Some(entry)
        });
        all_judged && {
            marker.shaded.append(reviving);
            // SAFETY: as above.
            unsafe { marker.drain(young, budget) }
        }
    }

    /// # Safety
    /// The world must be stopped and the marks final.
    unsafe fn clear(&mut self, budget: &mut usize) -> bool {
        // SAFETY: the word is in a marked weak object that is older than the cycle, so its target
        // is old too, and nothing has been freed since the last clearing.
        let clear_if_dead = |target: *mut u64| unsafe {
            if is_dead(*target) {
                *target = CLEARED;
            }
        };
        drain(&mut self.marker.weak_targets, budget, ENTRY_COST, clear_if_dead)
            && self.foreign.visit(budget, FOREIGN_COST, |foreign| {
                // SAFETY: a foreign object is old, and is not freed while it is registered.
                if unsafe { is_dead(foreign.reference) } {
                    self.external_bytes = self.external_bytes.wrapping_sub(foreign.bytes());
                    self.dead_payloads.push(foreign);
                    return None;
                }
                self.live_external_bytes = self.live_external_bytes.saturating_add(foreign.bytes());
                Some(foreign)
            })
    }
}

/// # Safety
/// If `word` is a reference, it must be to an allocated old object.
unsafe fn is_dead(word: u64) -> bool {
    // SAFETY: a reference here is to an allocated old object, which has a mark.
    is_pointer(word) && !unsafe { old::is_marked(word) }
}
