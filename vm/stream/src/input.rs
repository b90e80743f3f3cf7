//! The input buffer, and reading bytes from it.

use std::io::{BufRead, SeekFrom};

use rustix::event::PollFlags;

use crate::state::advance;
use crate::window::Unit;
use crate::{Buffering, Device, Fault, Stall, State};

/// How much of a string or bytevector is copied to the buffer at a time.
const MEMORY_CHUNK: usize = 16 << 10;

#[derive(Default)]
pub(crate) struct Input {
    pub bytes: Vec<u8>,
    /// How many of them are consumed.
    pub at: usize,
    /// The device said that nothing follows. A terminal may have more once that has been reported.
    pub is_at_end: bool,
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

    pub(crate) fn require_slowly(&mut self, want: Want) -> Result<(), Stall> {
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
                Device::Closed { .. } => return Err(Fault::Closed.into()),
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
        self.marks.may_read &= count == 0;
        self.codec.note_consumed(count);
    }

    /// Notes that the program has been told of the end of the input.
    pub fn consume_end(&mut self) {
        self.input.is_at_end = false;
    }

    pub fn discard_input(&mut self) {
        self.input.bytes.clear();
        (self.input.at, self.input.is_at_end) = (0, false);
        self.codec.reset();
    }

    /// Moves the device back over what was read ahead. A pipe or a socket cannot, and need not.
    pub(crate) fn give_back_input(&mut self) {
        let ahead = self.input.unread().len() as u64;
        match &mut self.device {
            Device::Memory(memory) => memory.set_position(memory.position().saturating_sub(ahead)),
            Device::File(file) if file.seek(SeekFrom::Current(-(ahead as i64))).is_ok() => {}
            Device::Custom if self.is_random_access => self.overshoot += ahead,
            _ => return,
        }
        self.discard_input();
    }

    /// How far a custom device must be moved back before it is given the pending output.
    pub fn take_overshoot(&mut self) -> u64 {
        std::mem::take(&mut self.overshoot)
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
        // An end that cut the read short has been reported. A file may grow before the next one.
        if count < least {
            self.consume_end();
        }
        if count == 0 && most > 0 {
            return Ok(None);
        }
        let taken = take(&self.input.unread()[..count]);
        self.consume(count);
        Ok(Some(taken))
    }

    pub fn unread_bytes(&mut self, bytes: &[u8]) {
        self.codec.note_unread(bytes);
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
