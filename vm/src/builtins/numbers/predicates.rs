//! Questions about a number.

use std::cmp::Ordering;

use sleight_datum::Value;
use sleight_datum::number::{self, Integer, Integral, Number, Real};
use sleight_engine::builtins;

builtins!(
    /// Whether `value` is a number.
    #[name("number?", "complex?")]
    fn is_number(value: Value<'gc>) -> bool {
        number::is_number(value)
    }

    /// Whether `value` is a real number.
    #[name("real?")]
    fn is_real(value: Value<'gc>) -> bool {
        value.is::<Real>()
    }

    /// Whether `value` is a finite real number.
    #[name("rational?")]
    fn is_rational(value: Value<'gc>) -> bool {
        value.get().is_some_and(is_finite)
    }

    /// Whether `value` is an integer, exact or not.
    #[name("integer?")]
    fn is_integer(value: Value<'gc>) -> bool {
        value.is::<Integral>()
    }

    /// Whether `value` is an exact integer.
    #[name("exact-integer?")]
    fn is_exact_integer(value: Value<'gc>) -> bool {
        value.is::<Integer>()
    }

    /// Whether `z` is exact.
    #[name("exact?")]
    fn is_exact(z: Number<'gc>) -> bool {
        z.is_exact()
    }

    /// Whether `z` is inexact.
    #[name("inexact?")]
    fn is_inexact(z: Number<'gc>) -> bool {
        !z.is_exact()
    }

    /// Whether `x` is neither an infinity nor a NaN.
    #[name("finite?")]
    fn is_finite(x: Real<'gc>) -> bool {
        !matches!(x, Real::Inexact(x) if !x.is_finite())
    }

    /// Whether `x` is an infinity.
    #[name("inf?")]
    fn is_infinite(x: Real<'gc>) -> bool {
        matches!(x, Real::Inexact(x) if x.is_infinite())
    }

    /// Whether `x` is a NaN.
    #[name("nan?")]
    fn is_nan(x: Real<'gc>) -> bool {
        x.sign().is_none()
    }

    /// Whether `z` is zero.
    #[name("zero?")]
    fn is_zero(z: Number<'gc>) -> bool {
        z.is_zero()
    }

    /// Whether `x` is above zero.
    #[name("positive?")]
    fn is_positive(x: Real<'gc>) -> bool {
        x.sign() == Some(Ordering::Greater)
    }

    /// Whether `x` is below zero.
    #[name("negative?")]
    fn is_negative(x: Real<'gc>) -> bool {
        x.sign() == Some(Ordering::Less)
    }

    /// Whether `n` is odd.
    #[name("odd?")]
    fn is_odd(n: Integral<'gc>) -> bool {
        match n {
            Integral::Exact(n) => n.is_odd(),
            Integral::Inexact(x) => x % 2.0 != 0.0,
        }
    }

    /// Whether `n` is even.
    #[name("even?")]
    fn is_even(n: Integral<'gc>) -> bool {
        !is_odd(n)
    }
);
