//! Sums, products and comparisons of any number of arguments.

use std::cmp::Ordering;

use sleight_datum::effort::pace;
use sleight_datum::number::{self, Integer, Integral, Real};
use sleight_datum::{Gc, IntoValue, Result, Value};
use sleight_engine::{Rest, Vm, builtins};

builtins!(
    /// The sum of the arguments.
    #[builtin(name("+"), needs(Nothing), intrinsic(Add))]
    fn add(vm: Vm<'gc>, terms: Rest<'gc>) -> Result<'gc> {
        reduce(vm.gc, 0, &terms, number::add)
    }

    /// The product of the arguments.
    #[builtin(name("*"), needs(Nothing), intrinsic(Multiply))]
    fn multiply(vm: Vm<'gc>, factors: Rest<'gc>) -> Result<'gc> {
        reduce(vm.gc, 1, &factors, number::multiply)
    }

    /// `first` less all the others, or its negation if there are none.
    #[builtin(name("-"), needs(Nothing), intrinsic(Subtract))]
    fn subtract(vm: Vm<'gc>, first: Value<'gc>, others: Rest<'gc>) -> Result<'gc> {
        if others.is_empty() {
            return number::negate(vm.gc, first);
        }
        fold(vm.gc, first, &others, number::subtract)
    }

    /// `first` divided by all the others, or its reciprocal if there are none.
    #[builtin(name("/"), needs(Nothing), intrinsic(Divide))]
    fn divide(vm: Vm<'gc>, first: Value<'gc>, others: Rest<'gc>) -> Result<'gc> {
        if others.is_empty() {
            return number::divide(vm.gc, 1.into(), first);
        }
        fold(vm.gc, first, &others, number::divide)
    }

    /// One more than `z`.
    #[builtin(name("1+"), needs(Nothing), intrinsic(Increment))]
    fn increment(vm: Vm<'gc>, z: Value<'gc>) -> Result<'gc> {
        number::add(vm.gc, z, 1.into())
    }

    /// One less than `z`.
    #[builtin(name("1-"), needs(Nothing), intrinsic(Decrement))]
    fn decrement(vm: Vm<'gc>, z: Value<'gc>) -> Result<'gc> {
        number::subtract(vm.gc, z, 1.into())
    }

    /// The absolute value of `x`.
    #[builtin(name("abs"), needs(Nothing), intrinsic(Abs))]
    pub(super) fn abs(vm: Vm<'gc>, x: Real<'gc>) -> Real<'gc> {
        match x {
            Real::Inexact(x) => Real::Inexact(x.abs()),
            Real::Exact(q) if q.numerator.is_negative() => x.negate(vm.gc),
            Real::Exact(_) => x,
        }
    }

    /// Whether the arguments are all the same number.
    #[builtin(name("="), needs(Nothing), intrinsic(NumberEqual))]
    fn equal(vm: Vm<'gc>, numbers: Rest<'gc>) -> Result<'gc, bool> {
        is_chain(vm.gc, &numbers, |a, b| number::equal(vm.gc, a, b))
    }

    /// Whether the arguments increase.
    #[builtin(name("<"), needs(Nothing), intrinsic(Less))]
    fn less(vm: Vm<'gc>, numbers: Rest<'gc>) -> Result<'gc, bool> {
        is_ordered(vm.gc, &numbers, Ordering::is_lt)
    }

    /// Whether the arguments decrease.
    #[builtin(name(">"), needs(Nothing), intrinsic(Greater))]
    fn greater(vm: Vm<'gc>, numbers: Rest<'gc>) -> Result<'gc, bool> {
        is_ordered(vm.gc, &numbers, Ordering::is_gt)
    }

    /// Whether the arguments never decrease.
    #[builtin(name("<="), needs(Nothing), intrinsic(AtMost))]
    fn at_most(vm: Vm<'gc>, numbers: Rest<'gc>) -> Result<'gc, bool> {
        is_ordered(vm.gc, &numbers, Ordering::is_le)
    }

    /// Whether the arguments never increase.
    #[builtin(name(">="), needs(Nothing), intrinsic(AtLeast))]
    fn at_least(vm: Vm<'gc>, numbers: Rest<'gc>) -> Result<'gc, bool> {
        is_ordered(vm.gc, &numbers, Ordering::is_ge)
    }

    /// The greatest argument, inexact if any is.
    #[builtin(name("max"), needs(Nothing), intrinsic(Max))]
    fn max(vm: Vm<'gc>, first: Value<'gc>, others: Rest<'gc>) -> Result<'gc> {
        extreme(vm.gc, first, &others, Ordering::Greater)
    }

    /// The least argument, inexact if any is.
    #[builtin(name("min"), needs(Nothing), intrinsic(Min))]
    fn min(vm: Vm<'gc>, first: Value<'gc>, others: Rest<'gc>) -> Result<'gc> {
        extreme(vm.gc, first, &others, Ordering::Less)
    }

    /// The greatest common divisor of the arguments.
    #[builtin(name("gcd"), needs(Nothing))]
    fn gcd(vm: Vm<'gc>, integers: Rest<'gc>) -> Result<'gc, Real<'gc>> {
        fold_exactly(vm.gc, Integer::ZERO, &integers, |a, b| a.gcd(vm.gc, b))
    }

    /// The least common multiple of the arguments.
    #[builtin(name("lcm"), needs(Nothing))]
    fn lcm(vm: Vm<'gc>, integers: Rest<'gc>) -> Result<'gc, Real<'gc>> {
        let gc = vm.gc;
        fold_exactly(gc, Integer::ONE, &integers, |a, b| match b.is_zero() {
            true => Ok(b),
            false => a.multiply(gc, b.abs(gc).quotient(gc, a.gcd(gc, b)?)?),
        })
    }
);

/// Leaves `identity` out when there are operands, since adding zero would change `-0.0`.
#[inline(always)]
fn reduce<'gc>(
    gc: Gc<'gc>,
    identity: i32,
    operands: &[Value<'gc>],
    operation: impl Fn(Gc<'gc>, Value<'gc>, Value<'gc>) -> Result<'gc>,
) -> Result<'gc> {
    match *operands {
        [] => Ok(identity.into()),
        [only] => operation(gc, only, identity.into()).and(Ok(only)),
        [first, ref others @ ..] => fold(gc, first, others, operation),
    }
}

#[inline(always)]
fn fold<'gc>(
    gc: Gc<'gc>,
    first: Value<'gc>,
    others: &[Value<'gc>],
    operation: impl Fn(Gc<'gc>, Value<'gc>, Value<'gc>) -> Result<'gc>,
) -> Result<'gc> {
    others.iter().try_fold(first, |a, &b| pace(gc).and_then(|()| operation(gc, a, b)))
}

#[inline(always)]
fn is_chain<'gc>(
    gc: Gc<'gc>,
    numbers: &[Value<'gc>],
    holds: impl Fn(Value<'gc>, Value<'gc>) -> Result<'gc, bool>,
) -> Result<'gc, bool> {
    numbers.windows(2).try_fold(true, |so_far, pair| {
        pace(gc)?;
        Ok(so_far && holds(pair[0], pair[1])?)
    })
}

#[inline(always)]
fn is_ordered<'gc>(
    gc: Gc<'gc>,
    numbers: &[Value<'gc>],
    accept: impl Fn(Ordering) -> bool,
) -> Result<'gc, bool> {
    is_chain(gc, numbers, |a, b| Ok(number::compare(gc, a, b)?.is_some_and(&accept)))
}

#[inline(always)]
fn extreme<'gc>(
    gc: Gc<'gc>,
    first: Value<'gc>,
    others: &[Value<'gc>],
    wanted: Ordering,
) -> Result<'gc> {
    first.expect::<Real>(gc)?;
    fold(gc, first, others, |gc, best, next| {
        if best.as_flonum().is_none() && next.as_flonum().is_none() {
            return Ok(if number::compare(gc, best, next)? == Some(wanted) { best } else { next });
        }
        let (best, next): (f64, f64) = (best.expect(gc)?, next.expect(gc)?);
        let stays = best.is_nan() || (!next.is_nan() && best.total_cmp(&next) == wanted);
        Ok(if stays { best } else { next }.into_value(gc))
    })
}

/// Folds integers as if they were exact, and makes the result inexact if any was not.
fn fold_exactly<'gc>(
    gc: Gc<'gc>,
    mut result: Integer<'gc>,
    integers: &[Value<'gc>],
    step: impl Fn(Integer<'gc>, Integer<'gc>) -> Result<'gc, Integer<'gc>>,
) -> Result<'gc, Real<'gc>> {
    let mut is_exact = true;
    for integer in integers {
        pace(gc)?;
        let integer: Integral = integer.expect(gc)?;
        is_exact &= matches!(integer, Integral::Exact(_));
        result = step(result, Real::from(integer).to_exact(gc)?.numerator)?;
    }
    Ok(if is_exact { result.into() } else { Real::Inexact(result.to_f64()) })
}
