//! The procedures of the standard library that are written in Rust, by topic.

mod eval;
mod modules;
mod numbers;
mod os;
mod records;
mod source;
mod syntax;
mod system;

use sleight_engine::Builtin;

/// Every group of built-ins.
pub(crate) fn all() -> Vec<&'static [Builtin]> {
    [GROUPS, numbers::GROUPS, os::GROUPS].concat()
}

static GROUPS: &[&[Builtin]] = &[
    crate::report::BUILTINS,
    eval::BUILTINS,
    modules::BUILTINS,
    records::BUILTINS,
    source::BUILTINS,
    syntax::environments::BUILTINS,
    syntax::macros::BUILTINS,
    syntax::objects::BUILTINS,
    syntax::procedures::BUILTINS,
    syntax::sources::BUILTINS,
    system::BUILTINS,
];
