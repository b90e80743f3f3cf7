//! Identifiers.
//!
//! What the user wrote is a symbol. What a macro introduced is an [`Alias`]: a name of its own for
//! binding forms to bind, which, where nothing binds it, means what its parent meant where the
//! template was written. Nothing else is ever marked.
//!
//! Syntax that a transformer saves from one use and returns at another is *relocated*. Its alias
//! has no mark, so it binds, and is bound by, whatever its parent would. But it looks past the
//! bindings that were around the second use, to the scope of the first.

use sleight_datum::{FromValue, Gc, Span, Symbol, Value, heap_struct};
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
        /// Its [`mark`](Self::mark) or its [`boundary`](Self::boundary). `#f` until a transformer
        /// has returned it.
        cause: Value<'gc>,
        /// The scope of the template, or the one that it was relocated from.
        scope: Scope<'gc>,
        symbol: Symbol<'gc>,
        /// The value of `#'name` is seldom hashed, so it has its span here instead.
        hash_or_span: Value<'gc>,
    }
}

impl<'gc> Alias<'gc> {
    /// The macro use that introduced this.
    #[inline(always)]
    pub(crate) fn mark(self) -> Option<Expansion<'gc>> {
        self.cause().get()
    }

    /// If this was relocated, the scope whose bindings it takes no notice of.
    #[inline(always)]
    pub(crate) fn boundary(self) -> Option<Scope<'gc>> {
        self.cause().get()
    }

    pub(crate) fn span(self) -> Option<Span<'gc>> {
        self.hash_or_span().get()
    }

    #[inline(always)]
    fn hash(self) -> u32 {
        match self.hash_or_span().as_fixnum() {
            Some(hash) => hash as u32,
            None => self.unmarked_hash(),
        }
    }

    #[cold]
    fn unmarked_hash(self) -> u32 {
        marked_hash(self.parent().hash(), None)
    }
}

#[inline(always)]
fn marked_hash(hash: u32, mark: Option<Expansion<'_>>) -> u32 {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    hash.wrapping_add(mark.map_or(0, Expansion::serial)).wrapping_mul(GOLDEN_RATIO).rotate_left(16)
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
        match self.alias() {
            Some(alias) => alias.hash(),
            None => self.symbol().hash(),
        }
    }

    #[inline(always)]
    pub(crate) fn renamed(
        self,
        gc: Gc<'gc>,
        mark: Option<Expansion<'gc>>,
        scope: Scope<'gc>,
    ) -> Self {
        let hash = marked_hash(self.hash(), mark);
        Id(Alias::from_parts(gc, self, mark.into(), scope, self.symbol(), hash.into()).into())
    }

    /// The value of `#'name`, where the name was read at `span`.
    pub(crate) fn in_template(
        self,
        gc: Gc<'gc>,
        scope: Scope<'gc>,
        span: Option<Span<'gc>>,
    ) -> Self {
        Id(Alias::from_parts(gc, self, Value::FALSE, scope, self.symbol(), span.into()).into())
    }

    /// Means what this does in `home`, unless something binds it that `boundary` does not have.
    pub(crate) fn relocated(self, gc: Gc<'gc>, boundary: Scope<'gc>, home: Scope<'gc>) -> Self {
        let (symbol, hash) = (self.symbol(), self.hash());
        Id(Alias::from_parts(gc, self, boundary.into(), home, symbol, hash.into()).into())
    }

    /// `bound-identifier=?`: whether a binding of one would bind the other.
    #[inline(always)]
    pub(crate) fn is_same(self, other: Self) -> bool {
        let has_alias = || self.alias().is_some() || other.alias().is_some();
        self.0 == other.0
            || (has_alias() && self.symbol() == other.symbol() && self.has_marks_of(other))
    }

    #[inline]
    pub(crate) fn has_marks_of(mut self, mut other: Self) -> bool {
        loop {
            match (self.alias(), other.alias()) {
                (Some(a), Some(b)) if a.cause() == b.cause() => {
                    (self, other) = (a.parent(), b.parent());
                }
                (None, None) => return true,
                (Some(a), _) if a.boundary().is_some() => self = a.parent(),
                (_, Some(b)) if b.boundary().is_some() => other = b.parent(),
                _ => return false,
            }
        }
    }

    /// This, if it is an alias, and each alias that it descends from.
    pub(crate) fn lineage(self) -> impl Iterator<Item = Alias<'gc>> {
        std::iter::successors(self.alias(), |alias| alias.parent().alias())
    }

    /// The scope where its symbol was written, if this is used in `scope`.
    #[inline(always)]
    pub(crate) fn home(mut self, scope: Scope<'gc>) -> Scope<'gc> {
        let mut innermost = None;
        while let Some(alias) = self.alias() {
            (self, innermost) = (alias.parent(), Some(alias));
        }
        innermost.map_or(scope, Alias::scope)
    }

    /// What `other` would be had it been written next to this.
    pub(crate) fn sibling(self, gc: Gc<'gc>, other: Self) -> Self {
        let lineage: SmallVec<[Alias; 4]> = self.lineage().collect();
        lineage.iter().rev().fold(other, |id, alias| match alias.boundary() {
            Some(boundary) => id.relocated(gc, boundary, alias.scope()),
            None => id.renamed(gc, alias.mark(), alias.scope()),
        })
    }

    pub(crate) fn is_introduced(self) -> bool {
        self.lineage().any(|alias| alias.mark().is_some())
    }
}
