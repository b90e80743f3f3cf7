//! The buffers, encodings and devices behind ports. Internal to Sleight: no stability promise.
//!
//! An operation on a stream's [`State`] never waits and never calls Scheme. When it cannot finish
//! with what is buffered, it consumes nothing and returns a [`Stall`]. The caller leaves the heap,
//! has the [`Stream`] fill or flush its buffer, and tries again. The state's lock is not held
//! meanwhile, so a thread inside the heap never waits for one that waits for a device.

mod codec;
mod device;
mod input;
mod output;
mod registry;
mod state;
mod stream;
mod waiting;
mod window;

pub use codec::{Codec, Strategy};
pub use device::{Descriptor, Device, Nature};
pub use input::{Buffered, Field, Want};
pub use registry::Registry;
pub use state::{Buffering, Direction, Fault, Stall, State};
pub use stream::Stream;
pub use waiting::{Interruption, Uninterrupted, await_any, is_cut_short};
