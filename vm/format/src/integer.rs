//! Integers: in any radix, in English and in Roman numerals.

use sleight_datum::number::{self, Integral};
use sleight_datum::{Result, Value};

use crate::{Directive, Formatter};

#[rustfmt::skip]
const UNITS: [&str; 20] = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
];

const TENS: [&str; 8] =
    ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"];

#[rustfmt::skip]
const POWERS_OF_A_THOUSAND: [&str; 21] = [
    "thousand", "million", "billion", "trillion", "quadrillion", "quintillion", "sextillion",
    "septillion", "octillion", "nonillion", "decillion", "undecillion", "duodecillion",
    "tredecillion", "quattuordecillion", "quindecillion", "sexdecillion", "septendecillion",
    "octodecillion", "novemdecillion", "vigintillion",
];

#[rustfmt::skip]
const NUMERALS: [(&str, usize); 13] = [
    ("M", 1000), ("CM", 900), ("D", 500), ("CD", 400), ("C", 100), ("XC", 90), ("L", 50),
    ("XL", 40), ("X", 10), ("IX", 9), ("V", 5), ("IV", 4), ("I", 1),
];

impl<'gc> Formatter<'_, 'gc> {
    /// `~width,pad,comma,groupD` and its like, whose parameters begin at the index `first`.
    pub fn integer(
        &mut self,
        d: &Directive,
        value: Value<'gc>,
        radix: u32,
        first: usize,
    ) -> Result<'gc, ()> {
        if !value.is::<Integral>() {
            return Err(self.bad_argument("an integer", value));
        }
        let start = self.out.len();
        number::write_in_time(self.gc, &mut self.out, value, radix)?;
        let is_negative = self.out[start..].starts_with('-');
        if d.colon {
            let digits = self.out.split_off(start + usize::from(is_negative));
            let (comma, group) =
                (d.character(first + 2).unwrap_or(','), d.count(first + 3, 3).max(1));
            for (index, digit) in digits.char_indices() {
                let begins_group = index > 0 && (digits.len() - index).is_multiple_of(group);
                self.out.extend(begins_group.then_some(comma).into_iter().chain([digit]));
            }
        }
        if d.at && !is_negative {
            self.out.insert(start, '+');
        }
        self.align(start, d.count(first, 0), d.pad(first + 1))
    }

    /// `~R`
    pub fn radix(&mut self, d: &Directive, value: Value<'gc>) -> Result<'gc, ()> {
        match d.number(0) {
            Some(radix @ 2..=36) => self.integer(d, value, radix as u32, 1),
            Some(radix) => Err(self.bad_argument("a radix from 2 to 36", radix.into())),
            None if d.at => self.roman(value, !d.colon),
            None => {
                let unsayable = || self.bad_argument("an integer of at most 66 digits", value);
                let words = cardinal(value).ok_or_else(unsayable)?;
                self.out.push_str(&if d.colon { ordinal(&words) } else { words });
                Ok(())
            }
        }
    }

    fn roman(&mut self, value: Value<'gc>, subtracts: bool) -> Result<'gc, ()> {
        let positive = value.get::<usize>().filter(|&n| n > 0);
        let mut rest = positive.ok_or_else(|| self.bad_argument("a positive integer", value))?;
        self.reserve(rest / 1000)?;
        for (letters, worth) in
            NUMERALS.iter().filter(|(letters, _)| subtracts || letters.len() == 1)
        {
            self.out.push_str(&letters.repeat(rest / worth));
            rest %= worth;
        }
        Ok(())
    }
}

fn cardinal(value: Value<'_>) -> Option<String> {
    // A thousand is under 2^10, so there are no words for any number that this leaves out.
    let has_words =
        |n: &number::Integer| n.bit_length() <= 10 * (POWERS_OF_A_THOUSAND.len() as u64 + 1);
    let mut text = String::new();
    number::write(&mut text, value.get().filter(has_words)?.into(), 10);
    let (sign, digits) = text.strip_prefix('-').map_or(("", &*text), |digits| ("minus ", digits));
    let mut groups = Vec::new();
    for (power, group) in digits.as_bytes().rchunks(3).enumerate().rev() {
        let n = group.iter().fold(0, |n, digit| n * 10 + usize::from(digit - b'0'));
        match power.checked_sub(1) {
            _ if n == 0 && digits != "0" => {}
            Some(index) => {
                groups.push(format!("{} {}", small(n), POWERS_OF_A_THOUSAND.get(index)?))
            }
            None => groups.push(small(n)),
        }
    }
    Some(format!("{sign}{}", groups.join(", ")))
}

/// The words for a number below a thousand.
fn small(n: usize) -> String {
    match n {
        ..20 => UNITS[n].into(),
        20..100 if n.is_multiple_of(10) => TENS[n / 10 - 2].into(),
        20..100 => format!("{}-{}", TENS[n / 10 - 2], UNITS[n % 10]),
        _ if n.is_multiple_of(100) => format!("{} hundred", UNITS[n / 100]),
        _ => format!("{} hundred {}", UNITS[n / 100], small(n % 100)),
    }
}

fn ordinal(cardinal: &str) -> String {
    #[rustfmt::skip]
    const ENDINGS: [(&str, &str); 9] = [
        ("one", "first"), ("two", "second"), ("three", "third"), ("five", "fifth"),
        ("eight", "eighth"), ("nine", "ninth"), ("twelve", "twelfth"), ("y", "ieth"), ("", "th"),
    ];
    // As in Guile, no comma comes before the last two digits.
    let is_below_hundred = |words: &str| !words.contains(' ');
    let words = match cardinal.rsplit_once(", ") {
        Some((before, last)) if is_below_hundred(last) => format!("{before} {last}"),
        _ => cardinal.into(),
    };
    let replace = |(from, to): &(&str, &str)| Some(format!("{}{to}", words.strip_suffix(from)?));
    ENDINGS.iter().find_map(replace).unwrap_or_default()
}
