//! Sets of characters, with the classes and the cases of the C.UTF-8 locale.
//!
//! A class is a test and is never spelled out as ranges, so naming one costs nothing to compile.

use std::ops::RangeInclusive;

use unicode_general_category::{GeneralCategory, get_general_category};

pub type Class = fn(char) -> bool;

/// The class that `[:name:]` means.
pub fn class_named(name: &str) -> Option<Class> {
    Some(match name {
        "alnum" => is_alphanumeric,
        // POSIX allows no digits but ASCII's, so those of other scripts count as letters.
        "alpha" => |c| is_alphanumeric(c) && !c.is_ascii_digit(),
        "digit" => |c| c.is_ascii_digit(),
        "xdigit" => |c| c.is_ascii_hexdigit(),
        // A digraph in title case, such as `ǅ`, is in both cases.
        "upper" => |c| c.is_uppercase() || is_title_case(c),
        "lower" => |c| c.is_lowercase() || is_title_case(c) && c.to_uppercase().len() == 1,
        "space" => is_space,
        "blank" => |c| c == '\t' || is_space(c) && !is_control(c),
        "cntrl" => is_control,
        "print" => is_printable,
        "graph" => is_graphic,
        "punct" => |c| is_graphic(c) && !is_alphanumeric(c),
        _ => return None,
    })
}

fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric();
    }
    c.is_alphabetic() || get_general_category(c) == GeneralCategory::DecimalNumber
}

fn is_title_case(c: char) -> bool {
    get_general_category(c) == GeneralCategory::TitlecaseLetter
}

pub fn is_word(c: char) -> bool {
    c == '_' || is_alphanumeric(c)
}

/// Unicode's white space, less the control "next line" and the spaces that forbid a break.
pub fn is_space(c: char) -> bool {
    c.is_whitespace() && !matches!(c, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

/// The separators of lines and of paragraphs count as controls.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')
}

fn is_printable(c: char) -> bool {
    !is_control(c) && get_general_category(c) != GeneralCategory::Unassigned
}

fn is_graphic(c: char) -> bool {
    is_printable(c) && !is_space(c)
}

/// What stands for `c`, in both the pattern and the text, when case is ignored: its upper case.
#[inline]
pub fn fold_case(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_uppercase();
    }
    // Where the upper case is several letters, as for `ᾳ` and `ᾼ`, the lower case serves.
    let mut upper = c.to_uppercase();
    if upper.len() == 1 { upper.next() } else { c.to_lowercase().next() }.unwrap_or(c)
}

pub struct Set {
    /// In order, and with no overlaps.
    ranges: Vec<RangeInclusive<char>>,
    classes: Vec<Class>,
    is_negated: bool,
}

impl Set {
    pub fn new(
        mut ranges: Vec<RangeInclusive<char>>,
        classes: Vec<Class>,
        is_negated: bool,
    ) -> Set {
        ranges.sort_unstable_by_key(|range| *range.start());
        ranges.dedup_by(|later, earlier| {
            let overlaps = later.start() <= earlier.end();
            if overlaps {
                *earlier = *earlier.start()..=*earlier.end().max(later.end());
            }
            overlaps
        });
        Set { ranges, classes, is_negated }
    }

    pub fn contains(&self, c: char) -> bool {
        let nearest = self.ranges.get(self.ranges.partition_point(|range| *range.end() < c));
        let is_listed = nearest.is_some_and(|range| *range.start() <= c)
            || self.classes.iter().any(|class| class(c));
        is_listed != self.is_negated
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Set>() + size_of_val(&*self.ranges) + size_of_val(&*self.classes)
    }
}
