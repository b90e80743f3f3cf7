//! Letting data keep the positions of the syntax that it was stripped from.

use sleight_datum::{Str, Value};

use crate::Host;
use crate::limits::MAX_ELEMENTS;
use crate::rewrite::strip;
use crate::syntax::{Elements, span_of};

/// Tells the host where `datum` was read, if it is a list and `form` knows that.
#[inline]
pub(crate) fn note_source<'gc>(host: &dyn Host<'gc>, form: Value<'gc>, datum: Value<'gc>) -> bool {
    // Bundled code has a symbol for its file, and nothing asks where its data are.
    let span = span_of(form).filter(|span| span.file().is::<Str>() || !span.file().is_true());
    span.filter(|_| datum.as_pair().is_some()).inspect(|&it| host.note_source(datum, it)).is_some()
}

/// As [`strip`], but each list in the result gets the source properties of its syntax.
#[inline]
pub fn strip_keeping_positions<'gc>(host: &dyn Host<'gc>, form: Value<'gc>) -> Value<'gc> {
    let datum = strip(host.gc(), form);
    if note_source(host, form, datum) {
        note_sources_within(host, form, datum);
    }
    datum
}

fn note_sources_within<'gc>(host: &dyn Host<'gc>, form: Value<'gc>, datum: Value<'gc>) {
    let mut unvisited = vec![(form, datum)];
    // Macros can share one form so many times that visiting each would never end.
    for _ in 0..MAX_ELEMENTS {
        let Some((form, datum)) = unvisited.pop() else { return };
        let parts = Elements::of(form).zip(datum.items());
        unvisited.extend(parts.filter(|&(form, datum)| note_source(host, form, datum)));
    }
}
