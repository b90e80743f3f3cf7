//! Characters, strings and quoted symbols, and their escapes.

use std::borrow::Cow;

use super::Source;
use super::scanner::{Scanner, is_blank};
use crate::{Position, Result};

/// The printer uses the first name that a character has.
#[rustfmt::skip]
pub(crate) const CHARACTER_NAMES: &[(&str, char)] = &[
    ("space", ' '), ("newline", '\n'), ("nul", '\0'), ("alarm", '\x07'), ("backspace", '\x08'),
    ("tab", '\t'), ("vtab", '\x0b'), ("page", '\x0c'), ("return", '\r'), ("esc", '\x1b'),
    ("delete", '\x7f'), ("linefeed", '\n'), ("escape", '\x1b'), ("null", '\0'), ("nl", '\n'),
    ("np", '\x0c'), ("soh", '\x01'), ("stx", '\x02'), ("etx", '\x03'), ("eot", '\x04'),
    ("enq", '\x05'), ("ack", '\x06'), ("bel", '\x07'), ("bs", '\x08'), ("ht", '\t'), ("lf", '\n'),
    ("vt", '\x0b'), ("ff", '\x0c'), ("cr", '\r'), ("so", '\x0e'), ("si", '\x0f'), ("dle", '\x10'),
    ("dc1", '\x11'), ("dc2", '\x12'), ("dc3", '\x13'), ("dc4", '\x14'), ("nak", '\x15'),
    ("syn", '\x16'), ("etb", '\x17'), ("can", '\x18'), ("em", '\x19'), ("sub", '\x1a'),
    ("fs", '\x1c'), ("gs", '\x1d'), ("rs", '\x1e'), ("us", '\x1f'), ("sp", ' '), ("del", '\x7f'),
];

fn from_digits(digits: &str, radix: u32) -> Option<char> {
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code)
}

fn character_named(name: &str) -> Option<char> {
    let mut chars = name.chars();
    match (chars.next()?, chars.next(), chars.next()) {
        // A combining character is written on a dotted circle.
        (c, None, _) | ('◌', Some(c), None) | (c, Some('◌'), None) => Some(c),
        ('0'..='7', ..) => from_digits(name, 8),
        ('x', ..) => from_digits(&name[1..], 16),
        _ => {
            CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|n| n.1)
        }
    }
}

fn is_indentation(c: char) -> bool {
    c == '\t' || c.is_whitespace() && !c.is_control()
}

impl<'gc, 's, S: Source + ?Sized> Scanner<'gc, 's, S> {
    /// After `#\`.
    pub fn character(&mut self) -> Result<'gc, char> {
        let from = self.cursor.offset;
        match self.next() {
            None => Err(self.unfinished("unexpected end of input after #\\")),
            Some(c) if is_blank(c) || "()[]{};\"".contains(c) => Ok(c),
            Some(_) => {
                let name = self.word_from(from);
                character_named(&name)
                    .ok_or_else(|| self.error_about("unknown character name ~a", &name))
            }
        }
    }

    /// The rest of a string or of a `|symbol|`, after the opening `quote`.
    pub fn quoted(&mut self, quote: char) -> Result<'gc, Cow<'s, str>> {
        let is_plain = |c| c != quote && c != '\\';
        let mut text = self.take_while(is_plain);
        while !self.eat(quote) {
            let backslash = self.cursor.position;
            let (Some(_), Some(c)) = (self.next(), self.next()) else {
                return Err(self.unfinished(match quote {
                    '"' => "unexpected end of input while reading string",
                    _ => "unexpected end of input while reading symbol",
                }));
            };
            let text = text.to_mut();
            text.extend(self.escape(backslash, c, quote)?);
            text.push_str(&self.take_while(is_plain));
        }
        Ok(text)
    }

    /// What a backslash and `c` begin: a character, or nothing if they join two lines.
    fn escape(&mut self, at: Position, c: char, quote: char) -> Result<'gc, Option<char>> {
        let options = self.cursor.options;
        Ok(Some(match c {
            '"' | '\\' | '|' | '(' => c,
            '0' => '\0',
            'a' => '\x07',
            'b' => '\x08',
            't' => '\t',
            'n' => '\n',
            'v' => '\x0b',
            'f' => '\x0c',
            'r' => '\r',
            'x' if options.r6rs_hex_escapes || quote == '|' => self.delimited_hex(at)?,
            'x' => self.fixed_hex(at, 2)?,
            'u' => self.fixed_hex(at, 4)?,
            'U' => self.fixed_hex(at, 6)?,
            _ if c == '\n' || is_blank(c) && self.eat_line_end() => {
                if options.hungry_eol_escapes {
                    self.skip_while(is_indentation);
                }
                return Ok(None);
            }
            _ => return Err(self.bad_escape(at, c)),
        }))
    }

    fn eat_line_end(&mut self) -> bool {
        self.skip_while(|c| is_blank(c) && c != '\n');
        self.eat('\n')
    }

    fn bad_escape(&self, at: Position, c: char) -> crate::Error<'gc> {
        self.error_at(at, "invalid character in escape sequence: ~S", &[c.into()])
    }

    fn next_in_escape(&mut self, at: Position) -> Result<'gc, char> {
        self.next().ok_or_else(|| self.error_at(at, "unexpected end of input in an escape", &[]))
    }

    fn scalar(&self, at: Position, code: u32) -> Result<'gc, char> {
        char::from_u32(code)
            .ok_or_else(|| self.error_at(at, "no character has the code ~A", &[code.into()]))
    }

    fn fixed_hex(&mut self, at: Position, digits: usize) -> Result<'gc, char> {
        let mut code = 0;
        for _ in 0..digits {
            let c = self.next_in_escape(at)?;
            code = code * 16 + c.to_digit(16).ok_or_else(|| self.bad_escape(at, c))?;
        }
        self.scalar(at, code)
    }

    fn delimited_hex(&mut self, at: Position) -> Result<'gc, char> {
        let digits = self.take_while(|c| c.is_ascii_hexdigit());
        match self.next_in_escape(at)? {
            ';' if !digits.is_empty() => {
                self.scalar(at, u32::from_str_radix(&digits, 16).unwrap_or(u32::MAX))
            }
            c => Err(self.bad_escape(at, c)),
        }
    }

    /// After `#{`.
    pub fn braced_name(&mut self) -> Result<'gc, String> {
        let mut name = String::new();
        loop {
            let at = self.cursor.position;
            match self.next() {
                None => return Err(self.unfinished("unexpected end of input while reading symbol")),
                Some('}') if self.eat('#') => return Ok(name),
                Some('\\') if self.eat('x') => name.push(self.delimited_hex(at)?),
                Some('\\') => name.push(self.next_in_escape(at)?),
                Some(c) => name.push(c),
            }
        }
    }
}
