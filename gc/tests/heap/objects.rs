//! Every layout, at every kind of size, through every kind of collection.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;

use sleight_gc::{Config, Gc, Heap, Kind, OutOfMemory, Word};

use crate::support::*;

/// Every size class, both sides of the largest young object, and a huge object.
fn lengths() -> impl Iterator<Item = usize> {
    (0..=260).chain([2039, 2041, 4094, 4095, 4096, 32_760, 32_761, 600_000])
}

/// Checks an object of each length when it is new, promoted, and swept past.
fn check_layout(
    make: impl for<'gc> Fn(Gc<'gc>, usize) -> Word<'gc>,
    check: impl for<'gc> Fn(Gc<'gc>, Word<'gc>, usize),
) {
    let mut mutator = Heap::new(stress()).attach();
    let mut kept = Vec::new();
    for length in lengths() {
        kept.push((rooted(&mutator, |gc| make(gc, length)), length));
    }
    for _ in 0..3 {
        for (root, length) in &kept {
            mutator.enter(|gc| check(gc, root.get(gc).unwrap(), *length));
        }
        // These die beside the others, and stress mode overwrites them.
        let _neighbours: Vec<_> = (0..=260).map(|n| rooted(&mutator, |gc| make(gc, n))).collect();
        mutator.collect();
    }
}

fn element(gc: Gc<'_>, index: usize) -> Word<'_> {
    if index.is_multiple_of(61) { list(gc, 2) } else { Word::int(index as i64) }
}

fn elements(gc: Gc<'_>, length: usize) -> Vec<Word<'_>> {
    (0..length).map(|index| element(gc, index)).collect()
}

fn assert_elements(slots: &[sleight_gc::Slot<'_>], length: usize) {
    assert_eq!(slots.len(), length);
    for (index, slot) in slots.iter().enumerate() {
        match index % 61 {
            0 => assert_list(slot.get(), 2),
            _ => assert_eq!(slot.get().as_int(), Some(index as i64)),
        }
    }
}

#[test]
fn slots_survive() {
    check_layout(
        |gc, length| gc.object(KIND, length, |index| element(gc, index)).unwrap().word(),
        |_, word, length| assert_elements(word.as_object().unwrap().slots(), length),
    );
}

#[test]
fn callables_survive() {
    check_layout(
        |gc, length| gc.callable(length, |index| element(gc, index)).word(),
        |_, word, length| assert_elements(word.as_callable().unwrap().slots(), length),
    );
}

#[test]
fn pinned_objects_survive() {
    check_layout(
        |gc, length| gc.pinned(KIND, &elements(gc, length)).word(),
        |gc, word, length| {
            assert!(!gc.is_young(word));
            assert_elements(word.as_object().unwrap().slots(), length);
        },
    );
}

#[test]
fn weak_objects_survive() {
    check_layout(
        |gc, length| {
            let elements = elements(gc, length);
            gc.weak(KIND, elements.first().copied().unwrap_or(Word::int(0)), &elements).word()
        },
        |gc, word, length| {
            let weak = word.as_object().unwrap();
            assert_elements(weak.slots(), length);
            let target = weak.slots().first().map_or(Word::int(0), |slot| slot.get());
            assert_eq!(weak.weak_target(gc), Some(target));
        },
    );
}

#[test]
fn foreign_objects_survive() {
    check_layout(
        |gc, length| gc.foreign(KIND, length, 0, &elements(gc, length)).word(),
        |_, word, length| {
            assert_elements(word.as_object().unwrap().slots(), length);
            assert_eq!(word.as_object().unwrap().payload(), Some(&length));
        },
    );
}

#[test]
fn bytes_begin_as_zero_and_survive() {
    check_layout(
        |gc, length| {
            let fill = |bytes: &mut [u8]| bytes.iter_mut().step_by(2).for_each(|byte| *byte = 0xff);
            gc.bytes(KIND, length, fill).unwrap().word()
        },
        |_, word, length| {
            let bytes = word.as_object().unwrap().bytes().unwrap();
            let expected = [0xff, 0].into_iter().cycle().take(length);
            assert!(bytes.iter().map(|byte| byte.load(Relaxed)).eq(expected));
        },
    );
}

#[test]
fn units_survive() {
    check_layout(
        |gc, length| gc.units(KIND, length, |units| units.fill(u32::MAX)).unwrap().word(),
        |_, word, length| {
            let units = word.as_object().unwrap().units().unwrap();
            assert!(units.iter().map(|unit| unit.load(Relaxed)).eq(vec![u32::MAX; length]));
        },
    );
}

#[test]
fn text_survives() {
    check_layout(
        |gc, length| gc.text(KIND, &"aλ".repeat(length)).word(),
        |_, word, length| assert_eq!(word.as_object().unwrap().text(), Some(&*"aλ".repeat(length))),
    );
}

#[test]
fn limbs_are_not_mistaken_for_references() {
    check_layout(
        |gc, length| gc.limbs(KIND, &vec![0x1001; length]).word(),
        |_, word, n| assert_eq!(word.as_object().unwrap().limbs(), Some(&*vec![0x1001; n])),
    );
}

#[test]
fn a_view_of_the_wrong_layout_is_refused() {
    attach().enter(|gc| {
        let text = gc.text(KIND, "immutable");
        assert_eq!(text.kind(), KIND);
        assert!(text.slots().is_empty() && text.bytes().is_none() && text.units().is_none());
        assert!(text.limbs().is_none() && text.payload::<u8>().is_none());
        assert!(text.weak_target(gc).is_none() && !text.is_cleared());
        assert!(gc.bytes(KIND, 1, |bytes| bytes[0] = 0xff).unwrap().text().is_none());
        assert!(gc.foreign(KIND, 1u32, 0, &[]).payload::<i32>().is_none());
        assert!(gc.callable(0, |_| text.word()).word().as_object().is_none());

        let fixed = gc.fixed(KIND, [Word::int(1), Word::int(2)]).word();
        assert_eq!(fixed.as_fixed::<2>(KIND).unwrap().slots()[1].get(), Word::int(2));
        assert!(fixed.as_fixed::<3>(KIND).is_none() && fixed.as_fixed::<2>(Kind(8)).is_none());
        assert!(fixed.as_pair().is_none() && fixed.as_callable().is_none());
        assert!(gc.limbs(KIND, &[1, 1]).word().as_fixed::<2>(KIND).is_none());
    });
}

#[test]
fn promotion_keeps_sharing_and_cycles() {
    let mut mutator = attach();
    let root = rooted(&mutator, |gc| {
        let ring = gc.pair(Word::int(0), Word::int(0));
        let holder = vector(gc, 2, ring.word());
        ring.slots()[0].set(gc, holder);
        ring.slots()[1].set(gc, gc.pair(ring.word(), ring.word()).word());
        holder
    });
    mutator.collect();
    mutator.enter(|gc| {
        let ring = slots(gc, &root)[0].get();
        assert_eq!(slots(gc, &root)[1].get(), ring);
        let [holder, next] = ring.as_pair().unwrap().slots();
        assert_eq!(Some(holder.get()), root.get(gc));
        assert!(next.get().as_pair().unwrap().slots().iter().all(|slot| slot.get() == ring));
    });
}

#[test]
fn a_number_that_looks_like_a_young_address_is_left_alone() {
    let mut mutator = attach();
    let (root, n) = mutator.enter(|gc| {
        let n = (list(gc, 1).bits() >> 2) as i64;
        (gc.root(vector(gc, 1, Word::int(n))), n)
    });
    mutator.collect();
    mutator.enter(|gc| assert_eq!(slots(gc, &root)[0].get().as_int(), Some(n)));
}

#[test]
fn deep_data_needs_no_native_stack() {
    let mut mutator = attach();
    let root = rooted(&mutator, |gc| {
        let wrap = |inner, _| vector(gc, 1, gc.pair(inner, list(gc, 1)).word());
        (0..300_000).fold(Word::int(0), wrap)
    });
    mutator.collect();
    mutator.enter(|gc| {
        let inner = |word: &_| {
            let pair = Word::as_object(*word)?.slots()[0].get().as_pair()?;
            Some(pair.slots()[0].get())
        };
        assert_eq!(std::iter::successors(root.get(gc), inner).count(), 300_001);
    });
}

#[test]
fn a_long_scope_overflows_into_the_old_generation() {
    let mut mutator = Heap::new(Config { nursery_bytes: 1, ..stress() }).attach();
    let root = rooted(&mutator, |gc| {
        assert!(gc.is_young(list(gc, 1)));
        let long = list(gc, 100_000);
        assert!(!gc.is_young(long) && gc.should_poll());
        long
    });
    mutator.collect();
    mutator.enter(|gc| assert_list(root.get(gc).unwrap(), 100_000));
}

#[test]
fn impossible_sizes_are_errors() {
    attach().enter(|gc| {
        for length in [10usize.pow(13), 1 << 44, usize::MAX] {
            assert_eq!(gc.object(KIND, length, |_| Word::int(0)), Err(OutOfMemory));
            assert_eq!(gc.bytes(KIND, length, |_| ()), Err(OutOfMemory));
            assert_eq!(gc.units(KIND, length, |_| ()), Err(OutOfMemory));
        }
    });
}

#[test]
fn a_panic_in_an_initialiser_leaves_the_heap_whole() {
    let mut mutator = Heap::new(stress()).attach();
    for length in [10, 10_000] {
        let build = |gc: Gc<'_>| {
            let _ = gc.object(KIND, length, |index| [list(gc, 1)][index]);
        };
        assert!(catch_unwind(AssertUnwindSafe(|| mutator.enter(build))).is_err());
    }
    mutator.collect();
    assert_eq!(stats(&mutator).old_bytes, 0);
}

#[test]
fn compare_and_swap_goes_through_the_barrier() {
    let mut mutator = Heap::new(stress()).attach();
    let root = rooted(&mutator, |gc| {
        let cell = gc.pinned(KIND, &[Word::int(1)]);
        assert_eq!(cell.slots()[0].compare_and_swap(gc, Word::int(2), list(gc, 2)), Word::int(1));
        assert_eq!(cell.slots()[0].compare_and_swap(gc, Word::int(1), list(gc, 3)), Word::int(1));
        cell.word()
    });
    mutator.collect();
    mutator.enter(|gc| assert_list(slots(gc, &root)[0].get(), 3));
}
