//! Arithmetic against independent references, and against its own laws.

use std::cmp::Ordering;

use dashu_int::ops::{DivRem, Gcd};
use sleight_datum::number::{self, Fraction, Integer, MAX_BITS, Rounding};
use sleight_datum::{Gc, IntoValue, Value, with_heap};

use crate::{any_flonum, any_integer, for_cases};

/// Also checks that a result that could be a fixnum is one.
#[track_caller]
fn assert_is<'gc>(gc: Gc<'gc>, actual: Value<'gc>, expected: i128) {
    assert_eq!(actual.get::<Integer>().and_then(Integer::to), Some(expected));
    assert_eq!(actual.0.is_int(), expected.abs_diff(0) < 1 << 61 || expected == -1 << 61);
    assert_eq!(number::hash(actual), number::hash(number::integer(gc, expected)));
}

#[test]
fn integers_agree_with_i128() {
    for_cases(20_000, |gc, rng| {
        let (a, b) = (any_integer(gc, rng, 2), any_integer(gc, rng, 2));
        let (Some(x), Some(y)) = (a.to::<i128>(), b.to::<i128>()) else { return };
        let (a, b) = (a.into(), b.into());
        let modulo = x.checked_rem(y).map(|r| if r != 0 && (r < 0) != (y < 0) { r + y } else { r });
        for (actual, expected) in [
            (number::add(gc, a, b), x.checked_add(y)),
            (number::subtract(gc, a, b), x.checked_sub(y)),
            (number::multiply(gc, a, b), x.checked_mul(y)),
            (number::quotient(gc, a, b), x.checked_div(y)),
            (number::remainder(gc, a, b), x.checked_rem(y)),
            (number::modulo(gc, a, b), modulo),
        ] {
            if let Some(expected) = expected.filter(|&n| n != i128::MIN) {
                assert_is(gc, actual.unwrap(), expected);
            }
        }
        assert_eq!(number::compare(gc, a, b), Ok(Some(x.cmp(&y))));
        assert_eq!(number::eqv(a, b), x == y);
    });
}

#[test]
fn operations_in_place_agree_with_dashu() {
    for_cases(5_000, |gc, rng| {
        let size = if rng.bool() { 2 } else { 40 };
        let (a, b) = (any_integer(gc, rng, 40), any_integer(gc, rng, size));
        let (x, y) = (a.to_big(), b.to_big());
        assert_eq!(a.add(gc, b).to_big(), &x + &y);
        assert_eq!(a.add(gc, b).subtract(gc, a), b);
        assert_eq!(a.multiply(gc, b).unwrap().to_big(), &x * &y);
        assert_eq!(a.multiply(gc, a).unwrap().to_big(), &x * &x);
        assert_eq!(a.cmp(&b), x.cmp(&y));
        let count = rng.usize(..140);
        assert_eq!(b.shift(gc, count as i64).unwrap().to_big(), &y << count);
        assert_eq!(b.shift(gc, -(count as i64)).unwrap().to_big(), &y >> count);
        if !b.is_zero() {
            let (quotient, rest) = a.truncate(gc, b).unwrap();
            assert_eq!((quotient.to_big(), rest.to_big()), (&x).div_rem(&y));
            assert_eq!((a.quotient(gc, b).unwrap(), a.remainder(gc, b).unwrap()), (quotient, rest));
            // Multiples and their neighbours are where an estimate from the top limbs is wrong.
            let near = a.subtract(gc, rest).add(gc, Integer::small(rng.i32(-1..=1)));
            assert_eq!(near.quotient(gc, b).unwrap().to_big(), near.to_big() / &y);
            assert_eq!(a.gcd(gc, b).unwrap().to_big(), x.gcd(y).into());
        }
    });
}

#[test]
fn each_rounding_leaves_its_own_remainder() {
    use Rounding::*;
    for_cases(5_000, |gc, rng| {
        let mut operand = || match rng.bool() {
            true => any_integer(gc, rng, 3),
            false => Integer::small(rng.i32(-8..8)),
        };
        let (a, b) = (operand(), operand());
        if b.is_zero() {
            return;
        }
        for rounding in [Floor, Ceiling, Truncate, Round, Euclidean, Centered] {
            let (quotient, rest) = rounding.divide_integers(gc, a, b).unwrap();
            assert_eq!(quotient.multiply(gc, b).unwrap().add(gc, rest), a);
            assert!(rest.compare_magnitudes(b).is_lt());
            let half = rest.add(gc, rest).compare_magnitudes(b);
            let is_right = match rounding {
                Floor => rest.sign() == b.sign(),
                Ceiling => rest.sign() != b.sign(),
                Truncate => rest.sign() == a.sign(),
                Round => half.is_lt() || (half.is_eq() && !quotient.is_odd()),
                Euclidean => !rest.is_negative(),
                Centered => half.is_lt() || (half.is_eq() && rest.is_negative()),
            };
            assert!(is_right || rest.is_zero(), "{rounding:?} {} {}", a.to_big(), b.to_big());
        }
    });
}

#[test]
fn fractions_form_a_field() {
    for_cases(3_000, |gc, rng| {
        let mut any = || Fraction::new(gc, any_integer(gc, rng, 2), any_integer(gc, rng, 2));
        let (Ok(a), Ok(b), Ok(c)) = (any(), any(), any()) else { return };
        let sum = a.add(gc, b).unwrap();
        assert_eq!(Fraction::new(gc, sum.numerator, sum.denominator), Ok(sum));
        assert_eq!(sum.subtract(gc, b), Ok(a));
        assert_eq!(sum.compare(gc, a), Ok(b.numerator.sign()));
        let (ac, bc) = (a.multiply(gc, c).unwrap(), b.multiply(gc, c).unwrap());
        assert_eq!(sum.multiply(gc, c), ac.add(gc, bc));
        assert_eq!(ac.divide(gc, c).ok(), Some(a).filter(|_| !c.numerator.is_zero()));
    });
}

#[test]
fn an_exact_quotient_rounds_as_the_hardware_does() {
    for_cases(10_000, |gc, rng| {
        let (x, y) = (any_flonum(rng), any_flonum(rng));
        let (Some(a), Some(b)) = (Fraction::from_f64(gc, x), Fraction::from_f64(gc, y)) else {
            return;
        };
        assert_eq!(a.to_f64(), x);
        assert_eq!(a.add(gc, b).unwrap().to_f64(), x + y);
        assert_eq!(a.multiply(gc, b).unwrap().to_f64(), x * y);
        assert_eq!(a.divide(gc, b).ok().map(Fraction::to_f64), (y != 0.0).then(|| x / y));
        assert_eq!(number::compare(gc, a.into_value(gc), y.into_value(gc)), Ok(x.partial_cmp(&y)));
    });
}

#[test]
fn mixed_comparison_is_exact() {
    with_heap(|gc| {
        let (odd, flonum) = (number::integer(gc, (1 << 53) + 1), 2f64.powi(53).into_value(gc));
        assert_eq!(number::compare(gc, odd, flonum), Ok(Some(Ordering::Greater)));
        assert_eq!(number::equal(gc, odd, flonum), Ok(false));
        assert_eq!(number::compare(gc, odd, f64::NAN.into_value(gc)), Ok(None));
    });
}

#[test]
fn impossible_sizes_are_refused() {
    with_heap(|gc| {
        assert!(Integer::small(7).power(gc, 10u64.pow(12)).is_err());
        assert!(Integer::ONE.shift(gc, MAX_BITS as i64).is_err());
        assert_eq!(Integer::small(-1).power(gc, u64::MAX), Ok(Integer::small(-1)));
        assert!(number::parse(gc, "#e1e999999999", 10).is_err());
    });
}
