//! Forms, and the wrapper that makes one a syntax object.
//!
//! A *form* is a datum in which identifiers are symbols or [aliases](crate::identifier::Alias), and
//! any part may be wrapped in a [`Syntax`]. To the expander the wrapper is only a place to find a
//! span. To a transformer it is what makes a piece of its input opaque.

use sleight_datum::{Gc, Pair, Span, Value, heap_struct};
use smallvec::SmallVec;

use crate::kind;
use crate::scope::Scope;

heap_struct! {
    pub struct Syntax(kind::SYNTAX, "syntax object") {
        /// Never itself a `Syntax`. It is first, because it alone counts for `equal?`.
        datum: Value<'gc>,
        /// A [`Span`], the length of a datum known to be a proper list, or `#f`. The input of a
        /// transformer that is observed has a pair: that, and the last pattern to match it. A
        /// constant in a template has an alias, which is its context for `datum->syntax`.
        note: Value<'gc>,
        /// For part of a transformer's input, the scope of the macro's use.
        scope: Option<Scope<'gc>>,
    }
}

impl<'gc> Syntax<'gc> {
    /// `form` as a syntax object that belongs to `scope`.
    #[inline]
    pub(crate) fn around(gc: Gc<'gc>, form: Value<'gc>, scope: Option<Scope<'gc>>) -> Self {
        match form.get::<Syntax>() {
            Some(inner) => Syntax::new(gc, inner.datum(), inner.note(), scope.or(inner.scope())),
            None => Syntax::new(gc, form, Value::FALSE, scope),
        }
    }

    #[inline]
    pub(crate) fn known_length(self) -> Option<usize> {
        self.note().get()
    }

    #[inline(always)]
    pub(crate) fn observer_note(self) -> Option<Pair<'gc>> {
        self.note().as_pair()
    }
}

/// What the reader calls on each datum, innermost first, to make `read-syntax`.
#[inline]
pub fn annotate<'gc>(gc: Gc<'gc>, datum: Value<'gc>, span: Span<'gc>) -> Value<'gc> {
    Syntax::new(gc, peel(datum), span.into(), None).into()
}

/// Where `form` was read, if that is known.
#[inline]
pub fn span_of(form: Value<'_>) -> Option<Span<'_>> {
    let syntax = form.get::<Syntax>()?;
    syntax.note().get().or_else(|| syntax.observer_note()?.car().get())
}

/// `form` without its outermost wrapper.
#[inline(always)]
pub fn peel(form: Value<'_>) -> Value<'_> {
    form.get().map_or(form, Syntax::datum)
}

#[inline(always)]
pub(crate) fn uncons(form: Value<'_>) -> Option<(Value<'_>, Value<'_>)> {
    let pair = form.as_pair().or_else(|| form.get::<Syntax>()?.datum().as_pair())?;
    Some((pair.car(), pair.cdr()))
}

/// All of `form` after its first `count` elements.
#[inline]
pub(crate) fn after(form: Value<'_>, count: usize) -> Value<'_> {
    (0..count).fold(form, |rest, _| uncons(rest).map_or(Value::NIL, |(_, rest)| rest))
}

pub(crate) type Forms<'gc> = SmallVec<[Value<'gc>; 8]>;

/// The elements of a list of any shape. It stops early on a circular one, where `rest` is then
/// still a pair.
pub(crate) struct Elements<'gc> {
    pub rest: Value<'gc>,
    landmark: Value<'gc>,
    count: usize,
}

impl<'gc> Elements<'gc> {
    #[inline]
    pub fn of(list: Value<'gc>) -> Self {
        Elements { rest: list, landmark: Value::ABSENT, count: 0 }
    }

    /// Meaningful once the iterator has ended.
    #[inline]
    pub fn is_circular(&self) -> bool {
        self.rest == self.landmark
    }

    /// Meaningful once the iterator has ended.
    #[inline]
    pub fn is_proper(&self) -> bool {
        peel(self.rest).is_nil()
    }
}

impl<'gc> Iterator for Elements<'gc> {
    type Item = Value<'gc>;

    /// Brent's method, as in `Value::measure`.
    #[inline(always)]
    fn next(&mut self) -> Option<Value<'gc>> {
        let (element, rest) = uncons(self.rest).filter(|_| !self.is_circular())?;
        self.count += 1;
        if self.count & (self.count - 1) == 0 {
            self.landmark = self.rest;
        }
        self.rest = rest;
        Some(element)
    }
}

/// The elements of `form`, if it is a proper list.
#[inline]
pub(crate) fn proper_list(form: Value<'_>) -> Option<Forms<'_>> {
    // Most lists are so short that they end before it is worth watching for a circle.
    let (mut forms, mut rest) = (Forms::new(), form);
    for _ in 0..forms.inline_size() {
        let Some((element, more)) = uncons(rest) else {
            return peel(rest).is_nil().then_some(forms);
        };
        forms.push(element);
        rest = more;
    }
    let mut elements = Elements::of(rest);
    elements.by_ref().for_each(|element| forms.push(element));
    elements.is_proper().then_some(forms)
}

/// The elements of `form`, if it is a list of exactly `N`.
#[inline]
pub(crate) fn exactly<const N: usize>(form: Value<'_>) -> Option<[Value<'_>; N]> {
    let (mut forms, mut rest) = ([Value::FALSE; N], form);
    for element in &mut forms {
        (*element, rest) = uncons(rest)?;
    }
    peel(rest).is_nil().then_some(forms)
}
