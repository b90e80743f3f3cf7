//! Searching a string, without passing a limit or holding up a collection.

use std::sync::Arc;
use std::time::Instant;

use sleight_datum::effort::{forfeit, overdrawn};
use sleight_datum::{Chars, Error, Str, Value, Vector, effort};
use sleight_engine::{Control, Reply, Vm};
use sleight_regexp::{Abandoned, Edges, Groups, Regexp};

use super::ERROR_KEY;
use super::text::{Narrow, OwnedChars, Wide};

type Outcome = Result<Option<Groups>, Abandoned>;

/// Searches `chars`, which are the end of `text`.
///
/// They are read in place. Only if the thread is wanted at a safepoint during a long search does
/// that begin again, outside the heap, on a copy.
pub(super) fn search<'gc>(
    vm: Vm<'gc>,
    regexp: &Arc<Regexp>,
    text: Str<'gc>,
    chars: Chars<'gc>,
    edges: Edges,
) -> Control<'gc> {
    let (gc, offset) = (vm.gc, text.len() - chars.len());
    let outcome = find(regexp, chars, edges, &|| gc.should_poll());
    if !matches!(outcome, Err(Abandoned::Stopped)) {
        return finish(vm, text.into(), (outcome, offset));
    }
    if effort::is_overdrawn(gc) {
        return Err(overdrawn(gc).into());
    }
    let deadline = effort::time_left(gc).and_then(|time| Instant::now().checked_add(time));
    let is_late = move || deadline.is_some_and(|deadline| Instant::now() >= deadline);
    let (regexp, copy) = (regexp.clone(), OwnedChars::copy_of(chars));
    let again = move || (find(&regexp, copy.chars(), edges, &is_late), offset);
    vm.blocking(text.into(), again, finish).into()
}

fn find(regexp: &Regexp, chars: Chars<'_>, edges: Edges, must_stop: &dyn Fn() -> bool) -> Outcome {
    match chars {
        Chars::Narrow(bytes) => regexp.find(Narrow(bytes), edges, must_stop),
        Chars::Wide(units) => regexp.find(Wide(units), edges, must_stop),
    }
}

/// Makes the match structure of a search that began `offset` characters into `text`.
fn finish<'gc>(vm: Vm<'gc>, text: Value<'gc>, (outcome, offset): (Outcome, usize)) -> Control<'gc> {
    let gc = vm.gc;
    let groups = match outcome {
        Ok(Some(groups)) => groups,
        Ok(None) => return Ok(Reply::Value(Value::FALSE)),
        Err(Abandoned::Stopped) => return Err(forfeit(gc).into()),
        Err(why) => return Err(Error::new(gc, ERROR_KEY, &why.to_string(), &[]).into()),
    };
    let pairs = groups.into_iter().map(|group| match group {
        Some(range) => Value::cons(gc, offset + range.start, offset + range.end),
        None => Value::cons(gc, -1, -1),
    });
    let items: Vec<_> = std::iter::once(text).chain(pairs).collect();
    Ok(Reply::Value(Vector::new(gc, &items).into()))
}
