//! Exact integers.
//!
//! A bignum is computed straight into its heap object, whose size is chosen before the last carry
//! is known. So it may have zero limbs on top, which readers trim.

mod arithmetic;
mod limbs;

use std::cmp::Ordering;

use dashu_int::{IBig, Sign, UBig};

pub use self::arithmetic::product_time;
use crate::gc::Kind;
use crate::kind::{NEGATIVE_BIGNUM, POSITIVE_BIGNUM};
use crate::{Error, FromValue, Gc, IntoValue, Value};

/// A product, power or shift of more bits than this is a `numerical-overflow`.
pub const MAX_BITS: u64 = 1 << 30;

/// A result of up to this many limbs is computed on the stack, and then copied without a call.
const FEW_LIMBS: usize = 4;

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
        let kind = bignum_kind(is_negative);
        Integer::as_fixnum_from(is_negative, magnitude).unwrap_or_else(|| {
            let object = match *magnitude {
                [a] => gc.limbs(kind, &[a]),
                [a, b] => gc.limbs(kind, &[a, b]),
                [a, b, c] => gc.limbs(kind, &[a, b, c]),
                _ => gc.limbs(kind, magnitude),
            };
            Integer(Value(object.word()))
        })
    }

    #[inline(always)]
    fn build(gc: Gc<'gc>, is_negative: bool, length: usize, init: impl FnOnce(&mut [u64])) -> Self {
        if length <= FEW_LIMBS {
            let mut few = [0; FEW_LIMBS];
            init(&mut few[..length]);
            return Integer::from_limbs(gc, is_negative, &few);
        }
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
        if let Some(n) = self.as_fixnum() {
            return i128::from(n).try_into().ok();
        }
        let wide = match *self.magnitude() {
            [low] => i128::from(low) * self.signum(),
            [low, high] if high >> 63 == 0 => {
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
