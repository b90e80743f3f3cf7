//! The choices that `read-options` and the `#!` directives make.

use crate::{FromValue, Value};

/// How keywords may be written, besides `#:name`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeywordStyle {
    #[default]
    HashOnly,
    /// `:name`
    Prefix,
    /// `name:`
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub keywords: KeywordStyle,
    pub fold_case: bool,
    /// `[` and `]` are parentheses.
    pub square_brackets: bool,
    /// `\x` in a string takes any number of digits and a semicolon, rather than two digits.
    pub r6rs_hex_escapes: bool,
    /// A backslash at the end of a line also removes the indentation of the next.
    pub hungry_eol_escapes: bool,
    /// `|a symbol|`
    pub r7rs_symbols: bool,
    /// SRFI 105: `{a + b}`
    pub curly_infix: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            keywords: KeywordStyle::HashOnly,
            fold_case: false,
            square_brackets: true,
            r6rs_hex_escapes: false,
            hungry_eol_escapes: false,
            r7rs_symbols: false,
            curly_infix: false,
        }
    }
}

impl Options {
    /// These options with what R7RS requires switched on.
    pub fn with_r7rs(self) -> Self {
        Options { r6rs_hex_escapes: true, hungry_eol_escapes: true, r7rs_symbols: true, ..self }
    }

    /// The options after `#!name`, or `None` if that is no directive.
    pub(super) fn after_directive(self, name: &str) -> Option<Self> {
        Some(match name {
            "fold-case" => Options { fold_case: true, ..self },
            "no-fold-case" => Options { fold_case: false, ..self },
            "curly-infix" => Options { curly_infix: true, ..self },
            "curly-infix-and-bracket-lists" => {
                Options { curly_infix: true, square_brackets: false, ..self }
            }
            "r6rs" => Options {
                keywords: KeywordStyle::HashOnly,
                fold_case: false,
                square_brackets: true,
                r6rs_hex_escapes: true,
                hungry_eol_escapes: true,
                ..self
            },
            "r7rs" => self.with_r7rs(),
            _ => return None,
        })
    }

    /// Each switch with the name that `read-enable` knows it by.
    pub fn switches(&mut self) -> [(&'static str, &mut bool); 6] {
        [
            ("r7rs-symbols", &mut self.r7rs_symbols),
            ("curly-infix", &mut self.curly_infix),
            ("hungry-eol-escapes", &mut self.hungry_eol_escapes),
            ("square-brackets", &mut self.square_brackets),
            ("r6rs-hex-escapes", &mut self.r6rs_hex_escapes),
            ("case-insensitive", &mut self.fold_case),
        ]
    }
}

/// Packed into a fixnum, to be kept on the heap.
impl From<Options> for Value<'_> {
    fn from(mut options: Options) -> Self {
        let style = options.keywords as u32;
        options.switches().iter().fold(style, |bits, (_, on)| bits << 1 | u32::from(**on)).into()
    }
}

impl<'gc> FromValue<'gc> for Options {
    const EXPECTED: &'static str = "read options";

    fn from_value(value: Value<'gc>) -> Option<Self> {
        let mut bits: usize = value.get()?;
        let mut options = Options::default();
        for (_, on) in options.switches().into_iter().rev() {
            *on = bits & 1 == 1;
            bits >>= 1;
        }
        let styles = [KeywordStyle::HashOnly, KeywordStyle::Prefix, KeywordStyle::Postfix];
        options.keywords = *styles.get(bits)?;
        Some(options)
    }
}
