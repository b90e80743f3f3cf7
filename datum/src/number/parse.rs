//! Text to numbers.
//!
//! ```text
//! number   = prefix* (real | real @ real | real? sign unsigned? i)
//! real     = sign? unsigned | sign inf.0 | sign nan.0
//! unsigned = digits | digits / digits | decimal
//! digits   = digit+ #*          each # is a zero that makes the number inexact
//! ```

use std::ops::RangeInclusive;

use dashu_int::UBig;

use super::print::conversion_time;
use super::{Fraction, Integer, Number, Real};
use crate::effort::in_time;
use crate::{Error, Gc, IntoValue, Result, Value};

/// The exponents that Guile reads. The bound also keeps `#e1e999999999` from filling memory.
const EXPONENTS: RangeInclusive<i64> = -324..=308;

/// `None` if `text` is not a number, and an `out-of-range` error if its exponent is too large.
/// `radix` is from 2 to 36, and a prefix in the text overrides it.
pub fn parse<'gc>(gc: Gc<'gc>, text: &str, radix: u32) -> Result<'gc, Option<Value<'gc>>> {
    if let Ok(n) = i64::from_str_radix(text, radix) {
        return Ok(Some(n.into_value(gc)));
    }
    match (Parser { gc, rest: text, radix, exactness: None }).number() {
        Ok(number) => Ok(Some(number.into_value(gc))),
        Err(Failure::Syntax) => Ok(None),
        Err(Failure::Error(error)) => Err(error),
    }
}

enum Failure<'gc> {
    Syntax,
    Error(Error<'gc>),
}

impl<'gc> From<Error<'gc>> for Failure<'gc> {
    fn from(error: Error<'gc>) -> Self {
        Failure::Error(error)
    }
}

type Parsed<'gc, T> = std::result::Result<T, Failure<'gc>>;

fn require<'gc>(condition: bool) -> Parsed<'gc, ()> {
    if condition { Ok(()) } else { Err(Failure::Syntax) }
}

#[derive(Clone, Copy, PartialEq)]
enum Exactness {
    Exact,
    Inexact,
}

/// A run of digits, and the number of `#`s after it.
#[derive(Clone, Copy, Default)]
struct Digits<'text> {
    known: &'text str,
    hashes: usize,
}

struct Parser<'gc, 'text> {
    gc: Gc<'gc>,
    rest: &'text str,
    radix: u32,
    exactness: Option<Exactness>,
}

impl<'gc, 'text> Parser<'gc, 'text> {
    /// Skips `word`, which is ASCII, in either case.
    fn eat(&mut self, word: &str) -> bool {
        let split = self.rest.split_at_checked(word.len());
        let found = split.filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.map(|(_, rest)| self.rest = rest).is_some()
    }

    fn take_while(&mut self, accept: impl Fn(char) -> bool) -> &'text str {
        let length = self.rest.bytes().take_while(|&byte| accept(byte.into())).count();
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    /// Whether the sign is a minus, if there is one.
    fn sign(&mut self) -> Option<bool> {
        if self.eat("-") { Some(true) } else { self.eat("+").then_some(false) }
    }

    fn number(&mut self) -> Parsed<'gc, Number<'gc>> {
        self.prefixes()?;
        let zero = Integer::ZERO.into();
        let is_signed = self.rest.starts_with(['+', '-']);
        let first = self.real_or_unit()?;
        let number = if self.rest.is_empty() {
            Number::Real(first)
        } else if is_signed && self.eat("i") {
            Number::rectangular(zero, first)
        } else if self.eat("@") {
            Number::polar(first, self.real()?)
        } else {
            require(self.rest.starts_with(['+', '-']))?;
            let imaginary = self.real_or_unit()?;
            require(self.eat("i"))?;
            Number::rectangular(first, imaginary)
        };
        require(self.rest.is_empty()).map(|()| number)
    }

    fn prefixes(&mut self) -> Parsed<'gc, ()> {
        let mut radix = None;
        while self.eat("#") {
            let mut rest = self.rest.chars();
            let is_first = match rest.next().map(|c| c.to_ascii_lowercase()) {
                Some('b') => radix.replace(2).is_none(),
                Some('o') => radix.replace(8).is_none(),
                Some('d') => radix.replace(10).is_none(),
                Some('x') => radix.replace(16).is_none(),
                Some('e') => self.exactness.replace(Exactness::Exact).is_none(),
                Some('i') => self.exactness.replace(Exactness::Inexact).is_none(),
                _ => false,
            };
            require(is_first)?;
            self.rest = rest.as_str();
        }
        self.radix = radix.unwrap_or(self.radix);
        Ok(())
    }

    /// A real number, or the bare sign of a final `+i` or `-i`.
    fn real_or_unit(&mut self) -> Parsed<'gc, Real<'gc>> {
        if matches!(self.rest, "+i" | "+I" | "-i" | "-I") && !'i'.is_digit(self.radix) {
            return Ok(Real::Inexact(if self.sign() == Some(true) { -1.0 } else { 1.0 }));
        }
        self.real()
    }

    fn real(&mut self) -> Parsed<'gc, Real<'gc>> {
        let sign = self.sign();
        let may_be_special = sign.is_some() && self.exactness != Some(Exactness::Exact);
        let magnitude = if may_be_special && self.eat("inf.0") {
            Real::Inexact(f64::INFINITY)
        } else if may_be_special && self.eat("nan.0") {
            self.take_while(|c| c == '0');
            return Ok(Real::Inexact(f64::NAN));
        } else {
            self.unsigned()?
        };
        Ok(if sign == Some(true) { magnitude.negate(self.gc) } else { magnitude })
    }

    fn unsigned(&mut self) -> Parsed<'gc, Real<'gc>> {
        let start = self.rest;
        let whole = self.digits();
        let is_marker =
            |c: char| matches!(c.to_ascii_lowercase(), '.' | 'e' | 's' | 'f' | 'd' | 'l');
        if self.radix == 10 && self.rest.starts_with(is_marker) {
            return self.decimal(start, whole);
        }
        let below = if self.eat("/") { self.digits() } else { Digits { known: "1", hashes: 0 } };
        let (numerator, denominator) = (self.integer(whole)?, self.integer(below)?);
        require(!denominator.is_zero())?;
        let value = Fraction::new(self.gc, numerator, denominator)?;
        Ok(self.with_exactness(value, whole.hashes + below.hashes > 0))
    }

    fn digits(&mut self) -> Digits<'text> {
        let radix = self.radix;
        let known = self.take_while(|c| c.is_digit(radix));
        Digits { known, hashes: self.take_while(|c| c == '#').len() }
    }

    fn integer(&self, digits: Digits<'_>) -> Parsed<'gc, Integer<'gc>> {
        let (text, radix) = (digits.known.to_owned(), self.radix);
        let time = conversion_time(text.len() * radix.ilog2() as usize / 64, radix);
        let known = in_time(self.gc, time, move || UBig::from_str_radix(&text, radix))?;
        let known = known.or(Err(Failure::Syntax))?;
        let scale = Integer::new(self.gc, self.radix).power(self.gc, digits.hashes as u64)?;
        Ok(Integer::from_big(self.gc, known.as_ibig()).multiply(self.gc, scale)?)
    }

    /// What follows the `whole` part of the decimal that begins at `start`.
    fn decimal(&mut self, start: &str, whole: Digits<'_>) -> Parsed<'gc, Real<'gc>> {
        let fraction = if self.eat(".") { self.digits().known } else { "" };
        require(!whole.known.is_empty() || !fraction.is_empty())?;
        require(whole.hashes == 0 || fraction.is_empty())?;
        let exponent = self.exponent()?;
        let text = &start[..start.len() - self.rest.len()];
        if self.exactness != Some(Exactness::Exact)
            && let Ok(x) = text.parse()
        {
            return Ok(Real::Inexact(x));
        }
        let significand =
            self.integer(Digits { known: &[whole.known, fraction].concat(), ..whole })?;
        let scale =
            Fraction::from(Integer::small(10)).power(self.gc, exponent - fraction.len() as i64)?;
        Ok(self.with_exactness(scale.multiply(self.gc, significand.into())?, true))
    }

    fn exponent(&mut self) -> Parsed<'gc, i64> {
        if !["e", "s", "f", "d", "l"].iter().any(|marker| self.eat(marker)) {
            return Ok(0);
        }
        let sign = if self.sign() == Some(true) { -1 } else { 1 };
        let digits = self.take_while(|c| c.is_ascii_digit());
        require(!digits.is_empty())?;
        let exponent = digits.parse().ok().map(|magnitude: i64| sign * magnitude);
        if let Some(exponent) = exponent.filter(|exponent| EXPONENTS.contains(exponent)) {
            return Ok(exponent);
        }
        let magnitude =
            Parser { radix: 10, ..*self }.integer(Digits { known: digits, hashes: 0 })?;
        let exponent = if sign < 0 { magnitude.negate(self.gc) } else { magnitude };
        Err(Error::out_of_range(self.gc, exponent.into()).into())
    }

    fn with_exactness(&self, value: Fraction<'gc>, looks_inexact: bool) -> Real<'gc> {
        let is_inexact = self.exactness.map_or(looks_inexact, |given| given == Exactness::Inexact);
        if is_inexact { Real::Inexact(value.to_f64()) } else { Real::Exact(value) }
    }
}
