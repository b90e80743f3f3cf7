//! Strings: those of R7RS and SRFI 13, and Guile's own.

mod build;
mod case;
mod compare;
mod contents;
mod search;
mod substrings;

pub(super) use compare::caseless;
use sleight_datum::{Gc, Result, Str, Value};
use sleight_engine::Builtin;

pub(super) static GROUPS: &[&[Builtin]] = &[
    build::BUILTINS,
    case::BUILTINS,
    compare::BUILTINS,
    contents::BUILTINS,
    search::BUILTINS,
    substrings::BUILTINS,
];

/// A string of `items`, which must be characters.
pub(super) fn string_of<'gc>(
    gc: Gc<'gc>,
    items: impl Iterator<Item = Value<'gc>> + Clone,
) -> Result<'gc, Str<'gc>> {
    items.clone().try_for_each(|item| item.expect::<char>(gc).map(drop))?;
    Ok(Str::from_chars(gc, items.filter_map(Value::as_char)))
}

/// Stores `chars` in `text` from `at` on, where there must be room for them.
#[inline]
fn store<'gc>(gc: Gc<'gc>, text: Str<'gc>, at: usize, chars: impl Iterator<Item = char>) {
    (at..).zip(chars).for_each(|(index, c)| _ = text.set(gc, index, c));
}
