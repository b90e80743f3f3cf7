//! Syntax objects, macro objects, and what can be asked about procedures.

pub(crate) mod environments;
pub(crate) mod macros;
pub(crate) mod objects;
pub(crate) mod procedures;
pub(crate) mod sources;
