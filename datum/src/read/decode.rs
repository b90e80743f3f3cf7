//! From the bytes of a source file to its text.

use std::fmt;

use super::comments::comments;
use crate::Endianness::{Big, Little};
use crate::Position;
use crate::encoding::{Codec, Decoded, MARKS};

/// A `coding:` comment counts if it is within this many bytes of the start.
const DECLARATION_WINDOW: usize = 500;

const SAVE_AS_UTF_8: &str = "save the file as UTF-8";
const DECLARE: &str = "save the file as UTF-8, or name its encoding near the top in a comment \
                       such as \";; coding: iso-8859-1\"";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    pub position: Position,
    pub cause: String,
    pub remedy: &'static str,
}

/// The cause and the remedy. The caller knows the file, so it gives the position.
impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause, self.remedy)
    }
}

impl std::error::Error for DecodeError {}

impl DecodeError {
    fn after(text: &str, cause: String, remedy: &'static str) -> Self {
        let line = text.matches('\n').count() as u32;
        let column = text.chars().rev().take_while(|&c| c != '\n').count() as u32;
        DecodeError { position: Position { line, column }, cause, remedy }
    }
}

/// The text of a source file, with every line ending in a plain newline.
///
/// A byte-order mark decides the encoding, then a `coding:` comment; otherwise it is UTF-8. Bytes
/// that do not fit are an error, except in a comment, where they cannot change the program.
pub fn decode_source(bytes: &[u8]) -> Result<String, DecodeError> {
    match (MARKS.iter().find(|mark| bytes.starts_with(mark)), bytes) {
        (Some(mark), _) => decode(&bytes[mark.len()..], &Codec::marked_by(mark), SAVE_AS_UTF_8),
        // A program begins with an ASCII character, and never with a NUL.
        (_, [1..0x80, 0, ..]) => decode(bytes, &Codec::Utf16(Some(Little)), SAVE_AS_UTF_8),
        (_, [0, 1..0x80, ..]) => decode(bytes, &Codec::Utf16(Some(Big)), SAVE_AS_UTF_8),
        _ => decode(bytes, &declared_codec(bytes)?, DECLARE),
    }
}

/// The name after `coding:` in a comment near the start of a file, and its offset.
pub fn declared_encoding(bytes: &[u8]) -> Option<(&str, usize)> {
    let head = &bytes[..bytes.len().min(DECLARATION_WINDOW)];
    let has = |text: &[u8], mark: &[u8; 2]| text.array_windows().any(|pair| pair == mark);
    (0..head.len()).find_map(|at| {
        let [b':' | b'=', rest @ ..] = bytes[at..].strip_prefix(b"coding")? else { return None };
        let before = &head[..at];
        let line = before.rsplit(|&byte| byte == b'\n').next()?;
        let is_in_comment = line.contains(&b';')
            || has(before, b"#!") && !has(before, b"!#")
            || has(before, b"#|") && !has(before, b"|#");
        let rest = &rest[rest.iter().take_while(|byte| b" \t".contains(byte)).count()..];
        let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.:/,+=()".contains(byte);
        let name = str::from_utf8(&rest[..rest.iter().take_while(is_in_name).count()]).ok()?;
        (is_in_comment && !name.is_empty()).then_some((name, bytes.len() - rest.len()))
    })
}

fn declared_codec(bytes: &[u8]) -> Result<Codec, DecodeError> {
    let Some((name, offset)) = declared_encoding(bytes) else { return Ok(Codec::Utf8) };
    // Emacs adds the style of line ends to the name, and writes "latin-2" or "iso-latin-2".
    let label = name.to_ascii_lowercase().replace("iso-latin", "latin").replace("latin-", "latin");
    let label = label.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
    let label = ["-unix", "-dos", "-mac"].iter().fold(label, |l, end| l.trim_end_matches(end));
    match Codec::named(label) {
        Some(codec) if codec.text(b"coding", 0..6).0 == "coding" => {
            codec.reset();
            Ok(codec)
        }
        // The comment was legible, so the file is not in UTF-16 whatever it says.
        Some(_) => Ok(Codec::Utf8),
        // Every encoding in which the comment is legible agrees on ASCII.
        None if bytes.is_ascii() => Ok(Codec::Utf8),
        None => {
            let cause = format!("unknown encoding \"{name}\"");
            Err(DecodeError::after(&String::from_utf8_lossy(&bytes[..offset]), cause, DECLARE))
        }
    }
}

fn decode(bytes: &[u8], codec: &Codec, remedy: &'static str) -> Result<String, DecodeError> {
    if let Codec::Utf8 = codec
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(with_plain_newlines(text.into()));
    }
    let (text, strays) = decode_leniently(bytes, codec);
    let text = with_plain_newlines(text);
    let comments = if strays.is_empty() { Vec::new() } else { comments(&text) };
    let is_in_comment = |at: usize| {
        let next = comments.partition_point(|comment| comment.end <= at);
        comments.get(next).is_some_and(|comment| comment.contains(&at))
    };
    for ((at, _), stray) in text.match_indices(char::REPLACEMENT_CHARACTER).zip(strays) {
        if let Some(byte) = stray.filter(|_| !is_in_comment(at)) {
            let name = codec.name().to_ascii_uppercase();
            let cause = format!("the byte 0x{byte:02X} is not valid {name} here");
            return Err(DecodeError::after(&text[..at], cause, remedy));
        }
    }
    Ok(text)
}

/// The text, and for each U+FFFD in it the stray byte that it stands for, if it stands for one.
fn decode_leniently(bytes: &[u8], codec: &Codec) -> (String, Vec<Option<u8>>) {
    // Damage is passed one unit at a time, or it could take the end of its comment with it.
    let unit = match codec {
        Codec::Utf16(_) => 2,
        Codec::Utf32(_) => 4,
        _ => 1,
    };
    let (mut text, mut strays, mut at) = (String::with_capacity(bytes.len()), Vec::new(), 0);
    loop {
        let (c, size, stray) = match codec.decode(bytes, at, true) {
            // Shift_JIS has these in place of two characters that programs cannot do without.
            Decoded::Char('¥' | '‾', 1) if b"\\~".contains(&bytes[at]) => {
                (bytes[at].into(), 1, None)
            }
            Decoded::Char(c, size) => (c, size, None),
            Decoded::Invalid(_) => (char::REPLACEMENT_CHARACTER, unit, Some(bytes[at])),
            Decoded::Incomplete => return (text, strays),
        };
        strays.extend((c == char::REPLACEMENT_CHARACTER).then_some(stray));
        text.push(c);
        at += size;
    }
}

fn with_plain_newlines(text: String) -> String {
    match (text.contains('\r'), text.contains('\n')) {
        (false, _) => text,
        (true, true) => text.replace("\r\r\n", "\n").replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
    }
}
