//! What the tools in `lib/modules/sleight/tools/` and the error reports need from Rust.

mod brackets;
mod code;
#[cfg(feature = "cli")]
mod editor;
mod excerpt;
mod expansion;
#[cfg(feature = "cli")]
mod flame_graph;
mod profiler;
mod report;

pub(super) static GROUPS: &[&[sleight_engine::Builtin]] = &[
    brackets::BUILTINS,
    code::BUILTINS,
    #[cfg(feature = "cli")]
    editor::BUILTINS,
    excerpt::BUILTINS,
    expansion::BUILTINS,
    #[cfg(feature = "cli")]
    flame_graph::BUILTINS,
    profiler::BUILTINS,
    report::BUILTINS,
];
