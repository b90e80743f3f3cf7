//! Making strings from characters and from other strings.

use sleight_datum::{Chars, Error, Gc, List, Result, Str, Symbol, Value};
use sleight_engine::{Control, Optional, Rest, Vm, builtins};

use super::{store, string_of};
use crate::builtins::filling::big_string;
use crate::builtins::range::{Bound, between, bounds, part, slice};

/// The characters of each of `items`, which must be strings.
#[inline]
fn pieces<'gc>(
    gc: Gc<'gc>,
    items: impl Iterator<Item = Value<'gc>> + Clone,
) -> Result<'gc, impl Iterator<Item = Chars<'gc>> + Clone> {
    items.clone().try_for_each(|item| item.expect::<Str>(gc).map(drop))?;
    Ok(items.filter_map(Value::get).map(Str::chars))
}

/// `chars` in two, with `count` of them in the second part.
fn split_off<'gc>(gc: Gc<'gc>, chars: Chars<'gc>, count: usize) -> Result<'gc, [Chars<'gc>; 2]> {
    let at = between(gc, chars.len(), count, chars.len())?.len();
    Ok([slice(chars, 0..at), slice(chars, at..chars.len())])
}

fn padding<'gc>(gc: Gc<'gc>, count: usize, fill: Optional<char>) -> Result<'gc, Chars<'gc>> {
    Ok(Str::filled(gc, count, fill.or(' '))?.chars())
}

builtins!(
    /// A string of `length` characters that are all `fill`.
    #[builtin(name("make-string"), needs(Nothing))]
    fn make_string(vm: Vm<'gc>, length: usize, fill: Optional<char>) -> Control<'gc, Str<'gc>> {
        let fill = fill.or('\0');
        big_string(vm, length, fill)?.try_map(|()| Str::filled(vm.gc, length, fill))
    }

    /// A new string of the characters.
    #[builtin(name("string"), needs(Nothing))]
    fn string(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, Str<'gc>> {
        string_of(vm.gc, chars.iter().copied())
    }

    /// A string of the list `chars`.
    #[builtin(name("list->string"), needs(Nothing))]
    fn list_to_string(vm: Vm<'gc>, chars: List<'gc>) -> Result<'gc, Str<'gc>> {
        string_of(vm.gc, chars.iter())
    }

    /// A string of the list `chars`, last first.
    #[builtin(name("reverse-list->string"), needs(Nothing))]
    fn reverse_list_to_string(vm: Vm<'gc>, chars: List<'gc>) -> Result<'gc, Str<'gc>> {
        Ok(Str::from_chars(vm.gc, string_of(vm.gc, chars.iter())?.chars().iter().rev()))
    }

    /// A new string of the characters of `text` from `start` to `end`.
    #[builtin(name("substring", "substring/copy", "substring/read-only"), needs(Nothing))]
    fn substring(vm: Vm<'gc>, text: Str<'gc>, start: usize, end: Bound) -> Result<'gc, Str<'gc>> {
        string_copy(vm, text, Optional(Some(start)), end)
    }

    /// `text` itself if the range is all of it, and otherwise as `substring`.
    #[builtin(name("substring/shared"), needs(Nothing))]
    fn substring_shared(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: usize,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        let is_all = start == 0 && end.or(text.len()) == text.len();
        if is_all { Ok(text) } else { substring(vm, text, start, end) }
    }

    /// A new string of the characters of `text` from `start` to `end`.
    #[builtin(name("string-copy"), needs(Nothing))]
    fn string_copy(vm: Vm<'gc>, text: Str<'gc>, start: Bound, end: Bound) -> Result<'gc, Str<'gc>> {
        Str::copy_of(vm.gc, part(vm.gc, text, start, end)?)
    }

    /// The first `count` characters of `text`.
    #[builtin(name("string-take"), needs(Nothing))]
    fn string_take(vm: Vm<'gc>, text: Str<'gc>, count: usize) -> Result<'gc, Str<'gc>> {
        substring(vm, text, 0, Optional(Some(count)))
    }

    /// All but the first `count` characters of `text`.
    #[builtin(name("string-drop"), needs(Nothing))]
    fn string_drop(vm: Vm<'gc>, text: Str<'gc>, count: usize) -> Result<'gc, Str<'gc>> {
        substring(vm, text, count, Optional(None))
    }

    /// The last `count` characters of `text`.
    #[builtin(name("string-take-right"), needs(Nothing))]
    fn string_take_right(vm: Vm<'gc>, text: Str<'gc>, count: usize) -> Result<'gc, Str<'gc>> {
        Str::copy_of(vm.gc, split_off(vm.gc, text.chars(), count)?[1])
    }

    /// All but the last `count` characters of `text`.
    #[builtin(name("string-drop-right"), needs(Nothing))]
    fn string_drop_right(vm: Vm<'gc>, text: Str<'gc>, count: usize) -> Result<'gc, Str<'gc>> {
        Str::copy_of(vm.gc, split_off(vm.gc, text.chars(), count)?[0])
    }

    /// `text` from `start` to `end`, cut or filled with `fill` (a space) on the left to `width`.
    #[builtin(name("string-pad"), needs(Nothing))]
    fn string_pad(
        vm: Vm<'gc>,
        text: Str<'gc>,
        width: usize,
        fill: Optional<char>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        let chars = part(vm.gc, text, start, end)?;
        let [_, kept] = split_off(vm.gc, chars, width.min(chars.len()))?;
        Str::concatenate(vm.gc, [padding(vm.gc, width - kept.len(), fill)?, kept].into_iter())
    }

    /// `text` from `start` to `end`, cut or filled with `fill` (a space) on the right to `width`.
    #[builtin(name("string-pad-right"), needs(Nothing))]
    fn string_pad_right(
        vm: Vm<'gc>,
        text: Str<'gc>,
        width: usize,
        fill: Optional<char>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        let chars = part(vm.gc, text, start, end)?;
        let kept = slice(chars, 0..width.min(chars.len()));
        Str::concatenate(vm.gc, [kept, padding(vm.gc, width - kept.len(), fill)?].into_iter())
    }

    /// A new string of the characters of all the strings in turn.
    #[builtin(name("string-append", "string-append/shared"), needs(Nothing))]
    fn string_append(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, Str<'gc>> {
        Str::concatenate(vm.gc, pieces(vm.gc, strings.iter().copied())?)
    }

    /// As `string-append`, given a list of the strings.
    #[builtin(name("string-concatenate", "string-concatenate/shared"), needs(Nothing))]
    fn string_concatenate(vm: Vm<'gc>, strings: List<'gc>) -> Result<'gc, Str<'gc>> {
        Str::concatenate(vm.gc, pieces(vm.gc, strings.iter())?)
    }

    /// The list `strings` joined last first, and then `last` up to `end`.
    #[builtin(
        name("string-concatenate-reverse", "string-concatenate-reverse/shared"),
        needs(Nothing)
    )]
    fn string_concatenate_reverse(
        vm: Vm<'gc>,
        strings: List<'gc>,
        last: Optional<Str<'gc>>,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        let last = last.0.map(|last| part(vm.gc, last, Optional(None), end)).transpose()?;
        let pieces: Vec<_> = last.into_iter().chain(pieces(vm.gc, strings.iter())?).collect();
        Str::concatenate(vm.gc, pieces.iter().rev().copied())
    }

    /// The list `strings` joined with `delimiter` (a space). `grammar` says where that goes:
    /// `infix`, the default, `strict-infix`, which needs at least one string, `prefix` or `suffix`.
    #[builtin(name("string-join"), needs(Nothing))]
    fn string_join(
        vm: Vm<'gc>,
        strings: List<'gc>,
        delimiter: Optional<Str<'gc>>,
        grammar: Optional<Symbol<'gc>>,
    ) -> Result<'gc, Str<'gc>> {
        let delimiter = delimiter.0.unwrap_or_else(|| Str::new(vm.gc, " ")).chars();
        let (skipped, closing) = match grammar.0.map_or("infix", Symbol::name) {
            "strict-infix" if strings.is_empty() => {
                return Err(Error::misc(
                    vm.gc,
                    "strict-infix grammar requires non-empty list",
                    &[],
                ));
            }
            "infix" | "strict-infix" => (1, None),
            "prefix" => (0, None),
            "suffix" => (1, Some(delimiter).filter(|_| !strings.is_empty())),
            _ => {
                let expected = "infix, strict-infix, prefix or suffix";
                return Err(Error::wrong_type(vm.gc, expected, grammar.0.into()));
            }
        };
        let prefixed = pieces(vm.gc, strings.iter())?.flat_map(|piece| [delimiter, piece]);
        Str::concatenate(vm.gc, prefixed.skip(skipped).chain(closing))
    }

    /// A copy of `text` that has part of `other` in place of what is from `start` to `end`.
    #[builtin(name("string-replace"), needs(Nothing))]
    fn string_replace(
        vm: Vm<'gc>,
        text: Str<'gc>,
        other: Str<'gc>,
        start: Bound,
        end: Bound,
        other_start: Bound,
        other_end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        let (chars, gap) = (text.chars(), bounds(vm.gc, text.len(), start, end)?);
        let middle = part(vm.gc, other, other_start, other_end)?;
        let pieces = [slice(chars, 0..gap.start), middle, slice(chars, gap.end..chars.len())];
        Str::concatenate(vm.gc, pieces.into_iter())
    }

    /// The part from `from` to `to` of the endless repetition of `text` from `start` to `end`.
    #[builtin(name("xsubstring"), needs(Nothing))]
    fn xsubstring(
        vm: Vm<'gc>,
        text: Str<'gc>,
        from: i64,
        to: Optional<i64>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        let chars = part(vm.gc, text, start, end)?;
        let period = chars.len() as i64;
        let to = to.or(from + period);
        let length = usize::try_from(to - from);
        let length = length.map_err(|_| Error::out_of_range(vm.gc, Value::fixnum(to)))?;
        if period == 0 && length > 0 {
            return Err(Error::misc(vm.gc, "start and end indices must not be equal", &[]));
        }
        let result = Str::filled(vm.gc, length, '\0')?;
        let repeated = (from..to).filter_map(|index| chars.get(index.rem_euclid(period) as usize));
        store(vm.gc, result, 0, repeated);
        Ok(result)
    }
);
