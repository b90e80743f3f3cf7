//! Powers, roots and logarithms.

use std::f64::consts::{LN_2, LOG10_E, PI};

use dashu_int::fast_div::ConstDivisor;
use sleight_datum::effort::{in_time, pace};
use sleight_datum::number::{self, Complex64, Fraction, Integer, Integral, Number, Real};
use sleight_datum::{Error, Gc, IntoValue, Result, Value};
use sleight_engine::{Control, Vm, builtins};

builtins!(
    /// `base` to the power `exponent`.
    #[builtin(name("expt"), needs(Nothing))]
    fn expt(vm: Vm<'gc>, base: Number<'gc>, exponent: Value<'gc>) -> Result<'gc> {
        let gc = vm.gc;
        match (exponent.get(), base, exponent.expect(gc)?) {
            (Some(Integral::Exact(n)), ..) => integer_expt(vm, base, n),
            (Some(Integral::Inexact(n)), ..) => {
                let inexact = number::multiply(gc, base.into_value(gc), 1.0.into_value(gc))?;
                let n = Real::Inexact(n).to_exact(gc)?.numerator;
                number::multiply(gc, integer_expt(vm, inexact.expect(gc)?, n)?, 1.0.into_value(gc))
            }
            (_, Number::Real(x), Number::Real(y)) if x.sign().is_none_or(|sign| sign.is_ge()) => {
                Ok(x.to_f64().powf(y.to_f64()).into_value(gc))
            }
            _ => {
                let logarithm = log(vm, base)?.into_value(gc);
                Ok(exp(number::multiply(gc, logarithm, exponent)?.expect(gc)?).into_value(gc))
            }
        }
    }

    /// `base` to the power of an exact integer.
    #[builtin(name("integer-expt"), needs(Nothing))]
    fn integer_expt(vm: Vm<'gc>, base: Number<'gc>, exponent: Integer<'gc>) -> Result<'gc> {
        let gc = vm.gc;
        match base {
            _ if exponent.is_negative() && base.is_zero() => Ok(f64::NAN.into_value(gc)),
            Number::Real(Real::Exact(q)) => {
                // Past a fixnum only the sign and parity matter: the base is 0, 1, -1 or too big.
                let huge = i64::MAX - 1 + i64::from(exponent.is_odd());
                let huge = if exponent.is_negative() { -huge } else { huge };
                Ok(q.power(gc, exponent.as_fixnum().unwrap_or(huge))?.into_value(gc))
            }
            _ if exponent.is_negative() => {
                by_squaring(gc, number::divide(gc, 1.into(), base.into_value(gc))?, exponent)
            }
            _ => by_squaring(gc, base.into_value(gc), exponent),
        }
    }

    /// `base` to the power `exponent`, modulo `modulus`.
    #[builtin(name("modulo-expt"), needs(Nothing))]
    fn modulo_expt(
        vm: Vm<'gc>,
        base: Integer<'gc>,
        exponent: Integer<'gc>,
        modulus: Integer<'gc>,
    ) -> Result<'gc> {
        if modulus.is_zero() {
            return Err(number::overflow(vm.gc));
        }
        let limbs = modulus.bit_length() as usize / 64 + 1;
        let time = number::product_time(limbs, limbs)
            .max(1)
            .saturating_mul(exponent.bit_length())
            .saturating_add(number::product_time(base.bit_length() as usize / 64, limbs))
            .saturating_add(if exponent.is_negative() { limbs.pow(2) as u64 / 8 } else { 0 });
        let (base, is_inverse) = (base.to_big(), exponent.is_negative());
        let (exponent, divisor) = (exponent.to_unsigned_big(), modulus.to_unsigned_big());
        let residue = in_time(vm.gc, time, move || {
            let ring = ConstDivisor::new(divisor);
            let base = ring.reduce(base);
            Some(if is_inverse { base.inv()? } else { base }.pow(&exponent).residue())
        })?;
        let residue = residue.ok_or_else(|| number::overflow(vm.gc))?;
        let residue = Integer::from_big(vm.gc, residue.as_ibig());
        number::modulo(vm.gc, residue.into(), modulus.into())
    }

    /// The principal square root of `z`, exact if it can be.
    #[builtin(name("sqrt"), needs(Nothing), intrinsic(Sqrt))]
    fn sqrt(vm: Vm<'gc>, z: Number<'gc>) -> Result<'gc, Number<'gc>> {
        let (root, is_negative) = match z {
            Number::Complex(z) => return Ok(Number::Complex(complex_sqrt(z))),
            Number::Real(Real::Inexact(x)) if x < 0.0 => (Real::Inexact((-x).sqrt()), true),
            Number::Real(Real::Inexact(x)) => (Real::Inexact(x.sqrt()), false),
            Number::Real(Real::Exact(q)) => (magnitude_sqrt(vm.gc, q)?, q.numerator.is_negative()),
        };
        Ok(if is_negative { Number::rectangular(Integer::ZERO.into(), root) } else { root.into() })
    }

    /// The greatest integer whose square is at most `n`, and what is left of `n`.
    #[builtin(name("exact-integer-sqrt"), needs(Nothing))]
    fn exact_integer_sqrt(vm: Vm<'gc>, n: Integer<'gc>) -> Control<'gc> {
        if n.is_negative() {
            return Err(Error::wrong_type(vm.gc, "exact non-negative integer", n.into()).into());
        }
        let (root, rest) = n.square_root(vm.gc)?;
        vm.values(&[root.into(), rest.into()]).into()
    }

    /// `e` to the power `z`.
    #[builtin(name("exp"), needs(Nothing))]
    fn exp(z: Number<'gc>) -> Number<'gc> {
        match z {
            Number::Real(x) => x.to_f64().exp().into(),
            Number::Complex(z) => Number::Complex(z.exp()),
        }
    }

    /// The natural logarithm of `z`.
    #[builtin(name("log"), needs(Nothing))]
    fn log(vm: Vm<'gc>, z: Number<'gc>) -> Result<'gc, Number<'gc>> {
        logarithm(vm.gc, z, f64::ln, 1.0)
    }

    /// The logarithm of `z` to base 10.
    #[builtin(name("log10"), needs(Nothing))]
    fn log10(vm: Vm<'gc>, z: Number<'gc>) -> Result<'gc, Number<'gc>> {
        logarithm(vm.gc, z, f64::log10, LOG10_E)
    }
);

/// `base` to the power of the absolute value of `exponent`.
fn by_squaring<'gc>(gc: Gc<'gc>, mut base: Value<'gc>, exponent: Integer<'gc>) -> Result<'gc> {
    let mut power = Value::fixnum(1);
    for index in 0..exponent.bit_length() {
        pace(gc)?;
        if exponent.with_limbs(|limbs| limbs[(index / 64) as usize] >> (index % 64) & 1 == 1) {
            power = number::multiply(gc, power, base)?;
        }
        base = number::multiply(gc, base, base)?;
    }
    Ok(power)
}

/// The absolute value of `q` as a flonum times two to an even power, which is zero unless `q` is
/// beyond the range of flonums.
fn scale_into_range<'gc>(gc: Gc<'gc>, q: Fraction<'gc>) -> Result<'gc, (f64, i64)> {
    let x = q.to_f64().abs();
    if x.is_normal() {
        return Ok((x, 0));
    }
    let exponent = (q.numerator.bit_length() as i64 - q.denominator.bit_length() as i64) & !1;
    let scale = Fraction::from(Integer::small(2)).power(gc, -exponent)?;
    Ok((q.multiply(gc, scale)?.to_f64().abs(), exponent))
}

/// The square root of the absolute value of `q`.
fn magnitude_sqrt<'gc>(gc: Gc<'gc>, q: Fraction<'gc>) -> Result<'gc, Real<'gc>> {
    let exact =
        |n: Integer<'gc>| n.square_root(gc).map(|(root, rest)| rest.is_zero().then_some(root));
    if let Some((numerator, denominator)) = exact(q.numerator)?.zip(exact(q.denominator)?) {
        return Ok(Real::Exact(Fraction { numerator, denominator }));
    }
    let (x, exponent) = scale_into_range(gc, q)?;
    // In two steps, so that neither factor overflows unless the root does.
    let (half, quarter) = ((exponent / 2) as f64, (exponent / 4) as f64);
    Ok(Real::Inexact(x.sqrt() * quarter.exp2() * (half - quarter).exp2()))
}

/// Finds the larger part of the root without cancellation, and the smaller from that.
pub(super) fn complex_sqrt(z: Complex64) -> Complex64 {
    if z.im.is_infinite() || z == Complex64::ZERO {
        return Complex64::new(z.im.abs(), z.im);
    }
    let large = (z.re.abs() / 2.0 + z.norm() / 2.0).sqrt();
    let small = z.im.abs() / (2.0 * large);
    let (re, im) = if z.re < 0.0 { (small, large) } else { (large, small) };
    Complex64::new(re, im.copysign(z.im))
}

/// `of_positive` is the logarithm to some base, and `of_e` is its value at `e`.
#[inline]
fn logarithm<'gc>(
    gc: Gc<'gc>,
    z: Number<'gc>,
    of_positive: impl Fn(f64) -> f64,
    of_e: f64,
) -> Result<'gc, Number<'gc>> {
    let (re, angle) = match z {
        Number::Complex(z) => (of_positive(z.norm()), Some(z.arg())),
        Number::Real(Real::Inexact(x)) => {
            (of_positive(x.abs()), (x.is_sign_negative() && !x.is_nan()).then_some(PI))
        }
        Number::Real(x) if x.is_exact_zero() => return Err(number::overflow(gc)),
        // Rounding a number near one would lose the very digits that its logarithm is made of.
        Number::Real(Real::Exact(q)) if (0.5..1.5).contains(&q.to_f64()) => {
            (q.subtract(gc, Integer::ONE.into())?.to_f64().ln_1p() * of_e, None)
        }
        Number::Real(Real::Exact(q)) => {
            let (x, exponent) = scale_into_range(gc, q)?;
            let re = of_positive(x) + exponent as f64 * (LN_2 * of_e);
            (re, q.numerator.is_negative().then_some(PI))
        }
    };
    Ok(angle.map_or(re.into(), |angle| Number::Complex(Complex64::new(re, angle * of_e))))
}
