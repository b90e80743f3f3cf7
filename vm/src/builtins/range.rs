//! The optional start and end that select part of a sequence.

use std::ops::Range;

use sleight_datum::{Chars, Error, Gc, Result, Str};
use sleight_engine::Optional;

/// A start or an end.
pub(crate) type Bound = Optional<usize>;

#[inline]
pub(crate) fn bounds(
    gc: Gc<'_>,
    length: usize,
    start: Bound,
    end: Bound,
) -> Result<'_, Range<usize>> {
    between(gc, length, start.or(0), end.or(length))
}

#[inline]
pub(crate) fn between(
    gc: Gc<'_>,
    length: usize,
    start: usize,
    end: usize,
) -> Result<'_, Range<usize>> {
    if start <= end && end <= length {
        return Ok(start..end);
    }
    Err(Error::out_of_range(gc, if start > length { start } else { end }.into()))
}

/// Where `count` elements go when they are stored from `at` on.
#[inline]
pub(crate) fn room(gc: Gc<'_>, length: usize, at: usize, count: usize) -> Result<'_, Range<usize>> {
    between(gc, length, at, at + count).map_err(|_| Error::out_of_range(gc, at.into()))
}

/// The characters of `text` between the bounds.
#[inline]
pub(crate) fn part<'gc>(
    gc: Gc<'gc>,
    text: Str<'gc>,
    start: Bound,
    end: Bound,
) -> Result<'gc, Chars<'gc>> {
    let chars = text.chars();
    Ok(slice(chars, bounds(gc, chars.len(), start, end)?))
}

/// For a range that has been checked.
#[inline]
pub(crate) fn slice(chars: Chars<'_>, range: Range<usize>) -> Chars<'_> {
    chars.slice(range).unwrap_or(Chars::Narrow(&[]))
}
