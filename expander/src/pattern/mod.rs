//! Patterns and templates, compiled once for both `syntax-rules` and `syntax-case`.
//!
//! Each compiles to a tree that has the shape of its source. Pairs and `()` stand for themselves, a
//! fixnum is the index of a variable, `#t` is the wildcard, and the rest are the objects declared
//! here. In a template of `syntax-rules`, an identifier is one to introduce.

mod compile;
mod fill;
mod matcher;
mod mismatch;
mod rules;
mod template;

use sleight_datum::{Value, Vector, heap_struct};
use smallvec::SmallVec;

pub(crate) use fill::Filler;
pub(crate) use matcher::Matcher;
pub(crate) use mismatch::explain;
pub use rules::Rules;

use crate::identifier::Id;
use crate::kind;
use crate::scope::Scope;

/// What each variable stands for. With ellipses after it, that is a list for each of them.
pub(crate) type Slots<'gc> = SmallVec<[Value<'gc>; 16]>;

heap_struct! {
    pub struct Pattern(kind::PATTERN, "pattern") {
        root: Value<'gc>,
        /// How many variables it has.
        width: usize,
        source: Value<'gc>,
    }

    pub struct Template(kind::TEMPLATE, "template") {
        root: Value<'gc>,
        /// How many slots it needs: its variables, and one for each that an ellipsis goes through.
        width: usize,
        /// For `syntax`, the slot that each value passed at run time goes in.
        inputs: Vector<'gc>,
    }

    /// A datum that is matched with `equal?`, or that is put in the output as it is.
    struct Quoted(kind::QUOTED, "datum") {
        datum: Value<'gc>,
    }

    /// A vector, whose elements are treated as this list.
    struct InVector(kind::IN_VECTOR, "vector") {
        list: Value<'gc>,
    }

    /// In a pattern, an identifier from the list of literals.
    struct Literal(kind::LITERAL, "literal") {
        id: Id<'gc>,
        scope: Scope<'gc>,
    }

    /// In a pattern, `(element ... . rest)`.
    struct Repetition(kind::REPETITION, "repetition") {
        element: Value<'gc>,
        /// The variables of `element` are numbered from `first` up to `end`.
        first: usize,
        end: usize,
        rest: Value<'gc>,
        /// How many elements `rest` takes.
        reserved: usize,
    }

    /// In a template, `element ...` as one member of a list. The element may itself be an `Each`.
    struct Each(kind::EACH, "repetition") {
        element: Value<'gc>,
        /// The slots that hold the lists to go through.
        lists: Vector<'gc>,
        /// For each list, the slot in which `element` finds the current member.
        members: Vector<'gc>,
    }
}
