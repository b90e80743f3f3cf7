//! Pacing: the heap stays bounded however a program allocates, and shrinks when its data dies.

use sleight_gc::{Config, Gc, Heap, Mutator, Word};

use crate::support::*;

fn small_heap() -> Heap {
    Heap::new(Config { nursery_bytes: MEGABYTE / 4, min_old_bytes: MEGABYTE, ..Config::default() })
}

/// The most that the old generation holds while `allocate` is called `rounds` times.
fn peak_bytes(mutator: &mut Mutator, rounds: usize, allocate: impl Fn(Gc<'_>, usize)) -> usize {
    let sizes = (0..rounds).map(|round| {
        mutator.enter(|gc| allocate(gc, round));
        mutator.safepoint();
        stats(mutator).old_bytes
    });
    sizes.max().unwrap()
}

#[test]
fn young_garbage_never_reaches_the_old_generation() {
    let mut mutator = small_heap().attach();
    assert_eq!(peak_bytes(&mut mutator, 5_000, |gc, _| assert_list(list(gc, 100), 100)), 0);
    assert!(stats(&mutator).minor_collections >= 25);
}

#[test]
fn a_cache_that_turns_over_stays_bounded() {
    const SLOTS: usize = 5_000;
    let mut mutator = small_heap().attach();
    let cache = rooted(&mutator, |gc| vector(gc, SLOTS, Word::int(0)));
    let replace =
        |gc: Gc<'_>, round: usize| slots(gc, &cache)[round * 7919 % SLOTS].set(gc, list(gc, 100));
    // The bound allows for pauses that the clock cuts short on a busy machine.
    assert!(peak_bytes(&mut mutator, 20 * SLOTS, replace) < 64 * MEGABYTE);
    mutator.enter(|gc| slots(gc, &cache).iter().for_each(|slot| assert_list(slot.get(), 100)));
}

#[test]
fn what_bypasses_the_nursery_is_collected_too() {
    let ways: [fn(Gc<'_>, usize); 3] = [
        |gc, _| assert!(gc.bytes(KIND, 100_000, |_| ()).is_ok()),
        |gc, _| (0..50).for_each(|_| _ = gc.pinned(KIND, &[Word::int(0); 250])),
        |gc, _| _ = gc.foreign(KIND, (), 100_000, &[]),
    ];
    for allocate in ways {
        assert!(peak_bytes(&mut small_heap().attach(), 2_000, allocate) < 24 * MEGABYTE);
    }
}

#[test]
fn growth_outside_the_heap_brings_a_cycle() {
    let (mut mutator, drops) = (small_heap().attach(), Drops::default());
    mutator.enter(|gc| _ = gc.foreign(KIND, drops.clone(), 0, &[]));
    let owner = rooted(&mutator, |gc| gc.foreign(KIND, (), 0, &[]).word());
    peak_bytes(&mut mutator, 20, |gc, _| gc.note_external_growth(object(gc, &owner), MEGABYTE));
    assert_eq!(drops.count(), 1);
}

#[test]
fn brief_mutators_collect_between_them() {
    let heap = small_heap();
    for _ in 0..2_000 {
        peak_bytes(&mut heap.attach(), 1, |gc, _| _ = gc.bytes(KIND, 100_000, |_| ()));
    }
    assert!(heap.stats().old_bytes < 24 * MEGABYTE);
}

#[test]
fn old_data_is_found_dead_by_a_program_that_promotes_nothing() {
    let mut mutator = small_heap().attach();
    let root = rooted(&mutator, |gc| list(gc, 100_000));
    mutator.collect();
    assert_eq!(stats(&mutator).live_bytes, 1_600_000);
    drop(root);
    peak_bytes(&mut mutator, 5_000, |gc, _| _ = gc.bytes(KIND, 30_000, |_| ()));
    assert_eq!(stats(&mutator).old_bytes, 0);
}

/// Whether the page that holds `address` is in memory.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn is_resident(address: u64) -> bool {
    use std::os::unix::fs::FileExt;
    let mut entry = [0; 8];
    let pages = std::fs::File::open("/proc/self/pagemap").unwrap();
    pages.read_exact_at(&mut entry, address / 4096 * 8).unwrap();
    u64::from_ne_bytes(entry) >> 63 == 1
}

#[test]
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn empty_blocks_go_back_to_the_system() {
    let mut mutator = small_heap().attach();
    let root = rooted(&mutator, |gc| gc.object(KIND, 1_000, |_| list(gc, 1_000)).unwrap().word());
    mutator.collect();
    let addresses: Vec<u64> =
        mutator.enter(|gc| slots(gc, &root).iter().map(|slot| slot.get().bits()).collect());
    let resident = || addresses.iter().filter(|&&address| is_resident(address)).count();
    assert_eq!(resident(), 1_000);
    drop(root);
    mutator.collect();
    assert_eq!(stats(&mutator).old_bytes, 0);
    assert!(resident() < 500);
}
