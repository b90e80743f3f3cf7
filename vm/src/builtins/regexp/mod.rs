//! POSIX regular expressions. The engine is the `sleight-regexp` crate.

mod recent;
mod search;
mod text;

use std::sync::Arc;

use sleight_datum::gc::Object;
use sleight_datum::{Error, FromValue, Result, Str, Value};
use sleight_engine::{Control, InRuntime, Optional, Rest, Vm, builtins};
use sleight_regexp::{Dialect, Edges, Regexp};

use self::recent::Recent;
use super::range::{Bound, part};
use crate::kind;

// The flags of `make-regexp`, and then of `regexp-exec`, as `regexps.scm` numbers them.
const BASIC: i32 = 0;
const EXTENDED: i32 = 1;
const IGNORE_CASE: i32 = 2;
const NEWLINE: i32 = 4;
const NOT_BEGINNING: i32 = 1;
const NOT_END: i32 = 2;

const ERROR_KEY: &str = "regular-expression-syntax";
/// Roughly the most that a character of a pattern takes while it is parsed.
const BYTES_PER_PATTERN_CHAR: usize = 128;

#[derive(Clone, Copy)]
struct Compiled<'gc>(&'gc Arc<Regexp>);

impl<'gc> FromValue<'gc> for Compiled<'gc> {
    const EXPECTED: &'static str = "regular expression";

    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.as_object(kind::REGEXP).and_then(Object::payload).map(Compiled)
    }
}

fn with_flag(dialect: Dialect, flag: i32) -> Dialect {
    Dialect {
        is_basic: flag == BASIC || dialect.is_basic && flag & EXTENDED == 0,
        ignores_case: dialect.ignores_case || flag & IGNORE_CASE != 0,
        is_multi_line: dialect.is_multi_line || flag & NEWLINE != 0,
    }
}

builtins!(
    /// Whether `value` is a compiled regular expression.
    #[builtin(name("regexp?"), needs(Nothing))]
    fn is_regexp(value: Value<'gc>) -> bool {
        value.is::<Compiled>()
    }

    /// Compiles a POSIX regular expression. The flags are `regexp/icase`, `regexp/newline`,
    /// `regexp/basic` and `regexp/extended`, which is the default. Of those two, the later wins.
    #[builtin(name("make-regexp"), needs(Nothing))]
    fn make_regexp(vm: Vm<'gc>, pattern: Str<'gc>, flags: Rest<'gc>) -> Result<'gc> {
        let gc = vm.gc;
        let mut dialect = Dialect::default();
        for flag in flags.iter() {
            dialect = with_flag(dialect, flag.expect(gc)?);
        }
        Error::unless_room_for(gc, pattern.len(), BYTES_PER_PATTERN_CHAR)?;
        let recent = vm.runtime().attachment(Recent::default);
        let (regexp, bytes) = recent.compile(pattern.to_text(), dialect).map_err(|fault| {
            let data = Value::list(gc, &[pattern.into()]);
            Error::with_data(gc, ERROR_KEY, &fault.to_string(), &[], data)
        })?;
        Error::unless_room_for(gc, bytes, 1)?;
        Ok(Value(gc.foreign(kind::REGEXP, regexp, bytes, &[]).word()))
    }

    /// The first and longest match of `regexp` in `text` from `start` on, or `#f`. The `flags`
    /// `regexp/notbol` and `regexp/noteol` say that a line does not begin or end with the text.
    #[builtin(name("regexp-exec"), needs(Nothing))]
    fn regexp_exec(
        vm: Vm<'gc>,
        regexp: Compiled<'gc>,
        text: Str<'gc>,
        start: Bound,
        flags: Optional<i32>,
    ) -> Control<'gc> {
        let (chars, flags) = (part(vm.gc, text, start, Optional(None))?, flags.or(0));
        // Guile lets `regexp/newline` through, though it belongs to `make-regexp`.
        if flags & !(NOT_BEGINNING | NOT_END | NEWLINE) != 0 {
            return Err(Error::new(vm.gc, ERROR_KEY, "Invalid flags: ~S", &[flags.into()]).into());
        }
        let edges = Edges {
            begins_mid_line: flags & NOT_BEGINNING != 0,
            ends_mid_line: flags & NOT_END != 0,
        };
        search::search(vm, regexp.0, text, chars, edges)
    }
);
