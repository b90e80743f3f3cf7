//! The directives of `(ice-9 format)`. Internal to Sleight: no stability promise.
//!
//! A template is interpreted straight from its characters: each [`Directive`] is parsed when it is
//! reached, and a bracketed one finds its clauses by scanning ahead.

mod control;
mod decimal;
mod directive;
mod float;
mod integer;
mod text;

use sleight_datum::effort::pace;
use sleight_datum::{Chars, Error, Gc, Result, Str, Value};

use control::{Arguments, Flow};
use directive::{Directive, Parameter};

/// The most that one call may produce, in bytes.
const OUTPUT_LIMIT: usize = 1 << 30;

/// How a value is to be turned into text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rendering {
    Display,
    Write,
    /// By `pretty-print`, to this width.
    Pretty(usize),
    /// By `truncated-print`, to this width.
    Truncated(usize),
}

/// Appends the text of a value.
pub type Render<'a, 'gc> = &'a mut dyn FnMut(&mut String, Value<'gc>, Rendering) -> Result<'gc, ()>;

pub struct Formatted {
    pub text: String,
    /// Whether there was a `~!`.
    pub wants_flush: bool,
}

/// `column` gives the column in which the output will begin.
pub fn format<'gc>(
    gc: Gc<'gc>,
    template: Str<'gc>,
    arguments: &[Value<'gc>],
    column: &dyn Fn() -> usize,
    render: Render<'_, 'gc>,
) -> Result<'gc, Formatted> {
    let out = String::with_capacity(template.len() + 16 * arguments.len().min(64));
    let mut formatter =
        Formatter { gc, template, out, first_column: column, render, wants_flush: false, depth: 0 };
    formatter.run(template.chars(), &mut Arguments::new(arguments))?;
    Ok(Formatted { text: formatter.out, wants_flush: formatter.wants_flush })
}

struct Formatter<'a, 'gc> {
    gc: Gc<'gc>,
    template: Str<'gc>,
    out: String,
    first_column: &'a dyn Fn() -> usize,
    render: Render<'a, 'gc>,
    wants_flush: bool,
    /// How many brackets and `~?` are open.
    depth: usize,
}

impl<'gc> Formatter<'_, 'gc> {
    fn run(
        &mut self,
        template: Chars<'gc>,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, Flow> {
        self.reserve(0)?;
        let mut at = 0;
        while let Some(c) = template.get(at) {
            at += 1;
            if c != '~' || at == template.len() {
                self.out.push(c);
                continue;
            }
            let mut directive =
                Directive::parse(template, &mut at).map_err(|why| self.error(why))?;
            self.resolve(&mut directive, arguments)?;
            let flow = self.perform(&directive, template, &mut at, arguments)?;
            self.reserve(0)?;
            if flow != Flow::Continue {
                return Ok(flow);
            }
        }
        Ok(Flow::Continue)
    }

    /// Replaces `v` and `#` by what they stand for.
    fn resolve(
        &self,
        directive: &mut Directive,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, ()> {
        for parameter in directive.parameters_mut() {
            *parameter = match *parameter {
                Parameter::Count => Parameter::Number(arguments.remaining() as i32),
                Parameter::Argument => match self.next(arguments)? {
                    Value::FALSE => Parameter::Default,
                    value => (value.get().or(value.as_char().map(|c| c as i32)))
                        .map(Parameter::Number)
                        .ok_or_else(|| {
                            self.bad_argument("a small integer or a character", value)
                        })?,
                },
                known => known,
            };
        }
        Ok(())
    }

    fn perform(
        &mut self,
        directive: &Directive,
        template: Chars<'gc>,
        at: &mut usize,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, Flow> {
        let d = directive;
        match d.letter {
            'a' => self.object(d, self.next(arguments)?, Rendering::Display),
            's' => self.object(d, self.next(arguments)?, Rendering::Write),
            'y' => self.pretty(d, self.next(arguments)?),
            'c' => self.character(d, arguments),
            'p' => self.plural(d, arguments),
            'd' => self.integer(d, self.next(arguments)?, 10, 0),
            'x' => self.integer(d, self.next(arguments)?, 16, 0),
            'o' => self.integer(d, self.next(arguments)?, 8, 0),
            'b' => self.integer(d, self.next(arguments)?, 2, 0),
            'r' => self.radix(d, self.next(arguments)?),
            'f' | 'e' | 'g' | '$' => self.real(d, self.next(arguments)?),
            'i' => self.complex(d, self.next(arguments)?),
            'h' => self.localised(d, arguments),
            '%' => self.repeat('\n', d.count(0, 1)),
            '|' => self.repeat('\x0c', d.count(0, 1)),
            '~' => self.repeat('~', d.count(0, 1)),
            '_' => self.repeat(' ', d.count(0, 1)),
            '/' => self.repeat('\t', d.count(0, 1)),
            '&' => self.repeat('\n', d.count(0, 1).saturating_sub((self.column() == 0).into())),
            't' => self.tabulate(d),
            '\n' => {
                while !d.colon && template.get(*at).is_some_and(char::is_whitespace) {
                    *at += 1;
                }
                self.repeat('\n', d.at.into())
            }
            '!' => {
                self.wants_flush = true;
                Ok(())
            }
            '*' => self.jump(d, arguments),
            '?' | 'k' => self.indirect(d, arguments),
            '^' => return Ok(control::escape(d, arguments)),
            '(' | '[' | '{' => return self.bracketed(d, template, at, arguments),
            ')' | ']' | '}' | ';' => Err(self.error(&format!("misplaced ~{}", d.letter))),
            other => Err(self.error(&format!("unknown directive ~{other}"))),
        }?;
        Ok(Flow::Continue)
    }

    fn next(&self, arguments: &mut Arguments<'_, 'gc>) -> Result<'gc> {
        arguments.next().ok_or_else(|| self.error("missing argument"))
    }

    fn column(&self) -> usize {
        let last_line = self.out.rsplit('\n').next().unwrap_or_default();
        let indent = if last_line.len() == self.out.len() { (self.first_column)() } else { 0 };
        indent + last_line.chars().count()
    }

    /// Fails unless the output may grow by so many characters.
    fn reserve(&self, count: usize) -> Result<'gc, ()> {
        let size = self.out.len().saturating_add(count);
        if size > OUTPUT_LIMIT {
            return Err(Error::out_of_memory(self.gc));
        }
        pace(self.gc)?;
        Error::unless_room_for(self.gc, size, 1)
    }

    fn repeat(&mut self, c: char, count: usize) -> Result<'gc, ()> {
        self.reserve(count)?;
        self.out.extend(std::iter::repeat_n(c, count));
        Ok(())
    }

    /// Puts `count` of `pad` before the output that begins at the offset `start`.
    fn insert(&mut self, start: usize, pad: char, count: usize) -> Result<'gc, ()> {
        let end = self.out.len();
        self.repeat(pad, count)?;
        if count > 0 {
            let padding = self.out.split_off(end);
            self.out.insert_str(start, &padding);
        }
        Ok(())
    }

    /// Pads the output that begins at the offset `start` on its left, to `width` characters.
    fn align(&mut self, start: usize, width: usize, pad: char) -> Result<'gc, ()> {
        match width {
            0 => Ok(()),
            _ => self.insert(start, pad, width.saturating_sub(self.out[start..].chars().count())),
        }
    }

    #[cold]
    fn error(&self, cause: &str) -> Error<'gc> {
        Error::misc(self.gc, "~A in ~S", &[Str::new(self.gc, cause).into(), self.template.into()])
    }

    #[cold]
    fn bad_argument(&self, expected: &str, value: Value<'gc>) -> Error<'gc> {
        let irritants = [Str::new(self.gc, expected).into(), value, self.template.into()];
        Error::misc(self.gc, "expected ~A but got ~S, in ~S", &irritants)
    }
}
