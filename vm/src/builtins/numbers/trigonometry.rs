//! Circular and hyperbolic functions, and their inverses.
//!
//! The inverse hyperbolic ones come from `libm`, because the standard library's lose a digit.

use std::f64::consts::FRAC_PI_2;
use std::ops::RangeBounds;

use sleight_datum::number::{Complex64, Integer, Number, Real};
use sleight_datum::{IntoValue, Result};
use sleight_engine::{Optional, Vm, builtins};

use super::powers::complex_sqrt;

builtins!(
    /// The sine of `z`.
    #[builtin(name("sin"), needs(Nothing))]
    fn sin(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 0), .., f64::sin, Complex64::sin)
    }

    /// The cosine of `z`.
    #[builtin(name("cos"), needs(Nothing))]
    fn cos(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 1), .., f64::cos, Complex64::cos)
    }

    /// The tangent of `z`.
    #[builtin(name("tan"), needs(Nothing))]
    fn tan(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 0), .., f64::tan, Complex64::tan)
    }

    /// The hyperbolic sine of `z`.
    #[builtin(name("sinh"), needs(Nothing))]
    fn sinh(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 0), .., f64::sinh, Complex64::sinh)
    }

    /// The hyperbolic cosine of `z`.
    #[builtin(name("cosh"), needs(Nothing))]
    fn cosh(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 1), .., f64::cosh, Complex64::cosh)
    }

    /// The hyperbolic tangent of `z`.
    #[builtin(name("tanh"), needs(Nothing))]
    fn tanh(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 0), .., f64::tanh, Complex64::tanh)
    }

    /// The arc sine of `z`.
    #[builtin(name("asin"), needs(Nothing))]
    fn asin(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 0), -1.0..=1.0, f64::asin, complex_asin)
    }

    /// The arc cosine of `z`.
    #[builtin(name("acos"), needs(Nothing))]
    fn acos(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (1, 0), -1.0..=1.0, f64::acos, |z| FRAC_PI_2 - complex_asin(z))
    }

    /// The arc tangent of `z`, or with `x`, the angle of the point that is `x` along and `z` up.
    #[builtin(name("atan"), needs(Nothing))]
    fn atan(vm: Vm<'gc>, z: Number<'gc>, x: Optional<f64>) -> Result<'gc, Number<'gc>> {
        Ok(match x.0 {
            Some(x) => z.into_value(vm.gc).expect::<f64>(vm.gc)?.atan2(x).into(),
            None => evaluate(z, (0, 0), .., f64::atan, Complex64::atan),
        })
    }

    /// The inverse hyperbolic sine of `z`.
    #[builtin(name("asinh"), needs(Nothing))]
    fn asinh(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 0), .., libm::asinh, Complex64::asinh)
    }

    /// The inverse hyperbolic cosine of `z`.
    #[builtin(name("acosh"), needs(Nothing))]
    fn acosh(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (1, 0), 1.0.., libm::acosh, |z| {
            (z + complex_sqrt(z * z + Complex64::from(-1.0))).ln()
        })
    }

    /// The inverse hyperbolic tangent of `z`.
    #[builtin(name("atanh"), needs(Nothing))]
    fn atanh(z: Number<'gc>) -> Number<'gc> {
        evaluate(z, (0, 0), -1.0..=1.0, libm::atanh, |z| match z.im {
            0.0 if z.re.abs() > 1.0 => Complex64::new(z.re.recip().atanh(), FRAC_PI_2),
            _ => z.atanh(),
        })
    }
);

/// A function that is exact at one point, `real` on `domain`, and `complex` elsewhere.
#[inline(always)]
fn evaluate(
    z: Number<'_>,
    (argument, result): (i32, i32),
    domain: impl RangeBounds<f64>,
    real: impl Fn(f64) -> f64,
    complex: impl Fn(Complex64) -> Complex64,
) -> Number<'_> {
    match z {
        Number::Real(Real::Exact(q)) if q == Integer::small(argument).into() => {
            Number::Real(Integer::small(result).into())
        }
        Number::Real(x) => match x.to_f64() {
            x if domain.contains(&x) || x.is_nan() => real(x).into(),
            x => Number::Complex(complex(x.into())),
        },
        Number::Complex(z) => Number::Complex(complex(z)),
    }
}

/// On both branch cuts this takes the value below the real axis, as Guile does.
fn complex_asin(z: Complex64) -> Complex64 {
    match z.im {
        0.0 if z.re.abs() > 1.0 => Complex64::new(FRAC_PI_2.copysign(z.re), -z.re.abs().acosh()),
        _ => -Complex64::I * (Complex64::I * z).asinh(),
    }
}
