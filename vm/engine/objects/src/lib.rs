//! The engine's lowest layer: what programs hold, and the [`Vm`] through which Rust reaches it.
//! Internal to Sleight: no stability promise.
//!
//! Nothing here knows how code is made or run. The two things that objects need from above,
//! evaluating a definition of the core library and throwing code away, come through [`Services`].

mod builtin;
mod capability;
mod continuation;
mod core_procedure;
mod delimited;
mod describe;
mod dynamic_state;
mod expansion;
mod extent;
mod fluid;
mod host;
mod intrinsic;
mod jump;
mod keys;
pub mod kind;
mod library;
mod module;
mod procedure;
mod reply;
mod role;
mod signal;
mod site;
mod variable;
mod vm;

pub use self::builtin::*;
pub use self::capability::{Capabilities, Capability};
pub use self::continuation::*;
pub use self::core_procedure::CoreProcedure;
pub use self::delimited::{Delimited, Layer};
pub use self::describe::describe;
pub use self::dynamic_state::DynamicState;
pub use self::extent::{Extent, ExtentKind, Mark, Marks};
pub use self::fluid::{CachedFluid, Fluid, FluidValues, StandardFluid};
pub use self::host::HostProcedure;
pub use self::intrinsic::{IndexUnit, Intrinsic, PairPath};
pub use self::jump::{Postponed, Route, Stage, Target, is_release};
pub use self::keys::{KeySignature, count_positional};
pub use self::library::Library;
pub use self::module::Module;
pub use self::procedure::*;
pub use self::reply::{Attempt, Control, Reply, Setback};
pub use self::role::Role;
pub use self::signal::*;
pub use self::site::{Inlined, Site};
pub use self::variable::{Variable, unbound_error};
pub use self::vm::{Context, Globals, Services, Vm, World};

/// Runs one level of a recursion over a tree, moving to more native stack if it is running out.
#[inline]
pub fn descend<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
