//! The built-ins that need the engine's insides.

mod control;
mod fluids;
mod linking;

use crate::Builtin;

pub(crate) static ALL: &[&[Builtin]] = &[
    control::BUILTINS,
    fluids::BUILTINS,
    linking::BUILTINS,
    crate::interrupt::BUILTINS,
    crate::limit::BUILTINS,
];
