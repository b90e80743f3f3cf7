//! Sleight is a multi-threaded Scheme VM with Guile's macro and procedure system.
//!
//! This crate is the way to embed it in a Rust program. Everything begins with a [`Runtime`].
//!
//! ```
//! use sleight::{Procedure, Runtime};
//!
//! let runtime = Runtime::new();
//! runtime.define_function("shout", "TEXT in capitals.", |text: String| text.to_uppercase())?;
//! runtime.eval::<()>(r#"(define (greet name) (shout (string-append "hello, " name)))"#)?;
//! let greet: Procedure = runtime.get("greet")?;
//! assert_eq!(greet.call::<String>(&runtime, "world")?, "HELLO, WORLD");
//! # Ok::<(), sleight::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Set limits, capabilities, modules and ports | [`Builder`] |
//! | Evaluate, look up and call | [`Runtime::eval`], [`Runtime::get`], [`Procedure::call`] |
//! | Convert values | [`FromScheme`], [`IntoScheme`], and `Serde` with the feature `serde` |
//! | Give scripts procedures and macros | [`Runtime::define_function`], [`Runtime::define_macro`] |
//! | Give scripts Rust values | [`Object`], [`Field`] |
//! | Stop a call | [`Limits`], [`InterruptHandle`] |
//!
//! The default feature `cli` is the `sleight` command, which a library can do without. The default
//! feature `derive` has the derives `HostObject` and `Keywords`, and the default feature `native`
//! compiles hot procedures to machine code.
//!
//! What this documentation shows will keep working. Hidden items serve the command, the C interface
//! and the derives, and may change in any release. The traits [`HostFunction`], [`Parameter`],
//! [`IntoValues`] and [`FromValues`] are sealed.

mod api;
mod builtins;
mod bundled;
mod kind;
mod session;

pub use api::*;
#[doc(hidden)]
pub use bundled::library;
#[doc(hidden)]
pub use session::{Action, Session};
#[cfg(feature = "derive")]
pub use sleight_derive::{HostObject, Keywords};
#[doc(hidden)]
pub use sleight_engine::{Options, Tiering};

/// The examples in the README and the manual are tests.
#[cfg(all(doctest, feature = "derive"))]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/embedding.md")]
struct Manual;
