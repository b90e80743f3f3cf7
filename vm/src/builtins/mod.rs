//! The procedures of the standard library that are written in Rust, by topic.

mod eval;
mod modules;
mod records;
mod source;
mod system;

use sleight_engine::Builtin;

pub(crate) static ALL: &[&[Builtin]] = &[
    crate::report::BUILTINS,
    eval::BUILTINS,
    modules::BUILTINS,
    records::BUILTINS,
    source::BUILTINS,
    system::BUILTINS,
];
