//! Arithmetic on exact integers: in registers, on limbs in place, or by dashu, according to size.

use std::cmp::Ordering;

use dashu_int::UBig;
use dashu_int::ops::{DivRem, Gcd, SquareRootRem};

use super::{Integer, MAX_BITS, limbs};
use crate::effort::{in_time, pace};
use crate::number::overflow;
use crate::{Error, Gc, Result, Value};

/// From this many limbs in the shorter factor, dashu's subquadratic methods repay the copying.
const SCHOOLBOOK_LIMBS: usize = 24;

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
        let factors = (UBig::from_words(a), (self.0 != other.0).then(|| UBig::from_words(b)));
        let product = in_time(gc, product_time(a.len(), b.len()), || match factors {
            (factor, None) => factor.sqr(),
            (a, Some(b)) => a * b,
        })?;
        Ok(Integer::from_limbs(gc, is_negative, product.as_words()))
    }

    /// The quotient rounded towards zero, and the remainder. `divisor` must not be zero.
    #[inline]
    pub fn truncate(self, gc: Gc<'gc>, divisor: Self) -> Result<'gc, (Self, Self)> {
        match (self.as_fixnum(), divisor.as_fixnum()) {
            (Some(a), Some(b)) => Ok((Integer::new(gc, a / b), Integer(Value::fixnum(a % b)))),
            (_, Some(1)) => Ok((self, Integer::ZERO)),
            _ => self.truncate_large(gc, divisor),
        }
    }

    fn truncate_large(self, gc: Gc<'gc>, divisor: Self) -> Result<'gc, (Self, Self)> {
        pace(gc)?;
        let (a, b) = (&*self.magnitude(), &*divisor.magnitude());
        let is_negative = self.is_negative() != divisor.is_negative();
        Ok(if limbs::compare(a, b).is_lt() {
            (Integer::ZERO, self)
        } else if let [limb] = *b {
            let mut rest = 0;
            let quotient = Integer::build(gc, is_negative, a.len(), |quotient| {
                rest = limbs::divide(a, limb, |index, digit| quotient[index] = digit);
            });
            (quotient, Integer::from_limbs(gc, self.is_negative(), &[rest]))
        } else {
            let (quotient, rest) = divide(gc, a, b)?;
            (
                Integer::from_limbs(gc, is_negative, quotient.as_words()),
                Integer::from_limbs(gc, self.is_negative(), rest.as_words()),
            )
        })
    }

    /// The first result of [`truncate`](Self::truncate).
    #[inline]
    pub fn quotient(self, gc: Gc<'gc>, divisor: Self) -> Result<'gc, Self> {
        if self.as_fixnum().is_some() {
            return Ok(self.truncate(gc, divisor)?.0);
        }
        let is_negative = self.is_negative() != divisor.is_negative();
        Ok(match short_quotient(gc, &self.magnitude(), &divisor.magnitude())? {
            Some(quotient) => Integer::from_limbs(gc, is_negative, quotient.as_words()),
            None => self.truncate(gc, divisor)?.0,
        })
    }

    /// The second result of [`truncate`](Self::truncate), without the cost of keeping the first.
    pub fn remainder(self, gc: Gc<'gc>, divisor: Self) -> Result<'gc, Self> {
        let (a, b) = (&*self.magnitude(), &*divisor.magnitude());
        let signed = |rest: &[u64]| Integer::from_limbs(gc, self.is_negative(), rest);
        Ok(match (a, b) {
            _ if limbs::compare(a, b).is_lt() => self,
            ([a], [b]) => signed(&[a % b]),
            // Programs imitate machine words by reducing modulo a power of two.
            (&[low, ..], &[limb]) if limb.is_power_of_two() => signed(&[low & (limb - 1)]),
            (&[low, ..], [0, 1]) => signed(&[low]),
            (_, &[limb]) => signed(&[limbs::divide(a, limb, |_, _| ())]),
            _ => signed(divide(gc, a, b)?.1.as_words()),
        })
    }

    /// Never negative.
    pub fn gcd(self, gc: Gc<'gc>, other: Self) -> Result<'gc, Self> {
        Ok(match (&*self.magnitude(), &*other.magnitude()) {
            ([], _) => other.abs(gc),
            (_, []) => self.abs(gc),
            ([1], _) | (_, [1]) => Integer::ONE,
            (&[a], &[b]) => Integer::new(gc, limbs::gcd(a, b)),
            (&[limb], large) | (large, &[limb]) => {
                Integer::new(gc, limbs::gcd(limb, limbs::divide(large, limb, |_, _| ())))
            }
            (a, b) => {
                let time = product_time(a.len(), b.len()) + a.len().min(b.len()).pow(2) as u64 / 8;
                let (a, b) = (UBig::from_words(a), UBig::from_words(b));
                Integer::from_limbs(gc, false, in_time(gc, time, || a.gcd(b))?.as_words())
            }
        })
    }

    pub fn power(self, gc: Gc<'gc>, exponent: u64) -> Result<'gc, Self> {
        if self == Integer::small(2) {
            return Integer::ONE.shift(gc, exponent.min(MAX_BITS) as i64);
        }
        let small = self.as_fixnum().zip(u32::try_from(exponent).ok());
        if let Some(power) = small.and_then(|(base, exponent)| base.checked_pow(exponent)) {
            return Ok(Integer::new(gc, power));
        }
        if self.bit_length() <= 1 {
            return Ok(if exponent % 2 == 1 { self } else { self.abs(gc) });
        }
        let bits = self.to_f64().abs().log2().min(self.bit_length() as f64);
        let bits = (bits * exponent as f64) as u64;
        check_size(gc, bits)?;
        let (base, half) = (self.to_big(), bits as usize / 128);
        let power = in_time(gc, product_time(half, half), move || base.pow(exponent as usize))?;
        Ok(Integer::from_big(gc, &power))
    }

    /// The square root of the absolute value, rounded down, and what is left over.
    pub fn square_root(self, gc: Gc<'gc>) -> Result<'gc, (Self, Self)> {
        if let Some(n) = self.as_fixnum().map(i64::abs) {
            let root = n.isqrt();
            return Ok((Integer::new(gc, root), Integer::new(gc, n - root * root)));
        }
        let (square, half) = (self.to_unsigned_big(), self.magnitude().len() / 2);
        let (root, rest) = in_time(gc, product_time(half, half), move || square.sqrt_rem())?;
        Ok((Integer::from_big(gc, root.as_ibig()), Integer::from_big(gc, rest.as_ibig())))
    }

    /// Multiplies by two to the power `count`, rounding down.
    #[inline]
    pub fn shift(self, gc: Gc<'gc>, count: i64) -> Result<'gc, Self> {
        let distance = count.unsigned_abs();
        Ok(match self.as_fixnum() {
            Some(0) => self,
            Some(n) if count <= 0 => Integer::new(gc, n >> distance.min(63)),
            Some(n) if count < 64 => Integer::new(gc, i128::from(n) << count),
            _ if let Some(n) = self.to::<i128>()
                && count < (128 - self.bit_length() as i64) =>
            {
                Integer::new(gc, if count > 0 { n << count } else { n >> distance.min(127) })
            }
            _ if count <= 0 => Integer::from_big(gc, &(self.to_big() >> distance as usize)),
            _ => {
                check_size(gc, self.bit_length() + distance)?;
                Integer::from_big(gc, &(self.to_big() << distance as usize))
            }
        })
    }
}

/// About the least nanoseconds that multiplying numbers of so many limbs takes. The other slow
/// operations take a few times that.
pub fn product_time(limbs: usize, other_limbs: usize) -> u64 {
    let (short, long) = (limbs.min(other_limbs) as u64, limbs.max(other_limbs) as u64);
    long * short.min(u64::from(short.max(1).ilog2()).pow(2))
}

fn divide<'gc>(gc: Gc<'gc>, dividend: &[u64], divisor: &[u64]) -> Result<'gc, (UBig, UBig)> {
    let time = 2 * product_time(dividend.len().saturating_sub(divisor.len()), divisor.len());
    let (dividend, divisor) = (UBig::from_words(dividend), UBig::from_words(divisor));
    in_time(gc, time, || dividend.div_rem(divisor))
}

/// A quotient that is much shorter than the divisor nearly always follows from their top limbs.
#[inline]
fn short_quotient<'gc>(
    gc: Gc<'gc>,
    dividend: &[u64],
    divisor: &[u64],
) -> Result<'gc, Option<UBig>> {
    let needed = dividend.len().saturating_sub(divisor.len()) + 3;
    let ignored = divisor.len().saturating_sub(needed);
    if dividend.len() < divisor.len() || ignored <= needed {
        return Ok(None);
    }
    let (quotient, rest) = divide(gc, &dividend[ignored..], &divisor[ignored..])?;
    // The ignored limbs add under one to the divisor, so they take under `quotient` from `rest`.
    Ok((quotient <= rest).then_some(quotient))
}

fn check_size(gc: Gc<'_>, bits: u64) -> Result<'_, ()> {
    if bits > MAX_BITS {
        return Err(overflow(gc));
    }
    pace(gc)?;
    Error::unless_room_for(gc, bits as usize / 8, 1)
}
