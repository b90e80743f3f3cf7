//! Directives that choose, repeat and skip.

use sleight_datum::{Chars, List, Result, Str, Value};

use crate::{Directive, Formatter};

const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Continue,
    /// `~^`: leave the template, or this round of `~:{`.
    Escape,
    /// `~:^`: leave all the rounds of `~:{`.
    EscapeAll,
}

pub struct Arguments<'a, 'gc> {
    all: &'a [Value<'gc>],
    next: usize,
    /// Whether these are the last sublist of a `~:{`.
    is_last_round: bool,
}

impl<'a, 'gc> Arguments<'a, 'gc> {
    pub fn new(all: &'a [Value<'gc>]) -> Self {
        Arguments { all, next: 0, is_last_round: false }
    }

    pub fn next(&mut self) -> Option<Value<'gc>> {
        self.all.get(self.next).copied().inspect(|_| self.next += 1)
    }

    pub fn previous(&self) -> Option<Value<'gc>> {
        self.all.get(self.next.checked_sub(1)?).copied()
    }

    pub fn remaining(&self) -> usize {
        self.all.len().saturating_sub(self.next)
    }
}

/// `~^`
pub fn escape(d: &Directive, arguments: &Arguments<'_, '_>) -> Flow {
    let escapes = match [0, 1, 2].map(|index| d.number(index)) {
        [Some(a), Some(b), Some(c)] => a <= b && b <= c,
        [Some(a), Some(b), None] => a == b,
        [Some(a), ..] => a == 0,
        _ if d.colon => arguments.is_last_round,
        _ => arguments.remaining() == 0,
    };
    match (escapes, d.colon) {
        (false, _) => Flow::Continue,
        (true, false) => Flow::Escape,
        (true, true) => Flow::EscapeAll,
    }
}

/// What lies between two brackets, or between a bracket and a `~;`.
#[derive(Clone, Copy)]
struct Clause<'gc> {
    text: Chars<'gc>,
    /// Whether `~:;` precedes it.
    is_default: bool,
}

impl<'gc> Formatter<'_, 'gc> {
    /// `~*`
    pub fn jump(&self, d: &Directive, arguments: &mut Arguments<'_, 'gc>) -> Result<'gc, ()> {
        let target = match (d.at, d.colon) {
            (true, _) => Some(d.count(0, 0)),
            (_, true) => arguments.next.checked_sub(d.count(0, 1)),
            _ => Some(arguments.next + d.count(0, 1)),
        };
        arguments.next = target.ok_or_else(|| self.error("no argument to go back to"))?;
        Ok(())
    }

    /// `~?`
    pub fn indirect(
        &mut self,
        d: &Directive,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, ()> {
        let template = self.next_template(arguments)?;
        if d.at {
            self.nested(template, arguments)?;
        } else {
            self.nested(template, &mut Arguments::new(&self.next_list(arguments)?))?;
        }
        Ok(())
    }

    fn nested(
        &mut self,
        template: Chars<'gc>,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, Flow> {
        if self.depth == MAX_DEPTH {
            return Err(self.error("directives nested too deeply"));
        }
        self.depth += 1;
        self.run(template, arguments).inspect(|_| self.depth -= 1)
    }

    fn next_template(&self, arguments: &mut Arguments<'_, 'gc>) -> Result<'gc, Chars<'gc>> {
        let value = self.next(arguments)?;
        value.get().map(Str::chars).ok_or_else(|| self.bad_argument("a string", value))
    }

    fn next_list(&self, arguments: &mut Arguments<'_, 'gc>) -> Result<'gc, Vec<Value<'gc>>> {
        let value = self.next(arguments)?;
        Ok(value.get::<List>().ok_or_else(|| self.bad_argument("a list", value))?.iter().collect())
    }

    /// `~(`, `~[` or `~{`, as far as its closing bracket.
    pub fn bracketed(
        &mut self,
        d: &Directive,
        template: Chars<'gc>,
        at: &mut usize,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, Flow> {
        match (d.letter, &*self.clauses(d.letter, template, at)?) {
            ('[', clauses) => self.choose(d, clauses, arguments),
            ('{', [body]) => self.iterate(d, body.text, arguments).map(|()| Flow::Continue),
            (_, [body]) => {
                let start = self.out.len();
                self.nested(body.text, arguments).inspect(|_| self.convert_case(d, start))
            }
            _ => Err(self.error("misplaced ~;")),
        }
    }

    fn clauses(
        &self,
        opener: char,
        template: Chars<'gc>,
        at: &mut usize,
    ) -> Result<'gc, Vec<Clause<'gc>>> {
        let closer = match opener {
            '(' => ')',
            '[' => ']',
            _ => '}',
        };
        let mut clauses = Vec::new();
        let (mut start, mut is_default, mut depth) = (*at, false, 0);
        loop {
            let rest = (*at..template.len()).find(|&index| template.get(index) == Some('~'));
            let tilde = rest.ok_or_else(|| self.error(&format!("missing ~{closer}")))?;
            *at = tilde + 1;
            let directive = Directive::parse(template, at).map_err(|why| self.error(why))?;
            match directive.letter {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' if depth > 0 => depth -= 1,
                letter if depth == 0 && (letter == closer || letter == ';') => {
                    clauses.extend(
                        template.slice(start..tilde).map(|text| Clause { text, is_default }),
                    );
                    if letter == closer {
                        return Ok(clauses);
                    }
                    (start, is_default) = (*at, directive.colon);
                }
                _ => {}
            }
        }
    }

    /// `~[`
    fn choose(
        &mut self,
        d: &Directive,
        clauses: &[Clause<'gc>],
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, Flow> {
        let selector = d.number(0).map_or_else(|| self.next(arguments), |n| Ok(n.into()))?;
        let clause = if d.colon {
            clauses.get(usize::from(selector.is_true()))
        } else if d.at {
            arguments.next = arguments.next.saturating_sub(selector.is_true().into());
            clauses.first().filter(|_| selector.is_true())
        } else {
            let index =
                selector.as_fixnum().ok_or_else(|| self.bad_argument("an integer", selector))?;
            clauses.get(index as usize).or(clauses.last().filter(|clause| clause.is_default))
        };
        clause.map_or(Ok(Flow::Continue), |clause| self.nested(clause.text, arguments))
    }

    /// `~{`
    fn iterate(
        &mut self,
        d: &Directive,
        body: Chars<'gc>,
        arguments: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, ()> {
        let body = if body.is_empty() { self.next_template(arguments)? } else { body };
        if d.at {
            self.rounds(d, body, arguments)
        } else {
            self.rounds(d, body, &mut Arguments::new(&self.next_list(arguments)?))
        }
    }

    fn rounds(
        &mut self,
        d: &Directive,
        body: Chars<'gc>,
        items: &mut Arguments<'_, 'gc>,
    ) -> Result<'gc, ()> {
        // With more rounds than items, one has begun where another did, and so it will for ever.
        for _ in 0..d.count(0, items.all.len() + 1) {
            if items.remaining() == 0 {
                return Ok(());
            }
            let is_over = if d.colon {
                let sublist = self.next_list(items)?;
                let is_last_round = items.remaining() == 0;
                self.nested(body, &mut Arguments { all: &sublist, next: 0, is_last_round })?
                    == Flow::EscapeAll
            } else {
                self.nested(body, items)? != Flow::Continue
            };
            if is_over {
                return Ok(());
            }
        }
        d.number(0).map(drop).ok_or_else(|| self.error("~{ never uses up its arguments"))
    }
}
