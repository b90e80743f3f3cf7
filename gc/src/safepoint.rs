//! Stopping the world.
//!
//! ```text
//!                              blocks
//!   running ◀─────────────────────────────────────────▶ blocked
//!    │ │ ▲                returns, once no stop is on
//!    │ │ └──────────────────────────────────────────────┐ its turn comes, or it tires of waiting
//!    │ └───────────────────────────────────────────▶ queued
//!    │               polls while a stop is on           ▲
//!    ▼ polls with a request                             │ lifts the stop
//!   stopping ─────────────────────────────────────▶ collecting
//!                      no thread is running
//! ```
//!
//! A thread that is blocked or queued is *parked*, and has lent its state to the collector.
//!
//! A thread that leaves the heap very often, and mostly for a moment, *rests* instead of blocking.
//! That only raises a flag of its own, and the thread still counts as running. Whoever lowers the
//! flag decides: the thread itself just goes on, and a stopping thread has thereby blocked it.
//!
//! A stop has to wait until the system has scheduled every running thread, so after a stop only as
//! many resume as there are cores, and the others take their turns at later stops. The limit is
//! soft: no thread waits for long, so none depends on another's good manners.

use std::collections::VecDeque;
use std::num::NonZero;
use std::ptr::NonNull;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::{Duration, Instant};
use std::{mem, thread};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::collector::{Collection, Request};
use crate::limit::Appeal;
use crate::major::Foreign;
use crate::mutator::{Local, Log};
use crate::root::Trace;

/// How long a queued thread waits, for each place in the queue, before it runs regardless.
const PATIENCE: Duration = Duration::from_millis(2);

/// The word that a thread polls. At rest it holds a bound of the thread's choosing, so that an
/// interpreter's check for stack room doubles as its poll; tripping it makes every check fail.
pub struct PollWord {
    pub(crate) current: AtomicUsize,
    resting: AtomicUsize,
}

impl Default for PollWord {
    fn default() -> Self {
        PollWord { current: AtomicUsize::new(usize::MAX), resting: AtomicUsize::new(usize::MAX) }
    }
}

impl PollWord {
    /// The bound, or zero if tripped.
    #[inline(always)]
    pub fn bound(&self) -> usize {
        self.current.load(Relaxed)
    }

    #[inline(always)]
    pub fn is_tripped(&self) -> bool {
        self.bound() == 0
    }

    pub fn trip(&self) {
        self.current.store(0, SeqCst);
    }

    /// Changes the bound. A pending trip stays pending.
    pub fn set_bound(&self, bound: usize) {
        let previous = self.resting.swap(bound.max(1), Relaxed);
        let _ = self.current.compare_exchange(previous, bound.max(1), SeqCst, Relaxed);
    }

    fn reset(&self) {
        self.current.store(self.resting.load(Relaxed), SeqCst);
    }
}

#[derive(Default)]
pub(crate) struct World {
    state: Mutex<State>,
    all_parked: Condvar,
    resumed: Condvar,
    /// Found at first need, which a lone thread never has.
    cores: OnceLock<usize>,
}

/// The threads of a heap, and what those that have left owe it.
#[derive(Default)]
pub(crate) struct Members {
    pub all: Vec<NonNull<Local>>,
    /// Those that have run since the last minor collection. Most pauses concern no others.
    pub recent: Vec<NonNull<Local>>,
    pub orphaned: Log,
    /// Bypassed the nursery. The next thread to join is charged, or brief ones would never collect.
    pub unpaid_bytes: usize,
}

#[derive(Default)]
struct State {
    members: Members,
    queue: VecDeque<NonNull<Local>>,
    running: usize,
    stopping: bool,
}

// SAFETY: a listed thread's poll word and condition variable may be shared, and the rest is touched
// only while it is parked.
unsafe impl Send for State {}

type Locked<'a> = MutexGuard<'a, State>;

impl World {
    fn start_running(&self, state: &mut Locked<'_>, local: &Local) {
        self.resumed.wait_while(state, |state| state.stopping);
        state.running += 1;
        if !local.is_recent.replace(true) {
            state.members.recent.push(NonNull::from(local));
        }
    }

    fn stop_running(&self, state: &mut State) {
        state.running -= 1;
        if state.stopping && state.running == 0 {
            self.all_parked.notify_one();
        }
    }

    fn cores(&self) -> usize {
        *self.cores.get_or_init(|| thread::available_parallelism().map_or(1, NonZero::get))
    }

    /// Ends the wait of the first queued thread, if `busy` others leave it a core.
    fn give_turn(&self, state: &mut State, busy: usize) -> bool {
        let Some(next) = state.queue.pop_front_if(|_| busy < self.cores()) else { return false };
        // SAFETY: a queued thread exists, and its condition variable may be shared.
        unsafe { (*next.as_ptr()).turn.notify_one() };
        true
    }

    fn give_up_core(&self, state: &mut State) {
        self.stop_running(state);
        if !state.stopping {
            self.give_turn(state, state.running);
        }
    }

    /// The thread must be in the queue or have been given its turn.
    fn await_turn(&self, state: &mut Locked<'_>, local: &Local) {
        let this = NonNull::from(local);
        let patience = PATIENCE * state.queue.len() as u32;
        local.turn.wait_while_for(state, |state| state.queue.contains(&this), patience);
        state.queue.retain(|&thread| thread != this);
        self.start_running(state, local);
    }

    pub fn join(&self, local: &Local) {
        let mut state = self.state.lock();
        self.start_running(&mut state, local);
        state.members.all.push(NonNull::from(local));
        local.note_bypassed(mem::take(&mut state.members.unpaid_bytes));
    }

    pub fn leave(&self, local: &Local) {
        let mut state = self.state.lock();
        let Members { all, recent, orphaned, unpaid_bytes } = &mut state.members;
        for threads in [all, recent] {
            threads.retain(|&thread| thread != NonNull::from(local));
        }
        orphaned.append(&mut local.log.borrow_mut());
        *unpaid_bytes = unpaid_bytes.saturating_add(local.bypassed_bytes.get());
        self.give_up_core(&mut state);
    }
}

/// A thread is blocked for as long as this exists, unwinding included.
pub(crate) struct Blocked<'a>(&'a Local);

impl Drop for Blocked<'_> {
    fn drop(&mut self) {
        let world = &self.0.heap.world;
        world.start_running(&mut world.state.lock(), self.0);
        self.0.wake();
    }
}

/// The world is stopped for as long as this exists. If the verifier panics, no thread is left waiting.
struct Stop<'a, 'lock> {
    state: &'a mut Locked<'lock>,
    collector: &'a Local,
}

impl<'a, 'lock> Stop<'a, 'lock> {
    fn new(state: &'a mut Locked<'lock>, collector: &'a Local) -> Self {
        let world = &collector.heap.world;
        state.stopping = true;
        let mut rested = 0;
        for thread in state.members.recent.iter().filter(|&&t| t != NonNull::from(collector)) {
            // SAFETY: a thread is listed only while it exists, and these two are atomic.
            let (poll, is_resting) =
                unsafe { (&(*thread.as_ptr()).poll, &(*thread.as_ptr()).is_resting) };
            poll.trip();
            rested += usize::from(is_resting.swap(false, SeqCst));
        }
        state.running -= 1 + rested;
        world.all_parked.wait_while(state, |state| state.running > 0);
        Stop { state, collector }
    }
}

impl Drop for Stop<'_, '_> {
    fn drop(&mut self) {
        let world = &self.collector.heap.world;
        self.state.stopping = false;
        world.resumed.notify_all();
        let mut busy = 0;
        while world.give_turn(self.state, busy) {
            busy += 1;
        }
        if busy > 0 && busy == world.cores() {
            self.state.queue.push_back(NonNull::from(self.collector));
            world.await_turn(self.state, self.collector);
        } else {
            world.start_running(self.state, self.collector);
        }
    }
}

impl Local {
    pub fn block<'a>(&'a self, stack: &'a mut (dyn Trace + 'static)) -> Blocked<'a> {
        self.stack.set(Some(NonNull::from(stack)));
        let world = &self.heap.world;
        world.give_up_core(&mut world.state.lock());
        Blocked(self)
    }

    #[inline]
    pub fn rest(&self, stack: NonNull<dyn Trace>) {
        self.stack.set(Some(stack));
        self.is_resting.store(true, SeqCst);
        // A stop trips the word and then looks at the flag, so one of the two sees the other.
        if self.poll.current.load(SeqCst) == 0 && self.is_resting.swap(false, SeqCst) {
            self.heap.world.give_up_core(&mut self.heap.world.state.lock());
        }
    }

    #[inline]
    pub fn end_rest(&self) {
        if self.is_resting.swap(false, SeqCst) {
            self.stack.set(None);
        } else {
            drop(Blocked(self));
        }
    }

    fn wake(&self) {
        self.stack.set(None);
        self.keep_stressing();
    }

    pub fn keep_stressing(&self) {
        if self.heap.config.stress {
            self.request_minor();
        }
    }

    /// Serves whatever tripped the poll word.
    pub fn poll(&self, stack: &mut (dyn Trace + 'static)) {
        self.stack.set(Some(NonNull::from(stack)));
        let dead_payloads = self.yield_or_collect();
        let was_appealing = self.appeal.get() == Appeal::Pending;
        self.appeal.set(if was_appealing { Appeal::Heard } else { Appeal::None });
        self.wake();
        // Destructors may be slow, so they run after the other threads have resumed.
        drop(dead_payloads);
    }

    fn yield_or_collect(&self) -> Vec<Foreign> {
        let world = &self.heap.world;
        let mut state = world.state.lock();
        if state.stopping {
            world.stop_running(&mut state);
            state.queue.push_back(NonNull::from(self));
            world.await_turn(&mut state, self);
        }
        // Other threads trip the word under the lock, so no trip is lost here.
        self.poll.reset();
        if self.request.get() == Request::None {
            return Vec::new();
        }
        let requested = Instant::now();
        let stop = Stop::new(&mut state, self);
        // SAFETY: every other thread is parked, and all have published their stacks.
        unsafe { Collection::run(&self.heap, &mut stop.state.members, requested) }
    }
}
