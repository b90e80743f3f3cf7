//! Where a datum was read.

use crate::{FromValue, Value, heap_struct, kind};

/// Both count from zero, as in Guile's source properties. Columns count characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

const COLUMN_BITS: u32 = 29;
const MAX_COLUMN: u32 = (1 << COLUMN_BITS) - 1;

impl From<Position> for Value<'_> {
    #[inline]
    fn from(Position { line, column }: Position) -> Self {
        Value::fixnum(i64::from(line) << COLUMN_BITS | i64::from(column.min(MAX_COLUMN)))
    }
}

impl<'gc> FromValue<'gc> for Position {
    const EXPECTED: &'static str = "position";

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        let packed = value.as_fixnum()?;
        Some(Position { line: (packed >> COLUMN_BITS) as u32, column: packed as u32 & MAX_COLUMN })
    }
}

heap_struct! {
    pub struct Span(kind::SPAN, "source span") {
        /// A string, or `#f` if the text has no name.
        file: Value<'gc>,
        start: Position,
        /// Just past the last character.
        end: Position,
    }
}
