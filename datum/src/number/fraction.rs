//! Exact rational numbers, and their conversion to and from flonums.

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::DivRem;

use super::{Integer, overflow};
use crate::{FromValue, Gc, IntoValue, Result, Value, heap_struct, kind};

/// The exponent of the least significant bit of the smallest flonum.
pub(super) const MIN_EXPONENT: i64 = -1074;
pub(super) const PRECISION: u64 = f64::MANTISSA_DIGITS as u64;

heap_struct! {
    struct Rational(kind::RATIONAL, "fraction") {
        numerator: Integer<'gc>,
        denominator: Integer<'gc>,
    }
}

/// Any exact number, in lowest terms and with a positive denominator, which may be one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fraction<'gc> {
    pub numerator: Integer<'gc>,
    pub denominator: Integer<'gc>,
}

/// The absolute value of a finite `x` as a significand and a power of two.
pub(super) fn decode(x: f64) -> (u64, i64) {
    let hidden_bit = 1 << (PRECISION - 1);
    let stored = x.to_bits() & (hidden_bit - 1);
    match x.abs().to_bits() >> (PRECISION - 1) {
        0 => (stored, MIN_EXPONENT),
        biased => (hidden_bit | stored, biased as i64 - 1 + MIN_EXPONENT),
    }
}

impl<'gc> Fraction<'gc> {
    /// Reduces to lowest terms.
    pub fn new(gc: Gc<'gc>, above: Integer<'gc>, below: Integer<'gc>) -> Result<'gc, Self> {
        if below.is_zero() {
            return Err(overflow(gc));
        }
        let (numerator, denominator) = cancel(gc, above, below)?;
        Ok(Fraction::with_sign_above(gc, numerator, denominator))
    }

    fn with_sign_above(gc: Gc<'gc>, above: Integer<'gc>, below: Integer<'gc>) -> Self {
        let numerator = if below.is_negative() { above.negate(gc) } else { above };
        Fraction { numerator, denominator: below.abs(gc) }
    }

    /// `None` for an infinity or a NaN.
    #[inline]
    pub fn from_f64(gc: Gc<'gc>, x: f64) -> Option<Self> {
        let is_small_integer = x == x as i64 as f64 && x < i64::MAX as f64;
        if is_small_integer { Some(Integer::new(gc, x as i64).into()) } else { Self::decode(gc, x) }
    }

    fn decode(gc: Gc<'gc>, x: f64) -> Option<Self> {
        let (significand, exponent) = x.is_finite().then(|| decode(x))?;
        let twos = significand.trailing_zeros();
        let odd = Integer::from_limbs(gc, x < 0.0, &[significand >> twos]);
        let exponent = exponent + i64::from(twos);
        Some(Fraction {
            numerator: odd.shift(gc, exponent.max(0)).ok()?,
            denominator: Integer::ONE.shift(gc, (-exponent).max(0)).ok()?,
        })
    }

    /// Rounds to nearest, once.
    #[inline]
    pub fn to_f64(self) -> f64 {
        if self.denominator.is_one() { self.numerator.to_f64() } else { self.ratio_to_f64() }
    }

    fn ratio_to_f64(self) -> f64 {
        let Fraction { numerator, denominator } = self;
        let (above, below) = (numerator.bit_length(), denominator.bit_length());
        if above.max(below) <= PRECISION {
            return numerator.to_f64() / denominator.to_f64();
        }
        let ratio = (numerator.to_unsigned_big(), denominator.to_unsigned_big());
        let magnitude = nearest_flonum(ratio, above as i64 - below as i64);
        if numerator.is_negative() { -magnitude } else { magnitude }
    }

    pub fn negate(self, gc: Gc<'gc>) -> Self {
        Fraction { numerator: self.numerator.negate(gc), ..self }
    }

    pub fn reciprocal(self, gc: Gc<'gc>) -> Result<'gc, Self> {
        if self.numerator.is_zero() {
            return Err(overflow(gc));
        }
        Ok(Fraction::with_sign_above(gc, self.denominator, self.numerator))
    }

    /// Only a factor of both denominators can cancel, which keeps the second GCD small.
    pub fn add(self, gc: Gc<'gc>, other: Self) -> Result<'gc, Self> {
        let shared = self.denominator.gcd(gc, other.denominator)?;
        let ours = self.denominator.quotient(gc, shared)?;
        let theirs = other.denominator.quotient(gc, shared)?;
        let sum = self.numerator.multiply(gc, theirs)?.add(gc, other.numerator.multiply(gc, ours)?);
        let common = sum.gcd(gc, shared)?;
        Ok(Fraction {
            numerator: sum.quotient(gc, common)?,
            denominator: ours.multiply(gc, other.denominator.quotient(gc, common)?)?,
        })
    }

    pub fn subtract(self, gc: Gc<'gc>, other: Self) -> Result<'gc, Self> {
        self.add(gc, other.negate(gc))
    }

    pub fn multiply(self, gc: Gc<'gc>, other: Self) -> Result<'gc, Self> {
        let (a, d) = cancel(gc, self.numerator, other.denominator)?;
        let (c, b) = cancel(gc, other.numerator, self.denominator)?;
        Ok(Fraction { numerator: a.multiply(gc, c)?, denominator: b.multiply(gc, d)? })
    }

    pub fn divide(self, gc: Gc<'gc>, other: Self) -> Result<'gc, Self> {
        self.multiply(gc, other.reciprocal(gc)?)
    }

    pub fn power(self, gc: Gc<'gc>, exponent: i64) -> Result<'gc, Self> {
        if self.denominator.is_one() && exponent >= 0 {
            return self.numerator.power(gc, exponent as u64).map(Fraction::from);
        }
        let base = if exponent < 0 { self.reciprocal(gc)? } else { self };
        Ok(Fraction {
            numerator: base.numerator.power(gc, exponent.unsigned_abs())?,
            denominator: base.denominator.power(gc, exponent.unsigned_abs())?,
        })
    }

    pub fn compare(self, gc: Gc<'gc>, other: Self) -> Result<'gc, Ordering> {
        let ours = self.numerator.multiply(gc, other.denominator)?;
        Ok(ours.cmp(&other.numerator.multiply(gc, self.denominator)?))
    }
}

fn cancel<'gc>(
    gc: Gc<'gc>,
    a: Integer<'gc>,
    b: Integer<'gc>,
) -> Result<'gc, (Integer<'gc>, Integer<'gc>)> {
    let common = a.gcd(gc, b)?;
    Ok((a.quotient(gc, common)?, b.quotient(gc, common)?))
}

/// The flonum nearest to a positive ratio whose terms differ in length by `excess` bits.
fn nearest_flonum((above, below): (UBig, UBig), excess: i64) -> f64 {
    if excess > i64::from(f64::MAX_EXP) {
        return f64::INFINITY;
    }
    // Divide so as to get the significand and two or three bits more.
    let exponent = (excess - PRECISION as i64).max(MIN_EXPONENT) - 2;
    let (quotient, rest) =
        (above << (-exponent).max(0) as usize).div_rem(below << exponent.max(0) as usize);
    let bits = quotient.as_words().first().copied().unwrap_or(0) | u64::from(!rest.is_zero());
    let extra = if bits >> (PRECISION + 2) == 0 { 2 } else { 3 };
    let significand = (bits + (1 << (extra - 1)) - 1 + (bits >> extra & 1)) >> extra;
    // The hidden bit, and any carry out of the significand, add to the exponent field.
    let encoded = (((exponent + extra - MIN_EXPONENT) as u64) << (PRECISION - 1)) + significand;
    f64::from_bits(encoded.min(f64::INFINITY.to_bits()))
}

impl<'gc> From<Integer<'gc>> for Fraction<'gc> {
    #[inline]
    fn from(numerator: Integer<'gc>) -> Self {
        Fraction { numerator, denominator: Integer::ONE }
    }
}

impl<'gc> FromValue<'gc> for Fraction<'gc> {
    const EXPECTED: &'static str = "exact number";

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        match value.get::<Rational>() {
            Some(ratio) => {
                Some(Fraction { numerator: ratio.numerator(), denominator: ratio.denominator() })
            }
            None => value.get::<Integer>().map(Fraction::from),
        }
    }
}

impl<'gc> IntoValue<'gc> for Fraction<'gc> {
    #[inline]
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        if self.denominator.is_one() {
            self.numerator.into()
        } else {
            Rational::new(gc, self.numerator, self.denominator).into()
        }
    }
}
