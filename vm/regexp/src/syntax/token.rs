//! The tokens of a pattern. This is where most differences between the two syntaxes end.

use super::{Dialect, Fault};
use crate::assertion::Assertion;
use crate::set::{Class, fold_case, is_space, is_word};

#[derive(Clone, Copy)]
pub enum Token {
    Char(char),
    /// `*`, `+` or `?`.
    Repeat(char),
    Dot,
    Bar,
    OpenGroup,
    CloseGroup,
    OpenCount,
    CloseCount,
    OpenBracket,
    Assert(Assertion),
    BackReference(u32),
    Class {
        class: Class,
        is_negated: bool,
    },
}

pub struct Scanner<'a> {
    pub dialect: Dialect,
    pub rest: &'a str,
    /// Whether the last token was `(` or `|`, or there has been none.
    begins_branch: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(pattern: &'a str, dialect: Dialect) -> Self {
        Scanner { dialect, rest: pattern, begins_branch: true }
    }

    /// The next character, with its case folded if case is ignored.
    pub fn char(&mut self) -> Option<char> {
        self.exact_char().map(|c| self.folded(c))
    }

    fn exact_char(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let c = chars.next();
        self.rest = chars.as_str();
        c
    }

    pub fn folded(&self, c: char) -> char {
        if self.dialect.ignores_case { fold_case(c) } else { c }
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    pub fn token(&mut self) -> Result<Option<Token>, Fault> {
        let is_escaped = self.eat("\\");
        let Some(c) = self.exact_char() else {
            return if is_escaped { Err(Fault::TrailingBackslash) } else { Ok(None) };
        };
        let token = if is_escaped { self.escaped(c) } else { self.bare(c) };
        let token = token.unwrap_or_else(|| Token::Char(self.folded(c)));
        self.begins_branch = matches!(token, Token::OpenGroup | Token::Bar);
        Ok(Some(token))
    }

    fn bare(&self, c: char) -> Option<Token> {
        let Dialect { is_basic, is_multi_line, .. } = self.dialect;
        let anchor = |one, many| Token::Assert(if is_multi_line { many } else { one });
        let ends_branch =
            || self.rest.is_empty() || [r"\)", r"\|"].iter().any(|end| self.rest.starts_with(end));
        Some(match c {
            '.' => Token::Dot,
            '[' => Token::OpenBracket,
            '*' => Token::Repeat(c),
            '^' if !is_basic || self.begins_branch => {
                anchor(Assertion::Start, Assertion::LineStart)
            }
            '$' if !is_basic || ends_branch() => anchor(Assertion::End, Assertion::LineEnd),
            _ => return operator(c).filter(|_| !is_basic),
        })
    }

    fn escaped(&self, c: char) -> Option<Token> {
        Some(match c {
            '1'..='9' => Token::BackReference(c as u32 - '0' as u32),
            'w' | 'W' => Token::Class { class: is_word, is_negated: c == 'W' },
            's' | 'S' => Token::Class { class: is_space, is_negated: c == 'S' },
            'b' => Token::Assert(Assertion::WordBoundary),
            'B' => Token::Assert(Assertion::NotWordBoundary),
            '<' => Token::Assert(Assertion::WordStart),
            '>' => Token::Assert(Assertion::WordEnd),
            '`' => Token::Assert(Assertion::TextStart),
            '\'' => Token::Assert(Assertion::TextEnd),
            _ => return operator(c).filter(|_| self.dialect.is_basic),
        })
    }
}

/// What needs a backslash in the basic syntax, and must not have one in the extended.
fn operator(c: char) -> Option<Token> {
    Some(match c {
        '+' | '?' => Token::Repeat(c),
        '|' => Token::Bar,
        '(' => Token::OpenGroup,
        ')' => Token::CloseGroup,
        '{' => Token::OpenCount,
        '}' => Token::CloseCount,
        _ => return None,
    })
}
