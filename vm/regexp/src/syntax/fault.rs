//! Why a pattern is refused.

use std::fmt;

use super::{MAX_COUNT, MAX_SIZE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    TrailingBackslash,
    UnmatchedParenthesis,
    UnmatchedBracket,
    UnmatchedBrace,
    NothingToRepeat,
    InvalidCount,
    InvalidRange,
    InvalidClass,
    InvalidCollatingElement,
    InvalidBackReference,
    CountTooBig,
    TooBig,
}

/// The wording is the C library's, which programs and their users know.
impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const TOO_BIG: &str = "Regular expression too big";
        f.write_str(match self {
            Fault::TrailingBackslash => "Trailing backslash",
            Fault::UnmatchedParenthesis => r"Unmatched ( or \(",
            Fault::UnmatchedBracket => "Unmatched [, [^, [:, [., or [=",
            Fault::UnmatchedBrace => r"Unmatched \{",
            Fault::NothingToRepeat => "Invalid preceding regular expression",
            Fault::InvalidCount => r"Invalid content of \{\}",
            Fault::InvalidRange => "Invalid range end",
            Fault::InvalidClass => "Invalid character class name",
            Fault::InvalidCollatingElement => "Invalid collation character",
            Fault::InvalidBackReference => "Invalid back reference",
            Fault::CountTooBig => return write!(f, "{TOO_BIG}: a count is over {MAX_COUNT}"),
            Fault::TooBig => {
                return write!(f, "{TOO_BIG}: over {MAX_SIZE} items, with its counts written out");
            }
        })
    }
}

impl std::error::Error for Fault {}
