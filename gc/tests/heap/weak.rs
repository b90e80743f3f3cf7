//! Weak references, read in every phase of the cycle.

use sleight_gc::{Mutator, Phase, Root, Word};

use crate::support::*;

/// An old weak object whose target, a list of ten, nothing else refers to. Others like it give
/// each phase work to do, and are cleared first.
fn doomed(mutator: &mut Mutator) -> Root {
    let root = rooted(mutator, |gc| {
        gc.object(KIND, 50, |_| gc.weak(KIND, list(gc, 10), &[]).word()).unwrap().word()
    });
    mutator.collect_young();
    root
}

fn read(mutator: &Mutator, table: &Root) -> Option<Root> {
    mutator.enter(|gc| {
        let target = slots(gc, table)[0].get().as_object().unwrap().weak_target(gc)?;
        Some(gc.root(target))
    })
}

fn is_cleared(mutator: &Mutator, table: &Root) -> bool {
    mutator.enter(|gc| slots(gc, table)[0].get().as_object().unwrap().is_cleared())
}

#[test]
fn a_target_lives_only_as_long_as_its_strong_references() {
    let mut mutator = attach();
    let table = doomed(&mut mutator);
    let target = read(&mutator, &table).expect("a minor collection clears nothing");
    mutator.collect();
    let again = read(&mutator, &table).unwrap();
    mutator.enter(|gc| assert_eq!(again.get(gc), target.get(gc)));
    drop((target, again));
    mutator.collect();
    assert!(is_cleared(&mutator, &table) && read(&mutator, &table).is_none());
}

#[test]
fn a_target_that_is_no_reference_is_never_cleared() {
    let mut mutator = attach();
    let root = rooted(&mutator, |gc| gc.weak(KIND, Word::immediate(u32::MAX), &[]).word());
    mutator.collect();
    mutator.enter(|gc| {
        assert_eq!(object(gc, &root).weak_target(gc), Some(Word::immediate(u32::MAX)));
    });
}

#[test]
fn reading_while_marking_saves_the_target() {
    let mut mutator = attach();
    let table = doomed(&mut mutator);
    step_until(&mut mutator, Phase::Marking);
    let target = read(&mutator, &table).unwrap();
    step_until(&mut mutator, Phase::Idle);
    reuse_free_memory(&mut mutator);
    assert!(!is_cleared(&mutator, &table));
    mutator.enter(|gc| assert_list(target.get(gc).unwrap(), 10));
}

#[test]
fn asking_whether_it_is_cleared_does_not_save_the_target() {
    let mut mutator = attach();
    let table = doomed(&mut mutator);
    step_until(&mut mutator, Phase::Marking);
    assert!(!is_cleared(&mutator, &table));
    step_until(&mut mutator, Phase::Idle);
    assert!(is_cleared(&mutator, &table));
}

#[test]
fn a_dead_target_is_out_of_reach_before_it_is_cleared() {
    let mut mutator = attach();
    let table = doomed(&mut mutator);
    step_until(&mut mutator, Phase::Clearing);
    assert!(!is_cleared(&mutator, &table) && read(&mutator, &table).is_none());
    step_until(&mut mutator, Phase::Sweeping);
    assert!(is_cleared(&mutator, &table) && read(&mutator, &table).is_none());
}

#[test]
fn a_reference_made_in_any_phase_finds_its_live_target() {
    for phase in [Phase::Marking, Phase::Clearing, Phase::Sweeping, Phase::Idle] {
        let mut mutator = attach();
        let _table = doomed(&mut mutator);
        let old = rooted(&mutator, |gc| list(gc, 3));
        step_until(&mut mutator, phase);
        let new = rooted(&mutator, |gc| list(gc, 3));
        let weak = [&old, &new].map(|target| {
            rooted(&mutator, |gc| gc.weak(KIND, target.get(gc).unwrap(), &[]).word())
        });
        let cycles = stats(&mutator).major_cycles;
        while stats(&mutator).major_cycles < cycles + 2 {
            for (weak, target) in weak.iter().zip([&old, &new]) {
                mutator.enter(|gc| assert_eq!(object(gc, weak).weak_target(gc), target.get(gc)));
            }
            mutator.collect_young();
            mutator.step(1);
        }
        drop((old, new));
        mutator.collect();
        assert!(weak.iter().all(|weak| mutator.enter(|gc| object(gc, weak).is_cleared())));
    }
}
