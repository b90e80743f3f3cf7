//! The hygienic macro expander and the core IR that it produces. Internal to Sleight: no stability
//! promise.
//!
//! The expander knows nothing of bytecode. It reaches modules through [`Host`], and when it needs
//! Scheme code run it returns a [`Step`] that says so, with its whole state on the heap.
//!
//! A good order to read it in: `identifier`, `scope` and `context` for hygiene, `machine` for
//! control, then `classify`, `expression` and `body`. `forms` has the built-in forms, and `pattern`
//! what `syntax-rules` and `syntax-case` share.
//!
//! | Name | Is |
//! |---|---|
//! | `form` | Source: a datum, parts of which may be wrapped as syntax or be aliases |
//! | `expr` | IR |
//! | `id` | A symbol or an alias |
//! | `scope` | What the identifiers of a form mean |
//! | `site` | The span and the macro uses that led to a form |

mod auxiliary;
mod body;
mod builtin;
mod classify;
mod context;
mod emit;
mod error;
mod expression;
mod forms;
mod host;
mod identifier;
pub mod ir;
pub mod kind;
pub mod limits;
mod machine;
mod macros;
mod memo;
mod observer;
mod origin;
mod pattern;
mod positions;
mod revision;
mod rewrite;
pub mod runtime;
mod scope;
mod support;
mod syntax;
mod table;
mod task;
mod top_level;
mod transformer;
mod unparse;
mod walk;

pub use error::{abridged, source_properties};
pub use forms::{environment_of, lambda_module, lambda_source};
pub use host::Host;
pub use machine::{Mode, Step, expand, resume};
pub use macros::{Flavour, Macro, builtin_macro, builtin_macro_names, is_macro, name_if_anonymous};
pub use observer::{MacroStep, Observer, introducer};
pub use origin::{Expansion, locate, macro_uses};
pub use pattern::{Pattern, Rules, Template};
pub use positions::strip_keeping_positions;
pub use revision::{Revision, count_missed_macro_uses, top_level_source};
pub use rewrite::strip;
pub use runtime::describe;
pub use scope::Scope;
pub use syntax::{annotate, peel, span_of};
pub use unparse::{unparse, unparse_sweetly};
