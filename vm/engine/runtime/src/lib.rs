//! The engine's top layer, and the one crate of it that others use: threads, interrupts, limits,
//! calls to and from a host, and loading the library. Internal to Sleight: no stability promise.
//!
//! ```text
//! objects ◀─ bytecode ◀─ compiler ◀─┐
//!                     ◀─ native   ◀─┴─ machine ◀─ runtime
//! ```
//!
//! The library is the client's: it hands a [`Runtime`] its [built-ins](builtins!) and Scheme
//! sources.

mod current;
mod disassemble;
mod host;
mod interrupt;
mod limit;
mod loading;
mod runtime;
mod spawn;
mod thread;

pub use sleight_bytecode::{Line, TemplateCode, Tiering};
pub use sleight_compiler::{
    Captured, evaluate, expect_legacy_macro, has_legacy_macros, ignores_first_argument,
    procedure_for,
};
pub use sleight_machine::{Ending, call_sites};
pub use sleight_objects::*;

pub use self::current::{CurrentThread, InRuntime};
pub use self::disassemble::{Disassembly, disassemble};
pub use self::host::{Exit, HostCall, HostCode, Start, host_code, host_procedure};
pub use self::interrupt::{Interrupted, Interrupter, Reaction, ThreadHandle};
pub use self::limit::{Budget, Limit, Limits, Waiver};
pub use self::runtime::{Options, Runtime};
pub use self::thread::Thread;
