//! The native tier: hot bytecode becomes machine code, by way of Cranelift.
//!
//! ```text
//!               serving thread       │                 the compiler's thread
//! `Warm` runs out ─▶ survey ─▶ queue ─▶ flow ─▶ translate ─▶ Cranelift ─▶ pages ─▶ `Warm` has an entry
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
//! Exits also let the code guess. It is compiled for the sorts of numbers that the interpreter has
//! [seen](crate::bytecode::Seen), and is discarded when others come.

mod backend;
mod builder;
pub(crate) mod convention;
mod flow;
mod queue;
mod state;
mod stubs;
mod survey;
mod translate;

pub(crate) use self::queue::Compiler;
