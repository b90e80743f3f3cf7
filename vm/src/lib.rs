//! Sleight is a multi-threaded Scheme VM with Guile's macro and procedure system.
//!
//! This crate holds the standard library and the `sleight` command. It offers no stable Rust
//! interface yet: what is public here serves the project's own binary, tests and benchmarks.

mod builtins;
mod bundled;
mod excerpt;
mod kind;
mod report;
mod session;

#[doc(hidden)]
pub use bundled::library;
#[doc(hidden)]
pub use session::{Action, Session};
#[doc(hidden)]
pub use sleight_engine::{Options, Tiering};
