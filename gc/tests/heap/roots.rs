//! Handles, raw stacks and the poll word.

use sleight_gc::{Config, Heap, Phase, Word};

use crate::support::*;

#[test]
fn an_object_lives_until_the_last_clone_of_its_root_is_dropped() {
    let mut mutator = attach();
    let root = rooted(&mutator, |gc| list(gc, 3));
    let probe = mutator.enter(|gc| Probe::new(gc, root.get(gc).unwrap()));
    let clone = root.clone();
    drop(root);
    mutator.collect();
    mutator.enter(|gc| assert_list(clone.get(gc).unwrap(), 3));
    drop(clone);
    mutator.collect();
    assert!(probe.is_dead(&mutator));
}

#[test]
fn a_root_of_another_heap_yields_nothing() {
    let one = attach();
    let roots = [rooted(&one, |gc| list(gc, 3)), rooted(&one, |_| Word::int(1))];
    let assert_refused =
        || attach().enter(|gc| roots.iter().for_each(|r| assert!(r.get(gc).is_none())));
    assert_refused();
    drop(one);
    assert_refused();
}

#[test]
fn a_root_that_is_read_and_dropped_before_its_turn_is_still_marked() {
    let mut mutator = attach();
    let roots: Vec<_> = (0..20).map(|_| rooted(&mutator, |gc| list(gc, 3))).collect();
    step_until(&mut mutator, Phase::Marking);
    let holder = rooted(&mutator, |gc| {
        gc.object(KIND, roots.len(), |index| roots[index].get(gc).unwrap()).unwrap().word()
    });
    drop(roots);
    step_until(&mut mutator, Phase::Idle);
    reuse_free_memory(&mut mutator);
    mutator.enter(|gc| slots(gc, &holder).iter().for_each(|slot| assert_list(slot.get(), 3)));
}

#[test]
fn raw_words_are_kept_and_updated() {
    let mut machine = Machine::new(&Heap::new(stress()), 1);
    let probe = machine.enter(|gc, words| {
        words[0] = list(gc, 3);
        gc.request_full_collection();
        Probe::new(gc, words[0])
    });
    machine.safepoint();
    machine.enter(|gc, words| {
        assert!(!gc.is_young(words[0]));
        assert_list(words[0], 3);
        words[0] = Word::int(0);
        gc.request_full_collection();
    });
    machine.safepoint();
    assert!(probe.is_dead(machine.mutator()));
}

#[test]
fn what_a_mutator_logged_outlives_it() {
    let heap = Heap::new(Config::default());
    let root = rooted(&heap.attach(), |gc| gc.pinned(KIND, &[list(gc, 3)]).word());
    let mut mutator = heap.attach();
    mutator.collect();
    mutator.enter(|gc| {
        assert!(!gc.is_young(slots(gc, &root)[0].get()));
        assert_list(slots(gc, &root)[0].get(), 3);
    });
}

#[test]
fn a_trip_outlasts_a_change_of_bound() {
    let mut mutator = attach();
    mutator.enter(|gc| {
        gc.poll_word().set_bound(100);
        assert_eq!(gc.poll_word().bound(), 100);
        gc.poll_word().trip();
        gc.poll_word().set_bound(200);
        assert!(gc.should_poll());
    });
    mutator.safepoint();
    assert_eq!(mutator.enter(|gc| (gc.poll_word().bound(), gc.minor_collections())), (200, 0));
}

#[test]
fn a_heap_has_one_extension() {
    attach().enter(|gc| {
        assert_eq!(gc.extension(|| 1u8), Some(&1));
        assert_eq!(gc.extension(|| 2u8), Some(&1));
        assert_eq!(gc.extension(|| "another type"), None);
    });
}
