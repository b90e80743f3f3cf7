//! A real number as the shortest decimal digits that identify it.
//!
//! Rounding works on those digits, and halves go up, so 2.675 becomes 2.68 as it does on paper.

use sleight_datum::{Gc, Value, number};

#[derive(Clone)]
pub struct Decimal {
    pub is_negative: bool,
    /// In ASCII, with no zero at either end.
    digits: Vec<u8>,
    /// How many digits come before the point. It may be negative, or more than there are.
    pub point: isize,
}

impl Decimal {
    /// `x` must be finite.
    pub fn new(gc: Gc<'_>, x: f64) -> Decimal {
        let mut text = String::with_capacity(32);
        number::write(&mut text, Value::flonum(gc, x.abs()), 10);
        let exponent = text.find('e').map_or(0, |e| text.split_off(e)[1..].parse().unwrap_or(0));
        let whole = text.find('.').unwrap_or(text.len());
        let mut digits = text.into_bytes();
        digits.retain(u8::is_ascii_digit);
        let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
        digits.drain(..zeros);
        let point = whole as isize - zeros as isize + exponent;
        Decimal { is_negative: x.is_sign_negative(), digits, point }.trimmed()
    }

    fn trimmed(mut self) -> Decimal {
        while self.digits.pop_if(|digit| *digit == b'0').is_some() {}
        Decimal { point: if self.is_zero() { 0 } else { self.point }, ..self }
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub fn significant_digits(&self) -> usize {
        self.digits.len()
    }

    /// Times ten to the power `scale`.
    pub fn scaled(self, scale: isize) -> Decimal {
        Decimal { point: self.point + scale, ..self }.trimmed()
    }

    pub fn whole_digits(&self) -> usize {
        self.point.max(0) as usize
    }

    pub fn fraction_digits(&self) -> usize {
        (self.digits.len() as isize - self.point).max(0) as usize
    }

    /// With at most `places` digits after the point.
    pub fn rounded(mut self, places: usize) -> Decimal {
        let kept = self.point + places as isize;
        let goes_up = self.digit(kept) >= '5';
        self.digits.truncate(kept.max(0) as usize);
        if goes_up {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(digit) => *digit += 1,
                None => (self.digits, self.point) = (vec![b'1'], self.point + 1),
            }
        }
        self.trimmed()
    }

    fn digit(&self, index: isize) -> char {
        self.digits.get(index as usize).map_or('0', |&digit| digit.into())
    }

    /// Writes at least `before` digits, the point, and exactly `after` digits.
    pub fn write(&self, out: &mut String, before: usize, after: usize) {
        let first = self.point - self.whole_digits().max(before) as isize;
        out.extend((first..self.point).map(|index| self.digit(index)));
        out.push('.');
        out.extend((self.point..self.point + after as isize).map(|index| self.digit(index)));
    }
}
