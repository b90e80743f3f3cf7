//! Waiting for descriptors in a way that another thread can cut short.
//!
//! A wait that is cut short fails with `EINTR`, having read or written nothing more.

use std::io;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

/// Most waits end sooner than this, and so never need the descriptor of a bell.
const FIRST_LOOK: Duration = Duration::from_millis(2);
/// How often a wait that cannot be woken looks for an interruption, at the least.
const LONGEST_LOOK: Duration = Duration::from_millis(50);

/// Whatever may cut a thread's wait short.
pub trait Interruption {
    fn is_due(&self) -> bool;

    /// Runs `wait`, unless an interruption is due, with a descriptor that one makes readable.
    fn with_bell(&self, wait: &mut dyn FnMut(BorrowedFd<'_>)) -> io::Result<()>;
}

/// For a wait that nothing may cut short.
pub struct Uninterrupted;

impl Interruption for Uninterrupted {
    fn is_due(&self) -> bool {
        false
    }

    fn with_bell(&self, _: &mut dyn FnMut(BorrowedFd<'_>)) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Cuts short the waits that are still going on at this moment.
pub(crate) struct Deadline(pub Instant);

impl Interruption for Deadline {
    fn is_due(&self) -> bool {
        Instant::now() >= self.0
    }

    fn with_bell(&self, wait: &mut dyn FnMut(BorrowedFd<'_>)) -> io::Result<()> {
        Uninterrupted.with_bell(wait)
    }
}

pub fn is_cut_short<T>(result: &io::Result<T>) -> bool {
    result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::Interrupted)
}

fn check(interruption: &dyn Interruption) -> io::Result<()> {
    if interruption.is_due() { Err(Errno::INTR.into()) } else { Ok(()) }
}

/// Whether any of `events` happens within `limit`.
fn happens(events: &mut [PollFd<'_>], limit: Option<Duration>) -> io::Result<bool> {
    match poll(events, limit.and_then(|limit| Timespec::try_from(limit).ok()).as_ref()) {
        Err(Errno::INTR) => Ok(false),
        count => Ok(count? > 0),
    }
}

/// Waits until one of `events` happens, which they then record, or until `deadline`.
pub fn await_any(
    events: &mut [PollFd<'_>],
    deadline: Option<Instant>,
    interruption: &dyn Interruption,
) -> io::Result<()> {
    let left = || deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
    let mut look = FIRST_LOOK;
    while !happens(events, Some(left().map_or(look, |left| left.min(look))))? {
        if left() == Some(Duration::ZERO) {
            break;
        }
        check(interruption)?;
        let mut outcome = Ok(false);
        let had_bell = interruption.with_bell(&mut |bell| {
            let bell = PollFd::from_borrowed_fd(bell, PollFlags::IN);
            outcome = happens(&mut [&*events, &[bell]].concat(), left());
        });
        outcome?;
        // With no descriptor to spare, looking now and then has to do.
        look = if had_bell.is_ok() { Duration::ZERO } else { LONGEST_LOOK };
    }
    Ok(())
}

/// Locks `turn`, whose holder may be waiting for a device.
pub(crate) fn await_turn<'a>(
    turn: &'a Mutex<()>,
    interruption: &dyn Interruption,
) -> io::Result<MutexGuard<'a, ()>> {
    let mut look = FIRST_LOOK;
    loop {
        if let Some(guard) = turn.try_lock_for(look) {
            return Ok(guard);
        }
        check(interruption)?;
        look = LONGEST_LOOK.min(look * 2);
    }
}
