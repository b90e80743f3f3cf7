//! One pause: a minor collection, a slice of the major cycle, or a whole cycle on request.

use std::mem;
use std::ptr::NonNull;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crate::heap::{Phase, Shared};
use crate::major::{Foreign, Major, Progress};
use crate::minor::Promoter;
use crate::mutator::Local;
use crate::nursery::CHUNK_BYTES;
use crate::safepoint::Members;
use crate::verify::{self, POISON};

/// A pause that has lasted this long leaves the work that is due to the next. Work alone is a poor
/// measure of time: a slot costs fifty times more when it misses the cache.
const PAUSE_GOAL: Duration = Duration::from_micros(300);
const WORK_BETWEEN_CLOCK_READINGS: usize = 4096;
/// Stress mode keeps the cycle creeping, so that the barrier is tried in every phase.
const STRESS_SLICE: usize = 32;
/// Reaching an idle thread's stack costs about as much as marking this many slots.
const STACK_COST: usize = 64;

/// What a thread wants from its next safepoint. A greater request includes the lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Request {
    None,
    Slice,
    Minor,
    Full,
}

/// Exists only while the world is stopped.
pub(crate) struct Collection<'a> {
    heap: &'a Shared,
    major: &'a mut Major,
    members: &'a mut Members,
}

fn parked(threads: &[NonNull<Local>]) -> impl DoubleEndedIterator<Item = &Local> {
    // SAFETY: only a collection calls this, and a parked thread has lent its state to that.
    threads.iter().map(|thread| unsafe { thread.as_ref() })
}

impl Collection<'_> {
    /// Returns the payloads of dead foreign objects, for the caller to drop.
    ///
    /// # Safety
    /// `members` must be those of `heap`, each thread parked with a valid stack.
    pub unsafe fn run(heap: &Shared, members: &mut Members, requested: Instant) -> Vec<Foreign> {
        let wait = requested.elapsed();
        let major = &mut *heap.major.lock();
        Collection { heap, major, members }.serve_requests();
        heap.phase.store(major.phase() as u8, Relaxed);
        heap.in_debt.store(major.is_in_debt(), Relaxed);
        heap.wants_pages.store(major.old.wants_pages(), Relaxed);
        major.record_pause(wait, requested.elapsed());
        mem::take(&mut major.dead_payloads)
    }

    fn serve_requests(&mut self) {
        let started = Instant::now();
        let (mut request, mut step) = (Request::None, None);
        self.major.take_shaded(&mut self.members.legacy.log.shaded);
        for thread in parked(self.members.recent()) {
            request = request.max(thread.request.replace(Request::None));
            step = step.max(thread.step.take());
            self.major.take_shaded(&mut thread.log.borrow_mut().shaded);
        }

        let stress = self.heap.config.stress;
        let is_idle = self.major.phase() == Phase::Idle;
        if request >= Request::Minor || (is_idle && step.is_some()) {
            let threads = self.minor();
            if self.major.is_over_limit() {
                self.collect_all();
                self.report_shortage(&threads);
            } else if request == Request::Full {
                self.collect_all();
            } else if is_idle && (stress || step.is_some() || self.major.is_cycle_due()) {
                self.begin_cycle(request);
            }
        }
        match step {
            _ if self.major.phase() == Phase::Idle => {}
            Some(work) => self.advance(work),
            None => self.pay_debt(started),
        }
    }

    /// The nursery must be empty.
    fn collect_all(&mut self) {
        // The cycle under way keeps what was reachable when it began, so it takes another.
        self.advance(usize::MAX);
        self.begin_cycle(Request::Full);
        self.advance(usize::MAX);
    }

    /// If there is a shortage, tells the one of `threads` that is most to blame.
    fn report_shortage(&mut self, threads: &[NonNull<Local>]) {
        if let Some(shortage) = self.major.shortage()
            && let Some(thread) = parked(threads).max_by_key(|thread| thread.kept_bytes.get())
        {
            thread.shortage.set(Some(shortage));
            thread.request(Request::None);
        }
    }

    fn pay_debt(&mut self, started: Instant) {
        let budget = self.major.budget();
        let least = if self.heap.config.stress { STRESS_SLICE } else { 0 };
        self.advance(budget.overdue.max(least));
        let mut due = budget.due;
        while due > 0 && self.major.phase() != Phase::Idle {
            let work = due.min(WORK_BETWEEN_CLOCK_READINGS);
            self.advance(work);
            due -= work;
            // Stress mode ignores the clock, so that what it finds can be found again.
            if !self.heap.config.stress && started.elapsed() >= PAUSE_GOAL {
                break;
            }
        }
    }

    /// Returns the threads that had run since the last one.
    fn minor(&mut self) -> Vec<NonNull<Local>> {
        let threads = self.members.take_recent();
        let log = &mut self.members.legacy.log;
        // SAFETY: the world is stopped, and all that refers to the nursery is shown below.
        let mut promoter = unsafe { Promoter::new(self.heap.nursery.range(), &mut self.major.old) };
        let old_bytes = promoter.old_bytes();
        promoter.update_log(log);
        promoter.finish();
        for thread in parked(&threads) {
            debug_assert!(thread.stack.get().is_some(), "invariant 3: every thread is parked");
            let before = promoter.old_bytes();
            thread.trace_stack(&mut |word| promoter.update(word));
            promoter.update_log(&mut thread.log.borrow_mut());
            promoter.finish();
            log.append(&mut thread.log.borrow_mut());
            let added = promoter.old_bytes().wrapping_sub(before) + thread.bypassed_bytes.get();
            thread.kept_bytes.set(thread.kept_bytes.get().saturating_add(added));
        }
        debug_assert!(log.remembered.is_empty(), "invariant 1: every logged slot is up to date");
        let promoted_bytes = promoter.old_bytes().wrapping_sub(old_bytes);
        self.major.old.note_promoted(promoted_bytes);
        self.major.register(log);
        let used_bytes = self.empty_nursery(&threads);
        self.heap.nursery.adapt_budget(used_bytes, promoted_bytes);
        self.heap.minor_collections.fetch_add(1, Relaxed);
        threads
    }

    /// The survivors must have left. Returns how much of it was used.
    fn empty_nursery(&mut self, threads: &[NonNull<Local>]) -> usize {
        let nursery = &self.heap.nursery;
        let mut unused = Vec::new();
        let mut bypassed_bytes = mem::take(&mut self.members.legacy.unpaid_bytes);
        for thread in parked(threads) {
            unused.push(thread.give_up_chunk());
            thread.borrowed_bytes.set(0);
            bypassed_bytes = bypassed_bytes.saturating_add(thread.bypassed_bytes.take());
        }
        let unused_bytes: usize = unused.iter().map(ExactSizeIterator::len).sum();
        let used_bytes = nursery.lent().len() - unused_bytes;
        self.major.note_minor(used_bytes, bypassed_bytes);

        if self.heap.config.stress {
            for chunk in nursery.lent().step_by(CHUNK_BYTES) {
                let end = chunk + CHUNK_BYTES;
                let used = unused.iter().find(|rest| rest.end == end).map_or(end, |r| r.start);
                // SAFETY: the chunk is part of the nursery, in which nothing is alive.
                unsafe { (chunk as *mut u8).write_bytes(POISON, used - chunk) };
            }
        }
        // SAFETY: the survivors have left, and the threads have given up their chunks.
        unsafe { nursery.reset() };
        used_bytes
    }

    /// The nursery must be empty.
    fn begin_cycle(&mut self, request: Request) {
        debug_assert!(self.heap.nursery.lent().is_empty(), "invariant 2: no object is young");
        self.major.begin_cycle(request == Request::Full);
        self.heap.cycles_begun.fetch_add(1, Relaxed);
        self.major.unseen_threads = self.members.all.len();
    }

    /// Shades the stacks of threads that have not woken to do so. Returns whether none is left.
    fn shade_stacks(&mut self, budget: &mut usize) -> bool {
        // A thread that leaves moves later ones down, which keeps them among the unseen.
        let unseen = self.major.unseen_threads.min(self.members.all.len());
        self.major.unseen_threads = unseen;
        for thread in parked(&self.members.all[..unseen]).rev() {
            if *budget == 0 {
                return false;
            }
            let mut cost = 1;
            thread.show_stack_once(|reference| {
                debug_assert!(!thread.young.contains(reference), "an unseen stack is all old");
                self.major.shade(reference);
                cost = cost.max(STACK_COST) + 1;
            });
            *budget = budget.saturating_sub(cost);
            self.major.unseen_threads -= 1;
        }
        true
    }

    fn advance(&mut self, work: usize) {
        let (started, mut budget) = (Instant::now(), work);
        if self.shade_stacks(&mut budget) {
            self.advance_past_stacks(budget);
        }
        self.major.repay(work, started.elapsed());
    }

    fn advance_past_stacks(&mut self, mut budget: usize) {
        let young = self.heap.nursery.range();
        debug_assert_eq!(self.major.unseen_threads, 0, "invariant 2: every stack is shaded");
        // SAFETY: the world is stopped, and every shaded object has been handed over.
        while let Progress::MarksAreFinal = unsafe { self.major.advance(young, &mut budget) } {
            if self.heap.config.stress {
                let mut roots: Vec<u64> = self.major.root_words().collect();
                for thread in parked(&self.members.all) {
                    thread.trace_stack(&mut |word| roots.push(*word));
                }
                // SAFETY: the world is stopped, and in stress mode every pause empties the nursery.
                unsafe { verify::check_reachable(&self.major.old, young, roots) };
            }
        }
    }
}
