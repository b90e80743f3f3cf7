//! Numbers from and to their parts, their text, and the other exactness.

use sleight_datum::number::{self, Fraction, Integer, Number, Real, Rounding};
use sleight_datum::{Error, Gc, IntoValue, Result, Str, Value};
use sleight_engine::{Optional, Vm, builtins};

use super::arithmetic::abs;

builtins!(
    /// The inexact number nearest to `z`.
    #[builtin(name("exact->inexact"), needs(Nothing), intrinsic(Inexact))]
    fn to_inexact(z: Number<'gc>) -> Number<'gc> {
        match z {
            Number::Real(x) => Number::Real(Real::Inexact(x.to_f64())),
            Number::Complex(_) => z,
        }
    }

    /// The exact number equal to `z`.
    #[builtin(name("inexact->exact"), needs(Nothing), intrinsic(Exact))]
    fn to_exact(vm: Vm<'gc>, z: Number<'gc>) -> Result<'gc, Fraction<'gc>> {
        match z {
            Number::Real(x) => x.to_exact(vm.gc),
            Number::Complex(z) if z.im == 0.0 => Real::Inexact(z.re).to_exact(vm.gc),
            Number::Complex(z) => Err(Error::wrong_type(vm.gc, "real number", z.into_value(vm.gc))),
        }
    }

    /// The numerator of `x` in lowest terms.
    #[builtin(name("numerator"), needs(Nothing))]
    fn numerator(vm: Vm<'gc>, x: Real<'gc>) -> Result<'gc, Real<'gc>> {
        Ok(term(vm.gc, x, |q| q.numerator)?.unwrap_or(x))
    }

    /// The denominator of `x` in lowest terms.
    #[builtin(name("denominator"), needs(Nothing))]
    fn denominator(vm: Vm<'gc>, x: Real<'gc>) -> Result<'gc, Real<'gc>> {
        Ok(term(vm.gc, x, |q| q.denominator)?.unwrap_or(Real::Inexact(1.0)))
    }

    /// The simplest rational number within `tolerance` of `x`.
    #[builtin(name("rationalize"), needs(Nothing))]
    fn rationalize(vm: Vm<'gc>, x: Real<'gc>, tolerance: Real<'gc>) -> Result<'gc, Real<'gc>> {
        let (gc, tolerance) = (vm.gc, abs(vm, tolerance));
        let (Ok(centre), Ok(radius)) = (x.to_exact(gc), tolerance.to_exact(gc)) else {
            return Ok(Real::Inexact(x.to_f64() / tolerance.to_f64() + 0.0));
        };
        let simplest = simplest_between(gc, centre.subtract(gc, radius)?, centre.add(gc, radius)?)?;
        Ok(match (x, tolerance) {
            (Real::Exact(_), Real::Exact(_)) => Real::Exact(simplest),
            _ => Real::Inexact(simplest.to_f64()),
        })
    }

    /// The complex number with these parts.
    #[builtin(name("make-rectangular"), needs(Nothing))]
    fn make_rectangular(real: Real<'gc>, imaginary: Real<'gc>) -> Number<'gc> {
        Number::rectangular(real, imaginary)
    }

    /// The complex number with this magnitude and angle.
    #[builtin(name("make-polar"), needs(Nothing))]
    fn make_polar(magnitude: Real<'gc>, angle: Real<'gc>) -> Number<'gc> {
        Number::polar(magnitude, angle)
    }

    /// The real part of `z`.
    #[builtin(name("real-part"), needs(Nothing))]
    fn real_part(z: Number<'gc>) -> Real<'gc> {
        match z {
            Number::Real(x) => x,
            Number::Complex(z) => Real::Inexact(z.re),
        }
    }

    /// The imaginary part of `z`.
    #[builtin(name("imag-part"), needs(Nothing))]
    fn imaginary_part(z: Number<'gc>) -> Real<'gc> {
        match z {
            Number::Real(_) => Integer::ZERO.into(),
            Number::Complex(z) => Real::Inexact(z.im),
        }
    }

    /// The distance of `z` from zero.
    #[builtin(name("magnitude"), needs(Nothing))]
    fn magnitude(vm: Vm<'gc>, z: Number<'gc>) -> Real<'gc> {
        match z {
            Number::Real(x) => abs(vm, x),
            Number::Complex(z) => Real::Inexact(z.norm()),
        }
    }

    /// The angle of `z`, from minus pi to pi.
    #[builtin(name("angle"), needs(Nothing))]
    fn angle(z: Number<'gc>) -> f64 {
        z.to_complex().arg()
    }

    /// The text of `z` in `radix`, by default 10.
    #[builtin(name("number->string"), needs(Nothing))]
    fn number_to_string(vm: Vm<'gc>, z: Number<'gc>, radix: Optional<u32>) -> Result<'gc, String> {
        let mut text = String::with_capacity(24);
        number::write_in_time(vm.gc, &mut text, z.into_value(vm.gc), checked_radix(vm.gc, radix)?)?;
        Ok(text)
    }

    /// The number that `text` spells in `radix`, by default 10, or `#f` if it spells none.
    #[builtin(name("string->number"), needs(Nothing))]
    fn string_to_number(
        vm: Vm<'gc>,
        text: Str<'gc>,
        radix: Optional<u32>,
    ) -> Result<'gc, Option<Value<'gc>>> {
        number::parse(vm.gc, &text.to_text(), checked_radix(vm.gc, radix)?)
    }
);

fn checked_radix(gc: Gc<'_>, radix: Optional<u32>) -> Result<'_, u32> {
    match radix.or(10) {
        radix @ 2..=36 => Ok(radix),
        radix => Err(Error::out_of_range(gc, radix.into())),
    }
}

/// A term of `x`, as exact as `x` is. `None` for an inexact zero or an infinity.
fn term<'gc>(
    gc: Gc<'gc>,
    x: Real<'gc>,
    choose: impl Fn(Fraction<'gc>) -> Integer<'gc>,
) -> Result<'gc, Option<Real<'gc>>> {
    Ok(match x {
        Real::Exact(q) => Some(choose(q).into()),
        Real::Inexact(x) if x == 0.0 || x.is_infinite() => None,
        Real::Inexact(_) => Some(Real::Inexact(choose(x.to_exact(gc)?).to_f64())),
    })
}

/// Follows the continued fractions of the two bounds for as long as they agree.
fn simplest_between<'gc>(
    gc: Gc<'gc>,
    mut low: Fraction<'gc>,
    mut high: Fraction<'gc>,
) -> Result<'gc, Fraction<'gc>> {
    if high.numerator.is_negative() {
        return Ok(simplest_between(gc, high.negate(gc), low.negate(gc))?.negate(gc));
    }
    if low.numerator.is_negative() {
        return Ok(Integer::ZERO.into());
    }
    let split = |q: Fraction<'gc>| Rounding::Floor.divide_integers(gc, q.numerator, q.denominator);
    let mut previous = Fraction::from(Integer::ZERO);
    let mut convergent = Fraction { numerator: Integer::ONE, denominator: Integer::ZERO };
    loop {
        let ((whole, low_rest), (high_whole, high_rest)) = (split(low)?, split(high)?);
        let is_last = low_rest.is_zero() || whole < high_whole;
        let term = if is_last && !low_rest.is_zero() { whole.add(gc, Integer::ONE) } else { whole };
        let extend = |latest, earlier| term.multiply(gc, latest).map(|n| n.add(gc, earlier));
        let next = Fraction {
            numerator: extend(convergent.numerator, previous.numerator)?,
            denominator: extend(convergent.denominator, previous.denominator)?,
        };
        if is_last {
            return Ok(next);
        }
        (previous, convergent) = (convergent, next);
        (low, high) = (
            Fraction { numerator: high.denominator, denominator: high_rest },
            Fraction { numerator: low.denominator, denominator: low_rest },
        );
    }
}
