//! Words that are not references.

use proptest::prelude::*;
use sleight_gc::Word;

use crate::support::seeded;

/// How many of the sorts of word `word` claims to be.
fn sorts(word: Word<'_>) -> usize {
    let claims = [
        word.as_int().is_some(),
        word.as_float().is_some(),
        word.as_immediate().is_some(),
        word.is_reference(),
    ];
    claims.into_iter().filter(|&claim| claim).count()
}

#[test]
fn integers_have_62_bits() {
    for n in [0, 1, -1, Word::MAX_INT, Word::MIN_INT] {
        assert_eq!(Word::int(n).as_int(), Some(n));
    }
    assert_eq!(Word::MAX_INT, (1 << 61) - 1);
    assert_eq!(Word::int(Word::MAX_INT + 1).as_int(), Some(Word::MIN_INT));
}

#[test]
fn everyday_and_special_floats_are_immediate() {
    for x in [0.0, 1.0, 0.1, 1e38, 2e-38, 5e-324, f64::MAX, f64::INFINITY, f64::NAN] {
        for x in [x, -x] {
            assert_eq!(
                Word::float(x).and_then(Word::as_float).map(f64::to_bits),
                Some(x.to_bits())
            );
        }
    }
}

#[test]
fn the_exponent_alone_decides_whether_a_float_fits() {
    for exponent in 0..2048u64 {
        let fits = matches!(exponent >> 7, 0b0000 | 0b0111 | 0b1000 | 0b1111);
        for rest in [0, 1 << 63, (1 << 52) - 1] {
            assert_eq!(Word::float(f64::from_bits(exponent << 52 | rest)).is_some(), fits);
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn integers_are_only_integers(n in Word::MIN_INT..=Word::MAX_INT) {
        prop_assert_eq!(Word::int(n).as_int(), Some(n));
        prop_assert_eq!(sorts(Word::int(n)), 1);
    }

    #[test]
    fn floats_keep_every_bit(bits: u64) {
        if let Some(word) = Word::float(f64::from_bits(bits)) {
            prop_assert_eq!(word.as_float().map(f64::to_bits), Some(bits));
            prop_assert_eq!(sorts(word), 1);
        }
    }

    #[test]
    fn immediates_are_only_immediates(payload: u32) {
        prop_assert_eq!(Word::immediate(payload).as_immediate(), Some(payload));
        prop_assert_eq!(sorts(Word::immediate(payload)), 1);
    }
}
