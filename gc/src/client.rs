//! What the heap's client keeps with each thread, where any code that has a [`Gc`] can reach it.

use std::any::Any;

use crate::{Gc, OutOfMemory};

/// State of one thread. The heap owns it, and asks it only one thing.
pub trait ThreadClient: Any + Send {
    /// May refuse a large allocation, for reasons that the heap knows nothing of.
    fn approve_allocation(&self, gc: Gc<'_>, bytes: usize) -> Result<(), OutOfMemory>;
}

impl<'gc> Gc<'gc> {
    /// The thread's client state, if it has been given one and that is a `T`.
    #[inline]
    pub fn thread_client<T: ThreadClient>(self) -> Option<&'gc T> {
        let client: &dyn Any = &**self.local.client.get()?;
        client.downcast_ref()
    }

    /// Gives the thread its client state, unless it has some.
    pub fn init_thread_client<T: ThreadClient>(self, init: impl FnOnce() -> T) {
        self.local.client.get_or_init(|| Box::new(init()));
    }
}
