//! When a stream reads and writes a byte-order mark.
//!
//! A text starts when the stream is opened, is given an encoding, or is moved to its beginning. In
//! a file, reading and writing share one text, so whichever comes first deals with the mark. The
//! two directions of a socket are two texts, in one byte order.

use sleight_datum::encoding::{MARKS, Mark};

use crate::{Codec, Stall, State, Want};

#[derive(Default)]
pub(crate) struct Marks {
    /// Those that may begin the text. Once the byte order is settled there is just one.
    allowed: &'static [Mark],
    pub may_read: bool,
    pub may_write: bool,
}

impl Marks {
    pub fn of(codec: &Codec) -> Marks {
        Marks { allowed: codec.marks(), may_read: true, may_write: true }
    }

    /// For a codec that nobody chose. UTF-8 then gives way to a mark of UTF-16.
    pub fn of_default(codec: &Codec) -> Marks {
        let allowed = if let Codec::Utf8 = codec { &MARKS[2..] } else { codec.marks() };
        Marks { allowed, ..Marks::of(codec) }
    }

    /// The size of the mark that `bytes`, which the stream wrote, begin with.
    pub fn size_in(&self, bytes: &[u8]) -> usize {
        self.allowed.iter().find(|mark| bytes.starts_with(mark)).map_or(0, |mark| mark.len())
    }
}

impl State {
    /// Skips a byte-order mark, and obeys it.
    #[inline(always)]
    pub(crate) fn begin_text(&mut self) -> Result<(), Stall> {
        if self.marks.may_read { self.read_mark() } else { Ok(()) }
    }

    #[cold]
    fn read_mark(&mut self) -> Result<(), Stall> {
        for mark in self.marks.allowed {
            // Wait for one byte at a time: a terminal may have no more to give.
            let mut known = 0;
            while known < mark.len() && self.input.unread().starts_with(&mark[..known]) {
                known += 1;
                self.require(Want::Bytes(known))?;
            }
            if self.input.unread().starts_with(mark) {
                self.codec = Codec::marked_by(mark);
                self.marks.allowed = std::slice::from_ref(mark);
                self.consume(mark.len());
                break;
            }
        }
        self.settle_order();
        self.marks.may_read = false;
        self.marks.may_write &= !self.is_random_access;
        Ok(())
    }

    /// Begins a text in UTF-16 or UTF-32 with its mark. One in UTF-8 needs none.
    #[cold]
    pub(crate) fn write_mark(&mut self) {
        self.settle_order();
        if let (Codec::Utf16(_) | Codec::Utf32(_), [mark]) = (&self.codec, self.marks.allowed) {
            self.pending.extend_from_slice(mark);
        }
        self.marks.may_write = false;
        self.marks.may_read &= !self.is_random_access;
    }

    /// A text that no mark has given an order is big-endian.
    fn settle_order(&mut self) {
        if let (Codec::Utf16(None) | Codec::Utf32(None), [_, big]) =
            (&self.codec, self.marks.allowed)
        {
            self.codec = Codec::marked_by(big);
            self.marks.allowed = std::slice::from_ref(big);
        }
    }
}
