//! One pause: a minor collection, a slice of the major cycle, or a whole cycle on request.

use std::mem;
use std::ptr::NonNull;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use parking_lot::MutexGuard;

use crate::heap::{Phase, Shared};
use crate::major::{Foreign, Major, Progress};
use crate::minor::Promoter;
use crate::mutator::{Local, Log};
use crate::nursery::CHUNK_BYTES;
use crate::verify::{self, POISON};

/// Stress mode keeps the cycle creeping, so that the barrier is tried in every phase.
const STRESS_SLICE: usize = 32;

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
    major: MutexGuard<'a, Major>,
    threads: &'a [NonNull<Local>],
    /// Where the logs of all threads are gathered.
    log: &'a mut Log,
}

impl<'a> Collection<'a> {
    /// # Safety
    /// `threads` must be all the threads of `heap`, each parked with a valid stack.
    pub unsafe fn new(heap: &'a Shared, threads: &'a [NonNull<Local>], log: &'a mut Log) -> Self {
        Collection { heap, major: heap.major.lock(), threads, log }
    }

    fn threads(&self) -> impl Iterator<Item = &'a Local> + use<'a> {
        // SAFETY: a parked thread has lent its state to the collector.
        self.threads.iter().map(|thread| unsafe { thread.as_ref() })
    }

    /// Returns the payloads of dead foreign objects, for the caller to drop.
    pub fn run(mut self, started: Instant) -> Vec<Foreign> {
        let mut request = Request::None;
        let mut bypassed_bytes = 0usize;
        for thread in self.threads() {
            request = request.max(thread.request.replace(Request::None));
            bypassed_bytes = bypassed_bytes.saturating_add(thread.bypassed_bytes.take());
            self.log.append(&mut thread.log.borrow_mut());
        }
        self.major.shade_all(&mut self.log.shaded);

        let stress = self.heap.config.stress;
        if request >= Request::Minor {
            self.minor();
            if request == Request::Full {
                // The cycle under way keeps what was reachable when it began, so it takes another.
                self.advance(usize::MAX);
                self.begin_cycle();
                self.advance(usize::MAX);
            } else if self.major.phase() == Phase::Idle && (stress || self.major.is_cycle_due()) {
                self.begin_cycle();
            }
        }
        // Work that the nursery caused waits for pauses of its own, between minor collections.
        let budget = self.major.take_budget(request == Request::Slice, bypassed_bytes);
        self.advance(if stress { budget.max(STRESS_SLICE) } else { budget });

        self.heap.phase.store(self.major.phase() as u8, Relaxed);
        self.heap.in_debt.store(self.major.is_in_debt(), Relaxed);
        self.major.record_pause(started.elapsed());
        mem::take(&mut self.major.dead_payloads)
    }

    fn trace_stack(thread: &Local, visit: &mut dyn FnMut(&mut u64)) {
        if let Some(mut stack) = thread.stack.get() {
            // SAFETY: the thread is parked and has lent its stack.
            unsafe { stack.as_mut() }.trace(visit);
        }
    }

    fn minor(&mut self) {
        let threads = self.threads();
        // SAFETY: the world is stopped, and all that refers to the nursery is shown below.
        let mut promoter = unsafe { Promoter::new(self.heap.nursery.range(), &mut self.major.old) };
        for thread in threads.filter(|thread| thread.has_run.replace(false)) {
            Self::trace_stack(thread, &mut |word| promoter.update(word));
        }
        promoter.update_log(self.log);
        promoter.finish();
        self.major.register(self.log);

        for thread in self.threads() {
            let (next, limit) = (thread.next.take(), thread.limit.take());
            if self.heap.config.stress && limit != 0 {
                let chunk = limit - CHUNK_BYTES;
                // SAFETY: this is the used part of the thread's chunk, whose survivors have left.
                unsafe { (chunk as *mut u8).write_bytes(POISON, next - chunk) };
            }
            thread.borrowed_bytes.set(0);
        }
        // SAFETY: the survivors have left, and the threads have given up their chunks.
        unsafe { self.heap.nursery.reset() };
        self.heap.minor_collections.fetch_add(1, Relaxed);
    }

    /// The nursery must be empty.
    fn begin_cycle(&mut self) {
        let mut stack_words = self.stack_words();
        self.major.begin_cycle(&mut stack_words);
    }

    fn stack_words(&self) -> Vec<u64> {
        let mut words = Vec::new();
        self.threads().for_each(|thread| Self::trace_stack(thread, &mut |word| words.push(*word)));
        words
    }

    fn advance(&mut self, mut budget: usize) {
        let young = self.heap.nursery.range();
        // SAFETY: the world is stopped, and every shaded object has been handed over.
        while let Progress::MarksAreFinal = unsafe { self.major.advance(young, &mut budget) } {
            if self.heap.config.stress {
                let mut roots = self.stack_words();
                roots.extend(self.major.root_words());
                // SAFETY: the world is stopped.
                unsafe { verify::check_reachable(&self.major.old, young, roots) };
            }
        }
    }
}
