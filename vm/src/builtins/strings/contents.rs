//! Reading and changing the characters of a string.

use sleight_datum::{Chars, Error, Result, Str, Value, kind};
use sleight_engine::{Optional, Vm, builtins};

use super::store;
use crate::builtins::range::{Bound, bounds, part, room};

builtins!(
    /// Whether `value` is a string.
    #[builtin(name("string?"), needs(Nothing), intrinsic(IsKind(kind::STRING)))]
    fn is_string(value: Value<'gc>) -> bool {
        value.is::<Str>()
    }

    /// Whether `text` has no characters.
    #[builtin(name("string-null?"), needs(Nothing))]
    fn is_string_null(text: Str<'gc>) -> bool {
        text.is_empty()
    }

    /// The number of characters in `text`.
    #[builtin(name("string-length"), needs(Nothing), intrinsic(StringLength))]
    fn string_length(text: Str<'gc>) -> usize {
        text.len()
    }

    /// The number of bytes that `text` takes in UTF-8.
    #[builtin(name("string-utf8-length"), needs(Nothing))]
    fn string_utf8_length(text: Str<'gc>) -> usize {
        text.chars().iter().map(char::len_utf8).sum()
    }

    /// The number of bytes in which each character of `text` is stored: 1 or 4.
    #[builtin(name("string-bytes-per-char"), needs(Nothing))]
    fn string_bytes_per_char(text: Str<'gc>) -> usize {
        if matches!(text.chars(), Chars::Narrow(_)) { 1 } else { 4 }
    }

    /// The character of `text` at `index`, counting from 0.
    #[builtin(name("string-ref"), needs(Nothing), intrinsic(StringRef))]
    fn string_ref(vm: Vm<'gc>, text: Str<'gc>, index: usize) -> Result<'gc, char> {
        text.get(index).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
    }

    /// A list of the characters of `text` from `start` to `end`.
    #[builtin(name("string->list"), needs(Nothing))]
    fn string_to_list(vm: Vm<'gc>, text: Str<'gc>, start: Bound, end: Bound) -> Result<'gc> {
        let chars = part(vm.gc, text, start, end)?.iter();
        Ok(chars.rfold(Value::NIL, |list, c| Value::cons(vm.gc, c, list)))
    }

    /// Makes `c` the character of `text` at `index`.
    #[builtin(name("string-set!"), needs(Nothing), intrinsic(StringSet))]
    fn string_set(vm: Vm<'gc>, text: Str<'gc>, index: usize, c: char) -> Result<'gc, ()> {
        text.set(vm.gc, index, c).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
    }

    /// Makes `fill` every character of `text` from `start` to `end`.
    #[builtin(name("string-fill!"), needs(Nothing))]
    fn string_fill(
        vm: Vm<'gc>,
        text: Str<'gc>,
        fill: char,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, ()> {
        let range = bounds(vm.gc, text.len(), start, end)?;
        store(vm.gc, text, range.start, range.map(|_| fill));
        Ok(())
    }

    /// Makes `fill` every character of `text` from `start` to `end`.
    #[builtin(name("substring-fill!"), needs(Nothing))]
    fn substring_fill(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: usize,
        end: usize,
        fill: char,
    ) -> Result<'gc, ()> {
        string_fill(vm, text, fill, Optional(Some(start)), Optional(Some(end)))
    }

    /// Stores the part of `from` from `start` to `end` in `to`, from `at` on. They may overlap.
    #[builtin(name("string-copy!"), needs(Nothing))]
    fn string_copy_into(
        vm: Vm<'gc>,
        to: Str<'gc>,
        at: usize,
        from: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, ()> {
        let mut chars = part(vm.gc, from, start, end)?;
        room(vm.gc, to.len(), at, chars.len())?;
        if to == from && at > start.or(0) {
            chars = Str::copy_of(vm.gc, chars)?.chars();
        }
        store(vm.gc, to, at, chars.iter());
        Ok(())
    }

    /// As `string-copy!`, with the source first.
    #[builtin(name("substring-move!"), needs(Nothing))]
    fn substring_move(
        vm: Vm<'gc>,
        from: Str<'gc>,
        start: usize,
        end: usize,
        to: Str<'gc>,
        at: usize,
    ) -> Result<'gc, ()> {
        string_copy_into(vm, to, at, from, Optional(Some(start)), Optional(Some(end)))
    }

    /// Reverses the characters of `text` from `start` to `end`.
    #[builtin(name("string-reverse!"), needs(Nothing))]
    fn string_reverse_in_place(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, ()> {
        let copy = Str::copy_of(vm.gc, part(vm.gc, text, start, end)?)?;
        store(vm.gc, text, start.or(0), copy.chars().iter().rev());
        Ok(())
    }

    /// A copy of `text` in which the characters from `start` to `end` are reversed.
    #[builtin(name("string-reverse"), needs(Nothing))]
    fn string_reverse(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        let copy = Str::copy_of(vm.gc, text.chars())?;
        store(vm.gc, copy, start.or(0), part(vm.gc, text, start, end)?.iter().rev());
        Ok(copy)
    }
);
