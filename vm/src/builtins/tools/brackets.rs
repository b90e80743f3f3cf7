//! Where the brackets are in text that is still being typed, which the reader would only refuse.

use sleight_datum::Str;
use sleight_engine::builtins;

/// Offsets are in bytes.
#[derive(Default)]
pub struct Brackets {
    /// Each opening bracket that has been closed, and the one that closed it.
    pub pairs: Vec<[usize; 2]>,
    pub unclosed: Vec<usize>,
    /// Whether the text ends inside a string or a block comment.
    pub is_in_literal: bool,
}

/// The length of the rest of a string, as far as and with its closing quote.
fn string_length(rest: &[u8]) -> Option<usize> {
    let mut at = 0;
    while *rest.get(at)? != b'"' {
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

/// The length of the rest of a block comment, in which others may nest.
fn comment_length(rest: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 1usize);
    while depth > 0 {
        (at, depth) = match rest.get(at..at + 2)? {
            b"#|" => (at + 2, depth + 1),
            b"|#" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

impl Brackets {
    pub fn of(text: &str) -> Brackets {
        let (bytes, mut at, mut found) = (text.as_bytes(), 0, Brackets::default());
        while at < bytes.len() {
            let length = match &bytes[at..] {
                [b'"', rest @ ..] => string_length(rest).map(|length| 1 + length),
                [b'#', b'|', rest @ ..] => comment_length(rest).map(|length| 2 + length),
                [b'#', b'{', rest @ ..] => {
                    rest.windows(2).position(|it| it == b"}#").map(|n| n + 4)
                }
                [b'#', b'\\', _, ..] => Some(3),
                [b'#', b';', ..] => Some(2),
                line @ [b';', ..] => Some(line.iter().take_while(|&&byte| byte != b'\n').count()),
                [b'(' | b'[', ..] => {
                    found.unclosed.push(at);
                    Some(1)
                }
                [b')' | b']', ..] => {
                    found.pairs.extend(found.unclosed.pop().map(|opening| [opening, at]));
                    Some(1)
                }
                _ => Some(1),
            };
            let Some(length) = length else { return Brackets { is_in_literal: true, ..found } };
            at += length;
        }
        found
    }

    pub fn is_complete(&self) -> bool {
        self.unclosed.is_empty() && !self.is_in_literal
    }
}

builtins!(
    /// Whether `text` leaves no list, string or comment open.
    #[builtin(name("$complete-input?"), needs(Nothing))]
    fn is_complete_input(text: Str<'gc>) -> bool {
        Brackets::of(&text.to_text()).is_complete()
    }
);
