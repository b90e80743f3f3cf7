//! The buffers and devices behind ports. Internal to Sleight: no stability promise.
//!
//! An operation on a stream's [`State`] never waits and never calls Scheme. When it cannot finish
//! with what is buffered, it consumes nothing and returns a [`Stall`]. The caller leaves the heap,
//! has the [`Stream`] fill or flush its buffer, and tries again. The state's lock is not held
//! meanwhile, so a thread inside the heap never waits for one that waits for a device.

mod device;
mod input;
mod marks;
mod output;
mod registry;
mod state;
mod stream;
mod text;
mod waiting;
mod window;

pub use device::{Descriptor, Device, Nature};
pub use input::Want;
pub use registry::Registry;
pub use sleight_datum::encoding::{Codec, Strategy};
pub use state::{Buffering, Direction, Fault, Stall, State};
pub use stream::Stream;
pub use text::{Buffered, Field};
pub use waiting::{Interruption, Uninterrupted, await_any, is_cut_short};
