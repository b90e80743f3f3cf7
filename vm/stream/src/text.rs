//! Reading text from the input buffer.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use sleight_datum::Position;
use sleight_datum::encoding::Decoded;
use sleight_datum::read::Source;

use crate::state::{advance, step};
use crate::{Codec, Fault, Stall, State, Strategy, Want};

/// Text that was found in the buffer and is not consumed yet.
#[derive(Clone, Copy)]
pub struct Field {
    size: usize,
    /// The character that ended it, if one did.
    pub delimiter: Option<char>,
    /// Whether the end of the input ended it.
    pub is_last: bool,
}

impl Field {
    /// Whether there was nothing at all left to read.
    pub fn is_end_of_file(self) -> bool {
        self.is_last && self.size == 0
    }
}

impl State {
    fn is_strict(&self) -> bool {
        self.strategy != Strategy::Substitute
    }

    /// The character at `offset` in the unread bytes, and its size.
    #[inline(always)]
    fn char_at(&mut self, offset: usize) -> Result<Option<(char, usize)>, Stall> {
        loop {
            let (bytes, is_last) = (self.input.unread(), self.input.is_at_end);
            match self.codec.decode(bytes, offset, is_last) {
                Decoded::Char(c, size) => return Ok(Some((c, size))),
                Decoded::Invalid(_) if self.is_strict() => return Err(self.stop_at_damage(offset)),
                Decoded::Invalid(size) => return Ok(Some((char::REPLACEMENT_CHARACTER, size))),
                Decoded::Incomplete if is_last => return Ok(None),
                Decoded::Incomplete => self.require_slowly(Want::Bytes(bytes.len() + 1))?,
            }
        }
    }

    /// Consumes the good text before `offset`, so that the program finds the port at the bad bytes.
    #[cold]
    fn stop_at_damage(&mut self, offset: usize) -> Stall {
        let (text, _) = self.codec.text(self.input.unread(), 0..offset);
        advance(&mut self.position, text.as_bytes());
        self.consume(offset);
        Fault::Decoding.into()
    }

    /// The next character, or `None` at the end of the input.
    pub fn next_char(&mut self, consumes: bool) -> Result<Option<char>, Stall> {
        self.begin_text()?;
        let found = self.char_at(0)?;
        match found {
            _ if !consumes => {}
            None => self.consume_end(),
            Some((c, size)) => {
                step(&mut self.position, c);
                self.consume(size);
            }
        }
        Ok(found.map(|(c, _)| c))
    }

    pub fn unread_text(&mut self, text: &str) -> Result<(), Stall> {
        // A mark must be out of the way first, but that is not worth waiting for a peer.
        if self.is_random_access {
            self.require_flushed()?;
            self.begin_text()?;
        }
        let (mut bytes, mut position) = (Vec::new(), self.position);
        for c in text.chars() {
            self.codec.encode(&mut bytes, c, self.strategy).ok_or(Fault::Encoding(c))?;
            position.column = position.column.saturating_sub(1);
            position.line = position.line.saturating_sub((c == '\n').into());
        }
        self.unread_bytes(&bytes);
        (self.position, self.marks.may_read) = (position, false);
        Ok(())
    }

    /// Up to `most` characters, or as far as the first that `is_delimiter`.
    #[inline]
    pub fn find_field(
        &mut self,
        most: usize,
        is_delimiter: impl Fn(char) -> bool,
    ) -> Result<Field, Stall> {
        self.begin_text()?;
        let mut field = Field { size: 0, delimiter: None, is_last: false };
        for _ in 0..most {
            match self.char_at(field.size)? {
                None => return Ok(Field { is_last: true, ..field }),
                Some((c, _)) if is_delimiter(c) => {
                    return Ok(Field { delimiter: Some(c), ..field });
                }
                Some((_, size)) => field.size += size,
            }
        }
        Ok(field)
    }

    pub fn find_chars(&mut self, count: usize) -> Result<Field, Stall> {
        self.begin_text()?;
        self.require(Want::Bytes(count))?;
        match self.input.unread().get(..count) {
            Some(bytes) if self.codec.extends_ascii() && bytes.is_ascii() => {
                Ok(Field { size: count, delimiter: None, is_last: false })
            }
            _ => self.find_field(count, |_| false),
        }
    }

    pub fn find_line(&mut self) -> Result<Field, Stall> {
        self.begin_text()?;
        while self.codec.extends_ascii() {
            let bytes = self.input.unread();
            match memchr::memchr(b'\n', bytes) {
                Some(size) if self.codec.is_ascii_transparent() || bytes[..size].is_ascii() => {
                    return Ok(Field { size, delimiter: Some('\n'), is_last: false });
                }
                Some(_) => break,
                None if self.input.is_at_end => return self.find_rest(),
                None => self.require_slowly(Want::Line)?,
            }
        }
        self.find_field(usize::MAX, |c| c == '\n')
    }

    /// The whole characters that the buffer holds.
    pub fn find_buffered(&mut self) -> Result<Field, Stall> {
        if !self.input.unread().is_empty() {
            self.begin_text()?;
        }
        let mut size = 0;
        while let Decoded::Char(_, more) | Decoded::Invalid(more) =
            self.codec.decode(self.input.unread(), size, self.input.is_at_end)
        {
            size += more;
        }
        Ok(Field { size, delimiter: None, is_last: false })
    }

    pub fn find_rest(&mut self) -> Result<Field, Stall> {
        self.begin_text()?;
        self.require(Want::ALL)?;
        Ok(Field { size: self.input.unread().len(), delimiter: None, is_last: true })
    }

    /// Consumes `field`, which was found under this same lock, and gives its text to `take`.
    pub fn read_field<T>(
        &mut self,
        field: Field,
        consumes_delimiter: bool,
        take: impl FnOnce(&str) -> T,
    ) -> Result<T, Stall> {
        let (text, damage) = self.codec.text(self.input.unread(), 0..field.size);
        if let Some(offset) = damage.filter(|_| self.is_strict()) {
            return Err(self.stop_at_damage(offset));
        }
        let taken = take(&text);
        let consumes_end = field.is_last && (consumes_delimiter || field.size == 0);
        let consumes_delimiter = consumes_delimiter && field.delimiter.is_some();
        if !(consumes_delimiter && field.delimiter == Some('\n')) || text.contains('\n') {
            advance(&mut self.position, text.as_bytes());
        }
        self.consume(field.size);
        if consumes_delimiter {
            self.next_char(true)?;
        } else if consumes_end {
            self.consume_end();
        }
        Ok(taken)
    }

    /// What the buffer holds, for the reader. `extensions` are as for [`Source::is_extension`].
    pub fn buffered<'a>(&'a mut self, extensions: &'a [char]) -> Result<Buffered<'a>, Stall> {
        self.begin_text()?;
        self.require(Want::Bytes(1))?;
        Ok(Buffered {
            is_strict: self.is_strict(),
            is_ascii_transparent: self.codec.is_ascii_transparent(),
            is_complete: self.input.is_at_end,
            bytes: &self.input.bytes[self.input.at..],
            codec: &self.codec,
            extensions,
            damage: Cell::new(None),
            consumed: &mut self.input.at,
            position: &mut self.position,
        })
    }
}

/// The unread part of a stream's buffer, as text.
pub struct Buffered<'a> {
    bytes: &'a [u8],
    codec: &'a Codec,
    is_ascii_transparent: bool,
    is_complete: bool,
    is_strict: bool,
    extensions: &'a [char],
    /// The offset of the first bytes that were looked at and are no character.
    damage: Cell<Option<usize>>,
    consumed: &'a mut usize,
    position: &'a mut Position,
}

impl Buffered<'_> {
    /// Fails if there was damage and the stream does not allow that. The stream is then left at it.
    #[inline]
    pub fn check(self) -> Result<(), Fault> {
        let Some(offset) = self.damage.get().filter(|_| self.is_strict) else { return Ok(()) };
        advance(self.position, self.codec.text(self.bytes, 0..offset).0.as_bytes());
        *self.consumed += offset;
        self.codec.note_consumed(offset);
        Err(Fault::Decoding)
    }

    fn char_at_slowly(&self, offset: usize) -> Option<(char, usize)> {
        match self.codec.decode(self.bytes, offset, self.is_complete) {
            Decoded::Char(c, size) => Some((c, size)),
            Decoded::Invalid(size) => {
                self.damage.set(self.damage.get().or(Some(offset)));
                Some((char::REPLACEMENT_CHARACTER, size))
            }
            Decoded::Incomplete => None,
        }
    }
}

impl Source for Buffered<'_> {
    #[inline(always)]
    fn char_at(&self, offset: usize) -> Option<(char, usize)> {
        match *self.bytes.get(offset)? {
            byte @ ..0x80 if self.is_ascii_transparent => Some((byte.into(), 1)),
            _ => self.char_at_slowly(offset),
        }
    }

    #[inline]
    fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        self.codec.text(self.bytes, range).0
    }

    fn is_complete(&self) -> bool {
        self.is_complete
    }

    fn is_extension(&self, c: char) -> bool {
        self.extensions.contains(&c)
    }
}
