//! Exact integers.
//!
//! A bignum is computed straight into its heap object, whose size is chosen before the last carry
//! is known. So it may have zero limbs on top, which readers trim.

use std::cmp::Ordering;

use dashu_int::ops::{DivRem, Gcd, SquareRootRem};
use dashu_int::{IBig, Sign, UBig};

use super::{limbs, overflow};
use crate::gc::Kind;
use crate::kind::{NEGATIVE_BIGNUM, POSITIVE_BIGNUM};
use crate::{Error, FromValue, Gc, IntoValue, Result, Value};

/// A product, power or shift of more bits than this is a `numerical-overflow`.
pub const MAX_BITS: u64 = 1 << 30;

/// From this many limbs in the shorter factor, dashu's subquadratic methods repay the copying.
const SCHOOLBOOK_LIMBS: usize = 24;

/// A fixnum or a bignum. It compares by value.
#[derive(Clone, Copy, Debug)]
pub struct Integer<'gc>(Value<'gc>);

pub fn integer(gc: Gc<'_>, n: i128) -> Value<'_> {
    Integer::new(gc, n).0
}

/// The limbs of an absolute value, wherever they are.
enum Magnitude<'gc> {
    Small([u64; 1]),
    Large(&'gc [u64]),
}

impl std::ops::Deref for Magnitude<'_> {
    type Target = [u64];

    #[inline(always)]
    fn deref(&self) -> &[u64] {
        match self {
            Magnitude::Small([0]) => &[],
            Magnitude::Small(limb) => limb,
            Magnitude::Large(limbs) => limbs,
        }
    }
}

fn bignum_kind(is_negative: bool) -> Kind {
    if is_negative { NEGATIVE_BIGNUM } else { POSITIVE_BIGNUM }
}

/// Construction and conversion.
impl<'gc> Integer<'gc> {
    pub const ZERO: Self = Integer::small(0);
    pub const ONE: Self = Integer::small(1);

    pub const fn small(n: i32) -> Self {
        Integer(Value::fixnum(n as i64))
    }

    #[inline]
    pub fn new(gc: Gc<'gc>, n: impl Into<i128>) -> Self {
        let n = n.into();
        i64::try_from(n).ok().and_then(Value::checked_fixnum).map(Integer).unwrap_or_else(|| {
            let magnitude = n.unsigned_abs();
            Integer::from_limbs(gc, n < 0, &[magnitude as u64, (magnitude >> 64) as u64])
        })
    }

    #[inline]
    fn as_fixnum_from(is_negative: bool, trimmed: &[u64]) -> Option<Self> {
        let magnitude = match *trimmed {
            [] => 0,
            [limb] => i64::try_from(limb).ok()?,
            _ => return None,
        };
        Value::checked_fixnum(if is_negative { -magnitude } else { magnitude }).map(Integer)
    }

    /// The least significant limb comes first.
    pub fn from_limbs(gc: Gc<'gc>, is_negative: bool, magnitude: &[u64]) -> Self {
        let magnitude = limbs::trim(magnitude);
        Integer::as_fixnum_from(is_negative, magnitude)
            .unwrap_or_else(|| Integer(Value(gc.limbs(bignum_kind(is_negative), magnitude).word())))
    }

    #[inline(always)]
    fn build(gc: Gc<'gc>, is_negative: bool, length: usize, init: impl FnOnce(&mut [u64])) -> Self {
        let object = gc.limbs_with(bignum_kind(is_negative), length, init);
        let object = object.unwrap_or_else(|error| error.abort());
        let magnitude = limbs::trim(object.limbs().unwrap_or_default());
        if magnitude.len() + 2 < length {
            return Integer::from_limbs(gc, is_negative, magnitude);
        }
        Integer::as_fixnum_from(is_negative, magnitude).unwrap_or(Integer(Value(object.word())))
    }

    pub fn from_big(gc: Gc<'gc>, n: &IBig) -> Self {
        let (sign, magnitude) = n.as_sign_words();
        Integer::from_limbs(gc, sign == Sign::Negative, magnitude)
    }

    pub fn to_big(self) -> IBig {
        let sign = if self.is_negative() { Sign::Negative } else { Sign::Positive };
        IBig::from_parts(sign, self.to_unsigned_big())
    }

    /// The absolute value.
    pub fn to_unsigned_big(self) -> UBig {
        UBig::from_words(&self.magnitude())
    }

    #[inline(always)]
    pub fn as_fixnum(self) -> Option<i64> {
        self.0.as_fixnum()
    }

    /// The value as one of Rust's integers, if it fits.
    #[inline]
    pub fn to<T: TryFrom<i128>>(self) -> Option<T> {
        let wide = match (self.as_fixnum(), &*self.magnitude()) {
            (Some(n), _) => n.into(),
            (_, &[low]) => i128::from(low) * self.signum(),
            (_, &[low, high]) if high >> 63 == 0 => {
                (i128::from(high) << 64 | i128::from(low)) * self.signum()
            }
            _ => return None,
        };
        wide.try_into().ok()
    }

    /// Rounds to nearest, and overflows to an infinity.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.as_fixnum().map_or_else(|| self.to_big().to_f64().value(), |n| n as f64)
    }

    #[inline(always)]
    fn magnitude(self) -> Magnitude<'gc> {
        match self.0.0.as_object() {
            Some(object) => Magnitude::Large(limbs::trim(object.limbs().unwrap_or_default())),
            None => Magnitude::Small([self.as_fixnum().unwrap_or_default().unsigned_abs()]),
        }
    }

    /// Shows `inspect` the limbs of the absolute value, least significant first.
    pub fn with_limbs<R>(self, inspect: impl FnOnce(&[u64]) -> R) -> R {
        inspect(&self.magnitude())
    }
}

/// Properties.
impl Integer<'_> {
    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0 == Value::fixnum(0)
    }

    #[inline(always)]
    pub fn is_one(self) -> bool {
        self.0 == Value::fixnum(1)
    }

    #[inline(always)]
    pub fn is_negative(self) -> bool {
        self.as_fixnum().map_or_else(|| self.0.kind() == Some(NEGATIVE_BIGNUM), |n| n < 0)
    }

    #[inline]
    fn signum(self) -> i128 {
        if self.is_negative() { -1 } else { (!self.is_zero()).into() }
    }

    /// How it compares with zero.
    #[inline]
    pub fn sign(self) -> Ordering {
        self.signum().cmp(&0)
    }

    #[inline]
    pub fn is_odd(self) -> bool {
        self.magnitude().first().is_some_and(|low| low & 1 == 1)
    }

    /// The number of bits in the absolute value.
    pub fn bit_length(self) -> u64 {
        limbs::bit_length(&self.magnitude())
    }

    pub fn compare_magnitudes(self, other: Self) -> Ordering {
        limbs::compare(&self.magnitude(), &other.magnitude())
    }
}

/// Arithmetic.
impl<'gc> Integer<'gc> {
    #[inline]
    pub fn negate(self, gc: Gc<'gc>) -> Self {
        match self.as_fixnum() {
            Some(n) => Integer::new(gc, -n),
            None => Integer::from_limbs(gc, !self.is_negative(), &self.magnitude()),
        }
    }

    #[inline]
    pub fn abs(self, gc: Gc<'gc>) -> Self {
        if self.is_negative() { self.negate(gc) } else { self }
    }

    #[inline]
    pub fn add(self, gc: Gc<'gc>, other: Self) -> Self {
        match (self.as_fixnum(), other.as_fixnum()) {
            (Some(a), Some(b)) => Integer::new(gc, a + b),
            (Some(0), _) => other,
            _ => self.add_signed(gc, other.is_negative(), other),
        }
    }

    #[inline]
    pub fn subtract(self, gc: Gc<'gc>, other: Self) -> Self {
        match (self.as_fixnum(), other.as_fixnum()) {
            (Some(a), Some(b)) => Integer::new(gc, a - b),
            _ => self.add_signed(gc, !other.is_negative(), other),
        }
    }

    /// Adds the magnitude of `other` with the given sign.
    fn add_signed(self, gc: Gc<'gc>, other_is_negative: bool, other: Self) -> Self {
        let (a, b) = (&*self.magnitude(), &*other.magnitude());
        if b.is_empty() {
            self
        } else if self.is_negative() == other_is_negative {
            let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
            let length = long.len() + 1;
            Integer::build(gc, other_is_negative, length, |sum| limbs::add(sum, long, short))
        } else {
            let (is_negative, large, small) = match limbs::compare(a, b) {
                Ordering::Equal => return Integer::ZERO,
                Ordering::Greater => (!other_is_negative, a, b),
                Ordering::Less => (other_is_negative, b, a),
            };
            Integer::build(gc, is_negative, large.len(), |to| limbs::subtract(to, large, small))
        }
    }

    #[inline]
    pub fn multiply(self, gc: Gc<'gc>, other: Self) -> Result<'gc, Self> {
        match (self.as_fixnum(), other.as_fixnum()) {
            (Some(a), Some(b)) => Ok(Integer::new(gc, i128::from(a) * i128::from(b))),
            (Some(0), _) | (_, Some(1)) => Ok(self),
            (_, Some(0)) | (Some(1), _) => Ok(other),
            _ => self.multiply_large(gc, other),
        }
    }

    fn multiply_large(self, gc: Gc<'gc>, other: Self) -> Result<'gc, Self> {
        let (a, b) = (&*self.magnitude(), &*other.magnitude());
        check_size(gc, limbs::bit_length(a) + limbs::bit_length(b) - 1)?;
        let is_negative = self.is_negative() != other.is_negative();
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        if short.len() < SCHOOLBOOK_LIMBS {
            let multiply = |product: &mut [u64]| limbs::multiply(product, long, short);
            return Ok(Integer::build(gc, is_negative, a.len() + b.len(), multiply));
        }
        let factor = UBig::from_words(a);
        let product = if self.0 == other.0 { factor.sqr() } else { factor * UBig::from_words(b) };
        Ok(Integer::from_limbs(gc, is_negative, product.as_words()))
    }

    /// The quotient rounded towards zero, and the remainder. `divisor` must not be zero.
    #[inline]
    pub fn truncate(self, gc: Gc<'gc>, divisor: Self) -> (Self, Self) {
        match (self.as_fixnum(), divisor.as_fixnum()) {
            (Some(a), Some(b)) => (Integer::new(gc, a / b), Integer(Value::fixnum(a % b))),
            (_, Some(1)) => (self, Integer::ZERO),
            _ => self.truncate_large(gc, divisor),
        }
    }

    fn truncate_large(self, gc: Gc<'gc>, divisor: Self) -> (Self, Self) {
        let (a, b) = (&*self.magnitude(), &*divisor.magnitude());
        let is_negative = self.is_negative() != divisor.is_negative();
        if limbs::compare(a, b).is_lt() {
            (Integer::ZERO, self)
        } else if let [limb] = *b {
            let mut rest = 0;
            let quotient = Integer::build(gc, is_negative, a.len(), |quotient| {
                rest = limbs::divide(a, limb, |index, digit| quotient[index] = digit);
            });
            (quotient, Integer::from_limbs(gc, self.is_negative(), &[rest]))
        } else {
            let (quotient, rest) = UBig::from_words(a).div_rem(UBig::from_words(b));
            (
                Integer::from_limbs(gc, is_negative, quotient.as_words()),
                Integer::from_limbs(gc, self.is_negative(), rest.as_words()),
            )
        }
    }

    /// The first result of [`truncate`](Self::truncate).
    #[inline]
    pub fn quotient(self, gc: Gc<'gc>, divisor: Self) -> Self {
        self.truncate(gc, divisor).0
    }

    /// The second result of [`truncate`](Self::truncate), without the cost of keeping the first.
    pub fn remainder(self, gc: Gc<'gc>, divisor: Self) -> Self {
        let (a, b) = (&*self.magnitude(), &*divisor.magnitude());
        let signed = |rest: &[u64]| Integer::from_limbs(gc, self.is_negative(), rest);
        match (a, b) {
            _ if limbs::compare(a, b).is_lt() => self,
            ([a], [b]) => signed(&[a % b]),
            (_, &[limb]) => signed(&[limbs::divide(a, limb, |_, _| ())]),
            _ => signed((UBig::from_words(a) % UBig::from_words(b)).as_words()),
        }
    }

    /// Never negative.
    pub fn gcd(self, gc: Gc<'gc>, other: Self) -> Self {
        match (&*self.magnitude(), &*other.magnitude()) {
            ([], _) => other.abs(gc),
            (_, []) => self.abs(gc),
            ([1], _) | (_, [1]) => Integer::ONE,
            (&[a], &[b]) => Integer::new(gc, limbs::gcd(a, b)),
            (&[limb], large) | (large, &[limb]) => {
                Integer::new(gc, limbs::gcd(limb, limbs::divide(large, limb, |_, _| ())))
            }
            (a, b) => {
                let divisor = UBig::from_words(a).gcd(UBig::from_words(b));
                Integer::from_limbs(gc, false, divisor.as_words())
            }
        }
    }

    pub fn power(self, gc: Gc<'gc>, exponent: u64) -> Result<'gc, Self> {
        let small = self.as_fixnum().zip(u32::try_from(exponent).ok());
        if let Some(power) = small.and_then(|(base, exponent)| base.checked_pow(exponent)) {
            return Ok(Integer::new(gc, power));
        }
        if self.bit_length() <= 1 {
            return Ok(if exponent % 2 == 1 { self } else { self.abs(gc) });
        }
        let bits = self.to_f64().abs().log2().min(self.bit_length() as f64);
        check_size(gc, (bits * exponent as f64) as u64)?;
        Ok(Integer::from_big(gc, &self.to_big().pow(exponent as usize)))
    }

    /// The square root of the absolute value, rounded down, and what is left over.
    pub fn square_root(self, gc: Gc<'gc>) -> (Self, Self) {
        if let Some(n) = self.as_fixnum().map(i64::abs) {
            let root = n.isqrt();
            return (Integer::new(gc, root), Integer::new(gc, n - root * root));
        }
        let (root, rest) = self.to_unsigned_big().sqrt_rem();
        (Integer::from_big(gc, root.as_ibig()), Integer::from_big(gc, rest.as_ibig()))
    }

    /// Multiplies by two to the power `count`, rounding down.
    #[inline]
    pub fn shift(self, gc: Gc<'gc>, count: i64) -> Result<'gc, Self> {
        let distance = count.unsigned_abs();
        Ok(match self.as_fixnum() {
            Some(0) => self,
            Some(n) if count <= 0 => Integer::new(gc, n >> distance.min(63)),
            Some(n) if count < 64 => Integer::new(gc, i128::from(n) << count),
            _ if count <= 0 => Integer::from_big(gc, &(self.to_big() >> distance as usize)),
            _ => {
                check_size(gc, self.bit_length() + distance)?;
                Integer::from_big(gc, &(self.to_big() << distance as usize))
            }
        })
    }
}

fn check_size(gc: Gc<'_>, bits: u64) -> Result<'_, ()> {
    if bits > MAX_BITS { Err(overflow(gc)) } else { Ok(()) }
}

impl Ord for Integer<'_> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Some(a), Some(b)) = (self.as_fixnum(), other.as_fixnum()) {
            return a.cmp(&b);
        }
        match (self.is_negative(), other.is_negative()) {
            (false, false) => self.compare_magnitudes(*other),
            (true, true) => other.compare_magnitudes(*self),
            (is_negative, other_is_negative) => other_is_negative.cmp(&is_negative),
        }
    }
}

impl PartialOrd for Integer<'_> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Integer<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Integer<'_> {}

impl<'gc> FromValue<'gc> for Integer<'gc> {
    const EXPECTED: &'static str = "exact integer";

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        (value.0.is_int() || matches!(value.kind(), Some(POSITIVE_BIGNUM | NEGATIVE_BIGNUM)))
            .then_some(Integer(value))
    }
}

impl<'gc> From<Integer<'gc>> for Value<'gc> {
    #[inline(always)]
    fn from(n: Integer<'gc>) -> Self {
        n.0
    }
}

impl<'gc> IntoValue<'gc> for Integer<'gc> {
    #[inline(always)]
    fn into_value(self, _: Gc<'gc>) -> Value<'gc> {
        self.0
    }
}

impl<'gc> FromValue<'gc> for u64 {
    const EXPECTED: &'static str = "exact integer";

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.get::<Integer>()?.to()
    }

    fn mismatch(gc: Gc<'gc>, value: Value<'gc>) -> Error<'gc> {
        i64::mismatch(gc, value)
    }
}

impl<'gc> IntoValue<'gc> for i64 {
    #[inline(always)]
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        Integer::new(gc, self).0
    }
}

impl<'gc> IntoValue<'gc> for u64 {
    #[inline(always)]
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        Integer::new(gc, self).0
    }
}
