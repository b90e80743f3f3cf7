//! Division with an integer quotient, under each way of rounding it.

use std::cmp::Ordering;

use super::{Fraction, Integer, Integral, Real, operands, overflow};
use crate::{Gc, IntoValue, Result, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// To the nearest integer, and to the even one in a tie.
    Round,
    /// So that the remainder is not negative.
    Euclidean,
    /// To the nearest integer, and in a tie so that the remainder is negative.
    Centered,
}

impl Rounding {
    /// The quotient and the remainder.
    #[inline]
    pub fn divide<'gc>(
        self,
        gc: Gc<'gc>,
        a: Real<'gc>,
        b: Real<'gc>,
    ) -> Result<'gc, (Real<'gc>, Real<'gc>)> {
        if b.sign() == Some(Ordering::Equal) {
            return Err(overflow(gc));
        }
        let (Real::Exact(a), Real::Exact(b)) = (a, b) else {
            let (a, b) = (a.to_f64(), b.to_f64());
            let quotient = self.round_flonum(a / b, b < 0.0);
            return Ok((Real::Inexact(quotient), Real::Inexact(a - b * quotient)));
        };
        if a.denominator.is_one() && b.denominator.is_one() {
            let (quotient, rest) = self.divide_integers(gc, a.numerator, b.numerator)?;
            return Ok((quotient.into(), rest.into()));
        }
        let dividend = a.numerator.multiply(gc, b.denominator)?;
        let divisor = b.numerator.multiply(gc, a.denominator)?;
        let (quotient, rest) = self.divide_integers(gc, dividend, divisor)?;
        let rest = Fraction::new(gc, rest, a.denominator.multiply(gc, b.denominator)?)?;
        Ok((quotient.into(), Real::Exact(rest)))
    }

    /// The integer that `x` rounds to, as exact as `x` is.
    #[inline]
    pub fn round<'gc>(self, gc: Gc<'gc>, x: Real<'gc>) -> Result<'gc, Real<'gc>> {
        Ok(match x {
            Real::Exact(q) => self.divide_integers(gc, q.numerator, q.denominator)?.0.into(),
            Real::Inexact(x) => Real::Inexact(self.round_flonum(x, false)),
        })
    }

    /// The quotient and the remainder. `divisor` must not be zero.
    #[inline]
    pub fn divide_integers<'gc>(
        self,
        gc: Gc<'gc>,
        dividend: Integer<'gc>,
        divisor: Integer<'gc>,
    ) -> Result<'gc, (Integer<'gc>, Integer<'gc>)> {
        let (quotient, rest) = dividend.truncate(gc, divisor)?;
        let is_negative = rest.is_negative() != divisor.is_negative();
        let is_past_half = |in_a_tie| match rest.add(gc, rest).compare_magnitudes(divisor) {
            Ordering::Equal => in_a_tie,
            order => order.is_gt(),
        };
        let is_away_from_zero = match self {
            _ if rest.is_zero() => false,
            Rounding::Floor => is_negative,
            Rounding::Ceiling => !is_negative,
            Rounding::Truncate => false,
            Rounding::Round => is_past_half(quotient.is_odd()),
            Rounding::Euclidean => rest.is_negative(),
            Rounding::Centered => is_past_half(!rest.is_negative()),
        };
        Ok(match (is_away_from_zero, is_negative) {
            (false, _) => (quotient, rest),
            (true, true) => (quotient.subtract(gc, Integer::ONE), rest.add(gc, divisor)),
            (true, false) => (quotient.add(gc, Integer::ONE), rest.subtract(gc, divisor)),
        })
    }

    #[inline]
    fn round_flonum(self, ratio: f64, divisor_is_negative: bool) -> f64 {
        match (self, divisor_is_negative) {
            (Rounding::Floor, _) | (Rounding::Euclidean, false) => ratio.floor(),
            (Rounding::Ceiling, _) | (Rounding::Euclidean, true) => ratio.ceil(),
            (Rounding::Truncate, _) => ratio.trunc(),
            // Guile rounds a small negative number to the positive zero.
            (Rounding::Round, _) if (-0.5..0.0).contains(&ratio) => 0.0,
            (Rounding::Round, _) => ratio.round_ties_even(),
            (Rounding::Centered, false) => (ratio + 0.5).floor(),
            (Rounding::Centered, true) => (ratio - 0.5).ceil(),
        }
    }
}

/// Applies `exact` to two exact integers, or else `inexact`, if the divisor is not zero.
#[inline(always)]
fn on_integers<'gc>(
    gc: Gc<'gc>,
    (a, b): (Value<'gc>, Value<'gc>),
    exact: impl FnOnce(Integer<'gc>, Integer<'gc>) -> Result<'gc, Integer<'gc>>,
    inexact: impl FnOnce(Real<'gc>, Real<'gc>) -> Result<'gc, Real<'gc>>,
) -> Result<'gc> {
    match operands(gc, a, b)? {
        (Integral::Exact(a), Integral::Exact(b)) if !b.is_zero() => Ok(exact(a, b)?.into()),
        (a, b) => Ok(inexact(a.into(), b.into())?.into_value(gc)),
    }
}

pub fn quotient<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc> {
    let inexact = |a, b| Ok(Rounding::Truncate.divide(gc, a, b)?.0);
    on_integers(gc, (a, b), |a, b| a.quotient(gc, b), inexact)
}

pub fn remainder<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc> {
    let inexact = |a, b| Ok(Rounding::Truncate.divide(gc, a, b)?.1);
    on_integers(gc, (a, b), |a, b| a.remainder(gc, b), inexact)
}

pub fn modulo<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc> {
    let exact = |a: Integer<'gc>, b: Integer<'gc>| {
        let rest = a.remainder(gc, b)?;
        let has_right_sign = rest.is_zero() || rest.is_negative() == b.is_negative();
        Ok(if has_right_sign { rest } else { rest.add(gc, b) })
    };
    on_integers(gc, (a, b), exact, |a, b| Ok(Rounding::Floor.divide(gc, a, b)?.1))
}
