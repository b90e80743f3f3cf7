//! The limit of the heap, and the count of what a thread allocates.

use std::thread;

use sleight_gc::{Config, Gc, Heap, Mutator, OutOfMemory, Root, Shortage, Word};

use crate::support::*;

const LIMIT: usize = 16 * MEGABYTE;

fn limited() -> Heap {
    Heap::new(Config { nursery_bytes: MEGABYTE / 4, max_bytes: Some(LIMIT), ..Config::default() })
}

/// Keeps what `make` makes until the heap complains.
fn hoard(
    mutator: &mut Mutator,
    kept: &mut Vec<Root>,
    make: impl for<'gc> Fn(Gc<'gc>) -> Word<'gc>,
) -> Shortage {
    loop {
        kept.push(rooted(mutator, &make));
        mutator.safepoint();
        assert!(stats(mutator).old_bytes < 2 * LIMIT);
        if let Some(shortage) = mutator.enter(|gc| gc.take_shortage()) {
            return shortage;
        }
    }
}

#[test]
fn every_way_to_fill_the_heap_is_reported_and_can_be_undone() {
    let ways: [for<'gc> fn(Gc<'gc>) -> Word<'gc>; 4] = [
        |gc| list(gc, 1_000),
        |gc| gc.bytes(KIND, 100_000, |_| ()).unwrap().word(),
        |gc| gc.foreign(KIND, (), 100_000, &[]).word(),
        |gc| {
            let owner = gc.foreign(KIND, (), 0, &[]);
            gc.note_external_growth(owner, 100_000);
            owner.word()
        },
    ];
    let mut mutator = limited().attach();
    for make in ways.repeat(2) {
        assert_eq!(hoard(&mut mutator, &mut Vec::new(), make), Shortage::Recoverable);
        assert!(stats(&mutator).old_bytes.abs_diff(LIMIT) <= LIMIT / 16);
    }
}

#[test]
fn a_shortage_that_is_ignored_becomes_persistent() {
    let (mut mutator, mut kept) = (limited().attach(), Vec::new());
    while hoard(&mut mutator, &mut kept, |gc| list(gc, 1_000)) == Shortage::Recoverable {}
    kept.clear();
    assert_eq!(hoard(&mut mutator, &mut kept, |gc| list(gc, 1_000)), Shortage::Recoverable);
}

#[test]
fn garbage_is_no_shortage_however_full_the_heap() {
    const SLOTS: usize = LIMIT * 85 / 100 / 1_600;
    let mut mutator = limited().attach();
    let cache = rooted(&mutator, |gc| vector(gc, SLOTS, Word::int(0)));
    for round in 0..5 * SLOTS {
        mutator.enter(|gc| slots(gc, &cache)[round % SLOTS].set(gc, list(gc, 100)));
        mutator.safepoint();
        assert_eq!(mutator.enter(|gc| gc.take_shortage()), None);
        assert!(stats(&mutator).old_bytes <= LIMIT);
    }
}

#[test]
fn the_thread_that_keeps_the_most_is_the_one_told() {
    let heap = limited();
    thread::scope(|scope| {
        let hoarder =
            scope.spawn(|| hoard(&mut heap.attach(), &mut Vec::new(), |gc| list(gc, 500)));
        let mut bystander = heap.attach();
        let mut shortages = Vec::new();
        while !hoarder.is_finished() {
            bystander.enter(|gc| _ = list(gc, 5_000));
            bystander.safepoint();
            shortages.extend(bystander.enter(|gc| gc.take_shortage()));
        }
        assert_eq!(shortages, []);
    });
}

#[test]
fn a_refusal_is_final_only_after_a_collection() {
    let mut mutator = limited().attach();
    let ask = |mutator: &Mutator| {
        mutator.enter(|gc| (gc.admit(LIMIT * 3 / 4), gc.may_be_admitted_later()))
    };
    let root = rooted(&mutator, |gc| vector(gc, LIMIT / 2 / 8, Word::int(0)));
    assert_eq!(ask(&mutator), (Err(OutOfMemory), true));
    mutator.safepoint();
    assert_eq!(ask(&mutator), (Err(OutOfMemory), false));
    drop(root);
    assert_eq!(ask(&mutator), (Err(OutOfMemory), true));
    mutator.safepoint();
    assert_eq!(ask(&mutator), (Ok(()), false));
}

#[test]
fn allocation_is_counted_exactly_across_collections() {
    let mut mutator = attach();
    for round in 1..=300 {
        mutator.enter(|gc| {
            list(gc, 1_000);
            vector(gc, 4_999, Word::int(0));
            assert_eq!(gc.allocated_bytes(), round * 56_000);
        });
        mutator.safepoint();
    }
}

#[test]
fn the_alarm_trips_the_poll_soon_after_its_budget() {
    attach().enter(|gc| {
        gc.set_allocation_alarm(300_000);
        while !gc.should_poll() {
            list(gc, 1);
        }
        assert!((300_000..=300_000 + (128 << 10)).contains(&gc.allocated_bytes()));
    });
}

#[test]
fn what_would_pass_the_alarm_is_refused_and_sets_it_off() {
    attach().enter(|gc| {
        gc.set_allocation_alarm(2_000_000);
        assert_eq!((gc.admit(1_000_000), gc.should_poll()), (Ok(()), false));
        assert_eq!((gc.admit(usize::MAX), gc.should_poll()), (Err(OutOfMemory), true));
        assert!(gc.allocated_bytes() > 2_000_000 && !gc.may_be_admitted_later());
    });
}
