//! The four operations on any two numbers.

use super::{Complex64, Fraction, Integer, Number, Real, operands, overflow};
use crate::{Gc, IntoValue, Result, Value};

/// Two numbers at the lowest level of the tower that holds both. A real operand stays apart from a
/// complex one, since giving it an imaginary zero would lose signed zeros and make NaNs.
enum Operands<'gc> {
    Integers(Integer<'gc>, Integer<'gc>),
    Fractions(Fraction<'gc>, Fraction<'gc>),
    Flonums(f64, f64),
    RealComplex(f64, Complex64),
    ComplexReal(Complex64, f64),
    Complexes(Complex64, Complex64),
}

use Operands::*;

#[inline(always)]
fn unify<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc, Operands<'gc>> {
    if let (Some(a), Some(b)) = (a.get(), b.get()) {
        return Ok(Integers(a, b));
    }
    let flonum = |x: Value<'gc>| x.as_flonum().or_else(|| Some(x.as_fixnum()? as f64));
    if let (Some(a), Some(b)) = (flonum(a), flonum(b)) {
        return Ok(Flonums(a, b));
    }
    unify_rare(gc, a, b)
}

fn unify_rare<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc, Operands<'gc>> {
    Ok(match operands(gc, a, b)? {
        (Number::Real(Real::Exact(a)), Number::Real(Real::Exact(b))) => Fractions(a, b),
        (Number::Real(a), Number::Real(b)) => Flonums(a.to_f64(), b.to_f64()),
        (Number::Real(a), Number::Complex(b)) => RealComplex(a.to_f64(), b),
        (Number::Complex(a), Number::Real(b)) => ComplexReal(a, b.to_f64()),
        (Number::Complex(a), Number::Complex(b)) => Complexes(a, b),
    })
}

pub fn add<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc> {
    Ok(match unify(gc, a, b)? {
        Integers(a, b) => a.add(gc, b).into(),
        Fractions(a, b) => a.add(gc, b)?.into_value(gc),
        Flonums(a, b) => (a + b).into_value(gc),
        RealComplex(x, z) | ComplexReal(z, x) => (z + x).into_value(gc),
        Complexes(a, b) => (a + b).into_value(gc),
    })
}

/// Subtracting from an exact zero negates, so `(- 0 0.0)` is `-0.0`.
pub fn subtract<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc> {
    Ok(match unify(gc, a, b)? {
        Integers(a, b) => a.subtract(gc, b).into(),
        Fractions(a, b) => a.subtract(gc, b)?.into_value(gc),
        Flonums(..) | RealComplex(..) if a == Value::fixnum(0) => negate(gc, b)?,
        Flonums(a, b) => (a - b).into_value(gc),
        RealComplex(x, z) => (-z + x).into_value(gc),
        ComplexReal(z, x) => (z - x).into_value(gc),
        Complexes(a, b) => (a - b).into_value(gc),
    })
}

pub fn negate<'gc>(gc: Gc<'gc>, value: Value<'gc>) -> Result<'gc> {
    Ok(match operands(gc, value, value)?.0 {
        Number::Real(x) => x.negate(gc).into_value(gc),
        Number::Complex(z) => (-z).into_value(gc),
    })
}

pub fn multiply<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc> {
    Ok(match unify(gc, a, b)? {
        Integers(a, b) => a.multiply(gc, b)?.into(),
        Fractions(a, b) => a.multiply(gc, b)?.into_value(gc),
        Flonums(a, b) => (a * b).into_value(gc),
        RealComplex(x, z) | ComplexReal(z, x) => (z * x).into_value(gc),
        Complexes(a, b) => (a * b).into_value(gc),
    })
}

pub fn divide<'gc>(gc: Gc<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc> {
    Ok(match unify(gc, a, b)? {
        _ if b == Value::fixnum(0) => return Err(overflow(gc)),
        Integers(a, b) => Fraction::new(gc, a, b)?.into_value(gc),
        Fractions(a, b) => a.divide(gc, b)?.into_value(gc),
        Flonums(a, b) => (a / b).into_value(gc),
        RealComplex(x, z) => {
            let (direction, scale) = scaled_conjugate(z);
            (direction * x / scale).into_value(gc)
        }
        ComplexReal(z, x) => (z / x).into_value(gc),
        Complexes(a, b) => {
            let (direction, scale) = scaled_conjugate(b);
            (a * direction / scale).into_value(gc)
        }
    })
}

/// The reciprocal of `z` as a ratio. This is Smith's method: it squares neither part, so it
/// overflows only where the quotient does.
fn scaled_conjugate(z: Complex64) -> (Complex64, f64) {
    if z.re.abs() <= z.im.abs() {
        let slope = z.re / z.im;
        (Complex64::new(slope, -1.0), z.im * (1.0 + slope * slope))
    } else {
        let slope = z.im / z.re;
        (Complex64::new(1.0, -slope), z.re * (1.0 + slope * slope))
    }
}
