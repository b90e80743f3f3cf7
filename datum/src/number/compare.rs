//! Order, equality and hashing.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};

use super::{Fraction, Integer, Number, Real, operands};
use crate::{Gc, Result, Value};

/// Orders two real numbers, exactly even if one is inexact. `None` if either is a NaN.
pub fn compare<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc, Option<Ordering>> {
    if let (Some(a), Some(b)) = (a.get::<Integer>(), b.get()) {
        return Ok(Some(a.cmp(&b)));
    }
    if let (Some(a), Some(b)) = (lossless_flonum(a), lossless_flonum(b)) {
        return Ok(a.partial_cmp(&b));
    }
    let (a, b) = operands(gc, a, b)?;
    compare_reals(gc, a, b)
}

#[inline(always)]
fn lossless_flonum(value: Value<'_>) -> Option<f64> {
    let fits = |n: &i64| n.unsigned_abs() >> f64::MANTISSA_DIGITS == 0;
    value.as_flonum().or_else(|| Some(value.as_fixnum().filter(fits)? as f64))
}

fn compare_reals<'gc>(gc: Gc<'gc>, a: Real<'gc>, b: Real<'gc>) -> Result<'gc, Option<Ordering>> {
    match (a, b) {
        (Real::Exact(a), Real::Exact(b)) => a.compare(gc, b).map(Some),
        (Real::Inexact(a), Real::Inexact(b)) => Ok(a.partial_cmp(&b)),
        (Real::Inexact(a), Real::Exact(b)) => match Fraction::from_f64(gc, a) {
            Some(a) => a.compare(gc, b).map(Some),
            None => Ok(a.partial_cmp(&0.0)),
        },
        (Real::Exact(_), Real::Inexact(_)) => Ok(compare_reals(gc, b, a)?.map(Ordering::reverse)),
    }
}

/// Scheme's `=`.
pub fn equal<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc, bool> {
    if let (Some(a), Some(b)) = (lossless_flonum(a), lossless_flonum(b)) {
        return Ok(a == b);
    }
    let same = |a, b| Ok(compare_reals(gc, a, b)? == Some(Ordering::Equal));
    match operands(gc, a, b)? {
        (Number::Real(Real::Exact(a)), Number::Real(Real::Exact(b))) => Ok(a == b),
        (Number::Real(a), Number::Real(b)) => same(a, b),
        (Number::Complex(a), Number::Complex(b)) => Ok(a == b),
        (Number::Real(x), Number::Complex(z)) | (Number::Complex(z), Number::Real(x)) => {
            Ok(z.im == 0.0 && same(x, Real::Inexact(z.re))?)
        }
    }
}

/// Tells the two zeros apart, but not one NaN from another.
fn identity(x: f64) -> u64 {
    if x.is_nan() { f64::NAN } else { x }.to_bits()
}

/// Whether both are numbers, and the same one.
pub fn eqv<'gc>(a: Value<'gc>, b: Value<'gc>) -> bool {
    let same = |a, b| identity(a) == identity(b);
    match (a.get(), b.get()) {
        (Some(Number::Real(Real::Exact(a))), Some(Number::Real(Real::Exact(b)))) => a == b,
        (Some(Number::Real(Real::Inexact(a))), Some(Number::Real(Real::Inexact(b)))) => same(a, b),
        (Some(Number::Complex(a)), Some(Number::Complex(b))) => {
            same(a.re, b.re) && same(a.im, b.im)
        }
        _ => false,
    }
}

/// The same for numbers that are [`eqv`], and across collections.
pub fn hash(value: Value<'_>) -> u64 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    match value.get() {
        Some(Number::Real(Real::Exact(q))) => {
            for n in [q.numerator, q.denominator] {
                n.with_limbs(|limbs| (n.is_negative(), limbs).hash(&mut hasher));
            }
        }
        Some(Number::Real(Real::Inexact(x))) => identity(x).hash(&mut hasher),
        Some(Number::Complex(z)) => (identity(z.re), identity(z.im)).hash(&mut hasher),
        None => {}
    }
    hasher.finish()
}
