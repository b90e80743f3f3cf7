//! Keeping long work within the limits that a thread is under.
//!
//! Work that is linear in its input needs nothing from here, since making the input took as long.
//! Other work *paces* itself, or if it is one call of a library, is done *in time*. Either gives an
//! error once the thread is over a limit. No program sees that: the engine leaves the limit first.

use std::sync::mpsc;
use std::thread;

use crate::{Error, Gc, Result};

/// Less than this is not worth a thread, or even a look at the clock.
const TRIVIAL_NANOSECONDS: u64 = 500_000;

#[cold]
pub fn overdrawn(gc: Gc<'_>) -> Error<'_> {
    Error::new(gc, "limit-exceeded", "Limit exceeded", &[])
}

/// Call at each step of a loop whose steps may each be long.
#[inline(always)]
pub fn pace(gc: Gc<'_>) -> Result<'_, ()> {
    if gc.is_overdrawn() { Err(overdrawn(gc)) } else { Ok(()) }
}

/// Does `work`, which cannot be stopped and takes at least so many `nanoseconds`.
///
/// Under a deadline it is refused if it is bound to be late. Otherwise it runs on a thread of its
/// own, which is left to finish alone if it is late after all. So a good estimate keeps that short.
#[inline]
pub fn in_time<'gc, T: Send + 'static>(
    gc: Gc<'gc>,
    nanoseconds: u64,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<'gc, T> {
    if nanoseconds < TRIVIAL_NANOSECONDS {
        return pace(gc).map(|()| work());
    }
    let Some(time) = gc.time_left() else { return pace(gc).map(|()| work()) };
    let result = gc.has_time_for(nanoseconds).then(|| within(time, work)).flatten();
    result.ok_or_else(|| give_up(gc))
}

/// For work that was abandoned at the deadline.
pub fn give_up(gc: Gc<'_>) -> Error<'_> {
    gc.has_time_for(u64::MAX);
    overdrawn(gc)
}

/// Waits up to `time` for another thread to do `work`. `None` also if none can be started.
pub fn within<T: Send + 'static>(
    time: std::time::Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || drop(sender.send(work()))).ok()?;
    receiver.recv_timeout(time).ok()
}
