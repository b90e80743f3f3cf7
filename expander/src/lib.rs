//! The hygienic macro expander and the core IR that it produces. Internal to Sleight: no stability
//! promise.
//!
//! The expander knows nothing of bytecode. It reaches modules through [`Host`], and when it needs
//! Scheme code run it returns a [`Step`] that says so, with its whole state on the heap.

mod host;
pub mod ir;
pub mod kind;

pub use host::Host;

/// The place in the user's source that an IR node stands for.
pub fn locate(origin: ir::Origin<'_>) -> Option<sleight_datum::Span<'_>> {
    origin.get()
}
