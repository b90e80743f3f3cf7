//! The procedures of SRFI 13 that relate part of one string to part of another.

use sleight_datum::{Chars, Gc, Result, Str};
use sleight_engine::{Vm, builtins};

use super::compare::{caseless, order_ci};
use crate::builtins::range::{Bound, part, slice};

/// The first string's part, where that begins, and the second string's part.
struct Parts<'gc> {
    a: Chars<'gc>,
    offset: usize,
    b: Chars<'gc>,
}

#[inline]
fn parts<'gc>(gc: Gc<'gc>, a: Str<'gc>, b: Str<'gc>, at: [Bound; 4]) -> Result<'gc, Parts<'gc>> {
    let (a, b) = (part(gc, a, at[0], at[1])?, part(gc, b, at[2], at[3])?);
    Ok(Parts { a, offset: at[0].or(0), b })
}

fn same_ci(&(a, b): &(char, char)) -> bool {
    caseless(a) == caseless(b)
}

fn prefix_ci<'gc>(a: Chars<'gc>, b: Chars<'gc>) -> usize {
    a.iter().zip(b.iter()).take_while(same_ci).count()
}

fn suffix<'gc>(a: Chars<'gc>, b: Chars<'gc>) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}

fn suffix_ci<'gc>(a: Chars<'gc>, b: Chars<'gc>) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(same_ci).count()
}

/// Where `pattern` first is in `text`, going by the `key` of each character. The time is linear.
#[inline]
fn find<'gc>(text: Chars<'gc>, pattern: Chars<'gc>, key: impl Fn(char) -> char) -> Option<usize> {
    let Some(first) = pattern.get(0).map(&key) else { return Some(0) };
    let starts = text.len().checked_sub(pattern.len())? + 1;
    let (mut start, mut wasted) = (0, 0);
    // Trying each place that begins well needs no setting up, and is nearly always enough.
    while wasted <= 4 * text.len() {
        start += slice(text, start..starts).position(|c| key(c) == first)?;
        let here = slice(text, start..text.len()).iter().zip(pattern.iter());
        match here.take_while(|&(a, b)| key(a) == key(b)).count() {
            matched if matched == pattern.len() => return Some(start),
            matched => wasted += matched,
        }
        start += 1;
    }
    let [text, pattern] = [text, pattern].map(|chars| chars.iter().map(&key).collect::<String>());
    text.find(&pattern).map(|byte| text[..byte].chars().count())
}

/// Each of these takes two strings, and then optionally the start and end of the part of each.
macro_rules! on_parts {
    ($(
        #[doc = $doc:tt]
        $name:tt, $function:ident: |$parts:pat_param| -> $result:ty $body:block
    )*) => {
        builtins!($(
            #[doc = $doc]
            /// The optional arguments are the start and end in `a`, and then in `b`.
            #[builtin(name($name), needs(Nothing))]
            fn $function(
                vm: Vm<'gc>,
                a: Str<'gc>,
                b: Str<'gc>,
                a_start: Bound,
                a_end: Bound,
                b_start: Bound,
                b_end: Bound,
            ) -> Result<'gc, $result> {
                let $parts = parts(vm.gc, a, b, [a_start, a_end, b_start, b_end])?;
                Ok($body)
            }
        )*);
    };
}

on_parts! {
    /// Whether `a` is the same as `b`.
    "string=", equal: |p| -> bool { p.a.compare(p.b).is_eq() }
    /// Whether `a` differs from `b`.
    "string<>", unequal: |p| -> bool { p.a.compare(p.b).is_ne() }
    /// Whether `a` comes before `b`.
    "string<", less: |p| -> bool { p.a.compare(p.b).is_lt() }
    /// Whether `a` comes after `b`.
    "string>", greater: |p| -> bool { p.a.compare(p.b).is_gt() }
    /// Whether `a` does not come after `b`.
    "string<=", at_most: |p| -> bool { p.a.compare(p.b).is_le() }
    /// Whether `a` does not come before `b`.
    "string>=", at_least: |p| -> bool { p.a.compare(p.b).is_ge() }

    /// As `string=`, ignoring case.
    "string-ci=", equal_ci: |p| -> bool { order_ci(p.a, p.b).is_eq() }
    /// As `string<>`, ignoring case.
    "string-ci<>", unequal_ci: |p| -> bool { order_ci(p.a, p.b).is_ne() }
    /// As `string<`, ignoring case.
    "string-ci<", less_ci: |p| -> bool { order_ci(p.a, p.b).is_lt() }
    /// As `string>`, ignoring case.
    "string-ci>", greater_ci: |p| -> bool { order_ci(p.a, p.b).is_gt() }
    /// As `string<=`, ignoring case.
    "string-ci<=", at_most_ci: |p| -> bool { order_ci(p.a, p.b).is_le() }
    /// As `string>=`, ignoring case.
    "string-ci>=", at_least_ci: |p| -> bool { order_ci(p.a, p.b).is_ge() }

    /// How many characters at the front of `a` and `b` are the same.
    "string-prefix-length", prefix_length: |p| -> usize { p.a.common_prefix(p.b) }
    /// As `string-prefix-length`, ignoring case.
    "string-prefix-length-ci", prefix_length_ci: |p| -> usize { prefix_ci(p.a, p.b) }
    /// How many characters at the back of `a` and `b` are the same.
    "string-suffix-length", suffix_length: |p| -> usize { suffix(p.a, p.b) }
    /// As `string-suffix-length`, ignoring case.
    "string-suffix-length-ci", suffix_length_ci: |p| -> usize { suffix_ci(p.a, p.b) }

    /// Whether `b` begins with `a`.
    "string-prefix?", is_prefix: |p| -> bool { p.a.common_prefix(p.b) == p.a.len() }
    /// As `string-prefix?`, ignoring case.
    "string-prefix-ci?", is_prefix_ci: |p| -> bool { prefix_ci(p.a, p.b) == p.a.len() }
    /// Whether `b` ends with `a`.
    "string-suffix?", is_suffix: |p| -> bool { suffix(p.a, p.b) == p.a.len() }
    /// As `string-suffix?`, ignoring case.
    "string-suffix-ci?", is_suffix_ci: |p| -> bool { suffix_ci(p.a, p.b) == p.a.len() }

    /// The index in `a` where `b` first appears, or `#f`.
    "string-contains", contains: |p| -> Option<usize> {
        find(p.a, p.b, |c| c).map(|index| p.offset + index)
    }
    /// As `string-contains`, ignoring case.
    "string-contains-ci", contains_ci: |p| -> Option<usize> {
        find(p.a, p.b, caseless).map(|index| p.offset + index)
    }
}
