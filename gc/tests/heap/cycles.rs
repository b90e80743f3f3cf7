//! The barrier, the bounds on a slice, and the verifier that watches over both.

use sleight_gc::{Heap, Mutator, Phase, Root, Word};

use crate::support::*;

/// A vector that takes many slices to mark, with a list of three in the slot that comes last.
fn slow_to_mark(mutator: &Mutator) -> Root {
    rooted(mutator, |gc| {
        let slot = |index| if index == 9_999 { list(gc, 3) } else { Word::int(0) };
        gc.object(KIND, 10_000, slot).unwrap().word()
    })
}

#[test]
fn an_object_moved_behind_the_marker_is_marked() {
    let mut mutator = attach();
    let root = slow_to_mark(&mutator);
    mutator.step(1000);
    mutator.enter(|gc| {
        let slots = slots(gc, &root);
        slots[0].set(gc, slots[9_999].get());
        slots[9_999].set(gc, Word::int(0));
    });
    step_until(&mut mutator, Phase::Idle);
    reuse_free_memory(&mut mutator);
    mutator.enter(|gc| assert_list(slots(gc, &root)[0].get(), 3));
}

#[test]
fn young_objects_stored_in_old_ones_survive() {
    let mut mutator = Heap::new(stress()).attach();
    let root = rooted(&mutator, |gc| vector(gc, 40_000, Word::int(0)));
    for stride in [1, 3] {
        mutator.enter(|gc| {
            for slot in slots(gc, &root).iter().step_by(stride) {
                slot.set(gc, list(gc, 1));
                slot.set(gc, list(gc, 2));
            }
        });
        mutator.safepoint();
        mutator.enter(|gc| slots(gc, &root).iter().for_each(|slot| assert_list(slot.get(), 2)));
    }
}

/// How many slices of a thousand slots a cycle spends in `phase`.
fn slices_in(phase: Phase, mutator: &mut Mutator) -> usize {
    let phases = std::iter::repeat_with(|| {
        mutator.step(1000);
        stats(mutator).phase
    });
    phases.take_while(|&now| now != Phase::Idle).filter(|&now| now == phase).count()
}

#[test]
fn no_shape_of_data_is_marked_in_one_piece() {
    let shapes: [fn(&Mutator) -> Vec<Root>; 3] = [
        |mutator| vec![rooted(mutator, |gc| vector(gc, 50_000, Word::int(0)))],
        |mutator| vec![rooted(mutator, |gc| list(gc, 25_000))],
        |mutator| (0..10_000).map(|_| rooted(mutator, |gc| list(gc, 1))).collect(),
    ];
    for shape in shapes {
        let mut mutator = attach();
        let _roots = shape(&mutator);
        assert!(slices_in(Phase::Marking, &mut mutator) >= 45);
    }
}

#[test]
fn weak_references_are_cleared_in_pieces() {
    let mut mutator = attach();
    let table = rooted(&mutator, |gc| {
        gc.object(KIND, 20_000, |_| gc.weak(KIND, list(gc, 1), &[]).word()).unwrap().word()
    });
    assert!(slices_in(Phase::Clearing, &mut mutator) >= 20);
    mutator.enter(|gc| {
        assert!(slots(gc, &table).iter().all(|slot| slot.get().as_object().unwrap().is_cleared()));
    });
}

#[test]
fn a_huge_object_is_given_back_in_pieces() {
    let mut mutator = attach();
    drop(rooted(&mutator, |gc| gc.bytes(KIND, 32 * MEGABYTE, |_| ()).unwrap().word()));
    assert!(slices_in(Phase::Sweeping, &mut mutator) >= 16);
}

#[test]
fn stores_alone_drive_marking_to_its_end() {
    let mut mutator = attach();
    let root = rooted(&mutator, |gc| gc.object(KIND, 2, |_| list(gc, 50_000)).unwrap().word());
    step_until(&mut mutator, Phase::Marking);
    let swapped_until_marked = (0..1_000_000).any(|_| {
        mutator.enter(|gc| {
            let [one, other] = slots(gc, &root) else { unreachable!() };
            let first = one.get();
            one.set(gc, other.get());
            other.set(gc, first);
            one.set(gc, one.get());
        });
        mutator.safepoint();
        stats(&mutator).phase != Phase::Marking
    });
    assert!(swapped_until_marked);
}

#[test]
#[should_panic(expected = "is young but was not remembered")]
fn the_verifier_finds_a_store_that_was_not_remembered() {
    let mut mutator = Heap::new(stress()).attach();
    let root = rooted(&mutator, |gc| gc.pinned(KIND, &[Word::int(0)]).word());
    mutator.enter(|gc| store_without_barrier(&slots(gc, &root)[0], list(gc, 1)));
    mutator.collect();
}

#[test]
#[should_panic(expected = "is reachable but not marked")]
fn the_verifier_finds_an_object_hidden_from_the_marker() {
    let mut mutator = Heap::new(stress()).attach();
    let root = slow_to_mark(&mutator);
    mutator.step(1000);
    mutator.enter(|gc| {
        let slots = slots(gc, &root);
        store_without_barrier(&slots[0], slots[9_999].get());
        store_without_barrier(&slots[9_999], Word::int(0));
    });
    step_until(&mut mutator, Phase::Idle);
}
