//! The procedures of the standard library that are written in Rust, by topic.

mod char_sets;
mod chars;
mod checks;
mod control;
mod equivalence;
mod eval;
mod filling;
mod lists;
mod modules;
mod network;
mod numbers;
mod os;
mod ports;
mod range;
mod records;
mod regexp;
mod sorting;
mod source;
mod strings;
mod symbols;
mod syntax;
mod system;
mod tables;
mod threads;
mod tools;
mod unicode;
mod vectors;
mod weak;

use sleight_engine::Builtin;

pub use self::os::system_text;
pub(crate) use self::os::{await_end_if_signalled, take_over_process};
pub(crate) use self::ports::{Field, Port, describe, port_fluid};

/// Every group of built-ins.
pub(crate) fn all() -> Vec<&'static [Builtin]> {
    [
        GROUPS,
        control::GROUPS,
        lists::GROUPS,
        network::GROUPS,
        numbers::GROUPS,
        strings::GROUPS,
        os::GROUPS,
        ports::GROUPS,
        tables::GROUPS,
        threads::GROUPS,
        tools::GROUPS,
    ]
    .concat()
}

static GROUPS: &[&[Builtin]] = &[
    crate::api::BUILTINS,
    char_sets::BUILTINS,
    chars::BUILTINS,
    checks::BUILTINS,
    equivalence::BUILTINS,
    eval::BUILTINS,
    modules::BUILTINS,
    records::BUILTINS,
    regexp::BUILTINS,
    sorting::BUILTINS,
    source::BUILTINS,
    symbols::BUILTINS,
    syntax::environments::BUILTINS,
    syntax::macros::BUILTINS,
    syntax::objects::BUILTINS,
    syntax::procedures::BUILTINS,
    syntax::sources::BUILTINS,
    system::BUILTINS,
    vectors::BUILTINS,
    weak::BUILTINS,
];
