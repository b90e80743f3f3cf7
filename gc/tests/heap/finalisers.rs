//! Objects that are handed back when they die, and Rust values that are dropped.

use std::iter::from_fn;

use sleight_gc::{Gc, Heap, Mutator, Phase, Root, Word};

use crate::support::*;

fn finalised_tokens(mutator: &Mutator) -> Vec<i64> {
    let mut tokens: Vec<i64> = mutator.enter(|gc| {
        from_fn(|| gc.next_finalised()).map(|(_, token)| token.as_int().unwrap()).collect()
    });
    tokens.sort_unstable();
    tokens
}

#[test]
fn an_object_is_offered_once_when_it_becomes_unreachable() {
    let mut mutator = Heap::new(stress()).attach();
    let root = rooted(&mutator, |gc| list(gc, 5));
    let probe = mutator.enter(|gc| {
        gc.finalise_later(root.get(gc).unwrap(), list(gc, 3));
        Probe::new(gc, root.get(gc).unwrap())
    });
    mutator.collect();
    assert_eq!(finalised_tokens(&mutator), []);

    drop(root);
    mutator.collect();
    mutator.collect();
    assert!(!probe.is_dead(&mutator), "the queue keeps it");
    mutator.enter(|gc| {
        let (object, token) = gc.next_finalised().unwrap();
        assert_list(object, 5);
        assert_list(token, 3);
    });
    mutator.collect();
    assert!(probe.is_dead(&mutator));
    assert_eq!(finalised_tokens(&mutator), []);
}

#[test]
fn objects_that_reach_only_each_other_are_offered_together() {
    let mut mutator = attach();
    mutator.enter(|gc| {
        (0..100).fold(Word::int(0), |inner, n| {
            let outer = vector(gc, 1, inner);
            gc.finalise_later(outer, Word::int(n));
            outer
        });
    });
    step_until(&mut mutator, Phase::Idle);
    assert_eq!(finalised_tokens(&mutator), Vec::from_iter(0..100));
}

#[test]
fn a_token_does_not_keep_its_object_alive() {
    let mut mutator = attach();
    mutator.enter(|gc| {
        let object = list(gc, 2);
        gc.finalise_later(object, vector(gc, 1, object));
    });
    mutator.collect();
    assert!(mutator.enter(|gc| gc.next_finalised().is_some()));
}

#[test]
fn an_object_taken_from_the_queue_at_any_moment_stays_whole() {
    for already_queued in [false, true] {
        for steps in 0..80 {
            let mut mutator = attach();
            mutator.enter(|gc| (0..6).for_each(|_| gc.finalise_later(list(gc, 4), Word::int(0))));
            if already_queued {
                mutator.collect();
            }
            let take_all = |gc: Gc<'_>| -> Vec<Root> {
                from_fn(|| gc.next_finalised()).map(|(object, _)| gc.root(object)).collect()
            };
            (0..steps).for_each(|_| mutator.step(1));
            let mut taken = mutator.enter(take_all);
            step_until(&mut mutator, Phase::Idle);
            reuse_free_memory(&mut mutator);
            taken.extend(mutator.enter(take_all));
            assert_eq!(taken.len(), 6);
            mutator.enter(|gc| taken.iter().for_each(|root| assert_list(root.get(gc).unwrap(), 4)));
        }
    }
}

#[test]
fn a_payload_is_dropped_with_its_object() {
    let (mut mutator, drops) = (attach(), Drops::default());
    let kept = rooted(&mutator, |gc| gc.foreign(KIND, drops.clone(), 0, &[]).word());
    drop(rooted(&mutator, |gc| gc.foreign(KIND, drops.clone(), 0, &[]).word()));
    mutator.collect();
    assert_eq!(drops.count(), 1);
    drop(kept);
    mutator.collect();
    assert_eq!(drops.count(), 2);
}

#[test]
fn a_payload_is_dropped_with_its_heap() {
    let (mutator, drops) = (attach(), Drops::default());
    let _outlives_the_heap = rooted(&mutator, |gc| gc.foreign(KIND, drops.clone(), 0, &[]).word());
    drop(mutator);
    assert_eq!(drops.count(), 1);
}

#[test]
fn a_payload_outlasts_finalisation() {
    let (mut mutator, drops) = (attach(), Drops::default());
    mutator.enter(|gc| {
        gc.finalise_later(gc.foreign(KIND, drops.clone(), 0, &[]).word(), Word::int(1));
    });
    mutator.collect();
    assert_eq!((drops.count(), finalised_tokens(&mutator)), (0, vec![1]));
    mutator.collect();
    assert_eq!(drops.count(), 1);
}

#[test]
fn a_destructor_runs_outside_the_collectors_locks() {
    struct AsksForStats(Heap, #[expect(dead_code, reason = "held to be dropped")] Drops);
    impl Drop for AsksForStats {
        fn drop(&mut self) {
            assert!(self.0.attach().enter(|gc| gc.stats()).major_cycles > 0);
        }
    }
    let (heap, drops) = (Heap::new(Default::default()), Drops::default());
    let mut mutator = heap.attach();
    drop(rooted(&mutator, |gc| gc.foreign(KIND, AsksForStats(heap, drops.clone()), 0, &[]).word()));
    mutator.collect();
    assert_eq!(drops.count(), 1);
}
