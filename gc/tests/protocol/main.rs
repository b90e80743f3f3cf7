//! Model-checks the safepoint protocol. Its own source is compiled here against loom, which runs
//! each scenario in every order with at most a few preemptions (`LOOM_MAX_PREEMPTIONS` sets more).
//!
//! - **Exclusion.** Threads use their stacks and read the heap, and a collection rewrites both.
//!   Loom reports any two such accesses that the protocol has not ordered.
//! - **Progress.** Loom reports a deadlock, and a thread that waits for a trip that never comes.
//! - **Service.** A request is served by the time its poll returns, and a collection is shown every
//!   thread that has run since the last.

#![allow(unsafe_code)]

#[path = "../../src/safepoint/poll.rs"]
mod poll;
mod sync;
#[path = "../../src/safepoint/world.rs"]
mod world;

use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use loom::cell::Cell;

use crate::poll::PollWord;
use crate::sync::{AtomicBool, MACHINE, Machine};
use crate::world::{Member, Members, Seat, World};

struct Heap {
    world: World<Thread>,
    collections: Cell<usize>,
    has_collected: AtomicBool,
}

struct Thread {
    heap: Arc<Heap>,
    poll: PollWord,
    seat: Seat,
    has_young_data: Cell<bool>,
    wants_collection: Cell<bool>,
}

// SAFETY: that the cells are used by one thread at a time is what loom checks.
unsafe impl Sync for Heap {}

impl Member for Thread {
    type Legacy = ();

    fn poll_word(&self) -> &PollWord {
        &self.poll
    }

    fn seat(&self) -> &Seat {
        &self.seat
    }
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Collect,
    Poll,
    /// Neither blocks nor leaves until there has been a collection, so that has to trip its word.
    RunUntilCollected,
    Block,
    Rest,
    /// Stays away until there has been a collection, so that has to do without it.
    RestUntilCollected,
    /// Trips its own word for no reason, as an interrupt does, and changes the bound.
    Interrupt,
}

use Step::*;

fn parked(threads: &[NonNull<Thread>]) -> impl Iterator<Item = &Thread> {
    // SAFETY: a thread leaves the world before it goes.
    threads.iter().map(|thread| unsafe { thread.as_ref() })
}

fn collect(heap: &Heap, members: &mut Members<Thread>) {
    heap.collections.set(heap.collections.get() + 1);
    parked(members.recent()).for_each(|thread| thread.wants_collection.set(false));
    parked(&members.take_recent()).for_each(|thread| thread.has_young_data.set(false));
    assert!(parked(&members.all).all(|thread| !thread.has_young_data.get()));
    heap.has_collected.store(true, Relaxed);
}

impl Thread {
    fn work(&self) -> usize {
        self.has_young_data.set(true);
        self.heap.collections.get()
    }

    fn safepoint(&self) {
        if self.poll.is_tripped() {
            let wants_stop = || self.wants_collection.get();
            self.heap.world.poll(self, wants_stop, |members, _| collect(&self.heap, members));
        }
    }

    fn take(&self, step: Step) {
        let (world, before) = (&self.heap.world, self.work());
        match step {
            Collect => {
                self.wants_collection.set(true);
                self.poll.trip();
                self.safepoint();
                assert!(self.work() > before && !self.wants_collection.get());
            }
            Poll => self.safepoint(),
            RunUntilCollected => {
                while self.work() == 0 {
                    loom::thread::yield_now();
                    self.safepoint();
                }
            }
            Block => {
                world.block();
                world.unblock(self);
            }
            Rest | RestUntilCollected => {
                world.rest(self);
                while matches!(step, RestUntilCollected) && !self.heap.has_collected.load(Relaxed) {
                    loom::thread::yield_now();
                }
                assert!(world.end_rest(self) || self.work() == before);
            }
            Interrupt => {
                self.poll.trip();
                self.safepoint();
                self.poll.set_bound(100);
            }
        }
        self.work();
    }
}

fn live(heap: Arc<Heap>, steps: &[Step]) {
    let (poll, seat) = Default::default();
    let [has_young_data, wants_collection] = [false; 2].map(Cell::new);
    let thread = Thread { heap, poll, seat, has_young_data, wants_collection };
    // SAFETY: it leaves below.
    unsafe { thread.heap.world.join(&thread, |()| ()) };
    steps.iter().for_each(|&step| thread.take(step));
    thread.heap.world.leave(&thread, |()| ());
}

/// Runs a thread for each of `programs`, on each sort of machine.
fn check(preemptions: usize, programs: &'static [&'static [Step]]) {
    let flags = [(false, false), (false, true), (true, false), (true, true)];
    for (cores, (slices_expire, is_impatient)) in (1..=2).flat_map(|n| flags.map(|f| (n, f))) {
        MACHINE.set(Machine { cores, slices_expire, is_impatient });
        println!("{:?}", MACHINE.get());
        let mut model = loom::model::Builder::new();
        model.preemption_bound = model.preemption_bound.or(Some(preemptions));
        model.check(move || {
            let (world, has_collected) = Default::default();
            let heap = Arc::new(Heap { world, collections: Cell::new(0), has_collected });
            let spawn = |&steps: &&'static [Step]| {
                let heap = heap.clone();
                loom::thread::spawn(move || live(heap, steps))
            };
            let others: Vec<_> = programs[1..].iter().map(spawn).collect();
            live(heap, programs[0]);
            others.into_iter().for_each(|thread| thread.join().unwrap());
        });
    }
}

#[test]
fn two_threads_collect_at_once() {
    check(4, &[&[Collect, Collect], &[Collect, Poll]]);
}

#[test]
fn a_running_thread_is_made_to_stop() {
    check(3, &[&[Collect], &[Interrupt, RunUntilCollected]]);
}

#[test]
fn a_thread_blocks_and_rests_around_collections() {
    check(4, &[&[Collect, Collect], &[Block, Rest, Rest]]);
}

#[test]
fn a_resting_thread_is_not_waited_for() {
    check(4, &[&[Collect], &[RestUntilCollected]]);
}

#[test]
fn three_threads_take_turns() {
    check(2, &[&[Collect], &[Collect], &[Poll, Block]]);
}

#[test]
fn three_threads_mix_every_way_of_leaving() {
    check(2, &[&[Collect, Block], &[Rest, Collect], &[Rest]]);
}
