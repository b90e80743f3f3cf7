//! The parts of a pattern that match a place between two characters.

use crate::set::is_word;

/// All that an assertion needs to know about what is on one side of a place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Word,
    Newline,
    Other,
    /// The text stops here, and so does a line.
    Edge,
    /// The text stops here, in the middle of a line.
    Cut,
}

impl Side {
    pub const ALL: [Side; 5] = [Side::Word, Side::Newline, Side::Other, Side::Edge, Side::Cut];

    pub fn of(c: char) -> Side {
        match c {
            '\n' => Side::Newline,
            _ if is_word(c) => Side::Word,
            _ => Side::Other,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assertion {
    /// `^` where the text is one line.
    Start,
    /// `$` where the text is one line.
    End,
    /// `^` where the text is many lines.
    LineStart,
    /// `$` where the text is many lines.
    LineEnd,
    /// `` \` ``
    TextStart,
    /// `\'`
    TextEnd,
    /// `\<`
    WordStart,
    /// `\>`
    WordEnd,
    /// `\b`
    WordBoundary,
    /// `\B`
    NotWordBoundary,
}

impl Assertion {
    pub fn holds(self, before: Side, after: Side) -> bool {
        let (follows_word, precedes_word) = (before == Side::Word, after == Side::Word);
        match self {
            Assertion::Start => before == Side::Edge,
            Assertion::End => after == Side::Edge,
            Assertion::LineStart => matches!(before, Side::Edge | Side::Newline),
            Assertion::LineEnd => matches!(after, Side::Edge | Side::Newline),
            Assertion::TextStart => matches!(before, Side::Edge | Side::Cut),
            Assertion::TextEnd => matches!(after, Side::Edge | Side::Cut),
            Assertion::WordStart => !follows_word && precedes_word,
            Assertion::WordEnd => follows_word && !precedes_word,
            Assertion::WordBoundary => follows_word != precedes_word,
            Assertion::NotWordBoundary => follows_word == precedes_word,
        }
    }
}
