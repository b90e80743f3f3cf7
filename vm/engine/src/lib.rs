//! Modules, the compiler and the interpreter. Internal to Sleight: no stability promise.
//!
//! ```text
//!            once for each          at a procedure's first call, and again
//!            top-level form         when something it relied on has changed
//! core IR ─────▶ analysis ─────────▶ optimiser ─────▶ codegen ─────▶ bytecode ─────▶ machine
//!                └──────────────── compiler ────────────────┘           │               ▲
//!                                                                       └─▶ native ─────┘
//! ```
//!
//! The library is the client's: it hands a [`Runtime`] its [built-ins](builtins!) and Scheme
//! sources.

mod arguments;
mod builtin;
mod builtins;
mod bytecode;
mod compiler;
mod continuation;
mod describe;
mod embedding;
mod expansion;
mod fluid;
mod interrupt;
pub mod kind;
mod library;
mod limit;
mod machine;
mod module;
#[cfg(feature = "native")]
mod native;
mod procedure;
mod runtime;
mod signal;
mod site;
mod spawn;
mod thread;
mod variable;
mod vm;

pub use builtin::{
    Arguments, Arity, Builtin, BuiltinProcedure, Optional, Outcome, Parameter, Rest,
};
pub use bytecode::{Disassembly, Line, Tiering};
pub use continuation::Continuation;
pub use describe::describe;
pub use embedding::{Exit, HostCall, HostCode, HostProcedure, Start};
pub use fluid::{Fluid, StandardFluid};
pub use interrupt::{Interrupted, Interrupter, Reaction, ThreadHandle};
pub use library::Library;
pub use limit::Limits;
pub use module::Module;
pub use procedure::{Applicable, Captured, Closure, Procedure};
pub use runtime::{Options, Runtime};
pub use signal::{Control, Signal};
pub use site::Site;
pub use thread::{Ending, Thread};
pub use variable::Variable;
pub use vm::Vm;

/// Runs one level of a recursion over a tree, moving to more native stack if it is running out.
#[inline]
fn descend<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
