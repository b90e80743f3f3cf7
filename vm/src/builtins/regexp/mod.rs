//! POSIX regular expressions.

mod matcher;
mod posix;

use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;
use regex_automata::Input;
use sleight_datum::effort::{in_time, overdrawn};
use sleight_datum::gc::Object;
use sleight_datum::{Error, FromValue, Result, Str, Value, Vector};
use sleight_engine::{Control, Optional, Rest, Vm, builtins};

use self::matcher::Matcher;
use self::posix::{Dialect, Fault};
use super::range::{Bound, part};
use crate::kind;

// The flags of `make-regexp`, and then of `regexp-exec`, as `regexps.scm` numbers them.
const BASIC: u32 = 0;
const IGNORE_CASE: u32 = 2;
const NEWLINE: u32 = 4;
const NOT_BEGINNING: u32 = 1;
const NOT_END: u32 = 2;

/// A search that could take more steps than this runs outside the heap.
const MOST_STEPS_IN_HEAP: usize = 1 << 20;
/// Roughly the most that a character of a pattern grows to before the program's size is checked.
const BYTES_PER_PATTERN_CHAR: usize = 256;

#[derive(Clone, Copy)]
struct Regexp<'gc>(&'gc Arc<Matcher>);

impl<'gc> FromValue<'gc> for Regexp<'gc> {
    const EXPECTED: &'static str = "regular expression";

    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.as_object(kind::REGEXP).and_then(Object::payload).map(Regexp)
    }
}

/// Patterns compiled lately, since `string-match` asks for the same one at every call.
#[derive(Default)]
struct Recent(Mutex<HashMap<(String, Dialect), Arc<Matcher>>>);

impl Recent {
    const CAPACITY: usize = 64;

    /// The matcher, and how much memory was newly taken for it.
    fn compile(&self, key: (String, Dialect)) -> std::result::Result<(Arc<Matcher>, usize), Fault> {
        if let Some(matcher) = self.0.lock().get(&key) {
            return Ok((matcher.clone(), 0));
        }
        let matcher = Arc::new(Matcher::new(&key.0, key.1)?);
        let mut recent = self.0.lock();
        if recent.len() == Recent::CAPACITY {
            recent.clear();
        }
        recent.insert(key, matcher.clone());
        let bytes = matcher.memory_usage();
        Ok((matcher, bytes))
    }
}

/// The start and end of a match and of each group, in characters. A group may have no part in it.
type Groups = Vec<Option<[usize; 2]>>;

fn match_structure<'gc>(vm: Vm<'gc>, text: Value<'gc>, groups: Option<Groups>) -> Control<'gc> {
    let Some(groups) = groups else { return Ok(Value::FALSE) };
    let pair = |group: Option<[usize; 2]>| match group {
        Some([start, end]) => Value::cons(vm.gc, start, end),
        None => Value::cons(vm.gc, -1, -1),
    };
    let items: Vec<_> = std::iter::once(text).chain(groups.into_iter().map(pair)).collect();
    Ok(Vector::new(vm.gc, &items).into())
}

builtins!(
    /// Whether `value` is a compiled regular expression.
    #[name("regexp?")]
    fn is_regexp(value: Value<'gc>) -> bool {
        value.is::<Regexp>()
    }

    /// Compiles a POSIX extended regular expression. The flags are `regexp/icase`,
    /// `regexp/newline`, `regexp/basic` and `regexp/extended`.
    #[name("make-regexp")]
    fn make_regexp(vm: Vm<'gc>, pattern: Str<'gc>, flags: Rest<'gc>) -> Result<'gc> {
        let gc = vm.gc;
        let flags = flags.iter().map(|flag| flag.expect(gc)).collect::<Result<Vec<u32>>>()?;
        let has = |bit| flags.iter().any(|flag| flag & bit != 0);
        let dialect = Dialect {
            is_basic: flags.contains(&BASIC),
            ignores_case: has(IGNORE_CASE),
            is_multi_line: has(NEWLINE),
        };
        Error::unless_room_for(gc, pattern.len(), BYTES_PER_PATTERN_CHAR)?;
        let (recent, key) =
            (vm.runtime().attachment(Recent::default), (pattern.to_text(), dialect));
        let compiled = in_time(gc, pattern.len() as u64 * 200, move || recent.compile(key))?;
        let (matcher, bytes) = compiled.map_err(|fault| {
            let data = Value::list(gc, &[pattern.into()]);
            Error::with_data(gc, "regular-expression-syntax", fault, &[], data)
        })?;
        Ok(Value(gc.foreign(kind::REGEXP, matcher, bytes, &[]).word()))
    }

    /// The first and longest match of `regexp` in `text` from `start` on, or `#f`. The `flags`
    /// `regexp/notbol` and `regexp/noteol` say that a line does not begin or end with the text.
    #[name("regexp-exec")]
    fn regexp_exec(
        vm: Vm<'gc>,
        regexp: Regexp<'gc>,
        text: Str<'gc>,
        start: Bound,
        flags: Optional<u32>,
    ) -> Control<'gc> {
        // A character just outside the range that is searched keeps `^` or `$` from matching.
        let margin = |flag| if flags.or(0) & flag == 0 { "" } else { "\0" };
        let (before, after) = (margin(NOT_BEGINNING), margin(NOT_END));
        let mut haystack = before.to_owned();
        part(vm.gc, text, start, Optional(None))?.append_to(&mut haystack);
        let range = before.len()..haystack.len();
        haystack.push_str(after);

        let matcher = regexp.0.clone();
        Error::unless_room_for(vm.gc, matcher.scratch_bytes(), 1)?;
        let is_short = matcher.worst_steps(range.len()) <= MOST_STEPS_IN_HEAP;
        if !is_short && vm.gc.time_left().is_some() {
            let input = Input::new(&haystack).range(range.clone());
            let steps = matcher.rehearse(&input, || vm.gc.is_overdrawn());
            if !steps.is_some_and(|steps| vm.gc.has_time_for(steps as u64)) {
                return Err(overdrawn(vm.gc).into());
            }
        }
        let search = move || {
            let index = |byte| start.or(0) + haystack[range.start..byte].chars().count();
            let spans = matcher.find(Input::new(&haystack).range(range.clone()))?.into_iter();
            Some(spans.map(|span| span.map(|span| [index(span.start), index(span.end)])).collect())
        };
        if is_short {
            return match_structure(vm, text.into(), search());
        }
        Err(vm.blocking_in_time(text.into(), search, match_structure))
    }
);
