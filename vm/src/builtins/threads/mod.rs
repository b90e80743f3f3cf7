//! Threads, and the means by which they work together.

mod atomic;
mod channels;
mod conditions;
mod latches;
mod mutexes;
mod pool;
mod start;
mod thread;
mod waiting;

use sleight_engine::Builtin;

pub(super) static GROUPS: &[&[Builtin]] = &[
    atomic::BUILTINS,
    channels::BUILTINS,
    conditions::BUILTINS,
    latches::BUILTINS,
    mutexes::BUILTINS,
    pool::BUILTINS,
    start::BUILTINS,
    thread::BUILTINS,
];
