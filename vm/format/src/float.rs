//! Real and complex numbers, in fixed and exponential notation.

use sleight_datum::number::{self, Number};
use sleight_datum::{Result, Str, Value};

use crate::decimal::Decimal;
use crate::{Arguments, Directive, Formatter};

/// What the notations have in common.
#[derive(Clone, Copy)]
struct Field {
    width: Option<usize>,
    places: Option<usize>,
    /// What fills the field if the number does not fit.
    overflow: Option<char>,
    pad: char,
    shows_plus: bool,
}

impl Field {
    /// `overflow` is the index of that parameter, which the padding follows.
    fn new(d: &Directive, overflow: usize) -> Field {
        let (width, places, pad) = (d.size(0), d.size(1), d.pad(overflow + 1));
        Field { width, places, overflow: d.character(overflow), pad, shows_plus: d.at }
    }

    fn sign(self, number: &Decimal) -> &'static str {
        match (number.is_negative, self.shows_plus) {
            (true, _) => "-",
            (false, true) => "+",
            (false, false) => "",
        }
    }
}

fn scale(d: &Directive, index: usize, default: isize) -> isize {
    d.number(index).map_or(default, |scale| scale as isize)
}

impl<'gc> Formatter<'_, 'gc> {
    /// A string stands for the number that it spells.
    fn to_real(&self, value: Value<'gc>) -> Result<'gc, f64> {
        let number = match value.get::<Str>() {
            Some(text) => number::parse(self.gc, &text.to_text(), 10)?,
            None => Some(value),
        };
        number.and_then(Value::get).ok_or_else(|| self.bad_argument("a real number", value))
    }

    /// `~F`, `~E`, `~G` and `~$`.
    pub fn real(&mut self, d: &Directive, value: Value<'gc>) -> Result<'gc, ()> {
        let x = self.to_real(value)?;
        let field = Field::new(d, if matches!(d.letter, 'e' | 'g') { 4 } else { 3 });
        match d.letter {
            '$' if x.is_finite() => self.monetary(d, Decimal::new(self.gc, x)),
            'e' if x.is_finite() => self.exponential(d, field, Decimal::new(self.gc, x)),
            'g' if x.is_finite() => self.general(d, field, Decimal::new(self.gc, x)),
            _ => self.fixed_or_infinite(field, x, scale(d, 2, 0)),
        }
    }

    /// `~I`, whose parameters are those of `~F`.
    pub fn complex(&mut self, d: &Directive, value: Value<'gc>) -> Result<'gc, ()> {
        let z =
            value.get::<Number>().ok_or_else(|| self.bad_argument("a number", value))?.to_complex();
        let field = Field::new(d, 3);
        self.fixed_or_infinite(field, z.re, scale(d, 2, 0))?;
        self.fixed_or_infinite(Field { shows_plus: true, ..field }, z.im, scale(d, 2, 0))?;
        self.repeat('i', 1)
    }

    /// `~width,places,padH`, as in the C locale.
    pub fn localised(
        &mut self,
        d: &Directive,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, ()> {
        let (start, value) = (self.out.len(), self.next(arguments)?);
        if d.colon {
            self.next(arguments)?;
        }
        let field = Field { width: None, overflow: None, ..Field::new(d, 1) };
        match field.places {
            None if value.is::<number::Integer>() => {
                number::write_in_time(self.gc, &mut self.out, value, 10)?
            }
            _ => self.fixed_or_infinite(field, self.to_real(value)?, 0)?,
        }
        if field.places == Some(0) {
            self.out.pop();
        }
        self.align(start, d.count(0, 0), field.pad)
    }

    fn fixed_or_infinite(&mut self, field: Field, x: f64, scale: isize) -> Result<'gc, ()> {
        if x.is_finite() {
            return self.fixed(field, Decimal::new(self.gc, x).scaled(scale));
        }
        let start = self.out.len();
        number::write(&mut self.out, Value::flonum(self.gc, x), 10);
        self.fit(start, field)
    }

    /// `~width,places,scale,overflow,padF`
    fn fixed(&mut self, field: Field, number: Decimal) -> Result<'gc, ()> {
        let (start, sign) = (self.out.len(), field.sign(&number));
        let natural = number.fraction_digits().max(1);
        let taken = sign.len() + number.whole_digits().max(1) + 1;
        let places = field.places.unwrap_or(match field.width {
            Some(width) if width >= taken => natural.min(width - taken),
            _ => natural,
        });
        self.digits(sign, number, places, field.width)?;
        self.fit(start, field)
    }

    /// Leaves out a zero before the point if only that makes the number fit in `room`.
    fn digits(
        &mut self,
        sign: &str,
        number: Decimal,
        places: usize,
        room: Option<usize>,
    ) -> Result<'gc, ()> {
        self.reserve(number.whole_digits() + places)?;
        let has_room = places == 0 || room.is_none_or(|room| room > sign.len() + 1 + places);
        self.out.push_str(sign);
        number.rounded(places).write(&mut self.out, has_room.into(), places);
        Ok(())
    }

    /// Makes the output from the offset `start` fill the field.
    fn fit(&mut self, start: usize, field: Field) -> Result<'gc, ()> {
        match (field.width, field.overflow) {
            (Some(width), Some(overflow)) if self.out.len() - start > width => {
                self.out.truncate(start);
                self.repeat(overflow, width)
            }
            (width, _) => self.align(start, width.unwrap_or(0), field.pad),
        }
    }

    /// `~width,places,exponent digits,whole digits,overflow,pad,letterE`
    fn exponential(&mut self, d: &Directive, field: Field, number: Decimal) -> Result<'gc, ()> {
        let (start, sign, whole) = (self.out.len(), field.sign(&number), scale(d, 3, 1));
        let exponent = if number.is_zero() { 0 } else { number.point - whole };
        let suffix = format!(
            "{}{}{:0least$}",
            d.character(6).unwrap_or('E'),
            if exponent < 0 { '-' } else { '+' },
            exponent.unsigned_abs(),
            least = d.count(2, 0).min(1000),
        );
        let mantissa = number.scaled(-exponent);
        let room = field.width.map(|width| width.saturating_sub(suffix.len()));
        let natural = mantissa.fraction_digits().max(1);
        let places = match field.places {
            Some(places) => places.saturating_sub((whole - 1).max(0) as usize),
            None => (room
                .and_then(|room| room.checked_sub(sign.len() + mantissa.whole_digits() + 1)))
            .map_or(natural, |available| natural.min(available)),
        };
        self.digits(sign, mantissa, places, room)?;
        self.out.push_str(&suffix);
        self.fit(start, field)
    }

    /// `~G`: fixed notation and blanks in place of the exponent, if the number is of a handy size.
    fn general(&mut self, d: &Directive, field: Field, number: Decimal) -> Result<'gc, ()> {
        let blanks = d.count(2, 2) + 2;
        let digits = field.places.unwrap_or(number.significant_digits().max(number.whole_digits()));
        if !(0..=digits as isize).contains(&number.point) {
            return self.exponential(d, field, number);
        }
        let width = field.width.map(|width| width.saturating_sub(blanks));
        let places = field.places.map(|places| places - number.whole_digits());
        self.fixed(Field { width, places, ..field }, number)?;
        self.repeat(' ', blanks)
    }

    /// `~places,whole digits,width,pad$`
    fn monetary(&mut self, d: &Directive, number: Decimal) -> Result<'gc, ()> {
        let (start, sign) = (self.out.len(), Field::new(d, 0).sign(&number));
        let (places, whole, width) = (d.count(0, 2), d.count(1, 1), d.count(2, 0));
        self.reserve(places + whole)?;
        self.out.push_str(sign);
        number.rounded(places).write(&mut self.out, whole, places);
        let before_padding = if d.colon { sign.len() } else { 0 };
        self.align(start + before_padding, width.saturating_sub(before_padding), d.pad(3))
    }
}
