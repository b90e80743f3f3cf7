//! Arithmetic on magnitudes: slices of 64-bit limbs, least significant first.
//!
//! These are the operations so cheap that copying their operands out of the heap, and the result
//! back, would cost as much again. Inputs have no zero limb on top.

use std::cmp::Ordering;

#[inline]
pub fn trim(mut limbs: &[u64]) -> &[u64] {
    while let [rest @ .., 0] = limbs {
        limbs = rest;
    }
    limbs
}

#[inline]
pub fn bit_length(limbs: &[u64]) -> u64 {
    limbs.last().map_or(0, |top| limbs.len() as u64 * 64 - u64::from(top.leading_zeros()))
}

#[inline]
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Applies `step` along `long` and `short` with a carry, and returns the last carry.
#[inline(always)]
fn ripple(
    result: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let (low, high) = result.split_at_mut(short.len());
    let (long_low, long_high) = long.split_at(short.len());
    let mut carry = false;
    // Within a block the carry stays in the processor's flag.
    let (blocks, low) = low.as_chunks_mut::<8>();
    let ((long_blocks, long_low), (short_blocks, short)) =
        (long_low.as_chunks::<8>(), short.as_chunks::<8>());
    for ((to, a), b) in blocks.iter_mut().zip(long_blocks).zip(short_blocks) {
        for index in 0..to.len() {
            (to[index], carry) = step(a[index], b[index], carry);
        }
    }
    for ((to, &a), &b) in low.iter_mut().zip(long_low).zip(short) {
        (*to, carry) = step(a, b, carry);
    }
    for (to, &a) in high.iter_mut().zip(long_high) {
        (*to, carry) = step(a, 0, carry);
    }
    carry
}

/// `sum` is one limb longer than `long`.
pub fn add(sum: &mut [u64], long: &[u64], short: &[u64]) {
    sum[long.len()] = ripple(sum, long, short, u64::carrying_add).into();
}

/// `difference` is as long as `large`.
pub fn subtract(difference: &mut [u64], large: &[u64], small: &[u64]) {
    ripple(difference, large, small, u64::borrowing_sub);
}

/// The schoolbook method. `product` is as long as both factors together, and neither is zero.
pub fn multiply(product: &mut [u64], long: &[u64], short: &[u64]) {
    let mut carry = 0;
    for (to, &limb) in product.iter_mut().zip(long) {
        (*to, carry) = limb.carrying_mul(short[0], carry);
    }
    product[long.len()] = carry;
    for (offset, &factor) in short.iter().enumerate().skip(1) {
        let mut carry = 0;
        for (to, &limb) in product[offset..].iter_mut().zip(long) {
            (*to, carry) = limb.carrying_mul_add(factor, *to, carry);
        }
        product[offset + long.len()] = carry;
    }
}

/// Divides by a limb that is not zero, and returns the remainder. `emit` gets each limb of the
/// quotient with its index.
///
/// This is Möller and Granlund's division by an invariant integer, which multiplies by a
/// reciprocal. That needs the divisor's top bit set, so both operands are shifted on the fly.
#[inline(always)]
pub fn divide(dividend: &[u64], divisor: u64, mut emit: impl FnMut(usize, u64)) -> u64 {
    let shift = divisor.leading_zeros();
    let divisor = divisor << shift;
    let reciprocal = (join(!divisor, u64::MAX) / u128::from(divisor)) as u64;
    let mut rest = 0;
    for (index, &limb) in dividend.iter().enumerate().rev() {
        let (high, low) = (rest | limb >> 1 >> (63 - shift), limb << shift);
        let estimate = u128::from(reciprocal) * u128::from(high) + join(high, low);
        let mut digit = ((estimate >> 64) as u64).wrapping_add(1);
        rest = low.wrapping_sub(digit.wrapping_mul(divisor));
        let is_too_high = rest > estimate as u64;
        digit = digit.wrapping_sub(is_too_high.into());
        rest = std::hint::select_unpredictable(is_too_high, rest.wrapping_add(divisor), rest);
        if rest >= divisor {
            std::hint::cold_path();
            digit += 1;
            rest -= divisor;
        }
        emit(index, digit);
    }
    rest >> shift
}

#[inline(always)]
fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// Stein's binary method, after one division to bring the operands to the same size.
pub fn gcd(a: u64, b: u64) -> u64 {
    let (mut a, large) = (a.min(b), a.max(b));
    let Some(mut b) = large.checked_rem(a) else { return large };
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}
