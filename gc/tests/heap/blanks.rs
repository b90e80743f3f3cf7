//! Big objects that are filled outside the heap, or not at all.

use std::sync::atomic::Ordering::Relaxed;

use sleight_gc::{Heap, Phase, Plan, Word};

use crate::support::*;

const LENGTH: usize = Plan::MIN_BYTES + 3;

#[test]
fn what_fills_a_blank_lives_through_any_phase_in_which_that_is_adopted() {
    for phase in [Phase::Marking, Phase::Sweeping, Phase::Idle] {
        let mut mutator = attach();
        let fill = rooted(&mutator, |gc| list(gc, 3));
        let plan = |gc: sleight_gc::Gc<'_>| gc.plan_slots(KIND, LENGTH, fill.get(gc).unwrap());
        assert!(mutator.enter(plan).is_none(), "a young fill would move");
        mutator.collect_young();
        let blank = mutator.enter(plan).unwrap().build().unwrap();
        drop(fill);
        mutator.collect();
        step_until(&mut mutator, phase);
        let root = mutator.enter(|gc| gc.root(gc.adopt(blank).unwrap().word()));
        step_until(&mut mutator, Phase::Idle);
        reuse_free_memory(&mut mutator);
        mutator.enter(|gc| {
            assert_eq!(slots(gc, &root).len(), LENGTH);
            assert_list(slots(gc, &root)[0].get(), 3);
            assert_list(slots(gc, &root)[LENGTH - 1].get(), 3);
        });
    }
}

#[test]
fn raw_blanks_repeat_their_pattern() {
    attach().enter(|gc| {
        let build = |plan: Option<Plan>| gc.adopt(plan.unwrap().build().unwrap()).unwrap();
        let bytes = build(gc.plan_bytes(KIND, LENGTH, [0, 1, 2, 3, 4, 5, 6, 7])).bytes().unwrap();
        assert!(bytes.iter().map(|byte| byte.load(Relaxed)).eq((0..8).cycle().take(LENGTH)));
        let units = build(gc.plan_units(KIND, LENGTH, 0x3bb)).units().unwrap();
        assert!(units.len() == LENGTH && units.iter().all(|unit| unit.load(Relaxed) == 0x3bb));
        assert!([10, usize::MAX].iter().all(|&length| gc.plan_units(KIND, length, 0).is_none()));
    });
}

#[test]
fn another_heap_does_not_adopt_a_blank() {
    let plan = attach().enter(|gc| gc.plan_units(KIND, LENGTH, 0)).unwrap();
    assert!(attach().enter(|gc| gc.adopt(plan.build().unwrap()).is_none()));
}

#[test]
fn zeroed_objects_of_any_size_are_ordinary() {
    let mut mutator = Heap::new(stress()).attach();
    for length in [1, 1_000, 100_000, 600_000] {
        let root = rooted(&mutator, |gc| gc.zeroed(KIND, length).unwrap().word());
        mutator.enter(|gc| slots(gc, &root)[0].set(gc, list(gc, 3)));
        mutator.collect();
        mutator.enter(|gc| {
            assert_list(slots(gc, &root)[0].get(), 3);
            assert!(slots(gc, &root)[1..].iter().all(|slot| slot.get() == Word::int(0)));
        });
    }
}
