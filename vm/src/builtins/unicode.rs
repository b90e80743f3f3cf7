//! The classes and the one-to-one case mappings of characters.

use unicode_general_category::{GeneralCategory as Category, get_general_category as category};

#[inline]
pub(super) fn is_letter(c: char) -> bool {
    c.is_ascii_alphabetic() || !c.is_ascii() && category(c).abbreviation().starts_with('L')
}

#[inline]
pub(super) fn is_digit(c: char) -> bool {
    c.is_ascii_digit() || !c.is_ascii() && category(c) == Category::DecimalNumber
}

#[inline]
pub(super) fn is_whitespace(c: char) -> bool {
    // Guile counts the next-line character as a control only.
    c.is_whitespace() && c != '\u{85}'
}

#[inline]
pub(super) fn is_upper_case(c: char) -> bool {
    c.is_ascii_uppercase() || !c.is_ascii() && category(c) == Category::UppercaseLetter
}

#[inline]
pub(super) fn is_lower_case(c: char) -> bool {
    c.is_ascii_lowercase() || !c.is_ascii() && category(c) == Category::LowercaseLetter
}

#[inline]
pub(super) fn is_graphic(c: char) -> bool {
    c.is_ascii_graphic() || !c.is_ascii() && !category(c).abbreviation().starts_with(['C', 'Z'])
}

pub(super) fn digit_value(c: char) -> Option<usize> {
    // Unicode lays out each script's digits in a run from zero to nine.
    is_digit(c).then(|| ('\0'..c).rev().take_while(|&before| is_digit(before)).count() % 10)
}

fn shifted(c: char, distance: u32) -> char {
    char::from_u32(u32::from(c) + distance).unwrap_or(c)
}

#[inline]
pub(super) fn upcase(c: char) -> char {
    match c {
        '\0'..='\x7f' => c.to_ascii_uppercase(),
        // Greek vowels with an iota below, whose full upper case is two letters.
        'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ' => shifted(c, 8),
        'ᾳ' | 'ῃ' | 'ῳ' => shifted(c, 9),
        _ => {
            Some(c.to_uppercase()).filter(|s| s.len() == 1).and_then(|mut s| s.next()).unwrap_or(c)
        }
    }
}

#[inline]
pub(super) fn downcase(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { c.to_lowercase().next().unwrap_or(c) }
}

pub(super) fn titlecase(c: char) -> char {
    match c {
        'Ǆ'..='ǆ' => 'ǅ',
        'Ǉ'..='ǉ' => 'ǈ',
        'Ǌ'..='ǌ' => 'ǋ',
        'Ǳ'..='ǳ' => 'ǲ',
        // Georgian has capitals, but does not begin words with them.
        'ა'..='ჿ' => c,
        _ => upcase(c),
    }
}

/// What all the cases of `c` have in common.
#[inline]
pub(super) fn foldcase(c: char) -> char {
    // The Turkish dotted and dotless i are letters of their own.
    if matches!(c, 'İ' | 'ı') { c } else { downcase(upcase(c)) }
}
