//! Character encodings, for ports and source files.
//!
//! The Unicode encodings, Latin-1 and ASCII are done here. The rest are left to the C library's
//! iconv, so that a name means just what it means to other programs on the system.

mod converter;
mod iconv;
mod marks;
mod names;

use std::borrow::Cow;
use std::ops::Range;

pub use converter::Converter;
pub use marks::{MARKS, Mark};

use crate::Endianness::{self, Big};

/// Where [`Codec::UserDefined`] puts byte 0, if it were not ASCII.
const USER_DEFINED_BASE: u32 = 0xf700;

/// An encoding. One that decodes must be told what becomes of the bytes that it has looked at.
pub enum Codec {
    Utf8,
    Latin1,
    Ascii,
    /// The web's way to read bytes as text: those above ASCII are private-use characters.
    UserDefined,
    /// Without an order, a byte-order mark gives it, and it is big-endian if there is none.
    Utf16(Option<Endianness>),
    Utf32(Option<Endianness>),
    System(Box<Converter>),
}

/// What to do about bytes that are no character, and characters that have no bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Error,
    /// Read U+FFFD; write `?`.
    Substitute,
    /// Write `\u03bb`, or `\x3bb;` if delimited. Reading is as for `Error`.
    Escape {
        is_delimited: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decoded {
    /// A character and its size.
    Char(char, usize),
    /// So many bytes that are no character.
    Invalid(usize),
    /// It takes more bytes to tell.
    Incomplete,
}

impl Decoded {
    fn scalar(code: u32, size: usize) -> Self {
        char::from_u32(code).map_or(Decoded::Invalid(size), |c| Decoded::Char(c, size))
    }
}

fn unit<const N: usize>(bytes: &[u8], order: Option<Endianness>) -> Option<u32> {
    let mut raw = *bytes.first_chunk::<N>()?;
    order.unwrap_or(Big).reorder(&mut raw);
    Some(raw.iter().rev().fold(0, |code, &byte| code << 8 | u32::from(byte)))
}

fn push_unit<const N: usize>(out: &mut Vec<u8>, mut little: [u8; N], order: Option<Endianness>) {
    order.unwrap_or(Big).reorder(&mut little);
    out.extend(little);
}

/// Decoding. `bytes` are always all that are not consumed yet.
impl Codec {
    /// Whether a byte below 128 that begins a character is that character.
    #[inline(always)]
    pub fn extends_ascii(&self) -> bool {
        self.is_ascii_transparent() || matches!(self, Codec::System(it) if it.extends_ascii())
    }

    /// Whether a byte below 128 is that character wherever it is, even after damage.
    #[inline(always)]
    pub fn is_ascii_transparent(&self) -> bool {
        matches!(self, Codec::Utf8 | Codec::Latin1 | Codec::Ascii | Codec::UserDefined)
    }

    /// The character at `offset`. If no more bytes will follow, as `is_last` says, a character that
    /// is cut short is invalid, and `Incomplete` means that the text has ended.
    #[inline(always)]
    pub fn decode(&self, bytes: &[u8], offset: usize, is_last: bool) -> Decoded {
        match bytes.get(offset) {
            None => Decoded::Incomplete,
            Some(&byte @ ..0x80) if self.extends_ascii() => Decoded::Char(byte.into(), 1),
            Some(_) => self.decode_slowly(bytes, offset, is_last),
        }
    }

    fn decode_slowly(&self, bytes: &[u8], offset: usize, is_last: bool) -> Decoded {
        match (self.decode_if_complete(bytes, offset), self) {
            (Some(decoded), _) => decoded,
            _ if !is_last => Decoded::Incomplete,
            (_, Codec::System(it)) if it.has_only_shifts(offset, bytes.len()) => {
                Decoded::Incomplete
            }
            _ => Decoded::Invalid(bytes.len() - offset),
        }
    }

    #[inline(always)]
    fn decode_if_complete(&self, bytes: &[u8], offset: usize) -> Option<Decoded> {
        let head = &bytes[offset..bytes.len().min(offset + 4)];
        Some(match *self {
            Codec::Latin1 => Decoded::Char(head[0].into(), 1),
            Codec::Ascii => Decoded::Invalid(1),
            Codec::UserDefined => Decoded::scalar(USER_DEFINED_BASE + u32::from(head[0]), 1),
            Codec::Utf8 => match head.utf8_chunks().next()?.valid().chars().next() {
                Some(c) => Decoded::Char(c, c.len_utf8()),
                None => Decoded::Invalid(str::from_utf8(head).err()?.error_len()?),
            },
            Codec::Utf32(order) => Decoded::scalar(unit::<4>(head, order)?, 4),
            Codec::Utf16(order) => match unit::<2>(head, order)? {
                high @ 0xd800..0xdc00 => match unit::<2>(&head[2..], order)? {
                    low @ 0xdc00..0xe000 => {
                        Decoded::scalar(0x10000 + ((high & 0x3ff) << 10 | low & 0x3ff), 4)
                    }
                    _ => Decoded::Invalid(4),
                },
                code => Decoded::scalar(code, 2),
            },
            Codec::System(ref converter) => return converter.decode(bytes, offset),
        })
    }

    /// The text in `range`, with U+FFFD for what is invalid, and the offset of the first of that.
    #[inline]
    pub fn text<'a>(&self, bytes: &'a [u8], range: Range<usize>) -> (Cow<'a, str>, Option<usize>) {
        let part = &bytes[range.clone()];
        if (matches!(self, Codec::Utf8) || self.extends_ascii() && part.is_ascii())
            && let Ok(text) = str::from_utf8(part)
        {
            return (text.into(), None);
        }
        let (text, damage) = self.text_slowly(&bytes[..range.end], range.start);
        (text.into(), damage)
    }

    fn text_slowly(&self, bytes: &[u8], mut offset: usize) -> (String, Option<usize>) {
        let (mut text, mut damage) = (String::with_capacity(bytes.len() - offset), None);
        loop {
            let (c, size) = match self.decode(bytes, offset, true) {
                Decoded::Char(c, size) => (c, size),
                Decoded::Invalid(size) => {
                    damage.get_or_insert(offset);
                    (char::REPLACEMENT_CHARACTER, size)
                }
                Decoded::Incomplete => return (text, damage),
            };
            text.push(c);
            offset += size;
        }
    }

    /// The first `count` bytes are gone, and offsets count from the next.
    #[inline(always)]
    pub fn note_consumed(&self, count: usize) {
        if let Codec::System(converter) = self {
            converter.note_consumed(count);
        }
    }

    /// `bytes` were put in front of the others.
    pub fn note_unread(&self, bytes: &[u8]) {
        if let Codec::System(converter) = self {
            converter.note_unread(bytes);
        }
    }

    /// The next bytes do not follow from the earlier ones.
    pub fn reset(&self) {
        if let Codec::System(converter) = self {
            converter.reset();
        }
    }
}

/// Encoding.
impl Codec {
    /// Whether it has every character.
    pub fn is_unicode(&self) -> bool {
        matches!(self, Codec::Utf8 | Codec::Utf16(_) | Codec::Utf32(_))
    }

    pub fn has(&self, c: char) -> bool {
        self.encode_exactly(&mut Vec::new(), c)
    }

    /// Appends `c`. `None` if it has no bytes and `strategy` has no remedy.
    #[inline]
    pub fn encode(&self, out: &mut Vec<u8>, c: char, strategy: Strategy) -> Option<()> {
        if self.encode_exactly(out, c) { Some(()) } else { self.encode_stand_in(out, c, strategy) }
    }

    #[inline]
    fn encode_exactly(&self, out: &mut Vec<u8>, c: char) -> bool {
        let code = u32::from(c);
        match *self {
            Codec::Utf8 => out.extend(c.encode_utf8(&mut [0; 4]).bytes()),
            Codec::Utf32(order) => push_unit(out, code.to_le_bytes(), order),
            Codec::Utf16(order) => {
                let push = |unit: &u16| push_unit(out, unit.to_le_bytes(), order);
                c.encode_utf16(&mut [0; 2]).iter().for_each(push);
            }
            Codec::System(ref converter) => return converter.encode(out, &[c]),
            Codec::Latin1 if code < 0x100 => out.push(code as u8),
            Codec::UserDefined if code & !0x7f == USER_DEFINED_BASE + 0x80 => out.push(code as u8),
            _ if c.is_ascii() => out.push(code as u8),
            _ => return false,
        }
        true
    }

    #[cold]
    fn encode_stand_in(&self, out: &mut Vec<u8>, c: char, strategy: Strategy) -> Option<()> {
        let code = u32::from(c);
        let stand_in = match strategy {
            Strategy::Error => return None,
            Strategy::Substitute => "?".into(),
            Strategy::Escape { is_delimited: true } => format!("\\x{code:x};"),
            Strategy::Escape { .. } if code < 0x100 => format!("\\x{code:02x}"),
            Strategy::Escape { .. } if code < 0x10000 => format!("\\u{code:04x}"),
            Strategy::Escape { .. } => format!("\\U{code:06x}"),
        };
        match self {
            Codec::System(it) => it.encode(out, &Vec::from_iter(stand_in.chars())).then_some(()),
            _ => stand_in.chars().all(|c| self.encode_exactly(out, c)).then_some(()),
        }
    }
}
