//! The procedures of SRFI 14 that need call no other.

use regex_syntax::hir::{Class, HirKind};
use sleight_datum::effort::pace;
use sleight_datum::{CharSet, Error, Gc, List, ListBuilder, Result, Str, Value, hash};
use sleight_engine::{Optional, Rest, Vm, builtins};

use super::equivalence::chain;

/// The code point of a member, or `None` past the last.
type Cursor = Option<u32>;

fn set_of<'gc>(gc: Gc<'gc>, items: impl Iterator<Item = Value<'gc>>) -> Result<'gc, CharSet<'gc>> {
    let chars = items.map(|item| item.expect(gc)).collect::<Result<Vec<char>>>()?;
    Ok(CharSet::from_chars(gc, chars))
}

fn onto<'gc>(gc: Gc<'gc>, set: CharSet<'gc>, base: Optional<CharSet<'gc>>) -> CharSet<'gc> {
    base.0.map_or(set, |base| base.combine(gc, set, |a, b| a || b))
}

fn combine_all<'gc>(
    gc: Gc<'gc>,
    first: CharSet<'gc>,
    others: Rest<'gc>,
    rule: fn(bool, bool) -> bool,
) -> Result<'gc, CharSet<'gc>> {
    others.iter().try_fold(first.copy(gc), |set, next| {
        pace(gc)?;
        Ok(set.combine(gc, next.expect(gc)?, rule))
    })
}

fn empty(gc: Gc<'_>) -> CharSet<'_> {
    CharSet::from_chars(gc, [])
}

builtins!(
    /// Whether `value` is a character set.
    #[builtin(name("char-set?"), needs(Nothing))]
    fn is_char_set(value: Value<'gc>) -> bool {
        value.is::<CharSet>()
    }

    /// Whether `c` is in `set`.
    #[builtin(name("char-set-contains?"), needs(Nothing))]
    fn contains(set: CharSet<'gc>, c: char) -> bool {
        set.contains(c)
    }

    /// The number of characters in `set`.
    #[builtin(name("char-set-size"), needs(Nothing))]
    fn size(set: CharSet<'gc>) -> usize {
        set.size()
    }

    /// Whether the sets all have the same characters.
    #[builtin(name("char-set="), needs(Nothing))]
    fn are_equal(vm: Vm<'gc>, sets: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, sets, |a: CharSet, b| a.runs().eq(b.runs()))
    }

    /// Whether each set is a subset of the next.
    #[builtin(name("char-set<="), needs(Nothing))]
    fn are_subsets(vm: Vm<'gc>, sets: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, sets, CharSet::is_subset)
    }

    /// A hash of `set` that is less than `bound`, unless that is 0.
    #[builtin(name("char-set-hash"), needs(Nothing))]
    fn char_set_hash(vm: Vm<'gc>, set: CharSet<'gc>, bound: Optional<usize>) -> usize {
        let ends = Str::from_chars(vm.gc, set.runs().flat_map(|run| [*run.start(), *run.end()]));
        let hash = hash::of_chars(ends.chars()) as usize;
        hash.checked_rem(bound.or(0)).unwrap_or(hash)
    }

    /// The set of the characters.
    #[builtin(name("char-set"), needs(Nothing))]
    fn char_set(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, CharSet<'gc>> {
        set_of(vm.gc, chars.iter().copied())
    }

    /// A new set with the characters of `set`.
    #[builtin(name("char-set-copy"), needs(Nothing))]
    fn copy(vm: Vm<'gc>, set: CharSet<'gc>) -> CharSet<'gc> {
        set.copy(vm.gc)
    }

    /// The set of the characters in the list `chars` and in `base`.
    #[builtin(name("list->char-set"), needs(Nothing))]
    fn from_list(
        vm: Vm<'gc>,
        chars: List<'gc>,
        base: Optional<CharSet<'gc>>,
    ) -> Result<'gc, CharSet<'gc>> {
        Ok(onto(vm.gc, set_of(vm.gc, chars.iter())?, base))
    }

    /// The set of the characters in `text` and in `base`.
    #[builtin(name("string->char-set"), needs(Nothing))]
    fn from_string(vm: Vm<'gc>, text: Str<'gc>, base: Optional<CharSet<'gc>>) -> CharSet<'gc> {
        onto(vm.gc, CharSet::from_chars(vm.gc, text.chars().iter()), base)
    }

    /// The set of the characters with code points from `start` to `end`, and those in `base`.
    /// If `is_strict`, it is an error for the range to go beyond Unicode.
    #[builtin(name("ucs-range->char-set"), needs(Nothing))]
    fn from_range(
        vm: Vm<'gc>,
        start: u32,
        end: u32,
        is_strict: Optional<bool>,
        base: Optional<CharSet<'gc>>,
    ) -> Result<'gc, CharSet<'gc>> {
        if end < start || is_strict.or(false) && end > u32::from(char::MAX) + 1 {
            return Err(Error::out_of_range(vm.gc, end.into()));
        }
        Ok(onto(vm.gc, CharSet::from_ranges(vm.gc, std::iter::once(start..end)), base))
    }

    /// The set that a class in the `regex` crate's syntax matches. Its tables are ranges already.
    #[builtin(name("$char-set-matching"), needs(Nothing))]
    fn matching(vm: Vm<'gc>, class: Str<'gc>) -> Result<'gc, CharSet<'gc>> {
        let parsed = regex_syntax::parse(&class.to_text()).map(|hir| hir.into_kind());
        let Ok(HirKind::Class(Class::Unicode(parsed))) = parsed else {
            return Err(Error::wrong_type(vm.gc, "character class", class.into()));
        };
        let ranges = parsed.iter().map(|run| u32::from(run.start())..u32::from(run.end()) + 1);
        Ok(CharSet::from_ranges(vm.gc, ranges))
    }

    /// A list of the characters of `set`, in order.
    #[builtin(name("char-set->list"), needs(Nothing))]
    fn to_list(vm: Vm<'gc>, set: CharSet<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, set.iter())
    }

    /// A string of the characters of `set`, in order.
    #[builtin(name("char-set->string"), needs(Nothing))]
    fn to_string(vm: Vm<'gc>, set: CharSet<'gc>) -> Str<'gc> {
        Str::from_chars(vm.gc, set.iter())
    }

    /// A cursor at the first character of `set`.
    #[builtin(name("char-set-cursor"), needs(Nothing))]
    fn cursor(set: CharSet<'gc>) -> Cursor {
        set.first_from(0).map(u32::from)
    }

    /// Whether `cursor` has passed the last character.
    #[builtin(name("end-of-char-set?"), needs(Nothing))]
    fn is_at_end(cursor: Cursor) -> bool {
        cursor.is_none()
    }

    /// The character of `set` at `cursor`.
    #[builtin(name("char-set-ref"), needs(Nothing))]
    fn char_at(vm: Vm<'gc>, set: CharSet<'gc>, cursor: Cursor) -> Result<'gc, char> {
        let member = cursor.and_then(char::from_u32).filter(|&c| set.contains(c));
        member
            .ok_or_else(|| Error::misc(vm.gc, "invalid character set cursor: ~A", &[cursor.into()]))
    }

    /// A cursor at the character of `set` after the one at `cursor`.
    #[builtin(name("char-set-cursor-next"), needs(Nothing))]
    fn cursor_next(vm: Vm<'gc>, set: CharSet<'gc>, cursor: Cursor) -> Result<'gc, Cursor> {
        Ok(set.first_from(u32::from(char_at(vm, set, cursor)?) + 1).map(u32::from))
    }

    /// The set of `chars` and the characters of `set`.
    #[builtin(name("char-set-adjoin"), needs(Nothing))]
    fn adjoin(vm: Vm<'gc>, set: CharSet<'gc>, chars: Rest<'gc>) -> Result<'gc, CharSet<'gc>> {
        Ok(set.combine(vm.gc, char_set(vm, chars)?, |a, b| a || b))
    }

    /// The set of the characters of `set` but for `chars`.
    #[builtin(name("char-set-delete"), needs(Nothing))]
    fn delete(vm: Vm<'gc>, set: CharSet<'gc>, chars: Rest<'gc>) -> Result<'gc, CharSet<'gc>> {
        Ok(set.combine(vm.gc, char_set(vm, chars)?, |a, b| a && !b))
    }

    /// The set of the characters that are not in `set`.
    #[builtin(name("char-set-complement"), needs(Nothing))]
    fn complement(vm: Vm<'gc>, set: CharSet<'gc>) -> CharSet<'gc> {
        set.complement(vm.gc)
    }

    /// The set of the characters that are in any of the sets.
    #[builtin(name("char-set-union"), needs(Nothing))]
    fn union(vm: Vm<'gc>, sets: Rest<'gc>) -> Result<'gc, CharSet<'gc>> {
        combine_all(vm.gc, empty(vm.gc), sets, |a, b| a || b)
    }

    /// The set of the characters that are in all of the sets.
    #[builtin(name("char-set-intersection"), needs(Nothing))]
    fn intersection(vm: Vm<'gc>, sets: Rest<'gc>) -> Result<'gc, CharSet<'gc>> {
        combine_all(vm.gc, empty(vm.gc).complement(vm.gc), sets, |a, b| a && b)
    }

    /// The set of the characters of `set` that are in none of the others.
    #[builtin(name("char-set-difference"), needs(Nothing))]
    fn difference(vm: Vm<'gc>, set: CharSet<'gc>, others: Rest<'gc>) -> Result<'gc, CharSet<'gc>> {
        combine_all(vm.gc, set, others, |a, b| a && !b)
    }

    /// The set of the characters that are in an odd number of the sets.
    #[builtin(name("char-set-xor"), needs(Nothing))]
    fn xor(vm: Vm<'gc>, sets: Rest<'gc>) -> Result<'gc, CharSet<'gc>> {
        combine_all(vm.gc, empty(vm.gc), sets, |a, b| a != b)
    }

    /// Gives `set` the characters of `other`, and returns it.
    #[builtin(name("$char-set-assign!"), needs(Nothing))]
    fn assign(vm: Vm<'gc>, set: CharSet<'gc>, other: CharSet<'gc>) -> CharSet<'gc> {
        set.assign(vm.gc, other);
        set
    }
);
