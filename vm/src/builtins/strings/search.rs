//! Picking out the characters of a string that meet a criterion: a character, a set or a predicate.
//!
//! A predicate that is not a built-in class of characters is left to a procedure in Scheme.

use std::ops::Range;

use sleight_datum::{CharSet, Chars, Error, Gc, ListBuilder, Result, Str, Value};
use sleight_engine::{Control, Optional, Procedure, Reply, Vm, builtins};

use crate::builtins::range::{Bound, bounds, part, slice};
use crate::builtins::unicode;

#[derive(Clone, Copy)]
enum Criterion<'gc> {
    Char(char),
    Set(CharSet<'gc>),
    Class(fn(char) -> bool),
}

fn class_named(name: &str) -> Option<fn(char) -> bool> {
    Some(match name {
        "char-alphabetic?" => unicode::is_letter,
        "char-numeric?" => unicode::is_digit,
        "char-whitespace?" => unicode::is_whitespace,
        "char-upper-case?" => unicode::is_upper_case,
        "char-lower-case?" => unicode::is_lower_case,
        _ => return None,
    })
}

impl<'gc> Criterion<'gc> {
    /// `None` for a predicate that has to be called.
    #[inline]
    fn of(vm: Vm<'gc>, value: Value<'gc>) -> Result<'gc, Option<Self>> {
        if let Some(plain) = value.get().map(Criterion::Char).or(value.get().map(Criterion::Set)) {
            return Ok(Some(plain));
        }
        match value.get() {
            Some(Procedure::Builtin(builtin)) => {
                Ok(class_named(builtin.definition(vm).name()).map(Criterion::Class))
            }
            Some(_) => Ok(None),
            None => Err(Error::wrong_type(vm.gc, "character, character set or predicate", value)),
        }
    }

    #[inline]
    fn accepts(self, c: char) -> bool {
        match self {
            Criterion::Char(wanted) => c == wanted,
            Criterion::Set(set) => set.contains(c),
            Criterion::Class(test) => test(c),
        }
    }

    /// The index of the first character whose acceptance is `wanted`.
    #[inline]
    fn first(self, chars: Chars<'gc>, wanted: bool) -> Option<usize> {
        match self {
            Criterion::Char(target) if wanted => chars.find(target),
            _ => chars.position(|c| self.accepts(c) == wanted),
        }
    }

    fn last(self, chars: Chars<'gc>, wanted: bool) -> Option<usize> {
        chars.iter().rposition(|c| self.accepts(c) == wanted)
    }
}

/// A criterion and the part of a string that it is applied to.
struct Search<'gc> {
    criterion: Criterion<'gc>,
    chars: Chars<'gc>,
    offset: usize,
}

/// If `criterion` must be called, the built-in ends in `(fallback text criterion start end flag)`.
#[inline]
fn search<'gc>(
    vm: Vm<'gc>,
    (text, start, end): (Str<'gc>, Bound, Bound),
    criterion: Value<'gc>,
    (fallback, flag): (&str, bool),
) -> Control<'gc, Search<'gc>> {
    let Range { start, end } = bounds(vm.gc, text.len(), start, end)?;
    let Some(criterion) = Criterion::of(vm, criterion)? else {
        let arguments = [text.into(), criterion, start.into(), end.into(), flag.into()];
        return vm.tail_call_core(fallback, &arguments).into();
    };
    Ok(Reply::Value(Search { criterion, chars: slice(text.chars(), start..end), offset: start }))
}

type Selection<'gc> = (Str<'gc>, Bound, Bound);

#[inline]
fn first<'gc>(vm: Vm<'gc>, text: Selection<'gc>, by: Value<'gc>, wanted: bool) -> Control<'gc> {
    let found = search(vm, text, by, ("$string-first", wanted))?;
    Ok(found.map(|Search { criterion, chars, offset }| {
        criterion.first(chars, wanted).map(|index| offset + index).into()
    }))
}

fn last<'gc>(vm: Vm<'gc>, text: Selection<'gc>, by: Value<'gc>, wanted: bool) -> Control<'gc> {
    let found = search(vm, text, by, ("$string-last", wanted))?;
    Ok(found.map(|Search { criterion, chars, offset }| {
        criterion.last(chars, wanted).map(|index| offset + index).into()
    }))
}

fn keep<'gc>(
    vm: Vm<'gc>,
    a: Value<'gc>,
    b: Value<'gc>,
    (start, end): (Bound, Bound),
    wanted: bool,
) -> Control<'gc> {
    // The string came first in older versions of Guile, which still accepts that.
    let (by, text) = if a.is::<Str>() { (b, a) } else { (a, b) };
    let text = (text.expect(vm.gc)?, start, end);
    let found = search(vm, text, by, ("$string-keep", wanted))?;
    Ok(found.map(|Search { criterion, chars, .. }| {
        let kept = chars.iter().filter(|&c| criterion.accepts(c) == wanted);
        Str::from_chars(vm.gc, kept).into()
    }))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sides {
    Left,
    Right,
    Both,
}

fn trim<'gc>(
    vm: Vm<'gc>,
    text: Selection<'gc>,
    by: Optional<Value<'gc>>,
    sides: Sides,
) -> Control<'gc> {
    let fallback = match sides {
        Sides::Left => ("$string-trim-by", false),
        Sides::Both => ("$string-trim-by", true),
        Sides::Right => ("$string-trim-right-by", false),
    };
    let found = match by.0 {
        Some(by) => search(vm, text, by, fallback)?.map(|found| (found.criterion, found.chars)),
        None => Reply::Value((
            Criterion::Class(unicode::is_whitespace),
            part(vm.gc, text.0, text.1, text.2)?,
        )),
    };
    found.try_map(|(criterion, mut chars)| {
        if sides != Sides::Right {
            chars = slice(chars, criterion.first(chars, false).unwrap_or(chars.len())..chars.len());
        }
        if sides != Sides::Left {
            chars = slice(chars, 0..criterion.last(chars, false).map_or(0, |index| index + 1));
        }
        Ok(Str::copy_of(vm.gc, chars)?.into())
    })
}

/// The pieces of `chars` between those at `next_break`, but for any shorter than `shortest`.
#[inline]
fn pieces<'gc>(
    gc: Gc<'gc>,
    mut chars: Chars<'gc>,
    shortest: usize,
    next_break: impl Fn(Chars<'gc>) -> Option<usize>,
) -> Result<'gc> {
    let mut pieces = ListBuilder::new(gc);
    loop {
        let length = next_break(chars).unwrap_or(chars.len());
        if length >= shortest {
            pieces.push(Str::copy_of(gc, slice(chars, 0..length))?);
        }
        match chars.slice(length + 1..chars.len()) {
            Some(rest) => chars = rest,
            None => return Ok(pieces.finish()),
        }
    }
}

builtins!(
    /// The first index from `start` to `end` at which `text` meets `criterion`, or `#f`.
    #[builtin(name("string-index"), needs(Nothing))]
    fn string_index(
        vm: Vm<'gc>,
        text: Str<'gc>,
        criterion: Value<'gc>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        first(vm, (text, start, end), criterion, true)
    }

    /// As `string-index`, for the last such character.
    #[builtin(name("string-index-right", "string-rindex"), needs(Nothing))]
    fn string_index_right(
        vm: Vm<'gc>,
        text: Str<'gc>,
        criterion: Value<'gc>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        last(vm, (text, start, end), criterion, true)
    }

    /// As `string-index`, for the first character that does not meet `criterion`.
    #[builtin(name("string-skip"), needs(Nothing))]
    fn string_skip(
        vm: Vm<'gc>,
        text: Str<'gc>,
        criterion: Value<'gc>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        first(vm, (text, start, end), criterion, false)
    }

    /// As `string-index`, for the last character that does not meet `criterion`.
    #[builtin(name("string-skip-right"), needs(Nothing))]
    fn string_skip_right(
        vm: Vm<'gc>,
        text: Str<'gc>,
        criterion: Value<'gc>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        last(vm, (text, start, end), criterion, false)
    }

    /// How many characters of `text` from `start` to `end` meet `criterion`.
    #[builtin(name("string-count"), needs(Nothing))]
    fn string_count(
        vm: Vm<'gc>,
        text: Str<'gc>,
        criterion: Value<'gc>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc, usize> {
        let found = search(vm, (text, start, end), criterion, ("$string-count-by", true))?;
        Ok(found.map(|it| it.chars.iter().filter(|&c| it.criterion.accepts(c)).count()))
    }

    /// The characters of `text` from `start` to `end` that meet `criterion`.
    #[builtin(name("string-filter"), needs(Nothing))]
    fn string_filter(
        vm: Vm<'gc>,
        criterion: Value<'gc>,
        text: Value<'gc>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        keep(vm, criterion, text, (start, end), true)
    }

    /// The characters of `text` from `start` to `end` that do not meet `criterion`.
    #[builtin(name("string-delete"), needs(Nothing))]
    fn string_delete(
        vm: Vm<'gc>,
        criterion: Value<'gc>,
        text: Value<'gc>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        keep(vm, criterion, text, (start, end), false)
    }

    /// `text` from `start` to `end`, less what meets `criterion` (white space) on the left.
    #[builtin(name("string-trim"), needs(Nothing))]
    fn string_trim(
        vm: Vm<'gc>,
        text: Str<'gc>,
        criterion: Optional<Value<'gc>>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        trim(vm, (text, start, end), criterion, Sides::Left)
    }

    /// As `string-trim`, on the right.
    #[builtin(name("string-trim-right"), needs(Nothing))]
    fn string_trim_right(
        vm: Vm<'gc>,
        text: Str<'gc>,
        criterion: Optional<Value<'gc>>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        trim(vm, (text, start, end), criterion, Sides::Right)
    }

    /// As `string-trim`, on both sides.
    #[builtin(name("string-trim-both"), needs(Nothing))]
    fn string_trim_both(
        vm: Vm<'gc>,
        text: Str<'gc>,
        criterion: Optional<Value<'gc>>,
        start: Bound,
        end: Bound,
    ) -> Control<'gc> {
        trim(vm, (text, start, end), criterion, Sides::Both)
    }

    /// A list of the pieces of `text`, even empty ones, between characters that meet `criterion`.
    #[builtin(name("string-split"), needs(Nothing))]
    fn string_split(vm: Vm<'gc>, text: Str<'gc>, criterion: Value<'gc>) -> Control<'gc> {
        let whole = (text, Optional(None), Optional(None));
        let found = search(vm, whole, criterion, ("$string-split-by", true))?;
        found.try_map(|it| pieces(vm.gc, it.chars, 0, |rest| it.criterion.first(rest, true)))
    }

    /// A list of the runs in `text` from `start` to `end` of members of `set` (graphic characters).
    #[builtin(name("string-tokenize"), needs(Nothing))]
    fn string_tokenize(
        vm: Vm<'gc>,
        text: Str<'gc>,
        set: Optional<CharSet<'gc>>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc> {
        let criterion = set.0.map_or(Criterion::Class(unicode::is_graphic), Criterion::Set);
        pieces(vm.gc, part(vm.gc, text, start, end)?, 1, |rest| criterion.first(rest, false))
    }
);
