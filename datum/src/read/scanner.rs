//! Characters, with their positions, and the blanks and comments between tokens.

use std::borrow::Cow;
use std::ops::Range;

use super::Cursor;
use crate::{Error, Gc, Position, Result, Span, Str, Value};

/// Text in some encoding, addressed by byte offset.
pub trait Source {
    /// The character at `offset` and its size, or `None` at the end of what is at hand.
    fn char_at(&self, offset: usize) -> Option<(char, usize)>;

    /// The text between two offsets at which characters were found.
    fn slice(&self, range: Range<usize>) -> Cow<'_, str>;

    /// Whether the end of what is at hand is the end of the input.
    fn is_complete(&self) -> bool {
        true
    }

    /// Whether the reader's caller wants to read what follows `#` and this character.
    fn is_extension(&self, _: char) -> bool {
        false
    }
}

impl Source for str {
    #[inline(always)]
    fn char_at(&self, offset: usize) -> Option<(char, usize)> {
        match *self.as_bytes().get(offset)? {
            byte @ ..0x80 => Some((byte.into(), 1)),
            _ => self.get(offset..)?.chars().next().map(|c| (c, c.len_utf8())),
        }
    }

    #[inline(always)]
    fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        Cow::Borrowed(&self[range])
    }
}

pub(super) struct Scanner<'gc, 's, S: ?Sized> {
    pub gc: Gc<'gc>,
    pub source: &'s S,
    pub file: Value<'gc>,
    pub cursor: Cursor,
    /// Where the current token began.
    pub start: Position,
}

#[inline(always)]
pub(super) fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\n' | '\r' | '\x0c')
}

pub(super) fn is_in_directive(c: char) -> bool {
    c.is_alphanumeric() || c == '-'
}

/// Whether a `!#` ends the script's header that `lines` continue, which otherwise is one line. A
/// `!#` in the middle of a later line, or one that has a `#!` of its own, is part of the program.
pub(super) fn header_is_closed(lines: impl Iterator<Item = impl AsRef<str>>) -> bool {
    for (index, line) in lines.enumerate() {
        let line = line.as_ref().trim();
        if let Some(close) = line.find("!#") {
            let is_at_edge = close == 0 || close + 2 == line.len();
            return index == 0 || is_at_edge && !line[..close].contains("#!");
        }
        if index > 0 && line.starts_with("#!") {
            break;
        }
    }
    false
}

impl<'gc, 's, S: Source + ?Sized> Scanner<'gc, 's, S> {
    #[inline(always)]
    fn look(&mut self) -> Option<(char, usize)> {
        let found = self.source.char_at(self.cursor.offset);
        if found.is_none() {
            self.cursor.ran_out = true;
        }
        found
    }

    #[inline(always)]
    pub fn peek(&mut self) -> Option<char> {
        self.look().map(|(c, _)| c)
    }

    #[inline(always)]
    pub fn next_if(&mut self, accept: impl FnOnce(char) -> bool) -> Option<char> {
        let (c, size) = self.look().filter(|&(c, _)| accept(c))?;
        let Position { line, column } = self.cursor.position;
        self.cursor.offset += size;
        self.cursor.position = match c {
            '\n' => Position { line: line.saturating_add(1), column: 0 },
            _ => Position { line, column: column.wrapping_add(1) },
        };
        Some(c)
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    #[inline(always)]
    pub fn eat(&mut self, expected: char) -> bool {
        self.next_if(|c| c == expected).is_some()
    }

    /// Consumes all of `word`, in either case, or nothing.
    pub fn eat_word(&mut self, word: &str) -> bool {
        let before = self.cursor;
        let found = word.chars().all(|w| self.next_if(|c| c.eq_ignore_ascii_case(&w)).is_some());
        if !found {
            self.rewind(before);
        }
        found
    }

    /// Goes back, but remembers having seen the end.
    pub fn rewind(&mut self, to: Cursor) {
        self.cursor = Cursor { ran_out: self.cursor.ran_out, ..to };
    }

    #[inline(always)]
    pub fn skip_while(&mut self, accept: impl Fn(char) -> bool) {
        while self.next_if(&accept).is_some() {}
    }

    #[inline(always)]
    pub fn take_while(&mut self, accept: impl Fn(char) -> bool) -> Cow<'s, str> {
        let from = self.cursor.offset;
        self.skip_while(accept);
        self.source.slice(from..self.cursor.offset)
    }

    /// The text from the offset `from` to the next delimiter.
    #[inline(always)]
    pub fn word_from(&mut self, from: usize) -> Cow<'s, str> {
        let options = self.cursor.options;
        self.skip_while(|c| match c {
            '(' | ')' | ';' | '"' => false,
            '[' | ']' => !(options.square_brackets || options.curly_infix),
            '{' | '}' => !options.curly_infix,
            _ => !is_blank(c),
        });
        self.source.slice(from..self.cursor.offset)
    }

    #[inline(always)]
    pub fn skip_blanks(&mut self) {
        loop {
            self.skip_while(is_blank);
            if !self.eat(';') {
                return;
            }
            self.skip_while(|c| c != '\n');
        }
    }

    /// After `#|`.
    pub fn skip_nested_comment(&mut self) -> Result<'gc, ()> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.next() {
                Some('|') if self.eat('#') => depth -= 1,
                Some('#') if self.eat('|') => depth += 1,
                Some(_) => {}
                None => return Err(self.unfinished("unterminated `#| ... |#' comment")),
            }
        }
        Ok(())
    }

    /// After `#!`: a directive, a script's header, or a comment up to `!#`.
    pub fn skip_directive(&mut self) -> Result<'gc, ()> {
        let name = self.take_while(is_in_directive);
        if let Some(options) = self.cursor.options.after_directive(&name) {
            self.cursor.options = options;
            return Ok(());
        }
        let is_header = self.start == Position::default() && name.is_empty();
        if is_header && matches!(self.peek(), Some('/' | ' ')) && !self.header_is_closed() {
            self.skip_while(|c| c != '\n');
            return Ok(());
        }
        loop {
            match self.next() {
                Some('!') if self.eat('#') => return Ok(()),
                Some(_) => {}
                None => return Err(self.unfinished("unterminated `#! ... !#' comment")),
            }
        }
    }

    fn header_is_closed(&mut self) -> bool {
        let before = self.cursor;
        let is_closed = header_is_closed(std::iter::from_fn(|| {
            let line = self.take_while(|c| c != '\n');
            (self.next().is_some() || !line.is_empty()).then_some(line)
        }));
        self.rewind(before);
        is_closed
    }

    pub fn span_from(&self, start: Position) -> Span<'gc> {
        Span::new(self.gc, self.file, start, self.cursor.position)
    }

    /// A `read-error` about the current token. `message` is a template for `irritants`.
    #[cold]
    pub fn error(&self, message: &str, irritants: &[Value<'gc>]) -> Error<'gc> {
        self.error_in(self.span_from(self.start), message, irritants)
    }

    /// As [`error`](Self::error), for a message about one piece of text.
    #[cold]
    pub fn error_about(&self, message: &str, text: &str) -> Error<'gc> {
        self.error(message, &[Str::new(self.gc, text).into()])
    }

    /// The input ended inside the current token.
    #[cold]
    pub fn unfinished(&self, message: &str) -> Error<'gc> {
        self.error_at(self.start, message, &[])
    }

    /// A `read-error` about the one character at `start`.
    #[cold]
    pub fn error_at(&self, start: Position, message: &str, irritants: &[Value<'gc>]) -> Error<'gc> {
        let end = Position { column: start.column.saturating_add(1), ..start };
        self.error_in(Span::new(self.gc, self.file, start, end), message, irritants)
    }

    fn error_in(&self, span: Span<'gc>, message: &str, irritants: &[Value<'gc>]) -> Error<'gc> {
        let file = self.file.get().map_or("#<unknown port>".into(), Str::to_text);
        let Position { line, column } = span.start();
        let place = format!("{file}:{}:{}", u64::from(line) + 1, column + 1).replace('~', "~~");
        let error = Error::new(self.gc, "read-error", &format!("{place}: {message}"), irritants);
        error.in_no_procedure(self.gc).at(self.gc, Some(span))
    }
}
