//! Stopping the world.
//!
//! ```text
//!             polls while a stop is on, or blocks
//!   running ───────────────────────────────────────▶ parked
//!      │  ▲◀─────────────────────────────────────────┘
//!      │  │           no stop is on
//!      │  └──────────────────────────────┐
//!      ▼ polls with a request            │ lifts the stop
//!   stopping ──────────────────────▶ collecting
//!             the others are parked
//! ```

use std::ptr::NonNull;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::Instant;

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::collector::{Collection, Request};
use crate::mutator::{Local, Log};
use crate::root::Trace;

/// The word that a thread polls. At rest it holds a bound of the thread's choosing, so that an
/// interpreter's check for stack room doubles as its poll; tripping it makes every check fail.
pub struct PollWord {
    current: AtomicUsize,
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
}

#[derive(Default)]
struct State {
    threads: Vec<NonNull<Local>>,
    running: usize,
    stopping: bool,
    /// The logs of threads that have left.
    orphaned: Log,
}

// SAFETY: a listed thread's poll word is atomic, and the rest is touched only while it is parked.
unsafe impl Send for State {}

impl World {
    fn start_running(&self, state: &mut MutexGuard<'_, State>) {
        self.resumed.wait_while(state, |state| state.stopping);
        state.running += 1;
    }

    fn stop_running(&self, state: &mut State) {
        state.running -= 1;
        if state.running == 0 {
            self.all_parked.notify_one();
        }
    }

    pub fn join(&self, local: &Local) {
        let mut state = self.state.lock();
        self.start_running(&mut state);
        state.threads.push(NonNull::from(local));
    }

    pub fn leave(&self, local: &Local) {
        let mut state = self.state.lock();
        state.threads.retain(|&thread| thread != NonNull::from(local));
        state.orphaned.append(&mut local.log.borrow_mut());
        self.stop_running(&mut state);
    }
}

/// A thread is parked for as long as this exists, unwinding included.
pub(crate) struct Parked<'a>(&'a Local);

impl Drop for Parked<'_> {
    fn drop(&mut self) {
        let world = &self.0.heap.world;
        world.start_running(&mut world.state.lock());
        self.0.wake();
    }
}

impl Local {
    pub fn park<'a>(&'a self, stack: &'a mut (dyn Trace + 'static)) -> Parked<'a> {
        self.stack.set(Some(NonNull::from(stack)));
        let world = &self.heap.world;
        world.stop_running(&mut world.state.lock());
        Parked(self)
    }

    fn wake(&self) {
        self.stack.set(None);
        self.has_run.set(true);
        self.keep_stressing();
    }

    pub fn keep_stressing(&self) {
        if self.heap.config.stress {
            self.request_minor();
        }
    }

    /// Serves whatever tripped the poll word.
    pub fn poll(&self, stack: &mut (dyn Trace + 'static)) {
        let world = &self.heap.world;
        let mut state = world.state.lock();
        self.stack.set(Some(NonNull::from(stack)));
        if state.stopping {
            world.stop_running(&mut state);
            world.start_running(&mut state);
        }
        // Other threads trip the word under the lock, so no trip is lost here.
        self.poll.reset();
        let dead_payloads = (self.request.get() != Request::None).then(|| {
            let started = Instant::now();
            state.stopping = true;
            for thread in state.threads.iter().filter(|&&thread| thread != NonNull::from(self)) {
                // SAFETY: a thread is listed only while it exists, and its poll word is atomic.
                unsafe { (*thread.as_ptr()).poll.trip() };
            }
            state.running -= 1;
            world.all_parked.wait_while(&mut state, |state| state.running > 0);

            let State { threads, orphaned, .. } = &mut *state;
            // SAFETY: every listed thread is parked, with its stack published.
            let dead_payloads =
                unsafe { Collection::new(&self.heap, threads, orphaned) }.run(started);

            state.running += 1;
            state.stopping = false;
            world.resumed.notify_all();
            dead_payloads
        });
        drop(state);
        self.wake();
        // Destructors may be slow, so they run after the other threads have resumed.
        drop(dead_payloads);
    }
}
