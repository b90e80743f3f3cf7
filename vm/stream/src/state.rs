//! All that a stream's lock guards.

use std::io::{self, Seek, SeekFrom};
use std::sync::Arc;

use rustix::io::Errno;
use sleight_datum::{Position, read};

use crate::input::{Input, Want};
use crate::marks::Marks;
use crate::{Codec, Descriptor, Device, Strategy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
    Both,
}

impl Direction {
    #[inline(always)]
    pub fn reads(self) -> bool {
        self != Direction::Output
    }

    #[inline(always)]
    pub fn writes(self) -> bool {
        self != Direction::Input
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffering {
    /// Output goes at once, and input is not read ahead.
    None,
    Line,
    Block(usize),
}

impl Buffering {
    pub const DEFAULT: Buffering = Buffering::Block(64 << 10);
}

/// Why an operation did not finish.
#[derive(Debug)]
pub enum Stall {
    /// Try again after filling the input buffer.
    Fill(Want),
    /// Try again after flushing the output buffer.
    Flush,
    Failed(Fault),
}

#[derive(Debug)]
pub enum Fault {
    Closed,
    System(io::Error),
    Decoding,
    Encoding(char),
    /// A position outside a string or bytevector.
    OutOfRange,
}

impl From<Fault> for Stall {
    fn from(fault: Fault) -> Self {
        Stall::Failed(fault)
    }
}

impl From<io::Error> for Stall {
    fn from(error: io::Error) -> Self {
        Stall::Failed(Fault::System(error))
    }
}

pub struct State {
    pub(crate) device: Device,
    pub(crate) input: Input,
    /// Written, and not yet given to the device.
    pub(crate) pending: Vec<u8>,
    /// Whether `pending` holds a line that `Buffering::Line` must not keep.
    pub(crate) has_line: bool,
    /// What went wrong while filling or flushing, for the operation that tries again.
    pub(crate) error: Option<io::Error>,
    pub(crate) codec: Codec,
    /// What the program called the codec, if it chose one.
    codec_name: Option<Box<str>>,
    pub(crate) marks: Marks,
    /// Whether reading and writing share a position, as in a file and unlike in a socket.
    pub is_random_access: bool,
    /// How much was read ahead from a custom device and then dropped, for the sake of a write.
    pub(crate) overshoot: u64,
    pub strategy: Strategy,
    pub buffering: Buffering,
    /// Whether the block doubles each time that it fills, up to the usual size.
    pub is_buffer_growing: bool,
    pub position: Position,
    /// Set once a directive such as `#!fold-case` has been read.
    pub read_options: Option<read::Options>,
}

impl State {
    pub fn new(device: Device, codec: Codec) -> State {
        State {
            marks: Marks::of_default(&codec),
            is_random_access: device.is_random_access(),
            device,
            input: Input::default(),
            pending: Vec::new(),
            has_line: false,
            error: None,
            codec,
            codec_name: None,
            overshoot: 0,
            strategy: Strategy::Substitute,
            buffering: Buffering::DEFAULT,
            is_buffer_growing: false,
            position: Position::default(),
            read_options: None,
        }
    }

    /// A stream over `text`, whose first character is no byte-order mark whatever it is.
    pub fn of_text(text: String) -> State {
        State {
            marks: Marks::default(),
            ..State::new(Device::Memory(io::Cursor::new(text.into())), Codec::Utf8)
        }
    }

    pub fn codec(&self) -> &Codec {
        &self.codec
    }

    pub fn codec_name(&self) -> &str {
        self.codec_name.as_deref().unwrap_or(self.codec.name())
    }

    /// Starts a new text in `codec`, which the program calls `name`.
    pub fn set_codec(&mut self, codec: Codec, name: &str) {
        self.codec_name = Some(name.to_ascii_uppercase().into());
        (self.marks, self.codec) = (Marks::of(&codec), codec);
    }

    /// Makes the next transfer to or from the device fail.
    pub fn fail_with(&mut self, error: io::Error) {
        self.error = Some(error);
    }

    pub fn device(&self) -> &Device {
        &self.device
    }

    pub fn descriptor(&self) -> Option<Arc<Descriptor>> {
        match &self.device {
            Device::File(descriptor) => Some(descriptor.clone()),
            _ => None,
        }
    }

    /// Goes on with another descriptor, which should be of the same open file.
    pub fn set_descriptor(&mut self, descriptor: Descriptor) {
        self.device = Device::File(Arc::new(descriptor));
    }

    #[inline(always)]
    pub fn is_closed(&self) -> bool {
        matches!(self.device, Device::Closed { .. })
    }

    /// Lets go of the device and the buffers, flushed or not. False if it was closed already.
    pub fn close(&mut self) -> bool {
        let was_open = !self.is_closed();
        (self.input, self.pending, self.overshoot) = Default::default();
        self.device = Device::Closed { contents: None };
        was_open
    }

    /// As [`close`](Self::close), but what was written to memory can still be taken.
    pub fn close_keeping_contents(&mut self) -> bool {
        let contents = self.take_contents();
        let was_open = self.close();
        self.device = Device::Closed { contents };
        was_open
    }

    /// How many bytes a device in memory holds.
    pub fn stored(&self) -> usize {
        if let Device::Memory(memory) = &self.device { memory.get_ref().len() } else { 0 }
    }

    /// How far the device's position is ahead of the program's.
    pub fn lead(&self) -> i64 {
        self.input.unread().len() as i64 + self.overshoot as i64 - self.pending.len() as i64
    }

    /// It is negative if more was put back than was read.
    pub fn tell(&mut self) -> Result<i64, Stall> {
        let at = match &mut self.device {
            Device::Memory(memory) => memory.position(),
            Device::File(descriptor) => descriptor.seek(SeekFrom::Current(0))?,
            Device::Closed { .. } => return Err(Fault::Closed.into()),
            Device::Custom | Device::Void => return Err(io::Error::from(Errno::SPIPE).into()),
        };
        Ok((at as i64).saturating_sub(self.lead()))
    }

    pub fn seek(&mut self, mut to: SeekFrom) -> Result<i64, Stall> {
        self.require_flushed()?;
        match &mut to {
            SeekFrom::Current(0) => return self.tell(),
            SeekFrom::Current(offset) => *offset = offset.saturating_sub(self.lead()),
            _ => {}
        }
        let at = match &mut self.device {
            Device::Memory(memory) => {
                let (before, length) = (memory.position(), memory.get_ref().len() as u64);
                let at = memory.seek(to).ok().filter(|&at| at <= length);
                memory.set_position(at.unwrap_or(before));
                at.ok_or(Fault::OutOfRange)?
            }
            Device::File(descriptor) => descriptor.seek(to)?,
            _ => return self.tell(),
        };
        self.note_moved(at);
        Ok(at as i64)
    }

    /// The device has been moved to the position `at`.
    pub fn note_moved(&mut self, at: u64) {
        self.discard_input();
        (self.marks.may_read, self.marks.may_write, self.overshoot) = (at == 0, at == 0, 0);
    }

    pub fn truncate(&mut self, length: u64) -> Result<(), Stall> {
        self.require_flushed()?;
        self.give_back_input();
        match &mut self.device {
            Device::File(descriptor) => {
                rustix::fs::ftruncate(descriptor, length).map_err(io::Error::from)?
            }
            Device::Memory(memory)
                if (memory.position()..=memory.get_ref().len() as u64).contains(&length) =>
            {
                memory.get_mut().truncate(length as usize)
            }
            _ => return Err(Fault::OutOfRange.into()),
        }
        Ok(())
    }
}

/// Moves `position` over one character, the way a terminal moves its cursor.
#[inline(always)]
pub(crate) fn step(position: &mut Position, c: char) {
    let column = position.column;
    position.column = match c {
        ' '.. => column.wrapping_add(1),
        '\n' => {
            position.line = position.line.saturating_add(1);
            0
        }
        '\r' => 0,
        '\t' => (column | 7).wrapping_add(1),
        '\x08' => column.saturating_sub(1),
        '\x07' => column,
        _ => column.wrapping_add(1),
    };
}

/// Moves `position` over text in UTF-8.
#[inline]
pub(crate) fn advance(position: &mut Position, mut text: &[u8]) {
    if text.len() > 16
        && let Some(last) = memchr::memrchr(b'\n', text)
    {
        let earlier = memchr::memchr_iter(b'\n', &text[..last]).count();
        position.line = position.line.saturating_add(earlier as u32);
        text = &text[last..];
    }
    for &byte in text.iter().filter(|&&byte| byte & 0xc0 != 0x80) {
        step(position, byte.into());
    }
}
