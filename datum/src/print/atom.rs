//! The written form of characters, strings and symbols.

use std::fmt::Write;

use unicode_general_category::{GeneralCategory as Category, get_general_category};
use unicode_normalization::char::canonical_combining_class;

use super::{Options, Repertoire};
use crate::read::{CHARACTER_NAMES, KeywordStyle};
use crate::{CharSet, Chars, Gc, number};

/// Letters, marks, numbers, punctuation and symbols.
#[inline]
fn is_graphic(c: char) -> bool {
    use Category::*;
    c.is_ascii_graphic()
        || !matches!(
            get_general_category(c),
            Control | Format | Surrogate | PrivateUse | Unassigned
        ) && !c.is_whitespace()
}

/// Whether `c` can be seen, and will reach the reader.
#[inline(always)]
fn stands_for_itself(c: char, repertoire: Repertoire<'_>) -> bool {
    is_graphic(c) && repertoire.is_none_or(|has| c.is_ascii() || has(c))
}

pub(super) fn write_character(
    out: &mut String,
    c: char,
    options: &Options,
    repertoire: Repertoire<'_>,
) {
    out.push_str("#\\");
    if stands_for_itself(c, repertoire) {
        let combines = !c.is_ascii() && canonical_combining_class(c) != 0;
        if combines && stands_for_itself('◌', repertoire) {
            out.push('◌');
        }
        out.push(c);
    } else if let Some((name, _)) = CHARACTER_NAMES.iter().find(|&&(_, named)| named == c) {
        out.push_str(name);
    } else if options.syntax.r6rs_hex_escapes {
        _ = write!(out, "x{:x}", u32::from(c));
    } else {
        _ = write!(out, "{:o}", u32::from(c));
    }
}

pub(super) fn write_string(
    out: &mut String,
    chars: Chars<'_>,
    options: &Options,
    repertoire: Repertoire<'_>,
) {
    out.reserve(chars.len() + 2);
    out.push('"');
    for c in chars.iter() {
        match c {
            '\n' if !options.escape_newlines => out.push(c),
            _ => write_quoted(out, c, '"', options.syntax.r6rs_hex_escapes, repertoire),
        }
    }
    out.push('"');
}

#[inline]
fn write_quoted(
    out: &mut String,
    c: char,
    quote: char,
    delimits_hex: bool,
    repertoire: Repertoire<'_>,
) {
    let code = u32::from(c);
    match c {
        _ if c == quote || c == '\\' => out.extend(['\\', c]),
        _ if c == ' ' || stands_for_itself(c, repertoire) => out.push(c),
        '\x07'..='\r' => out.extend(['\\', b"abtnvfr"[code as usize - 7].into()]),
        _ if delimits_hex => _ = write!(out, "\\x{code:x};"),
        ..='\u{ff}' => _ = write!(out, "\\x{code:02x}"),
        ..='\u{ffff}' => _ = write!(out, "\\u{code:04x}"),
        _ => _ = write!(out, "\\U{code:06x}"),
    }
}

/// Whether `c` can stand for itself between `#{` and `}#`.
fn is_plain_in_braces(c: char) -> bool {
    use Category::*;
    match get_general_category(c) {
        OpenPunctuation | ClosePunctuation | InitialPunctuation | FinalPunctuation => false,
        SpaceSeparator | PrivateUse => true,
        _ => is_graphic(c),
    }
}

#[inline]
fn is_constituent(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || !matches!(c, '"' | ';' | '#') && !c.is_whitespace() && is_plain_in_braces(c)
}

/// Whether the bare name would be read as something else, or would be hard to see.
fn needs_quoting(gc: Gc<'_>, name: &str, options: &Options) -> bool {
    let syntax = options.syntax;
    let minds = |style| options.quotes_keywordish.unwrap_or(syntax.keywords == style);
    let starts_badly = match name.chars().next() {
        None | Some('\'' | '`' | ',' | '0'..='9') => true,
        Some('+' | '-' | '.') => name == "." || !matches!(number::parse(gc, name, 10), Ok(None)),
        Some(':') => minds(KeywordStyle::Prefix),
        Some(_) => false,
    };
    starts_badly
        || !name.chars().all(is_constituent)
        || name.ends_with(':') && name.len() > 1 && minds(KeywordStyle::Postfix)
        || (syntax.r7rs_symbols || options.r7rs_symbols) && name.contains('|')
        || options.r7rs_symbols && name.contains('\\')
}

pub(super) fn write_symbol(gc: Gc<'_>, out: &mut String, name: &str, options: &Options) {
    if !needs_quoting(gc, name, options) {
        out.push_str(name);
    } else if options.r7rs_symbols {
        out.push('|');
        for c in name.chars() {
            match c {
                // R7RS has no short escapes for these in a symbol.
                '\\' | '\x0b' | '\x0c' => _ = write!(out, "\\x{:x};", u32::from(c)),
                _ => write_quoted(out, c, '|', true, None),
            }
        }
        out.push('|');
    } else {
        out.push_str("#{");
        for c in name.chars() {
            if c != '\\' && is_plain_in_braces(c) {
                out.push(c);
            } else {
                _ = write!(out, "\\x{:x};", u32::from(c));
            }
        }
        out.push_str("}#");
    }
}

pub(super) fn write_char_set(
    out: &mut String,
    set: CharSet<'_>,
    options: &Options,
    repertoire: Repertoire<'_>,
) {
    out.push_str("#<charset {");
    for (index, run) in set.runs().enumerate() {
        out.extend((index > 0).then_some(' '));
        write_character(out, *run.start(), options, repertoire);
        if run.start() != run.end() {
            out.push_str("..");
            write_character(out, *run.end(), options, repertoire);
        }
    }
    out.push_str("}>");
}
