//! From the bytes of a source file to its text.

use std::fmt;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Position;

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
/// A byte-order mark decides the encoding, then a `coding:` comment; otherwise it is UTF-8.
pub fn decode_source(bytes: &[u8]) -> Result<String, DecodeError> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => decode_utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => decode_utf32(rest, u32::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => decode(rest, UTF_8, SAVE_AS_UTF_8),
        [0xff, 0xfe, rest @ ..] => decode(rest, UTF_16LE, SAVE_AS_UTF_8),
        [0xfe, 0xff, rest @ ..] => decode(rest, UTF_16BE, SAVE_AS_UTF_8),
        // A program begins with an ASCII character, and never with a NUL.
        [1..0x80, 0, ..] => decode(bytes, UTF_16LE, SAVE_AS_UTF_8),
        [0, 1..0x80, ..] => decode(bytes, UTF_16BE, SAVE_AS_UTF_8),
        _ => decode_as_declared(bytes),
    }?;
    Ok(match (text.contains('\r'), text.contains('\n')) {
        (false, _) => text,
        (true, true) => text.replace("\r\r\n", "\n").replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
    })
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
        let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"-_.".contains(byte);
        let name = str::from_utf8(&rest[..rest.iter().take_while(is_in_name).count()]).ok()?;
        (is_in_comment && !name.is_empty()).then_some((name, bytes.len() - rest.len()))
    })
}

fn decode_as_declared(bytes: &[u8]) -> Result<String, DecodeError> {
    let Some((name, offset)) = declared_encoding(bytes) else {
        return decode(bytes, UTF_8, DECLARE);
    };
    // Emacs adds the style of line ends to the name, and writes "latin-1".
    let label = name.to_ascii_lowercase().replace("latin-", "latin");
    let label = ["-unix", "-dos", "-mac"].iter().fold(&*label, |l, end| l.trim_end_matches(end));
    if matches!(label, "iso-8859-1" | "iso8859-1" | "latin1" | "iso-latin1") {
        return Ok(bytes.iter().copied().map(char::from).collect());
    }
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // The comment was legible, so the file is not in UTF-16 whatever it says.
        Some(encoding) => decode(bytes, encoding.output_encoding(), DECLARE),
        // Every encoding in which the comment is legible agrees on ASCII.
        None if bytes.is_ascii() => decode(bytes, UTF_8, DECLARE),
        None => {
            let cause = format!("unknown encoding \"{name}\"");
            Err(DecodeError::after(&String::from_utf8_lossy(&bytes[..offset]), cause, DECLARE))
        }
    }
}

fn decode(
    bytes: &[u8],
    encoding: &'static Encoding,
    remedy: &'static str,
) -> Result<String, DecodeError> {
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text.into_owned());
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(bytes.len() * 3 + 16);
    let offset = match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
        (DecoderResult::Malformed(bad, after), read) => read - usize::from(bad + after),
        (_, read) => read,
    };
    let byte = bytes.get(offset).copied().unwrap_or_default();
    let cause = format!("the byte 0x{byte:02X} is not valid {} here", encoding.name());
    Err(DecodeError::after(&text, cause, remedy))
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let mut text = String::new();
    for chunk in bytes.chunks(4) {
        let c = chunk.try_into().ok().map(unit).and_then(char::from_u32);
        let invalid =
            || DecodeError::after(&text, "this is not valid UTF-32".into(), SAVE_AS_UTF_8);
        text.push(c.ok_or_else(invalid)?);
    }
    Ok(text)
}
