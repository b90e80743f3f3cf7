//! Saying why no clause matched. The patterns are tried again, so that success pays nothing for it.

use sleight_datum::{Gc, Value};

use super::matcher::Failure;
use super::{InVector, Literal, Matcher, Pattern, Quoted};
use crate::Host;
use crate::error::{Violation, abridged};
use crate::identifier::Id;
use crate::scope::Scope;
use crate::syntax::{peel, span_of, uncons};

const NO_MATCH: &str = "source expression failed to match any pattern";

/// The error for a `form` that was refused by each of `patterns` or by its guard.
#[cold]
pub(crate) fn explain<'gc>(
    host: &dyn Host<'gc>,
    patterns: impl DoubleEndedIterator<Item = Pattern<'gc>>,
    form: Value<'gc>,
    scope: Option<Scope<'gc>>,
) -> Violation<'gc> {
    let gc = host.gc();
    let attempt = |pattern| {
        let mut matcher = Matcher::new(host, gc, scope);
        let failure = (!matcher.matches(pattern, form)).then_some(matcher.failure);
        (pattern, failure, matcher.progress)
    };
    // Of those that got furthest, the first. One that only its guard refused is closest of all.
    let attempts = patterns.rev().map(attempt);
    let closest = attempts.max_by_key(|&(_, failure, progress)| (failure.is_none(), progress));
    let Some((pattern, failure, _)) = closest else { return Violation::new(gc, NO_MATCH, form) };
    let reason = failure.map_or("fits, but its guard is false".into(), |it| reason(gc, it));
    let message = format!("{NO_MATCH}; the closest, {}, {reason}", abridged(gc, pattern.source()));
    let culprit = failure.map(|Failure { pattern, form }| match uncons(form) {
        Some((extra, _)) if pattern.is_nil() => extra,
        _ => form,
    });
    Violation { span: culprit.and_then(span_of), ..Violation::new(gc, &message, form) }
}

fn reason<'gc>(gc: Gc<'gc>, Failure { pattern, form }: Failure<'gc>) -> String {
    let found = abridged(gc, form);
    let expected = if let Some(literal) = pattern.get::<Literal>() {
        if Id::of(form).is_some_and(|id| id.symbol() == literal.id().symbol()) {
            return format!("expects the literal {found}, but here {found} has another binding");
        }
        format!("the literal {}", literal.id().symbol().name())
    } else if let Some(quoted) = pattern.get::<Quoted>() {
        abridged(gc, quoted.datum())
    } else if pattern.is::<InVector>() {
        "a vector".into()
    } else if let Some((extra, _)) = uncons(form).filter(|_| pattern.is_nil()) {
        return format!("has no place for {}", abridged(gc, extra));
    } else if peel(form).is_nil() {
        return "expects more than the form has".into();
    } else {
        "a list".into()
    };
    format!("expects {expected} in place of {found}")
}
