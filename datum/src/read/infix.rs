//! The meaning of braces under SRFI 105.

use crate::{Gc, List, ListBuilder, Symbol, Value, equal};

/// The datum that `{item ...}` stands for.
pub(super) fn from_braces<'gc>(gc: Gc<'gc>, list: Value<'gc>) -> Value<'gc> {
    let mixed = || Value::cons(gc, Symbol::intern(gc, "$nfx$"), list);
    let Some(items) = list.get::<List>() else { return mixed() };
    match *items.iter().collect::<Vec<_>>() {
        [] | [_, _] => list,
        [only] => only,
        [_, operator, ref rest @ ..]
            if rest.len() % 2 == 1
                && rest.iter().skip(1).step_by(2).all(|&o| equal(o, operator)) =>
        {
            Value::cons(gc, operator, ListBuilder::collect(gc, items.iter().step_by(2)))
        }
        _ => mixed(),
    }
}

/// The datum that `head` stands for when brackets that end in `closer` follow it without a space.
pub(super) fn applied<'gc>(
    gc: Gc<'gc>,
    head: Value<'gc>,
    closer: char,
    items: Value<'gc>,
) -> Value<'gc> {
    match closer {
        ']' => Value::list_onto(gc, &[Symbol::intern(gc, "$bracket-apply$").into(), head], items),
        '}' if !items.is_nil() => Value::list(gc, &[head, from_braces(gc, items)]),
        _ => Value::cons(gc, head, items),
    }
}
