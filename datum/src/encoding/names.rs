//! The names of encodings.

use super::{Codec, Converter};
use crate::Endianness::{Big, Little};

/// Labels from web pages and mail that iconv does not know, under its name for what they mean.
/// They are spelled without case or punctuation.
#[rustfmt::skip]
const ALIASES: &[(&str, &[&str])] = &[
    ("BIG5", &["csbig5", "xxbig5"]),
    ("CP874", &["dos874"]),
    ("CP949", &["windows949", "ksc56011987", "ksc56011989", "csksc56011987"]),
    ("EUC-JP", &["xeucjp"]),
    ("EUC-KR", &["korean", "ksc5601", "isoir149"]),
    ("GB2312", &["chinese", "gb2312", "gb231280", "isoir58", "csiso58gb231280"]),
    ("GBK", &["xgbk"]),
    ("ISO-8859-6", &["iso88596e", "iso88596i", "csiso88596e", "csiso88596i"]),
    ("ISO-8859-7", &["suneugreek"]),
    ("ISO-8859-8", &["iso88598e", "iso88598i", "csiso88598e", "csiso88598i", "visual", "logical"]),
    ("ISO-8859-15", &["l9", "csisolatin9"]),
    ("KOI8-R", &["koi", "koi8r"]),
    ("MACINTOSH", &["xmacroman"]),
    ("MAC-CYRILLIC", &["xmaccyrillic", "xmacukrainian"]),
    ("SHIFT_JIS", &["xsjis"]),
];

impl Codec {
    /// The encoding that iconv knows as `name`, or that is commonly called so.
    pub fn named(name: &str) -> Option<Codec> {
        let mut letters = name.to_ascii_lowercase();
        letters.retain(|c| c.is_ascii_alphanumeric());
        Some(match &*letters {
            "utf8" | "unicode11utf8" | "unicode20utf8" | "xunicode20utf8" => Codec::Utf8,
            "iso88591" | "latin1" | "l1" => Codec::Latin1,
            "ascii" | "usascii" | "ansix341968" => Codec::Ascii,
            "utf16" | "unicode" | "csunicode" => Codec::Utf16(None),
            "utf16le" => Codec::Utf16(Some(Little)),
            "utf16be" => Codec::Utf16(Some(Big)),
            "utf32" => Codec::Utf32(None),
            "utf32le" => Codec::Utf32(Some(Little)),
            "utf32be" => Codec::Utf32(Some(Big)),
            "xuserdefined" => Codec::UserDefined,
            // To iconv this is the encoding of the host's locale.
            "" => return None,
            _ => {
                let aliased = || Converter::open(alias(&letters)?);
                Codec::System(Box::new(Converter::open(name).or_else(aliased)?))
            }
        })
    }

    pub fn name(&self) -> &str {
        match self {
            Codec::Utf8 => "UTF-8",
            Codec::Latin1 => "ISO-8859-1",
            Codec::Ascii => "US-ASCII",
            Codec::UserDefined => "X-USER-DEFINED",
            Codec::Utf16(None) => "UTF-16",
            Codec::Utf16(Some(Little)) => "UTF-16LE",
            Codec::Utf16(Some(Big)) => "UTF-16BE",
            Codec::Utf32(None) => "UTF-32",
            Codec::Utf32(Some(Little)) => "UTF-32LE",
            Codec::Utf32(Some(Big)) => "UTF-32BE",
            Codec::System(converter) => converter.name(),
        }
    }
}

fn alias(letters: &str) -> Option<&str> {
    let listed = ALIASES.iter().find(|(_, labels)| labels.contains(&letters));
    let code_page = letters.strip_prefix('x').filter(|rest| rest.starts_with("cp"));
    listed.map(|&(name, _)| name).or(code_page)
}
