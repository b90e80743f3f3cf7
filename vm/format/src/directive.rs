//! The syntax of a directive: a tilde, parameters between commas, modifiers and a letter.

use sleight_datum::Chars;

const MAX_PARAMETERS: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Default,
    /// A character counts as its code.
    Number(i32),
    /// `v`: the next argument.
    Argument,
    /// `#`: how many arguments remain.
    Count,
}

#[derive(Clone, Copy)]
pub struct Directive {
    /// In lower case.
    pub letter: char,
    pub colon: bool,
    pub at: bool,
    parameters: [Parameter; MAX_PARAMETERS],
    given: usize,
}

impl Directive {
    /// Parses what follows a tilde, and moves `at` past it.
    #[inline]
    pub fn parse(template: Chars<'_>, at: &mut usize) -> Result<Directive, &'static str> {
        let parameters = [Parameter::Default; MAX_PARAMETERS];
        let mut directive =
            Directive { letter: '~', colon: false, at: false, parameters, given: 0 };
        let next = |at: &mut usize| {
            *at += 1;
            template.get(*at - 1).ok_or("unfinished directive")
        };
        let mut index = 0;
        loop {
            let parameter = match next(at)? {
                ':' => {
                    directive.colon = true;
                    continue;
                }
                '@' => {
                    directive.at = true;
                    continue;
                }
                ',' => {
                    index += 1;
                    continue;
                }
                '\'' => Parameter::Number(next(at)? as i32),
                'v' | 'V' => Parameter::Argument,
                '#' => Parameter::Count,
                first @ ('0'..='9' | '+' | '-') => {
                    let mut number = first.to_digit(10).unwrap_or(0) as i32;
                    while let Some(digit) = template.get(*at).and_then(|c| c.to_digit(10)) {
                        number = number.saturating_mul(10).saturating_add(digit as i32);
                        *at += 1;
                    }
                    Parameter::Number(if first == '-' { -number } else { number })
                }
                letter => {
                    return Ok(Directive { letter: letter.to_ascii_lowercase(), ..directive });
                }
            };
            *directive.parameters.get_mut(index).ok_or("too many parameters")? = parameter;
            directive.given = index + 1;
        }
    }

    pub fn parameters_mut(&mut self) -> &mut [Parameter] {
        &mut self.parameters[..self.given]
    }

    pub fn number(&self, index: usize) -> Option<i32> {
        match self.parameters[index] {
            Parameter::Number(number) => Some(number),
            _ => None,
        }
    }

    /// A width or a number of digits. Less than nothing is nothing.
    pub fn size(&self, index: usize) -> Option<usize> {
        self.number(index).map(|number| number.max(0) as usize)
    }

    pub fn count(&self, index: usize, default: usize) -> usize {
        self.size(index).unwrap_or(default)
    }

    pub fn character(&self, index: usize) -> Option<char> {
        char::from_u32(self.number(index)? as u32)
    }

    pub fn pad(&self, index: usize) -> char {
        self.character(index).unwrap_or(' ')
    }
}
