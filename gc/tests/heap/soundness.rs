//! What safe code must not be able to do to the heap or to an interpreter that trusts it.

use sleight_gc::{Config, Heap, Word};

#[test]
fn only_numbers_and_immediates_are_made_from_bits() {
    for word in [Word::int(-1), Word::immediate(u32::MAX), Word::float(1.5).unwrap()] {
        assert_eq!(Word::unless_reference(word.bits()), Some(word));
    }
    // The first is the mark of a moved object, and the last is a pair.
    for bits in [u64::MAX, u64::MAX - 8, 1 << 35 | 7, 0x1001] {
        assert_eq!(Word::unless_reference(bits), None);
    }
}

#[test]
fn a_reserved_bound_is_not_changed_from_a_scope() {
    let mut mutator = Heap::new(Config::default()).attach();
    mutator.enter(|gc| gc.poll_word().set_bound(100));
    mutator.reserve_poll_bound();
    mutator.enter(|gc| gc.poll_word().set_bound(usize::MAX));
    assert_eq!(mutator.enter(|gc| gc.poll_word().bound()), 100);
}
