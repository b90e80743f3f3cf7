//! Writing bytes and text to the buffer, which always has room. The caller flushes it when due.

use std::borrow::Cow;
use std::io::{self, Write};
use std::sync::atomic::Ordering::Relaxed;

use rustix::io::Errno;
use sleight_datum::Chars;

use crate::state::{advance, step};
use crate::{Buffering, Codec, Device, Fault, Stall, State};

impl State {
    #[inline(always)]
    fn begin_writing(&mut self) -> Result<(), Fault> {
        if self.pending.is_empty() {
            if self.is_closed() {
                return Err(Fault::Closed);
            }
            if !self.input.bytes.is_empty() {
                self.give_back_input();
            }
            self.marks.may_read &= !self.is_random_access;
        }
        Ok(())
    }

    #[inline]
    pub fn write_bytes(&mut self, bytes: impl IntoIterator<Item = u8>) -> Result<(), Fault> {
        self.begin_writing()?;
        self.pending.extend(bytes);
        Ok(())
    }

    #[inline(always)]
    pub fn write_char(&mut self, c: char) -> Result<(), Fault> {
        self.begin_writing()?;
        if c.is_ascii() && self.codec.extends_ascii() {
            self.pending.push(c as u8);
        } else {
            self.encode(c)?;
        }
        self.has_line |= c == '\n';
        step(&mut self.position, c);
        Ok(())
    }

    fn encode(&mut self, c: char) -> Result<(), Fault> {
        if self.marks.may_write {
            self.write_mark();
        }
        self.codec.encode(&mut self.pending, c, self.strategy).ok_or(Fault::Encoding(c))
    }

    #[inline]
    pub fn write_str(&mut self, text: &str) -> Result<(), Fault> {
        self.begin_writing()?;
        if matches!(self.codec, Codec::Utf8) || self.codec.extends_ascii() && text.is_ascii() {
            self.pending.extend_from_slice(text.as_bytes());
            self.note_written(text.len());
            return Ok(());
        }
        text.chars().try_for_each(|c| self.write_char(c))
    }

    #[inline]
    pub fn write_chars(&mut self, chars: Chars<'_>) -> Result<(), Fault> {
        self.begin_writing()?;
        if let Chars::Narrow(bytes) = chars
            && self.codec.extends_ascii()
        {
            let start = self.pending.len();
            self.pending.extend(bytes.iter().map(|byte| byte.load(Relaxed)));
            if self.pending[start..].is_ascii() {
                self.note_written(bytes.len());
                return Ok(());
            }
            self.pending.truncate(start);
        }
        chars.iter().try_for_each(|c| self.write_char(c))
    }

    /// The last `count` bytes of the buffer are new, and are UTF-8.
    #[inline]
    fn note_written(&mut self, count: usize) {
        let line = self.position.line;
        advance(&mut self.position, &self.pending[self.pending.len() - count..]);
        self.has_line |= self.position.line != line;
    }

    /// Whether the buffering asks for a flush now.
    #[inline(always)]
    pub fn is_flush_due(&self) -> bool {
        match self.buffering {
            Buffering::Block(size) => self.pending.len() >= size,
            Buffering::Line => self.has_line || self.pending.len() >= 64 << 10,
            Buffering::None => true,
        }
    }

    /// Whether a byte could be written without waiting for the device.
    pub fn has_room(&self) -> bool {
        matches!(self.buffering, Buffering::Block(size) if self.pending.len() + 1 < size)
    }

    /// Lets a reader see the first output soon, and so lets a writer learn soon that its reader has
    /// gone. A long stream still goes in large blocks.
    pub fn begin_with_small_buffer(&mut self) {
        if self.buffering == Buffering::DEFAULT {
            (self.buffering, self.is_buffer_growing) = (Buffering::Block(4 << 10), true);
        }
    }

    pub fn take_pending(&mut self) -> Vec<u8> {
        if let Buffering::Block(size) = self.buffering
            && self.is_buffer_growing
            && self.pending.len() >= size
        {
            self.buffering = Buffering::Block(2 * size);
            self.is_buffer_growing = self.buffering != Buffering::DEFAULT;
        }
        self.has_line = false;
        std::mem::take(&mut self.pending)
    }

    /// Flushes, if that needs no waiting, and reports what went wrong while something waited.
    pub fn require_flushed(&mut self) -> Result<(), Stall> {
        if let Some(error) = self.error.take() {
            return Err(error.into());
        }
        if self.pending.is_empty() && self.overshoot == 0 {
            return Ok(());
        }
        match &mut self.device {
            Device::File(_) | Device::Custom => return Err(Stall::Flush),
            Device::Void | Device::Closed { .. } => {}
            Device::Memory(memory) if memory.get_ref().is_empty() => {
                memory.set_position(self.pending.len() as u64);
                std::mem::swap(memory.get_mut(), &mut self.pending);
            }
            Device::Memory(memory) => {
                let room = memory.get_mut().try_reserve(self.pending.len());
                room.map_err(|_| io::Error::from(Errno::NOMEM))?;
                memory.write_all(&self.pending)?;
            }
        }
        self.pending.clear();
        self.has_line = false;
        Ok(())
    }

    /// All that a stream in memory holds, even once closed, or `None` for another sort of stream.
    pub fn contents(&mut self) -> Option<&[u8]> {
        self.require_flushed().ok()?;
        self.device.contents()
    }

    /// As [`contents`](Self::contents), and the stream goes on from empty.
    pub fn take_contents(&mut self) -> Option<Vec<u8>> {
        self.require_flushed().ok()?;
        match &mut self.device {
            Device::Memory(memory) => Some(std::mem::take(memory).into_inner()),
            Device::Closed { contents } => contents.as_mut().map(std::mem::take),
            _ => None,
        }
    }

    /// The contents of a stream in memory that is open, decoded.
    pub fn contents_as_text(&mut self) -> Option<Cow<'_, str>> {
        self.require_flushed().ok()?;
        let bytes = self.device.contents().filter(|_| !self.is_closed())?;
        let start = if let Codec::Utf8 = self.codec { 0 } else { self.marks.size_in(bytes) };
        self.codec.reset();
        Some(self.codec.text(bytes, start..bytes.len()).0)
    }
}
