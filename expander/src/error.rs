//! Syntax errors, with the arguments that Guile's have: `(who message source form subform)`.

use sleight_datum::print::{self, Described, Options, Style};
use sleight_datum::{Error, Gc, IntoValue, Span, Symbol, Value};

use crate::identifier::Id;
use crate::machine::Expander;
use crate::origin::{Site, locate};
use crate::rewrite::strip;
use crate::syntax::{span_of, uncons};

/// The key, in the `source` of a syntax error, of the innermost macro use that led to it.
const EXPANSION_KEY: &str = "expansion";

/// `span` as source properties.
pub fn source_properties<'gc>(gc: Gc<'gc>, span: Span<'gc>) -> Value<'gc> {
    source_properties_onto(gc, span, Value::NIL)
}

fn source_properties_onto<'gc>(gc: Gc<'gc>, span: Span<'gc>, more: Value<'gc>) -> Value<'gc> {
    let start = span.start();
    let entries =
        [("filename", span.file()), ("line", start.line.into()), ("column", start.column.into())];
    let entries = entries.map(|(key, value)| Value::cons(gc, Symbol::intern(gc, key), value));
    Value::list_onto(gc, &entries, more)
}

/// The beginning of `form`, for a message.
pub fn abridged<'gc>(gc: Gc<'gc>, form: Value<'gc>) -> String {
    let (mut text, options) = (String::new(), Options { limit: 200, ..Options::default() });
    let datum = strip(gc, form);
    let omitted =
        print::print(gc, &mut text, datum, Style::Write, &options, &|_, _| Described::Unknown);
    if omitted.is_truncated { text + " ..." } else { text }
}

pub(crate) struct Violation<'gc> {
    pub who: Value<'gc>,
    pub message: Value<'gc>,
    pub form: Value<'gc>,
    /// The part of the form that is at fault, or `#f`.
    pub subform: Value<'gc>,
    /// What to mark in the source, if not the subform or the form.
    pub span: Option<Span<'gc>>,
}

impl<'gc> Violation<'gc> {
    pub fn new(gc: Gc<'gc>, message: &str, form: Value<'gc>) -> Self {
        let message = message.into_value(gc);
        Violation { who: Value::FALSE, message, form, subform: Value::FALSE, span: None }
    }

    #[cold]
    pub fn at(self, gc: Gc<'gc>, site: Site<'gc>) -> Error<'gc> {
        let Violation { who, message, form, subform, span } = self;
        let span = span.or(span_of(subform)).or(span_of(form)).or(locate(site.origin));
        let chain = site.expansion.map_or(Value::NIL, |expansion| {
            Value::list(gc, &[Value::cons(gc, Symbol::intern(gc, EXPANSION_KEY), expansion)])
        });
        let source = span.map(|span| source_properties_onto(gc, span, chain));
        let arguments = [who, message, source.into(), strip(gc, form), strip(gc, subform)];
        Error::throw(gc, "syntax-error", &arguments).at(gc, span)
    }
}

impl<'gc> Expander<'_, 'gc> {
    #[cold]
    pub(crate) fn error(&self, message: &str, form: Value<'gc>) -> Error<'gc> {
        Violation::new(self.gc, message, form).at(self.gc, self.site)
    }

    /// A fault in `part` of `form`, which is named by its keyword.
    #[cold]
    pub(crate) fn bad_part(&self, message: &str, form: Value<'gc>, part: Value<'gc>) -> Error<'gc> {
        let who = uncons(form).and_then(|(head, _)| Id::of(head)).map(Id::symbol).into();
        Violation { who, subform: part, ..Violation::new(self.gc, message, form) }
            .at(self.gc, self.site)
    }

    /// `form` is not its keyword followed by `operands`.
    #[cold]
    pub(crate) fn malformed(&self, form: Value<'gc>, operands: &str) -> Error<'gc> {
        let keyword = uncons(form).and_then(|(head, _)| Id::of(head));
        let keyword = keyword.map_or("_", |id| id.symbol().name());
        self.bad_part(&format!("bad syntax: expected ({keyword} {operands})"), form, Value::FALSE)
    }

    /// Leaves the form out, as it may be endless.
    #[cold]
    pub(crate) fn runaway(&self, message: &str) -> Error<'gc> {
        let who = self.site.expansion.map(|expansion| expansion.name()).into();
        Violation { who, ..Violation::new(self.gc, message, Value::FALSE) }.at(self.gc, self.site)
    }
}
