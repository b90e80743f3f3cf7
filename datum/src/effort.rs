//! Keeping long work within the limits that a thread is under.
//!
//! Work that is linear in its input needs nothing from here, since making the input took as long.
//! Other work *paces* itself, or if it is one call of a library, is done *in time*. Either gives an
//! error once the thread is over a limit. No program sees that: the engine leaves the limit first.
//!
//! This module owns a thread's deadline. The engine [sets](set_deadline) it, and trips the thread's
//! poll word when it comes. Work that is bound to be late *forfeits* it, which is as good as
//! missing it.

use std::cell::Cell;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use crate::gc::{OutOfMemory, ThreadClient};
use crate::{Error, Gc, Result};

/// Less than this is not worth a thread, or even a look at the clock.
const TRIVIAL_NANOSECONDS: u64 = 500_000;
/// Fresh memory cannot be filled faster than this.
const BYTES_PER_NANOSECOND: u64 = 2;
/// Paced work may go on this long after it finds itself over a limit. So a short call always ends
/// normally, as it must in a winder, which the engine does not leave at once.
const SLACK: Duration = Duration::from_micros(100);

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Deadline {
    #[default]
    None,
    At(Instant),
    Forfeited,
}

/// How paced work has fared since the deadline was last set.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Overdraft {
    #[default]
    None,
    NoticedAt(Instant),
    Refused,
}

#[derive(Default)]
struct TimeLimit {
    deadline: Cell<Deadline>,
    overdraft: Cell<Overdraft>,
}

impl TimeLimit {
    /// The slack begins when this is first asked.
    fn is_out_of_slack(&self) -> bool {
        self.overdraft.set(match self.overdraft.get() {
            Overdraft::None => Overdraft::NoticedAt(Instant::now()),
            Overdraft::NoticedAt(time) if time.elapsed() >= SLACK => Overdraft::Refused,
            unchanged => unchanged,
        });
        self.overdraft.get() == Overdraft::Refused
    }
}

impl ThreadClient for TimeLimit {
    fn approve_allocation(&self, gc: Gc<'_>, bytes: usize) -> std::result::Result<(), OutOfMemory> {
        require_time(gc, bytes as u64 / BYTES_PER_NANOSECOND).map_err(|_| OutOfMemory)
    }
}

fn deadline(gc: Gc<'_>) -> Deadline {
    gc.thread_client::<TimeLimit>().map_or(Deadline::None, |limit| limit.deadline.get())
}

fn replace_deadline(gc: Gc<'_>, deadline: Deadline) {
    gc.init_thread_client(TimeLimit::default);
    gc.thread_client::<TimeLimit>().inspect(|limit| {
        limit.deadline.set(deadline);
        limit.overdraft.set(Overdraft::None);
    });
}

pub fn set_deadline(gc: Gc<'_>, deadline: Option<Instant>) {
    replace_deadline(gc, deadline.map_or(Deadline::None, Deadline::At));
}

/// `None` if there is no deadline.
pub fn time_left(gc: Gc<'_>) -> Option<Duration> {
    match deadline(gc) {
        Deadline::None => None,
        Deadline::At(deadline) => Some(deadline.saturating_duration_since(Instant::now())),
        Deadline::Forfeited => Some(Duration::ZERO),
    }
}

pub fn has_forfeited(gc: Gc<'_>) -> bool {
    deadline(gc) == Deadline::Forfeited
}

/// Whether some work has ended with the error that no program is to see.
pub fn has_given_up(gc: Gc<'_>) -> bool {
    let is_refused = |limit: &TimeLimit| limit.overdraft.get() == Overdraft::Refused;
    has_forfeited(gc) || gc.thread_client().is_some_and(is_refused)
}

/// Gives the deadline up, for work that was abandoned or cannot meet it. Returns the error to end
/// that work with.
#[cold]
pub fn forfeit(gc: Gc<'_>) -> Error<'_> {
    if deadline(gc) != Deadline::None {
        replace_deadline(gc, Deadline::Forfeited);
        gc.poll_word().trip();
    }
    overdrawn(gc)
}

/// [Forfeits](forfeit) the deadline unless work of so many `nanoseconds` can meet it.
pub fn require_time(gc: Gc<'_>, nanoseconds: u64) -> Result<'_, ()> {
    let is_late = time_left(gc).is_some_and(|left| left <= Duration::from_nanos(nanoseconds));
    if is_late { Err(forfeit(gc)) } else { Ok(()) }
}

/// Whether the thread is past its deadline or its allocation alarm. It usually costs one load.
#[inline(always)]
pub fn is_overdrawn(gc: Gc<'_>) -> bool {
    gc.should_poll() && is_past_a_bound(gc)
}

#[cold]
fn is_past_a_bound(gc: Gc<'_>) -> bool {
    let is_past = gc.is_past_allocation_alarm() || time_left(gc) == Some(Duration::ZERO);
    is_past && gc.thread_client().is_none_or(TimeLimit::is_out_of_slack)
}

#[cold]
pub fn overdrawn(gc: Gc<'_>) -> Error<'_> {
    Error::new(gc, "limit-exceeded", "Limit exceeded", &[])
}

/// Call at each step of a loop whose steps may each be long.
#[inline(always)]
pub fn pace(gc: Gc<'_>) -> Result<'_, ()> {
    if is_overdrawn(gc) { Err(overdrawn(gc)) } else { Ok(()) }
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
    let Some(time) = time_left(gc) else { return pace(gc).map(|()| work()) };
    require_time(gc, nanoseconds)?;
    within(time, work).ok_or_else(|| forfeit(gc))
}

/// Waits up to `time` for another thread to do `work`. `None` also if none can be started.
pub fn within<T: Send + 'static>(
    time: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Option<T> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || drop(sender.send(work()))).ok()?;
    receiver.recv_timeout(time).ok()
}
