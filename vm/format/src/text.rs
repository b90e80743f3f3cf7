//! Directives for objects, characters, columns and case.

use std::fmt::Write;

use sleight_datum::{Result, Value};

use crate::{Arguments, Directive, Formatter, Rendering};

impl<'gc> Formatter<'_, 'gc> {
    /// `~width,step,least,padA`, and `~S`.
    pub fn object(&mut self, d: &Directive, value: Value<'gc>, how: Rendering) -> Result<'gc, ()> {
        let start = self.out.len();
        (self.render)(&mut self.out, value, how)?;
        if d.colon && self.out[start..].starts_with("#<") {
            let text = self.out.split_off(start);
            (self.render)(
                &mut self.out,
                sleight_datum::Str::new(self.gc, &text).into(),
                Rendering::Write,
            )?;
        }
        let (width, step, least) = (d.count(0, 0), d.count(1, 1).max(1), d.count(2, 0));
        if width + least == 0 {
            return Ok(());
        }
        let missing = width.saturating_sub(self.out[start..].chars().count() + least);
        let count = least + missing.next_multiple_of(step);
        if d.at { self.insert(start, d.pad(3), count) } else { self.repeat(d.pad(3), count) }
    }

    /// `~widthY`
    pub fn pretty(&mut self, d: &Directive, value: Value<'gc>) -> Result<'gc, ()> {
        let width = d.count(0, 79);
        let how = match (d.at, d.colon) {
            (false, _) => Rendering::Pretty(width),
            (true, false) => Rendering::Truncated(width),
            (true, true) => Rendering::Truncated(width.saturating_sub(self.column()).max(1)),
        };
        (self.render)(&mut self.out, value, how)
    }

    /// `~codeC`
    pub fn character(
        &mut self,
        d: &Directive,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, ()> {
        let value = d.character(0).map_or_else(|| self.next(arguments), |c| Ok(c.into()))?;
        match value.as_char().ok_or_else(|| self.bad_argument("a character", value))? {
            _ if d.at => (self.render)(&mut self.out, value, Rendering::Write)?,
            c @ ..' ' if d.colon => self.out.extend(['^', char::from(c as u8 + b'@')]),
            c @ '\x7f'.. if d.colon => _ = write!(self.out, "#\\{:o}", u32::from(c)),
            c => self.out.push(c),
        }
        Ok(())
    }

    /// `~P`
    pub fn plural(&mut self, d: &Directive, arguments: &mut Arguments<'_, 'gc>) -> Result<'gc, ()> {
        let count = if d.colon { arguments.previous() } else { arguments.next() };
        let is_one = count.ok_or_else(|| self.error("missing argument"))? == Value::fixnum(1);
        self.out.push_str(match (d.at, is_one) {
            (false, true) => "",
            (false, false) => "s",
            (true, true) => "y",
            (true, false) => "ies",
        });
        Ok(())
    }

    /// `~column,step,padT`
    pub fn tabulate(&mut self, d: &Directive) -> Result<'gc, ()> {
        let (wanted, step, column) = (d.count(0, 1), d.count(1, 1), self.column());
        let target = match step {
            _ if d.at => (column + wanted).next_multiple_of(step.max(1)),
            _ if column <= wanted => wanted,
            0 => column,
            _ => wanted + (column - wanted).next_multiple_of(step),
        };
        self.repeat(d.pad(2), target - column)
    }

    /// Applies `~(` to the output from the offset `start`.
    pub fn convert_case(&mut self, d: &Directive, start: usize) {
        let text = self.out.split_off(start);
        let (mut is_in_word, mut has_seen_word) = (false, false);
        for c in text.chars() {
            let is_upper = match (d.colon, d.at) {
                (true, true) => true,
                (true, false) => !is_in_word,
                (false, true) => !has_seen_word,
                (false, false) => false,
            };
            if is_upper {
                self.out.extend(c.to_uppercase())
            } else {
                self.out.extend(c.to_lowercase())
            }
            is_in_word = c.is_alphabetic();
            has_seen_word |= is_in_word;
        }
    }
}
