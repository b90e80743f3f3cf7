//! The interface for Rust programs that embed Sleight.
//!
//! A good order to read it in: `runtime` for a call into Scheme, `function` for a call out, and
//! `threads` for who serves them. The engine's `embedding` has what happens to the stack.

#![deny(missing_docs)]

mod builder;
mod capability;
mod convert;
mod error;
mod exceptions;
mod field;
mod function;
mod internals;
mod limits;
mod macros;
mod object;
mod parameters;
mod runtime;
mod scope;
mod sealed;
#[cfg(feature = "serde")]
mod serde;
mod threads;
mod value;
mod values;

/// A value as the rest of Sleight sees it.
type Raw<'s> = sleight_datum::Value<'s>;

pub use sleight_engine::Capability;

pub use self::builder::Builder;
pub(crate) use self::capability::capabilities_of;
pub use self::convert::{Bytes, FromScheme, IntoScheme, Keyword, Pair, Symbol};
pub use self::error::{Error, Frame, Location, Result};
pub(crate) use self::exceptions::BUILTINS;
pub use self::field::Field;
pub use self::function::HostFunction;
pub use self::limits::{InterruptHandle, Limits};
pub(crate) use self::object::type_name;
pub use self::object::{HostObject, Object};
pub use self::parameters::Parameter;
pub use self::runtime::Runtime;
pub use self::scope::{Local, Scope};
#[cfg(feature = "serde")]
pub use self::serde::Serde;
pub use self::value::{Procedure, Value};
pub use self::values::{FromValues, IntoValues, Rest};

/// What the code that the derives write refers to.
#[doc(hidden)]
pub mod derived {
    pub use super::field::{HasFields, Probe, ProbeFields};
    pub use super::parameters::{Arguments, Shape};
    pub use super::sealed::Parameter as SealedParameter;
}
