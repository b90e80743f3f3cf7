//! Character encodings.

use std::borrow::Cow;

use encoding_rs::Encoding;
use sleight_datum::Endianness::{self, Big, Little};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Utf8,
    Latin1,
    Ascii,
    /// Without an order, a byte-order mark gives it, and it is big-endian if there is none.
    Utf16(Option<Endianness>),
    Utf32(Option<Endianness>),
    /// A code page or an East Asian encoding that needs no state between characters.
    Legacy(&'static Encoding),
}

/// What to do about bytes that are no character, and characters that have no bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    Error,
    /// Read U+FFFD; write `?`.
    Substitute,
    /// Write `\u03bb`. Reading is as for `Error`.
    Escape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decoded {
    /// A character and its size.
    Char(char, usize),
    /// So many bytes that begin no character.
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

impl Codec {
    pub fn named(name: &str) -> Option<Codec> {
        let letters = name.bytes().filter(u8::is_ascii_alphanumeric);
        Some(match &*letters.map(|byte| byte.to_ascii_lowercase()).collect::<Vec<_>>() {
            b"utf8" => Codec::Utf8,
            b"iso88591" | b"latin1" | b"l1" => Codec::Latin1,
            b"ascii" | b"usascii" | b"ansix341968" => Codec::Ascii,
            b"utf16" => Codec::Utf16(None),
            b"utf16le" => Codec::Utf16(Some(Little)),
            b"utf16be" => Codec::Utf16(Some(Big)),
            b"utf32" => Codec::Utf32(None),
            b"utf32le" => Codec::Utf32(Some(Little)),
            b"utf32be" => Codec::Utf32(Some(Big)),
            _ => Codec::Legacy(
                Encoding::for_label_no_replacement(name.as_bytes())
                    .filter(|encoding| encoding.is_ascii_compatible())?,
            ),
        })
    }

    pub fn name(self) -> String {
        let order = |order| match order {
            None => "",
            Some(Little) => "LE",
            Some(Big) => "BE",
        };
        match self {
            Codec::Utf8 => "UTF-8".into(),
            Codec::Latin1 => "ISO-8859-1".into(),
            Codec::Ascii => "US-ASCII".into(),
            Codec::Utf16(bytes) => format!("UTF-16{}", order(bytes)),
            Codec::Utf32(bytes) => format!("UTF-32{}", order(bytes)),
            Codec::Legacy(encoding) => encoding.name().to_ascii_uppercase(),
        }
    }

    /// Whether a byte below 128 that begins a character is that character. In these, a newline's
    /// byte is also never part of another character.
    #[inline(always)]
    pub(crate) fn extends_ascii(self) -> bool {
        !matches!(self, Codec::Utf16(_) | Codec::Utf32(_))
    }

    /// The first character of `bytes`.
    #[inline(always)]
    pub(crate) fn decode(self, bytes: &[u8]) -> Decoded {
        match bytes.first() {
            None => Decoded::Incomplete,
            Some(&byte @ ..0x80) if self.extends_ascii() => Decoded::Char(byte.into(), 1),
            Some(_) => self.decode_slowly(bytes).unwrap_or(Decoded::Incomplete),
        }
    }

    fn decode_slowly(self, bytes: &[u8]) -> Option<Decoded> {
        let head = &bytes[..bytes.len().min(4)];
        Some(match self {
            Codec::Latin1 => Decoded::Char(head[0].into(), 1),
            Codec::Ascii => Decoded::Invalid(1),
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
                    _ => Decoded::Invalid(2),
                },
                code => Decoded::scalar(code, 2),
            },
            Codec::Legacy(encoding) => {
                let attempt = |size| {
                    let text =
                        encoding.decode_without_bom_handling_and_without_replacement(&head[..size]);
                    Some(Decoded::Char(text?.chars().next()?, size))
                };
                let is_hopeless = head.len() == 4 || encoding.is_single_byte();
                (1..=head.len()).find_map(attempt).or(is_hopeless.then_some(Decoded::Invalid(1)))?
            }
        })
    }

    /// All of `bytes`, and whether any had to be replaced by U+FFFD.
    #[inline]
    pub(crate) fn decode_all(self, mut bytes: &[u8]) -> (Cow<'_, str>, bool) {
        if (self == Codec::Utf8 || self.extends_ascii() && bytes.is_ascii())
            && let Ok(text) = str::from_utf8(bytes)
        {
            return (text.into(), false);
        }
        let (mut text, mut is_damaged) = (String::with_capacity(bytes.len()), false);
        while !bytes.is_empty() {
            let decoded = self.decode(bytes);
            let (c, size) = match decoded {
                Decoded::Char(c, size) => (c, size),
                Decoded::Invalid(size) => (char::REPLACEMENT_CHARACTER, size),
                Decoded::Incomplete => (char::REPLACEMENT_CHARACTER, bytes.len()),
            };
            is_damaged |= !matches!(decoded, Decoded::Char(..));
            text.push(c);
            bytes = &bytes[size..];
        }
        (text.into(), is_damaged)
    }

    /// Appends `c`. `None` if it has no bytes and `strategy` has no remedy.
    pub(crate) fn encode(self, out: &mut Vec<u8>, c: char, strategy: Strategy) -> Option<()> {
        let code = u32::from(c);
        match self {
            Codec::Utf8 => out.extend(c.encode_utf8(&mut [0; 4]).bytes()),
            Codec::Utf32(order) => push_unit(out, code.to_le_bytes(), order),
            Codec::Utf16(order) => {
                let push = |unit: &u16| push_unit(out, unit.to_le_bytes(), order);
                c.encode_utf16(&mut [0; 2]).iter().for_each(push);
            }
            _ if c.is_ascii() || self == Codec::Latin1 && code < 256 => out.push(code as u8),
            Codec::Legacy(encoding)
                if let (bytes, _, false) = encoding.encode(c.encode_utf8(&mut [0; 4])) =>
            {
                out.extend_from_slice(&bytes)
            }
            _ => match strategy {
                Strategy::Error => return None,
                Strategy::Substitute => out.push(b'?'),
                Strategy::Escape if code < 0x100 => out.extend(format!("\\x{code:02x}").bytes()),
                Strategy::Escape if code < 0x10000 => out.extend(format!("\\u{code:04x}").bytes()),
                Strategy::Escape => out.extend(format!("\\U{code:06x}").bytes()),
            },
        }
        Some(())
    }

    /// The byte-order marks that may begin a stream in this encoding, and what each means.
    /// An encoding that nobody chose gives way to any mark.
    pub(crate) fn marks(self, is_chosen: bool) -> &'static [(&'static [u8], Codec)] {
        const MARKS: &[(&[u8], Codec)] = &[
            (b"\xff\xfe\0\0", Codec::Utf32(Some(Little))),
            (b"\0\0\xfe\xff", Codec::Utf32(Some(Big))),
            (b"\xff\xfe", Codec::Utf16(Some(Little))),
            (b"\xfe\xff", Codec::Utf16(Some(Big))),
            (b"\xef\xbb\xbf", Codec::Utf8),
        ];
        match self {
            Codec::Utf8 if !is_chosen => &MARKS[2..],
            Codec::Utf8 => &MARKS[4..],
            Codec::Utf16(None) => &MARKS[2..4],
            Codec::Utf32(None) => &MARKS[..2],
            _ => &[],
        }
    }
}
