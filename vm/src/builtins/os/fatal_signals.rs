//! How a signal ends the `sleight` command. None of this happens in a host's process.
//!
//! A handler may interrupt a thread that has a port locked, so it cannot flush anything itself:
//!
//! ```text
//! handler:  note the signal ─▶ wake the flusher ─▶ return, and so let go of locks
//! flusher:  flush the ports ─▶ restore the default action ─▶ raise the signal again
//! ```
//!
//! The flusher is a thread that starts with the first port on a file, and does nothing else.

#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicIsize, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use libc::{SIGINT, SIGPIPE, SIGQUIT, SIGTERM};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::stdio::{stderr, stdout};
use rustix::thread::futex;
use sleight_engine::Vm;
use sleight_stream::Registry;

use super::signals::{action_of, exchange_action};
use super::standalone::is_standalone;

/// How long the readers of pipes have to take what is pending.
const PATIENCE: Duration = Duration::from_secs(1);

/// What the flusher flushes.
static PORTS: OnceLock<Arc<Registry>> = OnceLock::new();
/// The number of the process that has the flusher, or zero.
static FLUSHED_PROCESS: AtomicU32 = AtomicU32::new(0);
/// The signal that is ending the process, or zero. The flusher sleeps until it changes.
static FATAL_SIGNAL: AtomicU32 = AtomicU32::new(0);
/// How many calls of `system` are waiting.
static FOREGROUND_CHILDREN: AtomicIsize = AtomicIsize::new(0);

/// A forked copy has none. What its ports have pending may be its parent's to write.
fn has_flusher() -> bool {
    FLUSHED_PROCESS.load(SeqCst) == std::process::id()
}

fn mask_signal(how: c_int, number: c_int) {
    let mut set = MaybeUninit::uninit();
    // SAFETY: the first call initialises the set.
    unsafe {
        libc::sigemptyset(set.as_mut_ptr());
        libc::sigaddset(set.as_mut_ptr(), number);
        libc::pthread_sigmask(how, set.as_ptr(), null_mut());
    }
}

fn die_of(number: c_int) -> ! {
    _ = exchange_action(number as usize, Some(&action_of(libc::SIG_DFL)));
    mask_signal(libc::SIG_UNBLOCK, number);
    // SAFETY: they take only numbers, and may be called in a handler.
    unsafe {
        libc::raise(number);
        // The first process of a container survives that.
        libc::_exit(128 + number)
    }
}

fn has_lost_reader() -> bool {
    let mut outputs = [stdout(), stderr()].map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::OUT));
    _ = poll(&mut outputs, Some(&Timespec::default()));
    outputs.iter().any(|output| output.revents().intersects(PollFlags::ERR | PollFlags::HUP))
}

extern "C" fn end_in_good_order(number: c_int) {
    let errno = errno::errno();
    // Any other pipe whose reader has gone is an error for the program to handle.
    if !is_left_to_child(number) && (number != SIGPIPE || has_lost_reader()) {
        if number == SIGQUIT || !has_flusher() {
            die_of(number);
        }
        _ = FATAL_SIGNAL.compare_exchange(0, number.cast_unsigned(), SeqCst, SeqCst);
        _ = futex::wake(&FATAL_SIGNAL, futex::Flags::PRIVATE, 1);
        // The thread is in `write`, with no buffer locked. It must not go on to report the error.
        if number == SIGPIPE {
            await_end_if_signalled();
        }
    }
    errno::set_errno(errno);
}

/// The handler that stands in for `SIG_DFL`, which is itself unless it is one of the command's.
pub fn default_handler(vm: Vm<'_>, number: usize) -> libc::sighandler_t {
    let is_caught = matches!(number as c_int, SIGINT | SIGQUIT | SIGTERM) && is_standalone(vm);
    if is_caught { end_in_good_order as *const () as _ } else { libc::SIG_DFL }
}

pub fn catch_all() {
    let action = action_of(end_in_good_order as *const () as _);
    for number in [SIGINT, SIGQUIT, SIGTERM, SIGPIPE] {
        // What the parent had ignored stays so. It is Rust that has ignored `SIGPIPE`.
        let old = exchange_action(number as usize, None);
        if number == SIGPIPE || old.is_ok_and(|old| old.sa_sigaction == libc::SIG_DFL) {
            _ = exchange_action(number as usize, Some(&action));
        }
    }
}

extern "C" fn flush_and_die(_: *mut c_void) -> *mut c_void {
    mask_signal(libc::SIG_BLOCK, SIGPIPE);
    while FATAL_SIGNAL.load(SeqCst) == 0 {
        _ = futex::wait(&FATAL_SIGNAL, futex::Flags::PRIVATE, 0, None);
    }
    let number = FATAL_SIGNAL.load(SeqCst).cast_signed();
    // The thread that met a broken pipe will never give up its turn to write there.
    let patience = if number == SIGPIPE { Duration::ZERO } else { PATIENCE };
    _ = PORTS.get().map(|ports| ports.flush_within(patience));
    die_of(number)
}

/// Starts the flusher, if this is the command. Should that fail, a signal ends it at once.
///
/// Nearly every program pays for this, so it is a bare thread of the C library. One of Rust's would
/// begin by mapping a stack for signals and an arena for `malloc`.
pub fn flush_on_fatal_signal(vm: Vm<'_>, registry: fn(Vm<'_>) -> Arc<Registry>) {
    if PORTS.get().is_some() || !is_standalone(vm) || PORTS.set(registry(vm)).is_err() {
        return;
    }
    let mut thread = MaybeUninit::uninit();
    // SAFETY: there is room for the handle, and the function ignores its argument.
    if unsafe { libc::pthread_create(thread.as_mut_ptr(), null(), flush_and_die, null_mut()) } == 0
    {
        FLUSHED_PROCESS.store(std::process::id(), SeqCst);
    }
}

/// Never returns if a signal is ending the process, which nothing else should then get to do.
pub fn await_end_if_signalled() {
    while FATAL_SIGNAL.load(SeqCst) != 0 && has_flusher() {
        std::thread::sleep(PATIENCE);
    }
}

pub fn leave_interrupts_to_child(vm: Vm<'_>, begins: bool) {
    if is_standalone(vm) {
        FOREGROUND_CHILDREN.fetch_add(if begins { 1 } else { -1 }, SeqCst);
    }
}

/// The terminal sends these to the child too, and it is the child that the user means to stop.
pub fn is_left_to_child(number: c_int) -> bool {
    matches!(number, SIGINT | SIGQUIT) && FOREGROUND_CHILDREN.load(SeqCst) > 0
}
