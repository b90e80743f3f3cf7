//! Tokens: punctuation, and data that have no parts.

use super::scanner::Scanner;
use super::{Cursor, KeywordStyle, Source};
use crate::{Bitvector, Element, Keyword, Result, Str, Symbol, Value, number};

/// The start of a datum that has parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opening {
    List,
    SquareList,
    Braces,
    Vector,
    Bytevector,
    /// `'` and its like.
    Abbreviation,
    /// `#:`, when something other than a plain name follows.
    Keyword,
    /// `#;`
    Comment,
    /// `#0=`
    Label,
}

impl Opening {
    pub const ALL: [Opening; 9] = {
        use Opening::*;
        [List, SquareList, Braces, Vector, Bytevector, Abbreviation, Keyword, Comment, Label]
    };

    /// `None` for a prefix, which ends with the one datum that follows it.
    #[inline]
    pub fn closer(self) -> Option<char> {
        match self {
            Opening::List | Opening::Vector | Opening::Bytevector => Some(')'),
            Opening::SquareList => Some(']'),
            Opening::Braces => Some('}'),
            _ => None,
        }
    }
}

pub(super) enum Token<'gc> {
    Atom(Value<'gc>),
    Open(Opening),
    /// `#u8(` and its like.
    OpenBytevector(Element),
    Close(char),
    Dot,
    /// Holds the name of the form that it stands for.
    Abbreviation(&'static str),
    Label(u32),
    Reference(u32),
    Extension(char),
    /// A block comment or a directive.
    Nothing,
    End,
}

impl<'gc, S: Source + ?Sized> Scanner<'gc, '_, S> {
    #[inline(always)]
    pub fn token(&mut self) -> Result<'gc, Token<'gc>> {
        self.skip_blanks();
        self.start = self.cursor.position;
        let (from, options) = (self.cursor.offset, self.cursor.options);
        let Some(c) = self.next() else { return Ok(Token::End) };
        Ok(match c {
            '(' => Token::Open(Opening::List),
            ')' => Token::Close(c),
            '[' if options.square_brackets || options.curly_infix => {
                Token::Open(Opening::SquareList)
            }
            ']' if options.square_brackets || options.curly_infix => Token::Close(c),
            '{' if options.curly_infix => Token::Open(Opening::Braces),
            '}' if options.curly_infix => Token::Close(c),
            '\'' => Token::Abbreviation("quote"),
            '`' => Token::Abbreviation("quasiquote"),
            ',' if self.eat('@') => Token::Abbreviation("unquote-splicing"),
            ',' => Token::Abbreviation("unquote"),
            '"' => Token::Atom(Str::new(self.gc, &self.quoted('"')?).into()),
            '|' if options.r7rs_symbols => {
                Token::Atom(Symbol::intern(self.gc, &self.quoted('|')?).into())
            }
            ':' if options.keywords == KeywordStyle::Prefix => Token::Open(Opening::Keyword),
            '#' => return self.after_hash(from),
            '0'..='9' | '+' | '-' | '.' => match &*self.word_from(from) {
                "." => Token::Dot,
                word => Token::Atom(self.number(word)?.unwrap_or_else(|| self.name(word))),
            },
            _ => {
                let word = self.word_from(from);
                Token::Atom(self.name(&word))
            }
        })
    }

    fn number(&self, word: &str) -> Result<'gc, Option<Value<'gc>>> {
        number::parse(self.gc, word, 10)
            .map_err(|_| self.error_about("number out of range: ~A", word))
    }

    /// A symbol, or a keyword in the postfix style.
    #[inline]
    fn name(&self, word: &str) -> Value<'gc> {
        let options = self.cursor.options;
        let folded = options.fold_case.then(|| word.to_lowercase());
        let word = folded.as_deref().unwrap_or(word);
        if options.keywords == KeywordStyle::Postfix
            && let Some(name) = word.strip_suffix(':').filter(|name| !name.is_empty())
        {
            return Keyword::intern(self.gc, name).into();
        }
        Symbol::intern(self.gc, word).into()
    }

    /// Consumes the rest of an opening such as `#u8(`, whose first letter is at `tag`, or nothing.
    fn element(&mut self, tag: Cursor) -> Option<Element> {
        let before = self.cursor;
        self.skip_while(|c| c == 'u' || c.is_ascii_digit());
        let element = Element::from_tag(&self.source.slice(tag.offset..self.cursor.offset));
        element.filter(|_| self.eat('(')).or_else(|| {
            self.rewind(before);
            None
        })
    }

    /// `from` is the offset of the `#`.
    fn after_hash(&mut self, from: usize) -> Result<'gc, Token<'gc>> {
        let after_hash = self.cursor;
        let Some(c) = self.next() else {
            return Err(self.unfinished("unexpected end of input after #"));
        };
        Ok(match c {
            _ if self.source.is_extension(c) => Token::Extension(c),
            '(' => Token::Open(Opening::Vector),
            ':' => Token::Open(Opening::Keyword),
            ';' => Token::Open(Opening::Comment),
            '\'' => Token::Abbreviation("syntax"),
            '`' => Token::Abbreviation("quasisyntax"),
            ',' if self.eat('@') => Token::Abbreviation("unsyntax-splicing"),
            ',' => Token::Abbreviation("unsyntax"),
            '\\' => Token::Atom(self.character()?.into()),
            '{' => Token::Atom(Symbol::intern(self.gc, &self.braced_name()?).into()),
            '|' => self.skip_nested_comment().map(|()| Token::Nothing)?,
            '!' => self.skip_directive().map(|()| Token::Nothing)?,
            'v' | 'u' | 's' | 'f' | 'c' if let Some(element) = self.element(after_hash) => {
                Token::OpenBytevector(element)
            }
            '*' => {
                let digits = self.take_while(|c| c == '0' || c == '1');
                Token::Atom(Bitvector::from_bits(self.gc, digits.chars().map(|c| c == '1'))?.into())
            }
            't' | 'T' => {
                self.eat_word("rue");
                Token::Atom(Value::TRUE)
            }
            'f' | 'F' if !matches!(self.peek(), Some('3' | '6')) => {
                self.eat_word("alse");
                Token::Atom(Value::FALSE)
            }
            '0'..='9' => {
                self.rewind(after_hash);
                let digits = self.take_while(|c| c.is_ascii_digit());
                match (digits.parse(), self.next()) {
                    (Ok(label), Some('=')) => Token::Label(label),
                    (Ok(label), Some('#')) => Token::Reference(label),
                    (Ok(1), Some('(')) => Token::Open(Opening::Vector),
                    _ => {
                        let text = self.source.slice(from..self.cursor.offset);
                        return Err(
                            self.error_about("neither a datum label nor a vector: ~S", &text)
                        );
                    }
                }
            }
            _ => {
                let word = self.word_from(from);
                let unknown = || self.error_about("Unknown # object: ~S", &word);
                Token::Atom(self.number(&word)?.ok_or_else(unknown)?)
            }
        })
    }
}
