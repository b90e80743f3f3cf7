//! Reading bytes and text from the buffer.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{BufRead, SeekFrom};
use std::ops::Range;

use rustix::event::PollFlags;
use sleight_datum::read::Source;

use crate::codec::Decoded;
use crate::state::{advance, step};
use crate::window::Unit;
use crate::{Buffering, Codec, Device, Fault, Stall, State, Strategy};

/// How much of a string or bytevector is copied to the buffer at a time.
const MEMORY_CHUNK: usize = 16 << 10;

#[derive(Default)]
pub(crate) struct Input {
    pub bytes: Vec<u8>,
    /// How many of them are consumed.
    at: usize,
    /// The device said that nothing follows. A terminal may have more once that has been reported.
    is_at_end: bool,
}

impl Input {
    #[inline(always)]
    pub fn unread(&self) -> &[u8] {
        &self.bytes[self.at..]
    }

    fn append(&mut self, bytes: &[u8]) {
        self.bytes.drain(..std::mem::take(&mut self.at));
        self.bytes.extend_from_slice(bytes);
        self.is_at_end = bytes.is_empty();
    }
}

/// What the buffer must hold, unless the input ends first.
#[derive(Clone, Copy, Debug)]
pub enum Want {
    Bytes(usize),
    Line,
}

impl Want {
    pub const ALL: Want = Want::Bytes(usize::MAX);

    /// `fresh` is the end of `unread`, the part that has not been searched yet.
    pub(crate) fn is_met(self, unread: &[u8], fresh: &[u8]) -> bool {
        match self {
            Want::Bytes(count) => unread.len() >= count,
            Want::Line => memchr::memchr(b'\n', fresh).is_some(),
        }
    }
}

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

/// The buffer.
impl State {
    /// Adds to the buffer what the device gave. Nothing at all means the end of the input.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.input.append(bytes);
    }

    /// How much to ask of the device for the sake of `want`.
    pub fn request_size(&self, want: Want) -> usize {
        const LARGEST: usize = 1 << 20;
        let missing = match want {
            Want::Bytes(count) => count.saturating_sub(self.input.unread().len()).clamp(1, LARGEST),
            Want::Line => 1,
        };
        match self.buffering {
            Buffering::None => missing,
            Buffering::Line => missing.max(1024),
            Buffering::Block(size) => missing.max(size.min(LARGEST)),
        }
    }

    pub(crate) fn has(&self, want: Want, fresh: usize) -> bool {
        let unread = self.input.unread();
        self.input.is_at_end || want.is_met(unread, &unread[unread.len().saturating_sub(fresh)..])
    }

    #[inline(always)]
    pub fn require(&mut self, want: Want) -> Result<(), Stall> {
        match want {
            Want::Bytes(count) if self.input.unread().len() >= count => Ok(()),
            _ => self.require_slowly(want),
        }
    }

    fn require_slowly(&mut self, want: Want) -> Result<(), Stall> {
        let mut fresh = usize::MAX;
        while !self.has(want, fresh) {
            self.require_flushed()?;
            match &mut self.device {
                Device::Memory(memory) => {
                    let rest = memory.fill_buf()?;
                    fresh = rest.len().min(MEMORY_CHUNK);
                    self.input.append(&rest[..fresh]);
                    memory.consume(fresh);
                }
                Device::Void => self.feed(&[]),
                Device::Closed => return Err(Fault::Closed.into()),
                Device::File(_) | Device::Custom => return Err(Stall::Fill(want)),
            }
        }
        Ok(())
    }

    pub fn unread(&self) -> &[u8] {
        self.input.unread()
    }

    #[inline(always)]
    pub fn consume(&mut self, count: usize) {
        self.input.at = (self.input.at + count).min(self.input.bytes.len());
        self.is_at_start &= count == 0;
    }

    /// Notes that the program has been told of the end of the input.
    pub fn consume_end(&mut self) {
        self.input.is_at_end = false;
    }

    pub fn discard_input(&mut self) {
        self.input.bytes.clear();
        (self.input.at, self.input.is_at_end) = (0, false);
    }

    /// Moves the device back over what was read ahead. A pipe or a socket cannot, and need not.
    pub(crate) fn give_back_input(&mut self) {
        let ahead = self.input.unread().len() as u64;
        match &mut self.device {
            Device::Memory(memory) => memory.set_position(memory.position().saturating_sub(ahead)),
            Device::File(file) if file.seek(SeekFrom::Current(-(ahead as i64))).is_ok() => {}
            _ => return,
        }
        self.discard_input();
    }

    /// Accounts for what was read through the window.
    pub(crate) fn catch_up(&mut self, unit: Unit, count: usize) {
        if let Some(text) = self.input.unread().get(..count).filter(|_| unit == Unit::Char) {
            advance(&mut self.position, text);
        }
        self.consume(count);
    }

    /// Whether the buffer holds input, or the end of it.
    pub fn has_input(&self) -> bool {
        self.has(Want::Bytes(1), 0)
    }

    /// Whether reading would not wait.
    pub fn is_ready(&self) -> bool {
        self.has_input() || self.descriptor().is_none_or(|file| file.has_event(PollFlags::IN))
    }
}

/// Bytes.
impl State {
    /// Gives `take` up to `most` bytes once there are `least`. `None` at the end of the input.
    pub fn read_bytes<T>(
        &mut self,
        least: usize,
        most: usize,
        take: impl FnOnce(&[u8]) -> T,
    ) -> Result<Option<T>, Stall> {
        self.require(Want::Bytes(least))?;
        let count = self.input.unread().len().min(most);
        if count == 0 && most > 0 {
            self.consume_end();
            return Ok(None);
        }
        let taken = take(&self.input.unread()[..count]);
        self.consume(count);
        Ok(Some(taken))
    }

    pub fn unread_bytes(&mut self, bytes: &[u8]) {
        let input = &mut self.input;
        if input.at < bytes.len() {
            // Room to spare keeps a long run of these linear.
            let room = bytes.len() + input.bytes.len();
            input.bytes.splice(..0, std::iter::repeat_n(0, room));
            input.at += room;
        }
        input.at -= bytes.len();
        input.bytes[input.at..][..bytes.len()].copy_from_slice(bytes);
    }
}

/// Text.
impl State {
    /// Skips a byte-order mark, and obeys it.
    #[inline(always)]
    fn begin_text(&mut self) -> Result<(), Stall> {
        if self.is_at_start { self.read_mark() } else { Ok(()) }
    }

    #[cold]
    fn read_mark(&mut self) -> Result<(), Stall> {
        for &(mark, codec) in self.codec.marks(self.is_codec_chosen) {
            // Wait for one byte at a time: a terminal may have no more to give.
            let mut known = 0;
            while known < mark.len() && self.input.unread().starts_with(&mark[..known]) {
                known += 1;
                self.require(Want::Bytes(known))?;
            }
            if self.input.unread().starts_with(mark) {
                self.codec = codec;
                self.consume(mark.len());
                break;
            }
        }
        self.is_at_start = false;
        Ok(())
    }

    fn tolerate_damage(&self) -> Result<(), Fault> {
        if self.strategy == Strategy::Substitute { Ok(()) } else { Err(Fault::Decoding) }
    }

    /// The character at `offset` in the unread bytes, and its size.
    #[inline(always)]
    fn char_at(&mut self, offset: usize) -> Result<Option<(char, usize)>, Stall> {
        loop {
            let rest = &self.input.unread()[offset..];
            let size = match self.codec.decode(rest) {
                Decoded::Char(c, size) => return Ok(Some((c, size))),
                Decoded::Invalid(size) => size,
                Decoded::Incomplete if !self.input.is_at_end => {
                    self.require_slowly(Want::Bytes(offset + rest.len() + 1))?;
                    continue;
                }
                Decoded::Incomplete if rest.is_empty() => return Ok(None),
                Decoded::Incomplete => rest.len(),
            };
            self.tolerate_damage()?;
            return Ok(Some((char::REPLACEMENT_CHARACTER, size)));
        }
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

    pub fn unread_text(&mut self, text: &str) -> Result<(), Fault> {
        let mut bytes = Vec::new();
        for c in text.chars() {
            self.codec.encode(&mut bytes, c, self.strategy).ok_or(Fault::Encoding(c))?;
            self.position.column = self.position.column.saturating_sub(1);
            self.position.line = self.position.line.saturating_sub((c == '\n').into());
        }
        self.unread_bytes(&bytes);
        self.is_at_start = false;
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
        if !self.codec.extends_ascii() {
            return self.find_field(usize::MAX, |c| c == '\n');
        }
        loop {
            match memchr::memchr(b'\n', self.input.unread()) {
                Some(size) => return Ok(Field { size, delimiter: Some('\n'), is_last: false }),
                None if self.input.is_at_end => return self.find_rest(),
                None => self.require_slowly(Want::Line)?,
            }
        }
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
        let (text, is_damaged) = self.codec.decode_all(&self.input.unread()[..field.size]);
        if is_damaged {
            self.tolerate_damage()?;
        }
        let taken = take(&text);
        let consumes_delimiter = consumes_delimiter && field.delimiter.is_some();
        if !(consumes_delimiter && field.delimiter == Some('\n')) || text.contains('\n') {
            advance(&mut self.position, text.as_bytes());
        }
        self.consume(field.size);
        if consumes_delimiter || field.is_end_of_file() {
            self.next_char(true)?;
        }
        Ok(taken)
    }

    /// What the buffer holds, for the reader. `extensions` are as for [`Source::is_extension`].
    pub fn buffered<'a>(&'a mut self, extensions: &'a [char]) -> Result<Buffered<'a>, Stall> {
        self.begin_text()?;
        self.require(Want::Bytes(1))?;
        let (bytes, is_complete) = (self.input.unread(), self.input.is_at_end);
        let (codec, is_strict) = (self.codec, self.tolerate_damage().is_err());
        Ok(Buffered { bytes, codec, is_complete, is_strict, extensions, damage: Cell::new(false) })
    }
}

/// The unread part of a stream's buffer, as text.
pub struct Buffered<'a> {
    bytes: &'a [u8],
    codec: Codec,
    is_complete: bool,
    is_strict: bool,
    extensions: &'a [char],
    damage: Cell<bool>,
}

impl Buffered<'_> {
    /// Fails if bytes that are no character were looked at, and the stream does not allow that.
    pub fn check(&self) -> Result<(), Fault> {
        if self.is_strict && self.damage.get() { Err(Fault::Decoding) } else { Ok(()) }
    }
}

impl Source for Buffered<'_> {
    #[inline(always)]
    fn char_at(&self, offset: usize) -> Option<(char, usize)> {
        let rest = self.bytes.get(offset..)?;
        let size = match self.codec.decode(rest) {
            Decoded::Char(c, size) => return Some((c, size)),
            Decoded::Invalid(size) => size,
            Decoded::Incomplete if self.is_complete && !rest.is_empty() => rest.len(),
            Decoded::Incomplete => return None,
        };
        self.damage.set(true);
        Some((char::REPLACEMENT_CHARACTER, size))
    }

    #[inline]
    fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        self.codec.decode_all(&self.bytes[range]).0
    }

    fn is_complete(&self) -> bool {
        self.is_complete
    }

    fn is_extension(&self, c: char) -> bool {
        self.extensions.contains(&c)
    }
}
