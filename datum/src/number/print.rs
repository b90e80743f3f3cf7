//! Numbers to text.

use std::fmt::Write;

use dashu_int::UBig;
use dashu_int::ops::DivRem;

use super::fraction::{MIN_EXPONENT, PRECISION, decode};
use super::{Fraction, Integer, Number, Real, product_time};
use crate::effort::in_time;
use crate::{Error, Gc, Result, Value};

const DIGITS: &[u8; 36] = b"0123456789abcdefghijklmnopqrstuvwxyz";

/// Appends `value`, if it is a number, in a `radix` from 2 to 36.
pub fn write(out: &mut String, value: Value<'_>, radix: u32) {
    match value.get() {
        Some(Number::Real(Real::Exact(q))) => {
            write_integer(out, q.numerator, radix);
            if !q.denominator.is_one() {
                out.push('/');
                write_integer(out, q.denominator, radix);
            }
        }
        Some(Number::Real(Real::Inexact(x))) => write_flonum(out, x, radix),
        Some(Number::Complex(z)) => {
            write_flonum(out, z.re, radix);
            if z.im.is_finite() && z.im.is_sign_positive() {
                out.push('+');
            }
            write_flonum(out, z.im, radix);
            out.push('i');
        }
        None => {}
    }
}

/// About the least nanoseconds that converting so many limbs to or from text takes.
pub(super) fn conversion_time(limbs: usize, radix: u32) -> u64 {
    if radix.is_power_of_two() { limbs as u64 } else { 2 * product_time(limbs, limbs) }
}

/// As [`write`], for a number that may be huge.
#[inline]
pub fn write_in_time<'gc>(
    gc: Gc<'gc>,
    out: &mut String,
    value: Value<'gc>,
    radix: u32,
) -> Result<'gc, ()> {
    let is_huge = |q: &Fraction| q.numerator.bit_length() + q.denominator.bit_length() > 1 << 14;
    let Some(q) = value.get().filter(is_huge) else {
        write(out, value, radix);
        return Ok(());
    };
    let text_of = |n: Integer<'gc>| {
        Error::unless_room_for(gc, n.bit_length() as usize / radix.ilog2() as usize, 1)?;
        let (time, n) = (conversion_time(n.bit_length() as usize / 64, radix), n.to_big());
        in_time(gc, time, move || n.in_radix(radix as u8).to_string())
    };
    out.push_str(&text_of(q.numerator)?);
    if !q.denominator.is_one() {
        out.push('/');
        out.push_str(&text_of(q.denominator)?);
    }
    Ok(())
}

fn write_integer(out: &mut String, n: Integer<'_>, radix: u32) {
    match n.as_fixnum() {
        // A constant radix turns each division into a multiplication.
        Some(n) if radix == 10 => write_fixnum(out, n, 10),
        Some(n) => write_fixnum(out, n, radix),
        None => _ = write!(out, "{}", n.to_big().in_radix(radix as u8)),
    }
}

#[inline(always)]
fn write_fixnum(out: &mut String, n: i64, radix: u32) {
    let mut buffer = [0; 64];
    let (mut rest, mut start) = (n.unsigned_abs(), buffer.len());
    while rest != 0 || start == buffer.len() {
        start -= 1;
        buffer[start] = DIGITS[(rest % u64::from(radix)) as usize];
        rest /= u64::from(radix);
    }
    if n < 0 {
        out.push('-');
    }
    out.push_str(str::from_utf8(&buffer[start..]).unwrap_or_default());
}

fn write_flonum(out: &mut String, x: f64, radix: u32) {
    if !x.is_finite() {
        let sign = if x < 0.0 { "-" } else { "+" };
        return out.extend([sign, if x.is_nan() { "nan.0" } else { "inf.0" }]);
    }
    if x.is_sign_negative() {
        out.push('-');
    }
    if x == 0.0 {
        return out.push_str("0.0");
    }
    let start = out.len();
    let exponent = if radix == 10 {
        write_decimal_digits(out, x.abs())
    } else {
        write_shortest_digits(out, x.abs(), radix)
    };
    place_point(out, start, exponent, radix);
}

/// Turns the digits from `start` on, of which the first is worth `radix` to the power `exponent`,
/// into a flonum. Like Guile, it prefers an exponent to a long run of zeros.
fn place_point(out: &mut String, start: usize, exponent: i64, radix: u32) {
    let count = (out.len() - start) as i64;
    let padding = exponent + 1 - count;
    if exponent < -3 || (exponent >= 7 && padding > 3) {
        out.insert_str(start + 1, if count == 1 { ".0" } else { "." });
        out.push('e');
        write_fixnum(out, exponent, radix);
    } else if exponent < 0 {
        out.insert_str(start, &"0.00"[..(1 - exponent) as usize]);
    } else if padding >= 0 {
        out.extend((0..padding).map(|_| "0").chain([".0"]));
    } else {
        out.insert(start + 1 + exponent as usize, '.');
    }
}

/// As [`write_shortest_digits`], but many times faster.
fn write_decimal_digits(out: &mut String, x: f64) -> i64 {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format_finite(x);
    let (decimal, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let point = decimal.find('.').unwrap_or(decimal.len()) as i64;
    let significant = decimal.trim_matches(['0', '.']);
    out.extend(significant.split('.'));
    let first = decimal.find(|c| !matches!(c, '0' | '.')).unwrap_or_default() as i64;
    exponent.parse().unwrap_or(0) + point - first - i64::from(first < point)
}

/// Appends the fewest digits that identify a positive `x`, and returns the exponent of the first.
///
/// This is Steele and White's free-format method. What is left to print is `rest / unit`, and any
/// number within `below / unit` under it or `above / unit` over it reads back as `x`.
fn write_shortest_digits(out: &mut String, x: f64, radix: u32) -> i64 {
    let (significand, power) = decode(x);
    let is_lopsided = significand == 1 << (PRECISION - 1) && power > MIN_EXPONENT;
    let scaled = |n: u64| UBig::from(n) << power.max(0) as usize;
    let (mut rest, mut above) = (scaled(significand * 4), scaled(2));
    let mut below = scaled(if is_lopsided { 1 } else { 2 });
    let mut unit = UBig::from(4u8) << (-power).max(0) as usize;
    // A reader rounds ties to even, so an even significand owns the ends of its interval.
    let reaches = |a: &UBig, b: &UBig| if significand % 2 == 0 { a >= b } else { a > b };

    let mut exponent = 0;
    while reaches(&(&rest + &above), &(&unit * radix)) {
        unit *= radix;
        exponent += 1;
    }
    while !reaches(&(&rest + &above), &unit) {
        [&mut rest, &mut above, &mut below].into_iter().for_each(|n| *n *= radix);
        exponent -= 1;
    }
    loop {
        let digit;
        (digit, rest) = rest.div_rem(&unit);
        let (may_stop, may_round_up) = (reaches(&below, &rest), reaches(&(&rest + &above), &unit));
        let digit = usize::try_from(digit).unwrap_or_default();
        let is_nearer_above = || &rest * 2u8 + digit % 2 > unit;
        let rounds_up = may_round_up && (!may_stop || is_nearer_above());
        out.push(DIGITS[digit + usize::from(rounds_up)].into());
        if may_stop || may_round_up {
            return exponent;
        }
        [&mut rest, &mut above, &mut below].into_iter().for_each(|n| *n *= radix);
    }
}
