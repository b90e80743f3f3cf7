//! Stopping the world. This file knows nothing of the heap, and `tests/protocol` model-checks it.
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
//!
//! Most stops are shorter than going to sleep and being woken. So a thread that has a core to
//! itself, and will keep it, spins for a while first.

use std::collections::VecDeque;
use std::ptr::NonNull;
use std::sync::OnceLock;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::time::Duration;

use super::poll::PollWord;
use super::sync::{self, AtomicBool, Condvar, Instant, Mutex, MutexGuard};

/// Threads keep their cores through the stops that come within this long of their getting them.
const TIME_SLICE: Duration = Duration::from_millis(3);
/// How long a queued thread waits, for each place in the queue, before it runs regardless.
const PATIENCE: Duration = Duration::from_millis(4);
const SPIN_FOR_OTHERS_TO_PARK: Duration = Duration::from_micros(100);
const SPIN_FOR_STOP_TO_END: Duration = Duration::from_micros(600);

/// A thread, as far as stopping it goes. Any thread may call these methods.
pub(crate) trait Member {
    /// What the threads that have left owe the next collection.
    type Legacy: Default;

    fn poll_word(&self) -> &PollWord;
    fn seat(&self) -> &Seat;
}

/// A thread's part of the protocol's state. Only `is_resting` changes without the world's lock.
#[derive(Default)]
pub(crate) struct Seat {
    is_queued: AtomicBool,
    dequeued: Condvar,
    is_resting: AtomicBool,
    is_recent: AtomicBool,
}

pub(crate) struct Members<M: Member> {
    /// In order of joining.
    pub all: Vec<NonNull<M>>,
    /// Those that have run since they were last taken from here. Most stops concern no others.
    recent: Vec<NonNull<M>>,
    pub legacy: M::Legacy,
}

/// # Safety
/// `thread` must be in one of the world's lists, and the world locked.
unsafe fn listed<'a, M>(thread: NonNull<M>) -> &'a M {
    // SAFETY: a thread leaves the lists, under the lock, before it goes.
    unsafe { thread.as_ref() }
}

impl<M: Member> Members<M> {
    pub fn recent(&self) -> &[NonNull<M>] {
        &self.recent
    }

    pub fn take_recent(&mut self) -> Vec<NonNull<M>> {
        for &thread in &self.recent {
            // SAFETY: the members are reached only through the lock.
            unsafe { listed(thread) }.seat().is_recent.store(false, Relaxed);
        }
        self.recent.drain(..).collect()
    }
}

struct State<M: Member> {
    members: Members<M>,
    queue: VecDeque<NonNull<M>>,
    running: usize,
    stopping: bool,
    /// Whether this stop sends the running threads to the back of the queue, and when one last did.
    is_rotating: bool,
    rotated_at: Instant,
}

// SAFETY: a listed thread's poll word and seat may be shared, and the rest of it is touched only
// while it is parked.
unsafe impl<M: Member> Send for State<M> {}

type Locked<'a, M> = MutexGuard<'a, State<M>>;

pub(crate) struct World<M: Member> {
    state: Mutex<State<M>>,
    /// Whether a stop is waiting for some thread. It is outside the state so that it can be spun
    /// on.
    has_stragglers: AtomicBool,
    all_parked: Condvar,
    resumed: Condvar,
    /// Found at first need, which a lone thread never has.
    cores: OnceLock<usize>,
}

impl<M: Member> Default for World<M> {
    fn default() -> Self {
        World {
            state: Mutex::new(State {
                members: Members {
                    all: Vec::new(),
                    recent: Vec::new(),
                    legacy: Default::default(),
                },
                queue: VecDeque::new(),
                running: 0,
                stopping: false,
                is_rotating: false,
                rotated_at: Instant::now(),
            }),
            has_stragglers: AtomicBool::default(),
            all_parked: Condvar::default(),
            resumed: Condvar::default(),
            cores: OnceLock::new(),
        }
    }
}

/// What a thread does. Each but `join`, `unblock` and `end_rest` needs it to be running.
impl<M: Member> World<M> {
    /// # Safety
    /// `thread` must stay where it is until it has left.
    pub unsafe fn join(&self, thread: &M, inherit: impl FnOnce(&mut M::Legacy)) {
        let mut state = self.state.lock();
        self.start_running(&mut state, thread);
        state.members.all.push(NonNull::from(thread));
        inherit(&mut state.members.legacy);
    }

    pub fn leave(&self, thread: &M, bequeath: impl FnOnce(&mut M::Legacy)) {
        let mut state = self.state.lock();
        let Members { all, recent, legacy } = &mut state.members;
        for threads in [all, recent] {
            threads.retain(|&other| other != NonNull::from(thread));
        }
        bequeath(legacy);
        self.give_up_core(&mut state);
    }

    pub fn block(&self) {
        self.give_up_core(&mut self.state.lock());
    }

    pub fn unblock(&self, thread: &M) {
        self.start_running(&mut self.state.lock(), thread);
    }

    #[inline]
    pub fn rest(&self, thread: &M) {
        let is_resting = &thread.seat().is_resting;
        // A stop trips the word and then swaps the flag, so whichever swaps second sees the other.
        is_resting.swap(true, AcqRel);
        if thread.poll_word().is_tripped() && is_resting.swap(false, AcqRel) {
            self.block();
        }
    }

    /// Returns whether the rest had turned into blocking.
    #[inline]
    pub fn end_rest(&self, thread: &M) -> bool {
        let was_blocked = !thread.seat().is_resting.swap(false, AcqRel);
        if was_blocked {
            self.unblock(thread);
        }
        was_blocked
    }

    /// Sits out another thread's stop, if one is on. Then, if it still `wants_stop`, calls
    /// `collect` with every other thread parked, and with the time at which they were asked to.
    pub fn poll<R>(
        &self,
        thread: &M,
        wants_stop: impl FnOnce() -> bool,
        collect: impl FnOnce(&mut Members<M>, Instant) -> R,
    ) -> Option<R> {
        let mut state = self.state.lock();
        if state.stopping {
            self.stop_running(&mut state);
            self.await_turn(&mut state, thread);
        }
        // A stop trips the word under the lock, so no such trip is lost here.
        thread.poll_word().reset();
        wants_stop().then(|| {
            let requested = Instant::now();
            let stop = Stop::new(self, &mut state, thread);
            collect(&mut stop.state.members, requested)
        })
    }
}

/// Who runs.
impl<M: Member> World<M> {
    fn start_running(&self, state: &mut Locked<'_, M>, thread: &M) {
        self.resumed.wait_while(state, |state| state.stopping);
        state.running += 1;
        if !thread.seat().is_recent.swap(true, Relaxed) {
            state.members.recent.push(NonNull::from(thread));
        }
    }

    fn stop_running(&self, state: &mut State<M>) {
        state.running -= 1;
        if state.stopping && state.running == 0 {
            self.has_stragglers.store(false, Relaxed);
            self.all_parked.notify_one();
        }
    }

    fn cores(&self) -> usize {
        *self.cores.get_or_init(sync::cores)
    }

    /// Ends the wait of the first queued thread, if `busy` others leave it a core.
    fn give_turn(&self, state: &mut State<M>, busy: usize) -> bool {
        let Some(next) = state.queue.pop_front_if(|_| busy < self.cores()) else { return false };
        // SAFETY: it was in the queue, and has to take the lock to go on.
        let seat = unsafe { listed(next) }.seat();
        seat.is_queued.store(false, Relaxed);
        seat.dequeued.notify_one();
        true
    }

    fn give_up_core(&self, state: &mut State<M>) {
        self.stop_running(state);
        if !state.stopping {
            self.give_turn(state, state.running);
        }
    }

    fn await_turn(&self, state: &mut Locked<'_, M>, thread: &M) {
        let (this, seat) = (NonNull::from(thread), thread.seat());
        let is_queued = || seat.is_queued.load(Relaxed);
        // Those that joined a full house since the last stop have no core to keep.
        let keeps_core = state.stopping && !state.is_rotating && state.running + 1 < self.cores();
        let place = if keeps_core { 0 } else { state.queue.len() };
        state.queue.insert(place, this);
        seat.is_queued.store(true, Relaxed);
        let patience = PATIENCE * state.queue.len() as u32;
        if state.stopping && place + 1 < self.cores() {
            MutexGuard::unlocked(state, || sync::spin(SPIN_FOR_STOP_TO_END, || !is_queued()));
        }
        seat.dequeued.wait_while_for(state, |_| is_queued(), patience);
        if seat.is_queued.swap(false, Relaxed) {
            state.queue.retain(|&other| other != this);
        }
        self.start_running(state, thread);
    }
}

/// The world is stopped for as long as this exists. If the verifier panics, no thread is left
/// waiting.
struct Stop<'a, 'lock, M: Member> {
    world: &'a World<M>,
    state: &'a mut Locked<'lock, M>,
    collector: &'a M,
}

impl<'a, 'lock, M: Member> Stop<'a, 'lock, M> {
    fn new(world: &'a World<M>, state: &'a mut Locked<'lock, M>, collector: &'a M) -> Self {
        let State { members, running, .. } = &mut **state;
        *running -= 1;
        for &other in members.recent.iter().filter(|&&other| other != NonNull::from(collector)) {
            // SAFETY: it is listed, and the world is locked.
            let other = unsafe { listed(other) };
            other.poll_word().trip();
            *running -= usize::from(other.seat().is_resting.swap(false, AcqRel));
        }
        state.stopping = true;
        state.is_rotating = state.rotated_at.elapsed() >= TIME_SLICE;
        if state.is_rotating {
            state.rotated_at = Instant::now();
        }
        if state.running > 0 && state.running < world.cores() {
            world.has_stragglers.store(true, Relaxed);
            let have_parked = || !world.has_stragglers.load(Relaxed);
            MutexGuard::unlocked(state, || sync::spin(SPIN_FOR_OTHERS_TO_PARK, have_parked));
        }
        world.all_parked.wait_while(state, |state| state.running > 0);
        Stop { world, state, collector }
    }
}

impl<M: Member> Drop for Stop<'_, '_, M> {
    fn drop(&mut self) {
        let Stop { world, state, collector } = self;
        state.stopping = false;
        world.resumed.notify_all();
        let mut busy = usize::from(!state.is_rotating);
        while world.give_turn(state, busy) {
            busy += 1;
        }
        if state.is_rotating && busy > 0 && busy == world.cores() {
            world.await_turn(state, collector);
        } else {
            world.start_running(state, collector);
        }
    }
}
