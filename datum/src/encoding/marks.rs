//! Byte-order marks: U+FEFF at the start of a text, whose bytes show how the rest is encoded.

use super::Codec;
use crate::Endianness::{Big, Little};

pub type Mark = &'static [u8];

/// The first begins as the third does, so they are tried in this order.
pub const MARKS: &[Mark] =
    &[b"\xff\xfe\0\0", b"\0\0\xfe\xff", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"];

impl Codec {
    /// The encoding that one of the [`MARKS`] announces.
    pub fn marked_by(mark: Mark) -> Codec {
        let order = Some(if mark[0] == 0xff { Little } else { Big });
        match mark.len() {
            2 => Codec::Utf16(order),
            4 => Codec::Utf32(order),
            _ => Codec::Utf8,
        }
    }

    /// The marks that may begin a text in this encoding. If its name gives the order, U+FEFF is a
    /// character like any other.
    pub fn marks(&self) -> &'static [Mark] {
        match self {
            Codec::Utf32(None) => &MARKS[..2],
            Codec::Utf16(None) => &MARKS[2..4],
            Codec::Utf8 => &MARKS[4..],
            _ => &[],
        }
    }
}
