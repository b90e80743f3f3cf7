//! The built-ins of control, which are thin covers over the engine's own operations.

mod asyncs;
mod continuations;
mod extents;
mod fluids;
mod limits;
mod linking;

use sleight_engine::Builtin;

pub(super) static GROUPS: &[&[Builtin]] = &[
    asyncs::BUILTINS,
    continuations::BUILTINS,
    extents::BUILTINS,
    extents::openers::BUILTINS,
    fluids::BUILTINS,
    limits::BUILTINS,
    linking::BUILTINS,
];
