//! Characters.

use sleight_datum::{Error, Result, Symbol, Value};
use sleight_engine::{Rest, Vm, builtins};
use unicode_general_category::get_general_category;

use super::equivalence::chain;
use super::unicode::{self, upcase};

builtins!(
    /// Whether `value` is a character.
    #[builtin(name("char?"), needs(Nothing), intrinsic(IsChar))]
    fn is_char(value: Value<'gc>) -> bool {
        value.is::<char>()
    }

    /// The Unicode code point of `c`.
    #[builtin(name("char->integer"), needs(Nothing), intrinsic(CharToInteger))]
    fn char_to_integer(c: char) -> u32 {
        c.into()
    }

    /// The character with the Unicode code point `code`.
    #[builtin(name("integer->char"), needs(Nothing), intrinsic(IntegerToChar))]
    fn integer_to_char(vm: Vm<'gc>, code: u32) -> Result<'gc, char> {
        char::from_u32(code).ok_or_else(|| Error::out_of_range(vm.gc, code.into()))
    }

    /// Whether the code points of the characters are all the same.
    #[builtin(name("char=?"), needs(Nothing), intrinsic(CharEqual))]
    fn char_equal(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a == b)
    }

    /// Whether the code points of the characters increase.
    #[builtin(name("char<?"), needs(Nothing), intrinsic(CharLess))]
    fn char_less(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a < b)
    }

    /// Whether the code points of the characters decrease.
    #[builtin(name("char>?"), needs(Nothing), intrinsic(CharGreater))]
    fn char_greater(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a > b)
    }

    /// Whether the code points of the characters never decrease.
    #[builtin(name("char<=?"), needs(Nothing), intrinsic(CharAtMost))]
    fn char_at_most(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a <= b)
    }

    /// Whether the code points of the characters never increase.
    #[builtin(name("char>=?"), needs(Nothing), intrinsic(CharAtLeast))]
    fn char_at_least(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a >= b)
    }

    /// As `char=?`, ignoring case.
    #[builtin(name("char-ci=?"), needs(Nothing))]
    fn char_ci_equal(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) == upcase(b))
    }

    /// As `char<?`, ignoring case.
    #[builtin(name("char-ci<?"), needs(Nothing))]
    fn char_ci_less(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) < upcase(b))
    }

    /// As `char>?`, ignoring case.
    #[builtin(name("char-ci>?"), needs(Nothing))]
    fn char_ci_greater(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) > upcase(b))
    }

    /// As `char<=?`, ignoring case.
    #[builtin(name("char-ci<=?"), needs(Nothing))]
    fn char_ci_at_most(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) <= upcase(b))
    }

    /// As `char>=?`, ignoring case.
    #[builtin(name("char-ci>=?"), needs(Nothing))]
    fn char_ci_at_least(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) >= upcase(b))
    }

    /// Whether `c` is a letter.
    #[builtin(name("char-alphabetic?"), needs(Nothing))]
    fn is_letter(c: char) -> bool {
        unicode::is_letter(c)
    }

    /// Whether `c` is a decimal digit of any script.
    #[builtin(name("char-numeric?"), needs(Nothing))]
    fn is_digit(c: char) -> bool {
        unicode::is_digit(c)
    }

    /// Whether `c` is white space.
    #[builtin(name("char-whitespace?"), needs(Nothing))]
    fn is_whitespace(c: char) -> bool {
        unicode::is_whitespace(c)
    }

    /// Whether `c` is an upper-case letter.
    #[builtin(name("char-upper-case?"), needs(Nothing))]
    fn is_upper_case(c: char) -> bool {
        unicode::is_upper_case(c)
    }

    /// Whether `c` is a lower-case letter.
    #[builtin(name("char-lower-case?"), needs(Nothing))]
    fn is_lower_case(c: char) -> bool {
        unicode::is_lower_case(c)
    }

    /// Whether `c` is an upper-case or a lower-case letter.
    #[builtin(name("char-is-both?"), needs(Nothing))]
    fn is_cased(c: char) -> bool {
        unicode::is_upper_case(c) || unicode::is_lower_case(c)
    }

    /// `c` in upper case.
    #[builtin(name("char-upcase"), needs(Nothing))]
    fn char_upcase(c: char) -> char {
        upcase(c)
    }

    /// `c` in lower case.
    #[builtin(name("char-downcase"), needs(Nothing))]
    fn char_downcase(c: char) -> char {
        unicode::downcase(c)
    }

    /// `c` in the case that begins a word.
    #[builtin(name("char-titlecase"), needs(Nothing))]
    fn char_titlecase(c: char) -> char {
        unicode::titlecase(c)
    }

    /// The character that stands for all the cases of `c`.
    #[builtin(name("char-foldcase"), needs(Nothing), module("scheme char"))]
    fn char_foldcase(c: char) -> char {
        unicode::foldcase(c)
    }

    /// The value of `c` as a decimal digit of any script, or `#f`.
    #[builtin(name("digit-value"), needs(Nothing), module("scheme char"))]
    fn digit_value(c: char) -> Option<usize> {
        unicode::digit_value(c)
    }

    /// The Unicode general category of `c`, as a symbol such as `Lu`.
    #[builtin(name("char-general-category"), needs(Nothing))]
    fn general_category(vm: Vm<'gc>, c: char) -> Symbol<'gc> {
        Symbol::intern(vm.gc, get_general_category(c).abbreviation())
    }
);
