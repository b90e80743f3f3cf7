//! Changing the case and the normal form of strings.

use sleight_datum::{Gc, Result, Str};
use sleight_engine::{Vm, builtins};
use unicode_normalization::UnicodeNormalization;

use super::store;
use crate::builtins::range::{Bound, part};
use crate::builtins::unicode::{downcase, foldcase, is_letter, titlecase, upcase};

#[inline]
fn convert<'gc>(
    gc: Gc<'gc>,
    text: Str<'gc>,
    (start, end): (Bound, Bound),
    conversion: impl FnMut(char) -> char,
) -> Result<'gc, Str<'gc>> {
    store(gc, text, start.or(0), part(gc, text, start, end)?.iter().map(conversion));
    Ok(text)
}

/// A conversion that begins each run of letters with a capital.
fn capitalise() -> impl FnMut(char) -> char {
    let mut is_in_word = false;
    move |c| match (std::mem::replace(&mut is_in_word, is_letter(c)), is_in_word) {
        (_, false) => c,
        (false, true) => titlecase(c),
        (true, true) => downcase(c),
    }
}

builtins!(
    /// Puts the characters of `text` from `start` to `end` in upper case, and returns it.
    #[builtin(name("string-upcase!"), needs(Nothing))]
    fn upcase_in_place(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        convert(vm.gc, text, (start, end), upcase)
    }

    /// Puts the characters of `text` from `start` to `end` in lower case, and returns it.
    #[builtin(name("string-downcase!"), needs(Nothing))]
    fn downcase_in_place(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        convert(vm.gc, text, (start, end), downcase)
    }

    /// Capitalises the words of `text` from `start` to `end`, and returns it.
    #[builtin(name("string-titlecase!", "string-capitalize!"), needs(Nothing))]
    fn titlecase_in_place(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        convert(vm.gc, text, (start, end), capitalise())
    }

    /// As `string-upcase!`, on a copy.
    #[builtin(name("string-upcase"), needs(Nothing))]
    fn string_upcase(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        upcase_in_place(vm, Str::copy_of(vm.gc, text.chars())?, start, end)
    }

    /// As `string-downcase!`, on a copy.
    #[builtin(name("string-downcase"), needs(Nothing))]
    fn string_downcase(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        downcase_in_place(vm, Str::copy_of(vm.gc, text.chars())?, start, end)
    }

    /// As `string-titlecase!`, on a copy.
    #[builtin(name("string-titlecase", "string-capitalize"), needs(Nothing))]
    fn string_titlecase(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        titlecase_in_place(vm, Str::copy_of(vm.gc, text.chars())?, start, end)
    }

    /// `text` in upper case by Unicode's full rules, which may change its length.
    #[builtin(name("$r7rs-string-upcase"), needs(Nothing))]
    fn full_upcase(text: Str<'gc>) -> String {
        text.to_text().to_uppercase()
    }

    /// `text` in lower case by Unicode's full rules, which may change its length.
    #[builtin(name("$r7rs-string-downcase"), needs(Nothing))]
    fn full_downcase(text: Str<'gc>) -> String {
        text.to_text().to_lowercase()
    }

    /// The string that stands for all the cases of `text`.
    #[builtin(name("string-foldcase"), needs(Nothing), module("scheme char"))]
    fn string_foldcase(text: Str<'gc>) -> String {
        let mut folded = String::new();
        for c in text.chars().iter().flat_map(char::to_lowercase) {
            match c {
                'ı' => folded.push(c),
                _ => folded.extend(c.to_uppercase().map(foldcase)),
            }
        }
        folded
    }

    /// `text` in Unicode's normal form C: composed.
    #[builtin(name("string-normalize-nfc"), needs(Nothing))]
    fn normalize_nfc(text: Str<'gc>) -> String {
        text.chars().iter().nfc().collect()
    }

    /// `text` in Unicode's normal form D: decomposed.
    #[builtin(name("string-normalize-nfd"), needs(Nothing))]
    fn normalize_nfd(text: Str<'gc>) -> String {
        text.chars().iter().nfd().collect()
    }

    /// `text` in Unicode's normal form KC: composed, without compatibility characters.
    #[builtin(name("string-normalize-nfkc"), needs(Nothing))]
    fn normalize_nfkc(text: Str<'gc>) -> String {
        text.chars().iter().nfkc().collect()
    }

    /// `text` in Unicode's normal form KD: decomposed, without compatibility characters.
    #[builtin(name("string-normalize-nfkd"), needs(Nothing))]
    fn normalize_nfkd(text: Str<'gc>) -> String {
        text.chars().iter().nfkd().collect()
    }
);
