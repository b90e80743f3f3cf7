//! Rounding, and the divisions whose quotient is an integer.

use sleight_datum::number::{self, Real, Rounding};
use sleight_datum::{Result, Value};
use sleight_engine::{Vm, builtins};

builtins!(
    /// The integer `n` over the integer `d`, rounded towards zero.
    #[builtin(name("quotient"), needs(Nothing), intrinsic(Quotient))]
    fn quotient(vm: Vm<'gc>, n: Value<'gc>, d: Value<'gc>) -> Result<'gc> {
        number::quotient(vm.gc, n, d)
    }

    /// What is left of the integer `n` on dividing it by `d`, with the sign of `n`.
    #[builtin(name("remainder"), needs(Nothing), intrinsic(Remainder))]
    fn remainder(vm: Vm<'gc>, n: Value<'gc>, d: Value<'gc>) -> Result<'gc> {
        number::remainder(vm.gc, n, d)
    }

    /// What is left of the integer `n` on dividing it by `d`, with the sign of `d`.
    #[builtin(name("modulo"), needs(Nothing), intrinsic(Modulo))]
    fn modulo(vm: Vm<'gc>, n: Value<'gc>, d: Value<'gc>) -> Result<'gc> {
        number::modulo(vm.gc, n, d)
    }

    /// The greatest integer not above `x`.
    #[builtin(name("floor"), needs(Nothing), intrinsic(Floor))]
    fn floor(vm: Vm<'gc>, x: Real<'gc>) -> Result<'gc, Real<'gc>> {
        Rounding::Floor.round(vm.gc, x)
    }

    /// The least integer not below `x`.
    #[builtin(name("ceiling"), needs(Nothing), intrinsic(Ceiling))]
    fn ceiling(vm: Vm<'gc>, x: Real<'gc>) -> Result<'gc, Real<'gc>> {
        Rounding::Ceiling.round(vm.gc, x)
    }

    /// `x` without its fractional part.
    #[builtin(name("truncate"), needs(Nothing), intrinsic(Truncate))]
    fn truncate(vm: Vm<'gc>, x: Real<'gc>) -> Result<'gc, Real<'gc>> {
        Rounding::Truncate.round(vm.gc, x)
    }

    /// The integer nearest to `x`, or the even one in a tie.
    #[builtin(name("round"), needs(Nothing), intrinsic(Round))]
    fn round(vm: Vm<'gc>, x: Real<'gc>) -> Result<'gc, Real<'gc>> {
        Rounding::Round.round(vm.gc, x)
    }
);

/// Defines a module of three built-ins for each way of rounding a quotient.
macro_rules! division_families {
    ($($family:ident: $rounding:ident, $how:literal;)*) => {$(
        pub mod $family {
            use sleight_datum::IntoValue;
            use sleight_engine::Control;

            use super::*;

            builtins!(
                #[doc = concat!("`x` over `y`, rounded ", $how, ".")]
                #[builtin(name(concat!(stringify!($family), "-quotient")), needs(Nothing))]
                fn quotient(vm: Vm<'gc>, x: Real<'gc>, y: Real<'gc>) -> Result<'gc, Real<'gc>> {
                    Ok(Rounding::$rounding.divide(vm.gc, x, y)?.0)
                }

                #[doc = concat!("What is left when `x` over `y` is rounded ", $how, ".")]
                #[builtin(name(concat!(stringify!($family), "-remainder")), needs(Nothing))]
                fn remainder(vm: Vm<'gc>, x: Real<'gc>, y: Real<'gc>) -> Result<'gc, Real<'gc>> {
                    Ok(Rounding::$rounding.divide(vm.gc, x, y)?.1)
                }

                #[doc = concat!("`x` over `y`, rounded ", $how, ", and what is left.")]
                #[builtin(name(concat!(stringify!($family), "/")), needs(Nothing))]
                fn both(vm: Vm<'gc>, x: Real<'gc>, y: Real<'gc>) -> Control<'gc> {
                    let (quotient, rest) = Rounding::$rounding.divide(vm.gc, x, y)?;
                    vm.values(&[quotient.into_value(vm.gc), rest.into_value(vm.gc)]).into()
                }
            );
        }
    )*};
}

division_families! {
    floor: Floor, "down";
    ceiling: Ceiling, "up";
    truncate: Truncate, "towards zero";
    round: Round, "to nearest, or to even in a tie";
    euclidean: Euclidean, "so that the remainder is not negative";
    centered: Centered, "to nearest, or in a tie so that the remainder is negative";
}
