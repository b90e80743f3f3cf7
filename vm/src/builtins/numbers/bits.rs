//! Integers as strings of bits, in two's complement.

use dashu_int::IBig;
use sleight_datum::effort::pace;
use sleight_datum::number::{Integer, Rounding};
use sleight_datum::{Error, Gc, Result, Value};
use sleight_engine::{Rest, Vm, builtins};

builtins!(
    /// The bits that are set in all the arguments.
    #[builtin(name("logand"), needs(Nothing), intrinsic(BitAnd))]
    fn logand(vm: Vm<'gc>, integers: Rest<'gc>) -> Result<'gc, Integer<'gc>> {
        fold(vm.gc, -1, &integers, |a, b| and(vm.gc, a, b))
    }

    /// The bits that are set in any argument.
    #[builtin(name("logior"), needs(Nothing), intrinsic(BitOr))]
    fn logior(vm: Vm<'gc>, integers: Rest<'gc>) -> Result<'gc, Integer<'gc>> {
        fold(vm.gc, 0, &integers, |a, b| combine(vm.gc, (a, b), |a, b| a | b, |a, b| a | b))
    }

    /// The bits that are set in an odd number of the arguments.
    #[builtin(name("logxor"), needs(Nothing), intrinsic(BitXor))]
    fn logxor(vm: Vm<'gc>, integers: Rest<'gc>) -> Result<'gc, Integer<'gc>> {
        fold(vm.gc, 0, &integers, |a, b| combine(vm.gc, (a, b), |a, b| a ^ b, |a, b| a ^ b))
    }

    /// `n` with every bit flipped.
    #[builtin(name("lognot"), needs(Nothing))]
    fn lognot(vm: Vm<'gc>, n: Integer<'gc>) -> Integer<'gc> {
        Integer::small(-1).subtract(vm.gc, n)
    }

    /// Whether some bit is set in both `a` and `b`.
    #[builtin(name("logtest"), needs(Nothing))]
    fn logtest(vm: Vm<'gc>, a: Integer<'gc>, b: Integer<'gc>) -> bool {
        !and(vm.gc, a, b).is_zero()
    }

    /// Whether bit number `index` of `n` is set.
    #[builtin(name("logbit?"), needs(Nothing))]
    fn is_bit_set(vm: Vm<'gc>, index: usize, n: Integer<'gc>) -> bool {
        let limb = significant_bits(vm, n).with_limbs(|limbs| limbs.get(index / 64).copied());
        (limb.unwrap_or(0) >> (index % 64) & 1 == 1) != n.is_negative()
    }

    /// How many bits of `n` differ from its sign.
    #[builtin(name("logcount"), needs(Nothing))]
    fn logcount(vm: Vm<'gc>, n: Integer<'gc>) -> u32 {
        significant_bits(vm, n).with_limbs(|limbs| limbs.iter().map(|limb| limb.count_ones()).sum())
    }

    /// How many bits it takes to write `n`, apart from its sign.
    #[builtin(name("integer-length"), needs(Nothing))]
    pub(super) fn integer_length(vm: Vm<'gc>, n: Integer<'gc>) -> u64 {
        significant_bits(vm, n).bit_length()
    }

    /// `n` times two to the power `count`, rounded down.
    #[builtin(name("ash"), needs(Nothing), intrinsic(Shift))]
    fn ash(vm: Vm<'gc>, n: Integer<'gc>, count: Integer<'gc>) -> Result<'gc, Integer<'gc>> {
        n.shift(vm.gc, saturate(count))
    }

    /// `n` times two to the power `count`, rounded to nearest, or to even in a tie.
    #[builtin(name("round-ash"), needs(Nothing))]
    fn round_ash(vm: Vm<'gc>, n: Integer<'gc>, count: Integer<'gc>) -> Result<'gc, Integer<'gc>> {
        if !count.is_negative() {
            return ash(vm, n, count);
        }
        let distance = (-saturate(count)).min(n.bit_length() as i64 + 1);
        Ok(Rounding::Round.divide_integers(vm.gc, n, Integer::ONE.shift(vm.gc, distance)?)?.0)
    }

    /// The bits of `n` from `start` up to `end`, moved to the bottom.
    #[builtin(name("bit-extract"), needs(Nothing))]
    fn bit_extract(
        vm: Vm<'gc>,
        n: Integer<'gc>,
        start: usize,
        end: usize,
    ) -> Result<'gc, Integer<'gc>> {
        let gc = vm.gc;
        let width = end.checked_sub(start).ok_or_else(|| Error::out_of_range(gc, end.into()))?;
        let bits = n.shift(gc, -(start as i64))?;
        if !bits.is_negative() && bits.bit_length() <= width as u64 {
            return Ok(bits);
        }
        Ok(and(gc, bits, Integer::ONE.shift(gc, width as i64)?.subtract(gc, Integer::ONE)))
    }
);

/// Any shift by a bignum has the same result as one by the nearest fixnum.
fn saturate(count: Integer<'_>) -> i64 {
    let limit = if count.is_negative() { Value::MIN_FIXNUM } else { Value::MAX_FIXNUM };
    count.as_fixnum().unwrap_or(limit)
}

/// The bits of `n` that differ from its sign.
fn significant_bits<'gc>(vm: Vm<'gc>, n: Integer<'gc>) -> Integer<'gc> {
    if n.is_negative() { lognot(vm, n) } else { n }
}

#[inline(always)]
fn fold<'gc>(
    gc: Gc<'gc>,
    identity: i32,
    integers: &[Value<'gc>],
    operation: impl Fn(Integer<'gc>, Integer<'gc>) -> Integer<'gc>,
) -> Result<'gc, Integer<'gc>> {
    let Some((first, others)) = integers.split_first() else { return Ok(Integer::small(identity)) };
    others
        .iter()
        .try_fold(first.expect(gc)?, |a, b| pace(gc).and(b.expect(gc)).map(|b| operation(a, b)))
}

#[inline]
fn and<'gc>(gc: Gc<'gc>, a: Integer<'gc>, b: Integer<'gc>) -> Integer<'gc> {
    combine(gc, (a, b), |a, b| a & b, |a, b| a & b)
}

/// Hashes and generators work just past the fixnums, so those sizes get machine arithmetic too.
#[inline(always)]
fn combine<'gc>(
    gc: Gc<'gc>,
    (a, b): (Integer<'gc>, Integer<'gc>),
    small: impl Fn(i128, i128) -> i128,
    large: impl Fn(IBig, IBig) -> IBig,
) -> Integer<'gc> {
    match (a.to(), b.to()) {
        (Some(a), Some(b)) => Integer::new(gc, small(a, b)),
        _ => Integer::from_big(gc, &large(a.to_big(), b.to_big())),
    }
}
