//! The native tier: hot bytecode becomes machine code, by way of Cranelift. Internal to Sleight:
//! no stability promise.
//!
//! ```text
//!             serving thread         │           the compiler's thread
//! hot `TierUp` ─▶ snapshot ─▶ queue ─▶ flow ─▶ translate ─▶ Cranelift ─▶ pages ─▶ entry
//! ```
//!
//! Native code is a short cut through what the interpreter would have done. It is entered at the
//! start of a procedure or a loop, and keeps the interpreter's frames on the VM's stack. At
//! anything unusual it *exits*: it writes its registers to its frame, every native caller returns,
//! and the interpreter goes on from that instruction. The callers' frames are then the
//! interpreter's too, until their next call or loop.
//!
//! So a native frame never lives through a pause. The collector, continuations, backtraces and
//! interrupts know nothing of this tier, and code can be freed at any collection.
//!
//! Exits also let the code *speculate*. It is compiled for the sorts of numbers in the
//! interpreter's [type feedback](sleight_bytecode::TypeFeedback). When others come it exits and is
//! thrown away, which is *deoptimisation*. Entering at the head of a running loop is *on-stack
//! replacement*.
//!
//! Nothing here knows the IR or the runtime. The machine hands over its [helpers](convention).

mod backend;
mod builder;
pub mod convention;
mod flow;
mod queue;
mod snapshot;
mod state;
mod stubs;
mod translate;

pub use self::queue::Compiler;
