//! Where code came from: a span in the user's source, and the macro uses that led from there.

use sleight_datum::{Gc, Span, Symbol, Value, heap_struct};

use crate::ir::Origin;
use crate::kind;
use crate::syntax::span_of;

heap_struct! {
    /// One use of a macro. It is both the mark on the identifiers that the use introduced and the
    /// origin of the code that it made.
    pub struct Expansion(kind::EXPANSION, "macro use") {
        /// The macro's name, as the use spelled it.
        name: Symbol<'gc>,
        /// The use if the user wrote it, or else the nearest thing around it that the user wrote.
        span: Option<Span<'gc>>,
        /// Whether `span` is of the use itself.
        is_written: bool,
        /// The use in whose output this one stood. A macro's uses of itself are left out.
        parent: Option<Expansion<'gc>>,
        /// Spreads the hashes of aliases. It need not be unique.
        serial: u32,
    }
}

/// The place in the user's source that an IR node stands for.
#[inline]
pub fn locate(origin: Origin<'_>) -> Option<Span<'_>> {
    origin.get().or_else(|| origin.get::<Expansion>()?.span())
}

/// The macro uses that made an IR node, from the innermost outwards. There are none for a node that
/// the user wrote.
pub fn macro_uses(origin: Origin<'_>) -> impl Iterator<Item = Expansion<'_>> {
    std::iter::successors(origin.get(), |expansion: &Expansion| expansion.parent())
}

/// Where the expander is.
#[derive(Clone, Copy)]
pub(crate) struct Site<'gc> {
    /// For IR made now: the latest span or [`Expansion`] that was entered.
    pub origin: Origin<'gc>,
    pub expansion: Option<Expansion<'gc>>,
    /// How many forms are around this one.
    pub depth: usize,
}

impl<'gc> Site<'gc> {
    pub const NOWHERE: Self = Site { origin: Value::FALSE, expansion: None, depth: 0 };

    #[inline(always)]
    pub fn enter_form(&mut self, form: Value<'gc>) {
        if let Some(span) = span_of(form) {
            self.origin = span.into();
        }
    }

    /// Moves into the output of `form`, a use of the macro `name`.
    #[inline]
    pub fn enter_macro(
        &mut self,
        gc: Gc<'gc>,
        name: Symbol<'gc>,
        form: Value<'gc>,
        serial: u32,
    ) -> Expansion<'gc> {
        let (is_written, parent) = match (span_of(form), self.expansion) {
            (None, Some(last)) if last.name() == name && !last.is_written() => {
                (false, last.parent())
            }
            (span, last) => (span.is_some(), last),
        };
        let expansion = Expansion::new(gc, name, locate(self.origin), is_written, parent, serial);
        (self.origin, self.expansion) = (expansion.into(), Some(expansion));
        expansion
    }
}
