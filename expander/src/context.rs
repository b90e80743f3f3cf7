//! Giving all the identifiers of a form another context.

use std::cell::LazyCell;

use hashbrown::HashSet;
use sleight_datum::{Gc, Symbol, Value};

use crate::Host;
use crate::identifier::Id;
use crate::rewrite::{Rewriter, TooLarge, Visit};
use crate::scope::{Meaning, Scope};
use crate::syntax::{Syntax, uncons};

type Renamed<'gc> = Result<Value<'gc>, TooLarge>;

/// Keeps spans. Any scope that a wrapper within `form` has is from an earlier use, and is dropped.
pub(crate) fn map_identifiers<'gc>(
    gc: Gc<'gc>,
    form: Value<'gc>,
    map: impl Fn(Id<'gc>) -> Id<'gc>,
) -> Renamed<'gc> {
    let visit = |part: Value<'gc>| match part.get::<Syntax>() {
        Some(syntax) => Visit::Within(syntax),
        None => Visit::Replace(part.get().map_or(part, |id| map(id).into())),
    };
    Rewriter::new(gc, visit).rewrite(form)
}

/// `datum` with its symbols as if written next to `neighbour`. What is syntax already is kept.
pub(crate) fn adopt<'gc>(gc: Gc<'gc>, datum: Value<'gc>, neighbour: Id<'gc>) -> Renamed<'gc> {
    let visit = |part: Value<'gc>| match (part.get::<Syntax>(), part.get::<Id>()) {
        (Some(syntax), _) if syntax.scope().is_none() || part == datum => Visit::Within(syntax),
        (_, Some(id)) if id.alias().is_none() => Visit::Replace(neighbour.sibling(gc, id).into()),
        _ => Visit::Replace(part),
    };
    Rewriter::new(gc, visit).rewrite(datum)
}

/// `form`, which belongs in `home`, made to mean the same in `destination`.
#[cold]
pub(crate) fn relocate<'gc>(
    gc: Gc<'gc>,
    form: Value<'gc>,
    home: Scope<'gc>,
    destination: Scope<'gc>,
) -> Renamed<'gc> {
    // The definitions of a body bind whatever a macro puts directly in that body.
    let boundary = destination.outside().unwrap_or(destination);
    map_identifiers(gc, form, |id| match home.resolve(id) == destination.resolve(id) {
        true => id,
        false => id.relocated(gc, boundary, home),
    })
}

/// `datum` with its symbols in the context of `form` as a whole, which is a macro use in `scope`.
/// That is the context of `define-macro`, and of `datum->syntax` when it is given a list.
#[inline]
pub(crate) fn adopt_into_form<'gc>(
    host: &dyn Host<'gc>,
    datum: Value<'gc>,
    form: Value<'gc>,
    scope: Scope<'gc>,
) -> Renamed<'gc> {
    match uncons(form).and_then(|(head, _)| Id::of(head)).map(|id| (id, id.alias())) {
        Some((keyword, Some(alias))) if alias.boundary().is_some() => {
            adopt(host.gc(), datum, keyword)
        }
        Some((_, Some(_))) => shield_from_locals(host, datum, form, scope),
        _ => Ok(datum),
    }
}

/// Another macro wrote `form`, so a local variable of that macro's user must not capture a
/// top-level name in `datum`, unless the user wrote the name in `form`.
fn shield_from_locals<'gc>(
    host: &dyn Host<'gc>,
    datum: Value<'gc>,
    form: Value<'gc>,
    scope: Scope<'gc>,
) -> Renamed<'gc> {
    let (gc, module) = (host.gc(), scope.module());
    let written = LazyCell::new(|| symbols_in(gc, form));
    let is_captured = |name: Symbol<'gc>| {
        !matches!(scope.resolve(name.into()), Meaning::Global(..))
            && host.find_variable(module, name).is_some()
            && !written.contains(&Value::from(name))
    };
    let visit = |part: Value<'gc>| match part.get().filter(|&name| is_captured(name)) {
        Some(name) => {
            let boundary = scope.outside().unwrap_or(scope);
            Visit::Replace(Id::from(name).relocated(gc, boundary, Scope::top(gc, module)).into())
        }
        None => Visit::Replace(part),
    };
    // A circular constant is left as it is.
    Ok(Rewriter::new(gc, visit).rewrite(datum).unwrap_or(datum))
}

/// The identifiers in `form` that are not aliases.
fn symbols_in<'gc>(gc: Gc<'gc>, form: Value<'gc>) -> HashSet<Value<'gc>> {
    let mut symbols = HashSet::new();
    let visit = |part: Value<'gc>| match part.get::<Syntax>() {
        Some(syntax) => Visit::Within(syntax),
        None => {
            symbols.extend(Some(part).filter(|part| part.is::<Symbol>()));
            Visit::Replace(part)
        }
    };
    _ = Rewriter::new(gc, visit).rewrite(form);
    symbols
}
