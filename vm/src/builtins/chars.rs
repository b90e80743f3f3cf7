//! Characters.

use sleight_datum::{Error, Result, Symbol, Value};
use sleight_engine::{Rest, Vm, builtins};
use unicode_general_category::get_general_category;

use super::equivalence::chain;
use super::unicode::{self, upcase};

builtins!(
    /// Whether `value` is a character.
    #[name("char?")]
    fn is_char(value: Value<'gc>) -> bool {
        value.is::<char>()
    }

    /// The Unicode code point of `c`.
    #[name("char->integer")]
    fn char_to_integer(c: char) -> u32 {
        c.into()
    }

    /// The character with the Unicode code point `code`.
    #[name("integer->char")]
    fn integer_to_char(vm: Vm<'gc>, code: u32) -> Result<'gc, char> {
        char::from_u32(code).ok_or_else(|| Error::out_of_range(vm.gc, code.into()))
    }

    /// Whether the code points of the characters are all the same.
    #[name("char=?")]
    fn char_equal(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a == b)
    }

    /// Whether the code points of the characters increase.
    #[name("char<?")]
    fn char_less(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a < b)
    }

    /// Whether the code points of the characters decrease.
    #[name("char>?")]
    fn char_greater(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a > b)
    }

    /// Whether the code points of the characters never decrease.
    #[name("char<=?")]
    fn char_at_most(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a <= b)
    }

    /// Whether the code points of the characters never increase.
    #[name("char>=?")]
    fn char_at_least(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a: char, b| a >= b)
    }

    /// As `char=?`, ignoring case.
    #[name("char-ci=?")]
    fn char_ci_equal(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) == upcase(b))
    }

    /// As `char<?`, ignoring case.
    #[name("char-ci<?")]
    fn char_ci_less(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) < upcase(b))
    }

    /// As `char>?`, ignoring case.
    #[name("char-ci>?")]
    fn char_ci_greater(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) > upcase(b))
    }

    /// As `char<=?`, ignoring case.
    #[name("char-ci<=?")]
    fn char_ci_at_most(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) <= upcase(b))
    }

    /// As `char>=?`, ignoring case.
    #[name("char-ci>=?")]
    fn char_ci_at_least(vm: Vm<'gc>, chars: Rest<'gc>) -> Result<'gc, bool> {
        chain(vm.gc, chars, |a, b| upcase(a) >= upcase(b))
    }

    /// Whether `c` is a letter.
    #[name("char-alphabetic?")]
    fn is_letter(c: char) -> bool {
        unicode::is_letter(c)
    }

    /// Whether `c` is a decimal digit of any script.
    #[name("char-numeric?")]
    fn is_digit(c: char) -> bool {
        unicode::is_digit(c)
    }

    /// Whether `c` is white space.
    #[name("char-whitespace?")]
    fn is_whitespace(c: char) -> bool {
        unicode::is_whitespace(c)
    }

    /// Whether `c` is an upper-case letter.
    #[name("char-upper-case?")]
    fn is_upper_case(c: char) -> bool {
        unicode::is_upper_case(c)
    }

    /// Whether `c` is a lower-case letter.
    #[name("char-lower-case?")]
    fn is_lower_case(c: char) -> bool {
        unicode::is_lower_case(c)
    }

    /// Whether `c` is an upper-case or a lower-case letter.
    #[name("char-is-both?")]
    fn is_cased(c: char) -> bool {
        unicode::is_upper_case(c) || unicode::is_lower_case(c)
    }

    /// `c` in upper case.
    #[name("char-upcase")]
    fn char_upcase(c: char) -> char {
        upcase(c)
    }

    /// `c` in lower case.
    #[name("char-downcase")]
    fn char_downcase(c: char) -> char {
        unicode::downcase(c)
    }

    /// `c` in the case that begins a word.
    #[name("char-titlecase")]
    fn char_titlecase(c: char) -> char {
        unicode::titlecase(c)
    }

    /// The character that stands for all the cases of `c`.
    #[name("$char-foldcase")]
    fn char_foldcase(c: char) -> char {
        unicode::foldcase(c)
    }

    /// The value of `c` as a decimal digit of any script, or `#f`.
    #[name("$digit-value")]
    fn digit_value(c: char) -> Option<usize> {
        unicode::digit_value(c)
    }

    /// The Unicode general category of `c`, as a symbol such as `Lu`.
    #[name("char-general-category")]
    fn general_category(vm: Vm<'gc>, c: char) -> Symbol<'gc> {
        Symbol::intern(vm.gc, get_general_category(c).abbreviation())
    }
);
