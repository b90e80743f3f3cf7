//! Several threads on one heap.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use sleight_gc::{Config, Gc, Heap, Phase, Root, Word};

use crate::support::*;

const SHARED_SLOTS: usize = 16;

/// A node is a length, a list of that length, and a link to another node.
fn node<'gc>(gc: Gc<'gc>, length: i64, link: Word<'gc>) -> Word<'gc> {
    let slots = [Word::int(length), list(gc, length), link];
    match length % 8 {
        0 => gc.pinned(KIND, &slots).word(),
        1 => gc.foreign(KIND, length, 0, &slots).word(),
        _ => gc.fixed(KIND, slots).word(),
    }
}

fn check(node: Word<'_>) {
    if let Some(node) = node.as_object() {
        let length = node.slots()[0].get().as_int().unwrap();
        assert_list(node.slots()[1].get(), length);
        assert!(node.payload::<i64>().is_none_or(|&payload| payload == length));
    }
}

/// Moves nodes at random between a register, the shared slots and each other, with no lock.
fn race(heap: &Heap, strong: &Root, weak: &Root, seed: u8, rounds: usize) {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
    let mut below = |limit: usize| random.next_u32() as usize % limit;
    let mut machine = Machine::new(heap, 1);
    for _ in 0..rounds {
        machine.enter(|gc, registers| {
            let held = &mut registers[0];
            for _ in 0..8 {
                let slot = &slots(gc, strong)[below(SHARED_SLOTS)];
                let weak_slot = &slots(gc, weak)[below(SHARED_SLOTS)];
                let link = held.as_object().map(|node| &node.slots()[2]);
                match below(10) {
                    0 | 1 => *held = node(gc, below(24) as i64, slot.get()),
                    2 => slot.set(gc, *held),
                    3 => *held = slot.compare_and_swap(gc, slot.get(), *held),
                    4 => link.into_iter().for_each(|link| link.set(gc, slot.get())),
                    5 => *held = link.map_or(slot.get(), |link| link.get()),
                    6 => weak_slot.set(gc, gc.weak(KIND, *held, &[]).word()),
                    7 => {
                        let target = weak_slot.get().as_object().and_then(|w| w.weak_target(gc));
                        *held = target.unwrap_or(*held);
                    }
                    8 => gc.finalise_later(node(gc, 3, *held), Word::int(0)),
                    _ => *held = gc.next_finalised().map_or(*held, |(node, _)| node),
                }
                check(*held);
            }
        });
        match below(16) {
            0 => machine.blocking(thread::yield_now),
            _ => machine.safepoint(),
        }
    }
}

fn run_races(config: Config, threads: u8, rounds: usize) {
    let heap = Heap::new(config);
    let table = || rooted(&heap.attach(), |gc| vector(gc, SHARED_SLOTS, Word::int(0)));
    let (heap, strong, weak) = (&heap, &table(), &table());
    thread::scope(|scope| {
        for seed in 0..threads {
            scope.spawn(move || race(heap, strong, weak, seed, rounds));
        }
    });
    assert!(heap.stats().major_cycles >= 2);
    heap.attach().enter(|gc| slots(gc, strong).iter().for_each(|slot| check(slot.get())));
}

#[test]
fn threads_race_under_the_verifier() {
    run_races(stress(), 4, 1_500);
}

#[test]
fn threads_race_through_paced_cycles() {
    run_races(
        Config { nursery_bytes: 256 << 10, min_old_bytes: 0, ..Config::default() },
        6,
        20_000,
    );
}

#[test]
fn no_update_is_lost_when_objects_move() {
    let heap = Heap::new(stress());
    let cell =
        rooted(&heap.attach(), |gc| vector(gc, 1, gc.pair(Word::int(0), Word::int(0)).word()));
    let count = |word: Word<'_>| word.as_pair().unwrap().slots()[0].get().as_int().unwrap();
    let try_increment = |gc: Gc<'_>| {
        let slot = &slots(gc, &cell)[0];
        let seen = slot.get();
        let next = gc.pair(Word::int(count(seen) + 1), Word::int(0)).word();
        slot.compare_and_swap(gc, seen, next) == seen
    };
    thread::scope(|scope| {
        for _ in 0..16 {
            scope.spawn(|| {
                let mut mutator = heap.attach();
                for _ in 0..100 {
                    while !mutator.enter(try_increment) {}
                    mutator.safepoint();
                }
            });
        }
    });
    assert_eq!(heap.attach().enter(|gc| count(slots(gc, &cell)[0].get())), 1_600);
}

#[test]
fn a_blocked_thread_is_collected_without_being_woken() {
    let (heap, meeting) = (Heap::new(stress()), Barrier::new(2));
    thread::scope(|scope| {
        scope.spawn(|| {
            let mut machine = Machine::new(&heap, 1);
            machine.enter(|gc, words| words[0] = list(gc, 100));
            machine.blocking(|| [meeting.wait(), meeting.wait()]);
            machine.enter(|gc, words| {
                assert!(!gc.is_young(words[0]));
                assert_list(words[0], 100);
            });
        });
        meeting.wait();
        let mut mutator = heap.attach();
        (0..3).for_each(|_| mutator.collect());
        meeting.wait();
    });
}

#[test]
fn a_stack_is_seen_by_a_cycle_whether_or_not_its_thread_wakes() {
    let heap = Heap::new(Config::default());
    let [meeting, moved, cycle_end] = [3, 2, 3].map(Barrier::new);
    thread::scope(|scope| {
        scope.spawn(|| {
            let mut machine = Machine::new(&heap, 1);
            machine.enter(|gc, words| words[0] = list(gc, 100));
            machine.blocking(|| [meeting.wait(), meeting.wait()]);
            // Only the stack held the list when the cycle began, and now only a young pair does.
            machine.enter(|gc, words| words[0] = gc.pair(words[0], Word::int(0)).word());
            machine.blocking(|| [moved.wait(), cycle_end.wait()]);
            machine
                .enter(|_, words| assert_list(words[0].as_pair().unwrap().slots()[0].get(), 100));
        });
        scope.spawn(|| {
            let mut machine = Machine::new(&heap, 1);
            machine.enter(|gc, words| words[0] = list(gc, 100));
            machine.blocking(|| [meeting.wait(), meeting.wait(), cycle_end.wait()]);
            machine.enter(|_, words| assert_list(words[0], 100));
        });
        meeting.wait();
        let mut mutator = heap.attach();
        mutator.step(0);
        assert_eq!(stats(&mutator).phase, Phase::Marking);
        mutator.blocking(|| [meeting.wait(), moved.wait()]);
        step_until(&mut mutator, Phase::Idle);
        reuse_free_memory(&mut mutator);
        mutator.blocking(|| cycle_end.wait());
    });
}

#[test]
fn threads_that_never_allocate_or_block_starve_nobody() {
    let (heap, is_done) = (Heap::new(Config::default()), AtomicBool::new(false));
    let spinners = thread::available_parallelism().unwrap().get() + 2;
    let started = Barrier::new(spinners + 1);
    thread::scope(|scope| {
        for _ in 0..spinners {
            scope.spawn(|| {
                let mut mutator = heap.attach();
                started.wait();
                while !is_done.load(Relaxed) {
                    mutator.safepoint();
                }
            });
        }
        started.wait();
        let mut mutator = heap.attach();
        (0..5).for_each(|_| mutator.collect_young());
        is_done.store(true, Relaxed);
    });
    assert_eq!(heap.stats().minor_collections, 5);
}

#[test]
fn threads_come_and_go_during_collections() {
    let heap = Heap::new(stress());
    let work = || {
        let roots: Vec<Root> = (0..200)
            .map(|_| {
                let mut mutator = heap.attach();
                mutator.safepoint();
                rooted(&mutator, |gc| list(gc, 3))
            })
            .collect();
        heap.attach().enter(|gc| roots.iter().for_each(|r| assert_list(r.get(gc).unwrap(), 3)));
    };
    thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(work)));
}

#[test]
fn a_thread_that_panics_while_blocked_holds_nobody_up() {
    let heap = Heap::new(Config::default());
    let fail = || heap.attach().blocking(|| panic!("while blocked"));
    assert!(thread::scope(|scope| scope.spawn(fail).join()).is_err());
    heap.attach().collect();
    assert_eq!(heap.stats().major_cycles, 1);
}
