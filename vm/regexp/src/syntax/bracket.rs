//! Bracket expressions, such as `[^]a-z[:digit:]]`.

use super::Fault;
use super::token::Scanner;
use crate::set::{Set, class_named};

enum Element<'a> {
    /// `a` or `[.a.]`, which may be an end of a range.
    Char(char),
    /// `[=a=]`. In this locale a character is equivalent only to itself.
    Equivalent(char),
    Class(&'a str),
}

impl<'a> Scanner<'a> {
    /// Reads what follows a `[`.
    pub fn bracket(&mut self) -> Result<Set, Fault> {
        let (mut ranges, mut names) = (Vec::new(), Vec::new());
        let is_negated = self.eat("^");
        if is_negated && self.dialect.is_multi_line {
            ranges.push('\n'..='\n');
        }
        // The first element is read before looking for the end, so it may be `]`.
        loop {
            match (self.element()?, self.eat_range_dash()) {
                (Element::Char(low), true) => match self.element()? {
                    Element::Char(high) if low <= high && !self.eat_range_dash() => {
                        ranges.push(low..=high);
                    }
                    _ => return Err(Fault::InvalidRange),
                },
                (_, true) => return Err(Fault::InvalidRange),
                (Element::Char(c) | Element::Equivalent(c), false) => ranges.push(c..=c),
                (Element::Class("upper" | "lower"), false) if self.dialect.ignores_case => {
                    names.push("alpha");
                }
                (Element::Class(name), false) => names.push(name),
            }
            if self.eat("]") {
                break;
            }
        }
        names.sort_unstable();
        names.dedup();
        let classes = names.into_iter().map(class_named).collect::<Option<_>>();
        Ok(Set::new(ranges, classes.ok_or(Fault::InvalidClass)?, is_negated))
    }

    /// A dash that comes last is a member.
    fn eat_range_dash(&mut self) -> bool {
        !self.rest.starts_with("-]") && self.eat("-")
    }

    fn element(&mut self) -> Result<Element<'a>, Fault> {
        Ok(if self.eat("[:") {
            Element::Class(self.name(":]")?)
        } else if self.eat("[.") {
            Element::Char(self.collating_element(".]")?)
        } else if self.eat("[=") {
            Element::Equivalent(self.collating_element("=]")?)
        } else {
            Element::Char(self.char().ok_or(Fault::UnmatchedBracket)?)
        })
    }

    fn name(&mut self, closer: &str) -> Result<&'a str, Fault> {
        let mut places = self.rest.as_bytes().windows(closer.len());
        let length = places.position(|place| place == closer.as_bytes());
        let (name, rest) = self.rest.split_at(length.ok_or(Fault::UnmatchedBracket)?);
        self.rest = &rest[closer.len()..];
        Ok(name)
    }

    /// The locale has none but the characters of ASCII.
    fn collating_element(&mut self, closer: &str) -> Result<char, Fault> {
        match *self.name(closer)?.as_bytes() {
            [byte] => Ok(self.folded(byte.into())),
            _ => Err(Fault::InvalidCollatingElement),
        }
    }
}
