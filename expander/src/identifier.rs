//! Identifiers.
//!
//! What the user wrote is a symbol. What a macro introduced is an [`Alias`]: a name of its own for
//! binding forms to bind, which, where nothing binds it, means what its parent meant where the
//! template was written. Nothing else is ever renamed or marked.

use sleight_datum::{FromValue, Gc, Symbol, Value, heap_struct};
use smallvec::SmallVec;

use crate::kind;
use crate::origin::Expansion;
use crate::scope::Scope;
use crate::syntax::peel;

heap_struct! {
    /// `equal?` compares the first two fields.
    pub struct Alias(kind::ALIAS, "identifier", from_parts) {
        /// The identifier in the template.
        parent: Id<'gc>,
        /// The macro use that introduced this. `None` until a transformer has returned it.
        mark: Option<Expansion<'gc>>,
        /// The scope of the template.
        scope: Scope<'gc>,
        symbol: Symbol<'gc>,
        hash: u32,
    }
}

/// A symbol or an [`Alias`].
#[derive(Clone, Copy, Debug)]
pub struct Id<'gc>(Value<'gc>);

impl<'gc> FromValue<'gc> for Id<'gc> {
    const EXPECTED: &'static str = "identifier";

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        (value.is::<Symbol>() || value.is::<Alias>()).then_some(Id(value))
    }
}

impl<'gc> From<Id<'gc>> for Value<'gc> {
    #[inline(always)]
    fn from(id: Id<'gc>) -> Self {
        id.0
    }
}

impl<'gc> From<Symbol<'gc>> for Id<'gc> {
    #[inline(always)]
    fn from(symbol: Symbol<'gc>) -> Self {
        Id(symbol.into())
    }
}

impl<'gc> Id<'gc> {
    #[inline(always)]
    pub fn of(form: Value<'gc>) -> Option<Self> {
        peel(form).get()
    }

    #[inline(always)]
    pub fn alias(self) -> Option<Alias<'gc>> {
        self.0.get()
    }

    #[inline(always)]
    pub fn symbol(self) -> Symbol<'gc> {
        let symbol = self.0.get().or_else(|| self.alias().map(Alias::symbol));
        symbol.expect("an identifier is a symbol or an alias")
    }

    #[inline(always)]
    pub(crate) fn hash(self) -> u32 {
        self.alias().map_or_else(|| self.symbol().hash(), Alias::hash)
    }

    #[inline(always)]
    pub(crate) fn renamed(
        self,
        gc: Gc<'gc>,
        mark: Option<Expansion<'gc>>,
        scope: Scope<'gc>,
    ) -> Self {
        const GOLDEN_RATIO: u32 = 0x9e37_79b9;
        let serial = mark.map_or(0, Expansion::serial);
        let hash = self.hash().wrapping_add(serial).wrapping_mul(GOLDEN_RATIO).rotate_left(16);
        Id(Alias::from_parts(gc, self, mark, scope, self.symbol(), hash).into())
    }

    /// `bound-identifier=?`: whether a binding of one would bind the other.
    #[inline(always)]
    pub(crate) fn is_same(self, other: Self) -> bool {
        self.0 == other.0
            || matches!(
                (self.alias(), other.alias()),
                (Some(a), Some(b)) if a.symbol() == b.symbol() && self.has_marks_of(other)
            )
    }

    #[inline]
    pub(crate) fn has_marks_of(mut self, mut other: Self) -> bool {
        loop {
            match (self.alias(), other.alias()) {
                (Some(a), Some(b)) if a.mark() == b.mark() => {
                    (self, other) = (a.parent(), b.parent());
                }
                (a, b) => return a.is_none() && b.is_none(),
            }
        }
    }

    /// This, if it is an alias, and each alias that it descends from.
    pub(crate) fn lineage(self) -> impl Iterator<Item = Alias<'gc>> {
        std::iter::successors(self.alias(), |alias| alias.parent().alias())
    }

    /// What `other` would be had it been written next to this.
    pub(crate) fn sibling(self, gc: Gc<'gc>, other: Self) -> Self {
        let lineage: SmallVec<[Alias; 4]> = self.lineage().collect();
        lineage.iter().rev().fold(other, |id, alias| id.renamed(gc, alias.mark(), alias.scope()))
    }

    pub(crate) fn is_introduced(self) -> bool {
        self.lineage().any(|alias| alias.mark().is_some())
    }
}
