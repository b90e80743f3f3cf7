//! Questions about a number.

use std::cmp::Ordering;

use sleight_datum::Value;
use sleight_datum::number::{self, Integer, Integral, Number, Real};
use sleight_engine::builtins;

builtins!(
    /// Whether `value` is a number.
    #[builtin(name("number?", "complex?"), needs(Nothing), intrinsic(IsNumber))]
    fn is_number(value: Value<'gc>) -> bool {
        number::is_number(value)
    }

    /// Whether `value` is a real number.
    #[builtin(name("real?"), needs(Nothing), intrinsic(IsReal))]
    fn is_real(value: Value<'gc>) -> bool {
        value.is::<Real>()
    }

    /// Whether `value` is a finite real number.
    #[builtin(name("rational?"), needs(Nothing), intrinsic(IsRational))]
    fn is_rational(value: Value<'gc>) -> bool {
        value.get().is_some_and(is_finite)
    }

    /// Whether `value` is an integer, exact or not.
    #[builtin(name("integer?"), needs(Nothing), intrinsic(IsInteger))]
    fn is_integer(value: Value<'gc>) -> bool {
        value.is::<Integral>()
    }

    /// Whether `value` is an exact integer.
    #[builtin(name("exact-integer?"), needs(Nothing), intrinsic(IsExactInteger))]
    fn is_exact_integer(value: Value<'gc>) -> bool {
        value.is::<Integer>()
    }

    /// Whether `z` is exact.
    #[builtin(name("exact?"), needs(Nothing))]
    fn is_exact(z: Number<'gc>) -> bool {
        z.is_exact()
    }

    /// Whether `z` is inexact.
    #[builtin(name("inexact?"), needs(Nothing))]
    fn is_inexact(z: Number<'gc>) -> bool {
        !z.is_exact()
    }

    /// Whether `x` is neither an infinity nor a NaN.
    #[builtin(name("finite?"), needs(Nothing))]
    fn is_finite(x: Real<'gc>) -> bool {
        !matches!(x, Real::Inexact(x) if !x.is_finite())
    }

    /// Whether `x` is an infinity.
    #[builtin(name("inf?"), needs(Nothing))]
    fn is_infinite(x: Real<'gc>) -> bool {
        matches!(x, Real::Inexact(x) if x.is_infinite())
    }

    /// Whether `x` is a NaN.
    #[builtin(name("nan?"), needs(Nothing))]
    fn is_nan(x: Real<'gc>) -> bool {
        x.sign().is_none()
    }

    /// Whether `z` is zero.
    #[builtin(name("zero?"), needs(Nothing), intrinsic(IsZero))]
    fn is_zero(z: Number<'gc>) -> bool {
        z.is_zero()
    }

    /// Whether `x` is above zero.
    #[builtin(name("positive?"), needs(Nothing), intrinsic(IsPositive))]
    fn is_positive(x: Real<'gc>) -> bool {
        x.sign() == Some(Ordering::Greater)
    }

    /// Whether `x` is below zero.
    #[builtin(name("negative?"), needs(Nothing), intrinsic(IsNegative))]
    fn is_negative(x: Real<'gc>) -> bool {
        x.sign() == Some(Ordering::Less)
    }

    /// Whether `n` is odd.
    #[builtin(name("odd?"), needs(Nothing), intrinsic(IsOdd))]
    fn is_odd(n: Integral<'gc>) -> bool {
        match n {
            Integral::Exact(n) => n.is_odd(),
            Integral::Inexact(x) => x % 2.0 != 0.0,
        }
    }

    /// Whether `n` is even.
    #[builtin(name("even?"), needs(Nothing), intrinsic(IsEven))]
    fn is_even(n: Integral<'gc>) -> bool {
        !is_odd(n)
    }
);
