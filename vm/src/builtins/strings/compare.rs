//! Comparing strings.

use std::cmp::Ordering;

use sleight_datum::{Chars, Error, Gc, Result, Str, hash};
use sleight_engine::{Optional, Rest, Vm, builtins};

use crate::builtins::equivalence::chain;
use crate::builtins::range::{Bound, part};
use crate::builtins::unicode::{downcase, upcase};

/// What comparisons that ignore case go by.
#[inline]
pub(crate) fn caseless(c: char) -> char {
    downcase(upcase(c))
}

pub(super) fn order_ci<'gc>(a: Chars<'gc>, b: Chars<'gc>) -> Ordering {
    a.iter().map(caseless).cmp(b.iter().map(caseless))
}

#[inline(always)]
fn are_in_order<'gc>(
    gc: Gc<'gc>,
    strings: Rest<'gc>,
    order: fn(Chars<'gc>, Chars<'gc>) -> Ordering,
    accepts: fn(Ordering) -> bool,
) -> Result<'gc, bool> {
    chain(gc, strings, |a: Str, b| accepts(order(a.chars(), b.chars())))
}

fn hash_below<'gc>(
    gc: Gc<'gc>,
    chars: Chars<'gc>,
    bound: Optional<Option<usize>>,
) -> Result<'gc, usize> {
    let hash = (hash::of_chars(chars) as usize).checked_rem(bound.or(None).unwrap_or(usize::MAX));
    hash.ok_or_else(|| Error::out_of_range(gc, 0.into()))
}

builtins!(
    /// Whether the strings all have the same characters.
    #[builtin(name("string=?"), needs(Nothing))]
    fn string_equal(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, strings, |a: Str, b| {
            let (a, b) = (a.chars(), b.chars());
            a.len() == b.len() && a.common_prefix(b) == a.len()
        })
    }

    /// Whether the strings increase, in dictionary order by code point.
    #[builtin(name("string<?"), needs(Nothing))]
    fn string_less(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, Chars::compare, Ordering::is_lt)
    }

    /// Whether the strings decrease, in dictionary order by code point.
    #[builtin(name("string>?"), needs(Nothing))]
    fn string_greater(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, Chars::compare, Ordering::is_gt)
    }

    /// Whether the strings never decrease, in dictionary order by code point.
    #[builtin(name("string<=?"), needs(Nothing))]
    fn string_at_most(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, Chars::compare, Ordering::is_le)
    }

    /// Whether the strings never increase, in dictionary order by code point.
    #[builtin(name("string>=?"), needs(Nothing))]
    fn string_at_least(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, Chars::compare, Ordering::is_ge)
    }

    /// As `string=?`, ignoring case.
    #[builtin(name("string-ci=?"), needs(Nothing))]
    fn string_ci_equal(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, order_ci, Ordering::is_eq)
    }

    /// As `string<?`, ignoring case.
    #[builtin(name("string-ci<?"), needs(Nothing))]
    fn string_ci_less(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, order_ci, Ordering::is_lt)
    }

    /// As `string>?`, ignoring case.
    #[builtin(name("string-ci>?"), needs(Nothing))]
    fn string_ci_greater(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, order_ci, Ordering::is_gt)
    }

    /// As `string<=?`, ignoring case.
    #[builtin(name("string-ci<=?"), needs(Nothing))]
    fn string_ci_at_most(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, order_ci, Ordering::is_le)
    }

    /// As `string>=?`, ignoring case.
    #[builtin(name("string-ci>=?"), needs(Nothing))]
    fn string_ci_at_least(vm: Vm<'gc>, strings: Rest<'gc>) -> Result<'gc, bool> {
        are_in_order(vm.gc, strings, order_ci, Ordering::is_ge)
    }

    /// A hash of `text` from `start` to `end` that is less than `bound`.
    #[builtin(name("string-hash"), needs(Nothing))]
    fn string_hash(
        vm: Vm<'gc>,
        text: Str<'gc>,
        bound: Optional<Option<usize>>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, usize> {
        hash_below(vm.gc, part(vm.gc, text, start, end)?, bound)
    }

    /// As `string-hash`, ignoring case.
    #[builtin(name("string-hash-ci"), needs(Nothing))]
    fn string_hash_ci(
        vm: Vm<'gc>,
        text: Str<'gc>,
        bound: Optional<Option<usize>>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, usize> {
        let folded = Str::from_chars(vm.gc, part(vm.gc, text, start, end)?.iter().map(caseless));
        hash_below(vm.gc, folded.chars(), bound)
    }
);
