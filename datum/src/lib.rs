//! Scheme data on the shared heap. Internal to Sleight: no stability promise.
//!
//! Every type here is a one-word, copyable view of a [`Value`], branded with the scope it came
//! from. This crate knows nothing of evaluation.

mod bitvector;
mod bytevector;
mod char_set;
mod convert;
mod cycle;
pub mod effort;
pub mod encoding;
mod equality;
mod error;
pub mod hash;
pub mod kind;
mod list;
pub mod number;
pub mod print;
pub mod read;
mod record;
mod span;
mod string;
mod symbol;
mod table;
mod value;
mod vector;
mod view;
mod weak;

pub use bitvector::Bitvector;
pub use bytevector::{Bytevector, Element, Endianness};
pub use char_set::CharSet;
pub use convert::{FromValue, IntoValue};
pub use equality::{Equivalence, equal, eqv};
pub use error::{Error, Result, describe_os_error};
pub use list::{List, ListBuilder, Pair, Pairs};
pub use record::{Record, RecordType};
pub use sleight_gc::{self as gc, Gc};
pub use span::{Position, Span};
pub use string::{Chars, Str};
pub use symbol::{Keyword, Symbol};
pub use table::{HashTable, Weakness};
pub use value::Value;
pub use vector::Vector;
pub use weak::Weak;

/// Runs `scope` on a heap of its own. For tests and benchmarks.
pub fn with_heap<R>(scope: impl for<'gc> FnOnce(Gc<'gc>) -> R) -> R {
    gc::Heap::new(gc::Config::default()).attach().enter(scope)
}
