//! Views of numbers by their level in the tower.

use std::cmp::Ordering;

use super::{Complex64, Fraction, Integer};
use crate::kind::{BOXED_FLONUM, COMPLEX, NEGATIVE_BIGNUM, POSITIVE_BIGNUM, RATIONAL};
use crate::{Error, FromValue, Gc, IntoValue, Result, Value};

#[derive(Clone, Copy, Debug)]
pub enum Number<'gc> {
    Real(Real<'gc>),
    /// Its imaginary part may be an inexact zero.
    Complex(Complex64),
}

#[derive(Clone, Copy, Debug)]
pub enum Real<'gc> {
    Exact(Fraction<'gc>),
    Inexact(f64),
}

/// What `integer?` is true of.
#[derive(Clone, Copy, Debug)]
pub enum Integral<'gc> {
    Exact(Integer<'gc>),
    Inexact(f64),
}

#[inline]
pub fn is_number(value: Value<'_>) -> bool {
    match value.kind() {
        Some(kind) => {
            matches!(kind, BOXED_FLONUM | POSITIVE_BIGNUM | NEGATIVE_BIGNUM | RATIONAL | COMPLEX)
        }
        None => value.0.is_int() || value.0.as_float().is_some(),
    }
}

impl<'gc> Number<'gc> {
    /// Real if `imaginary` is an exact zero.
    pub fn rectangular(real: Real<'gc>, imaginary: Real<'gc>) -> Self {
        if imaginary.is_exact_zero() {
            Number::Real(real)
        } else {
            Number::Complex(Complex64::new(real.to_f64(), imaginary.to_f64()))
        }
    }

    /// Real if either part is an exact zero.
    pub fn polar(magnitude: Real<'gc>, angle: Real<'gc>) -> Self {
        if magnitude.is_exact_zero() || angle.is_exact_zero() {
            return Number::Real(magnitude);
        }
        let (magnitude, angle) = (magnitude.to_f64(), angle.to_f64());
        // Zero is zero in any direction, even an unknown one.
        let angle = if magnitude == 0.0 && !angle.is_finite() { 0.0 } else { angle };
        Number::Complex(Complex64::from_polar(magnitude, angle))
    }

    pub fn to_complex(self) -> Complex64 {
        match self {
            Number::Real(x) => x.to_f64().into(),
            Number::Complex(z) => z,
        }
    }

    pub fn is_exact(self) -> bool {
        matches!(self, Number::Real(Real::Exact(_)))
    }

    pub fn is_zero(self) -> bool {
        match self {
            Number::Real(x) => x.sign() == Some(Ordering::Equal),
            Number::Complex(z) => z == Complex64::ZERO,
        }
    }
}

impl<'gc> Real<'gc> {
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self {
            Real::Exact(q) => q.to_f64(),
            Real::Inexact(x) => x,
        }
    }

    /// An infinity or a NaN is out of range.
    #[inline]
    pub fn to_exact(self, gc: Gc<'gc>) -> Result<'gc, Fraction<'gc>> {
        match self {
            Real::Exact(q) => Ok(q),
            Real::Inexact(x) => {
                Fraction::from_f64(gc, x).ok_or_else(|| Error::out_of_range(gc, x.into_value(gc)))
            }
        }
    }

    /// How it compares with zero. `None` for a NaN.
    #[inline]
    pub fn sign(self) -> Option<Ordering> {
        match self {
            Real::Exact(q) => Some(q.numerator.sign()),
            Real::Inexact(x) => x.partial_cmp(&0.0),
        }
    }

    #[inline]
    pub fn is_exact_zero(self) -> bool {
        matches!(self, Real::Exact(q) if q.numerator.is_zero())
    }

    pub fn negate(self, gc: Gc<'gc>) -> Self {
        match self {
            Real::Exact(q) => Real::Exact(q.negate(gc)),
            Real::Inexact(x) => Real::Inexact(-x),
        }
    }
}

impl<'gc> From<Real<'gc>> for Number<'gc> {
    #[inline]
    fn from(x: Real<'gc>) -> Self {
        Number::Real(x)
    }
}

impl From<f64> for Number<'_> {
    #[inline]
    fn from(x: f64) -> Self {
        Number::Real(Real::Inexact(x))
    }
}

impl<'gc> From<Integer<'gc>> for Real<'gc> {
    #[inline]
    fn from(n: Integer<'gc>) -> Self {
        Real::Exact(n.into())
    }
}

impl<'gc> From<Integral<'gc>> for Real<'gc> {
    #[inline]
    fn from(n: Integral<'gc>) -> Self {
        match n {
            Integral::Exact(n) => n.into(),
            Integral::Inexact(x) => Real::Inexact(x),
        }
    }
}

impl<'gc> FromValue<'gc> for Number<'gc> {
    const EXPECTED: &'static str = "number";

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.get().map(Number::Real).or_else(|| {
            let &[re, im] = value.as_object(COMPLEX)?.limbs()? else { return None };
            Some(Number::Complex(Complex64::new(f64::from_bits(re), f64::from_bits(im))))
        })
    }
}

impl<'gc> FromValue<'gc> for Real<'gc> {
    const EXPECTED: &'static str = "real number";

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.as_flonum().map(Real::Inexact).or_else(|| value.get().map(Real::Exact))
    }
}

impl<'gc> FromValue<'gc> for Integral<'gc> {
    const EXPECTED: &'static str = "integer";

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        let inexact = || value.as_flonum().filter(|x| x.fract() == 0.0).map(Integral::Inexact);
        value.get().map(Integral::Exact).or_else(inexact)
    }
}

/// Any real number, rounded.
impl<'gc> FromValue<'gc> for f64 {
    const EXPECTED: &'static str = Real::EXPECTED;

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.as_flonum().or_else(|| match value.as_fixnum() {
            Some(n) => Some(n as f64),
            None => value.get().map(Fraction::to_f64),
        })
    }
}

impl<'gc> IntoValue<'gc> for Number<'gc> {
    #[inline]
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        match self {
            Number::Real(x) => x.into_value(gc),
            Number::Complex(z) => z.into_value(gc),
        }
    }
}

impl<'gc> IntoValue<'gc> for Real<'gc> {
    #[inline]
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        match self {
            Real::Exact(q) => q.into_value(gc),
            Real::Inexact(x) => x.into_value(gc),
        }
    }
}

impl<'gc> IntoValue<'gc> for Complex64 {
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        Value(gc.limbs(COMPLEX, &[self.re.to_bits(), self.im.to_bits()]).word())
    }
}
