//! Pairs, lists and association lists.

mod alists;
mod build;
mod pairs;
mod paths;
mod search;

use sleight_datum::{Error, Gc, Pair, Result, Value};
use sleight_engine::Builtin;

pub(super) static GROUPS: &[&[Builtin]] =
    &[alists::BUILTINS, build::BUILTINS, pairs::BUILTINS, paths::BUILTINS, search::BUILTINS];

fn circular<'gc>(gc: Gc<'gc>, list: Value<'gc>) -> Error<'gc> {
    Error::misc(gc, "Circular structure in position 1: ~S", &[list])
}

/// How a walk down a list ended.
enum Walk<'gc, T> {
    Found(T),
    /// At this, which is not a pair.
    Ended(Value<'gc>),
    Circular,
}

/// Visits the pairs of a list of any shape until `visit` finds something.
#[inline(always)]
fn walk<'gc, T>(list: Value<'gc>, mut visit: impl FnMut(Pair<'gc>) -> Option<T>) -> Walk<'gc, T> {
    // Brent's method, with a first lap so long that most lists end within it.
    let (mut rest, mut lap) = (list, 256usize);
    loop {
        let landmark = rest;
        for _ in 0..lap {
            let Some(pair) = rest.as_pair() else { return Walk::Ended(rest) };
            if let Some(found) = visit(pair) {
                return Walk::Found(found);
            }
            rest = pair.cdr();
            if rest == landmark {
                return Walk::Circular;
            }
        }
        lap *= 2;
    }
}

/// As [`walk`], for a list that must be proper as far as the search goes.
#[inline(always)]
fn find_map<'gc, T>(
    gc: Gc<'gc>,
    list: Value<'gc>,
    visit: impl FnMut(Pair<'gc>) -> Option<T>,
) -> Result<'gc, Option<T>> {
    match walk(list, visit) {
        Walk::Found(found) => Ok(Some(found)),
        Walk::Ended(Value::NIL) => Ok(None),
        _ => Err(Error::wrong_type(gc, "list", list)),
    }
}

/// Visits the pairs of a proper list, checking it on the way rather than in a pass of its own.
#[inline(always)]
fn for_each<'gc>(
    gc: Gc<'gc>,
    list: Value<'gc>,
    mut visit: impl FnMut(Pair<'gc>),
) -> Result<'gc, ()> {
    let visit = |pair| {
        visit(pair);
        None::<()>
    };
    find_map(gc, list, visit).map(drop)
}
