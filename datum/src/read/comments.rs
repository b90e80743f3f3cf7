//! Finding the comments of a source text without reading it.
//!
//! This knows just enough of the tokens to tell a `;` or a `#|` that begins a comment from one in
//! a string, a character or a quoted name.

use std::ops::Range;

use super::Options;
use super::scanner::{header_is_closed, is_blank, is_in_directive};

/// What a piece of text does to the nesting of data.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    Comment,
    /// `#;`
    DatumComment,
    Open,
    Close,
    Atom,
    /// A blank, a directive, or a prefix such as `'` or `#vu8`.
    Other,
}

/// The parts of `text` that are commented out, in order.
pub(super) fn comments(text: &str) -> Vec<Range<usize>> {
    let (mut comments, mut at, mut depth) = (Vec::new(), 0, 0usize);
    // The depth of each `#;` whose datum has not ended.
    let mut waiting = Vec::new();
    while at < text.len() {
        let (piece, size) = first_piece(&text[at..], at == 0);
        if piece == Piece::Comment || !waiting.is_empty() {
            comments.push(at..at + size);
        }
        match piece {
            Piece::DatumComment => waiting.push(depth),
            Piece::Open => depth += 1,
            Piece::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
        if matches!(piece, Piece::Atom | Piece::Close) {
            waiting.pop_if(|start| *start >= depth);
        }
        at += size;
    }
    comments
}

/// The piece that `text` begins with, and its size.
fn first_piece(text: &str, is_start: bool) -> (Piece, usize) {
    match text.as_bytes() {
        [b';', ..] => (Piece::Comment, size_through(text, 1, "\n")),
        [b'#', b'|', ..] => (Piece::Comment, size_of_nested_comment(text)),
        [b'#', b'!', ..] => directive(text, is_start),
        [b'#', b';', ..] => (Piece::DatumComment, 2),
        [b'"', ..] => (Piece::Atom, size_of_quoted(text, 1, "\"")),
        [b'#', b'{', ..] => (Piece::Atom, size_of_quoted(text, 2, "}#")),
        [b'#', b'\\', ..] => (Piece::Atom, size_of_word(text, text.ceil_char_boundary(3))),
        [b'(' | b'[', ..] => (Piece::Open, 1),
        [b')' | b']', ..] => (Piece::Close, 1),
        [b',', b'@', ..] => (Piece::Other, 2),
        [b'\'' | b'`' | b',', ..] | [b'#', b'\'' | b'`' | b',', ..] => (Piece::Other, 1),
        _ if text.starts_with(is_blank) => (Piece::Other, 1),
        _ => {
            let (word, rest) = text.split_at(size_of_word(text, 0));
            let is_boolean = matches!(word, "#t" | "#f" | "#true" | "#false");
            let is_prefix = word.starts_with('#') && !is_boolean && rest.starts_with('(');
            (if is_prefix { Piece::Other } else { Piece::Atom }, word.len())
        }
    }
}

fn directive(text: &str, is_start: bool) -> (Piece, usize) {
    let rest = text[2..].trim_start_matches(is_in_directive);
    let name = &text[2..text.len() - rest.len()];
    if Options::default().after_directive(name).is_some() {
        return (Piece::Other, 2 + name.len());
    }
    let is_header = is_start && name.is_empty() && rest.starts_with(['/', ' ']);
    let closer = if is_header && !header_is_closed(rest.lines()) { "\n" } else { "!#" };
    (Piece::Comment, size_through(text, 2, closer))
}

fn size_through(text: &str, from: usize, closer: &str) -> usize {
    text[from..].find(closer).map_or(text.len(), |at| from + at + closer.len())
}

fn size_of_word(text: &str, from: usize) -> usize {
    let is_delimiter = |c| is_blank(c) || "()[];\"".contains(c);
    text[from..].find(is_delimiter).map_or(text.len(), |at| from + at)
}

fn size_of_quoted(text: &str, mut at: usize, closer: &str) -> usize {
    let bytes = text.as_bytes();
    while at < bytes.len() && !bytes[at..].starts_with(closer.as_bytes()) {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    bytes.len().min(at + closer.len())
}

fn size_of_nested_comment(text: &str) -> usize {
    let (mut at, mut depth) = (2, 1usize);
    while at < text.len() && depth > 0 {
        (at, depth) = match text.as_bytes()[at..] {
            [b'#', b'|', ..] => (at + 2, depth + 1),
            [b'|', b'#', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    at
}
