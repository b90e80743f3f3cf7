//! Signals and timers. The thread that turns a signal into a call is in `signals.scm`.
//!
//! What a signal does is a fact about the process, so runtimes share the state here. A signal
//! belongs to the first runtime that changes it, until that gives it up or is dropped, which puts
//! back whatever the host had.

#![allow(unsafe_code)]

use std::collections::BTreeMap;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicUsize};

use libc::c_int;
use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags};
use rustix::io::Errno;
use sleight_datum::{Error, Result, Value};
use sleight_engine::{
    Attempt, InRuntime, Interrupter, Procedure, Reply, Signal, Thread, Vm, builtins,
};
use sleight_stream::await_any;

use super::fatal_signals::{await_end_if_signalled, default_handler, is_left_to_child};
use super::{check_status, os_error};
use crate::builtins::ports::retry_after_wait;

const NO_OWNER: c_int = -1;

/// All that the handler touches.
struct Slot {
    /// The descriptor that wakes the owner.
    owner: AtomicI32,
    is_pending: AtomicBool,
    /// While a handler is running, the descriptor that it read must stay open.
    handlers_running: AtomicUsize,
}

static SLOTS: [Slot; 128] = [const {
    Slot {
        owner: AtomicI32::new(NO_OWNER),
        is_pending: AtomicBool::new(false),
        handlers_running: AtomicUsize::new(0),
    }
}; _];

extern "C" fn note_signal(number: c_int) {
    let Some(slot) = SLOTS.get(number as usize).filter(|_| !is_left_to_child(number)) else {
        return;
    };
    let errno = errno::errno();
    slot.handlers_running.fetch_add(1, SeqCst);
    slot.is_pending.store(true, SeqCst);
    // SAFETY: `write` may be called in a handler, and reads one byte. It fails harmlessly if there
    // is no owner, or if the owner has many wakings to catch up with.
    unsafe { libc::write(slot.owner.load(SeqCst), [0u8].as_ptr().cast(), 1) };
    slot.handlers_running.fetch_sub(1, SeqCst);
    errno::set_errno(errno);
}

/// `handler` is `SIG_DFL`, `SIG_IGN`, or the address of one of this folder's handlers.
pub(super) fn action_of(handler: libc::sighandler_t) -> libc::sigaction {
    // SAFETY: it is plain data, for which zeros mean an empty mask.
    let mut action: libc::sigaction = unsafe { std::mem::zeroed() };
    (action.sa_sigaction, action.sa_flags) = (handler, libc::SA_RESTART);
    action
}

/// Returns the action that `number` had. `new` was returned before, or is from [`action_of`].
pub(super) fn exchange_action(
    number: usize,
    new: Option<&libc::sigaction>,
) -> io::Result<libc::sigaction> {
    let (mut old, new) =
        (action_of(libc::SIG_DFL), new.map_or(std::ptr::null(), std::ptr::from_ref));
    // SAFETY: both pointers are valid or null, and the handler is fit to be one.
    check_status(unsafe { libc::sigaction(number as c_int, new, &mut old) }).map(|()| old)
}

/// The signals that belong to one runtime.
#[derive(Default)]
struct Claims {
    /// What each did before.
    originals: BTreeMap<usize, libc::sigaction>,
    /// The end that is waited for, and the end that the handler writes to.
    bell: Option<(Arc<UnixStream>, UnixStream)>,
    has_courier: bool,
}

impl Claims {
    fn of(vm: Vm<'_>) -> Arc<Mutex<Claims>> {
        vm.runtime().attachment(Mutex::default)
    }

    fn bell(&mut self) -> io::Result<&(Arc<UnixStream>, UnixStream)> {
        let bell = match self.bell.take() {
            Some(bell) => bell,
            None => {
                let (heard, rung) = UnixStream::pair()?;
                heard.set_nonblocking(true).and(rung.set_nonblocking(true))?;
                (Arc::new(heard), rung)
            }
        };
        Ok(self.bell.insert(bell))
    }

    fn set(&mut self, number: usize, action: &libc::sigaction) -> io::Result<()> {
        if self.originals.contains_key(&number) {
            return exchange_action(number, Some(action)).map(drop);
        }
        let (owner, bell) = (&SLOTS[number].owner, self.bell()?.1.as_raw_fd());
        owner.compare_exchange(NO_OWNER, bell, SeqCst, SeqCst).map_err(|_| Errno::BUSY)?;
        let original = exchange_action(number, Some(action));
        self.originals.insert(number, original.inspect_err(|_| owner.store(NO_OWNER, SeqCst))?);
        Ok(())
    }

    /// Starts the thread that waits for signals, unless that has been done.
    fn hire_courier(&mut self, vm: Vm<'_>) -> io::Result<()> {
        let deliver = |thread: &mut Thread| {
            thread.run(|vm| vm.tail_call_core("$deliver-signals", &[]), |_, _| ());
        };
        if !self.has_courier {
            vm.runtime().spawn(Interrupter::default(), deliver)?;
        }
        self.has_courier = true;
        Ok(())
    }

    fn release(&mut self, number: usize) {
        let Some(original) = self.originals.remove(&number) else { return };
        // The system has taken this action before.
        _ = exchange_action(number, Some(&original));
        let slot = &SLOTS[number];
        slot.is_pending.store(false, SeqCst);
        slot.owner.store(NO_OWNER, SeqCst);
        while slot.handlers_running.load(SeqCst) > 0 {
            std::thread::yield_now();
        }
    }
}

impl Drop for Claims {
    fn drop(&mut self) {
        (0..SLOTS.len()).for_each(|number| self.release(number));
    }
}

/// Whether this runtime has set what the signal does.
pub fn is_claimed(vm: Vm<'_>, number: c_int) -> bool {
    Claims::of(vm).lock().originals.contains_key(&(number as usize))
}

/// The child of a fork has no courier, and must not go on ringing its parent's bell.
pub fn resume_after_fork(vm: Vm<'_>) -> io::Result<()> {
    let claims = Claims::of(vm);
    let mut claims = claims.lock();
    let Some(_shared) = claims.bell.take() else { return Ok(()) };
    let bell = claims.bell()?.1.as_raw_fd();
    claims.originals.keys().for_each(|&number| SLOTS[number].owner.store(bell, SeqCst));
    if std::mem::take(&mut claims.has_courier) { claims.hire_courier(vm) } else { Ok(()) }
}

fn signal_number(vm: Vm<'_>, number: usize) -> Result<'_, usize> {
    if number < SLOTS.len() { Ok(number) } else { Err(Error::out_of_range(vm.gc, number.into())) }
}

/// `((SECONDS . MICROSECONDS) (SECONDS . MICROSECONDS))`: the interval, and the time that is left.
fn describe_timer(vm: Vm<'_>, timer: libc::itimerval) -> Value<'_> {
    let pair = |time: libc::timeval| {
        Value::cons(vm.gc, Value::fixnum(time.tv_sec as _), Value::fixnum(time.tv_usec as _))
    };
    Value::list(vm.gc, &[timer.it_interval, timer.it_value].map(pair))
}

const NO_TIME: libc::timeval = libc::timeval { tv_sec: 0, tv_usec: 0 };
const NO_TIMER: libc::itimerval = libc::itimerval { it_interval: NO_TIME, it_value: NO_TIME };

builtins!(
    /// `SIG_IGN` if the signal is ignored, or else `SIG_DFL`.
    #[builtin(name("$signal-action"), needs(Signals))]
    fn signal_action(vm: Vm<'gc>, number: usize) -> Result<'gc, u8> {
        let action = exchange_action(signal_number(vm, number)?, None);
        let action =
            action.map_err(|error| os_error(vm.gc, error).in_procedure(vm.gc, "sigaction"))?;
        Ok((action.sa_sigaction == libc::SIG_IGN).into())
    }

    /// `handler` is `SIG_DFL`, `SIG_IGN`, `#f` to give the signal up, or a procedure to have
    /// `$next-signal` return it.
    #[builtin(name("$set-signal-action!"), needs(Signals))]
    fn set_signal_action(
        vm: Vm<'gc>,
        number: usize,
        handler: Value<'gc>,
        flags: i32,
    ) -> Result<'gc, ()> {
        let (number, claims) = (signal_number(vm, number)?, Claims::of(vm));
        if !handler.is_true() {
            claims.lock().release(number);
            return Ok(());
        }
        let mut action = action_of(match handler.as_fixnum() {
            Some(0) => default_handler(vm, number),
            Some(1) => libc::SIG_IGN,
            _ => note_signal as *const () as libc::sighandler_t,
        });
        action.sa_flags |= flags & libc::SA_NOCLDSTOP;
        let mut claims = claims.lock();
        let courier = if handler.is::<Procedure>() { claims.hire_courier(vm) } else { Ok(()) };
        let outcome = courier.and_then(|()| claims.set(number, &action));
        outcome.map_err(|error| os_error(vm.gc, error).in_procedure(vm.gc, "sigaction"))
    }

    /// Waits for one of this runtime's signals, and returns its number.
    #[builtin(name("$next-signal"), needs(Signals))]
    fn next_signal(vm: Vm<'gc>) -> Attempt<'gc, usize> {
        let claims = Claims::of(vm);
        let mut claims = claims.lock();
        let bell = claims.bell().map_err(|error| os_error(vm.gc, error))?.0.clone();
        while rustix::io::read(&bell, &mut [0u8; 64]).is_ok_and(|count| count > 0) {}
        let mut numbers = claims.originals.keys().copied();
        numbers.find(|&number| SLOTS[number].is_pending.swap(false, SeqCst)).ok_or_else(|| {
            retry_after_wait(vm, move |until| {
                _ = await_any(&mut [PollFd::new(&bell, PollFlags::IN)], None, until);
            })
        })
    }

    /// Sends `signal` to `process`; to this one's group if that is 0; or to the group that is its
    /// negation.
    #[builtin(name("kill"), needs(Signals))]
    fn kill(vm: Vm<'gc>, process: i32, signal: i32) -> Result<'gc, ()> {
        // SAFETY: it takes only numbers.
        let outcome = check_status(unsafe { libc::kill(process, signal) });
        outcome.map(|()| await_end_if_signalled()).map_err(|error| os_error(vm.gc, error))
    }

    /// Sends `signal` to this process.
    #[builtin(name("raise"), needs(Signals))]
    fn raise(vm: Vm<'gc>, signal: i32) -> Result<'gc, ()> {
        // SAFETY: it takes only a number.
        let outcome = check_status(-unsafe { libc::raise(signal) }.abs());
        outcome.map(|()| await_end_if_signalled()).map_err(|error| os_error(vm.gc, error))
    }

    /// Waits until an async, such as a signal's handler, has run.
    #[builtin(name("pause"), needs(Signals))]
    fn pause(vm: Vm<'gc>) -> Signal<'gc> {
        let thread = vm.thread().interrupter().clone();
        vm.blocking(
            Value::FALSE,
            move || thread.park(None),
            |vm, _, ()| match vm.thread().has_asyncs_to_run() {
                true => {
                    vm.thread().hasten_asyncs();
                    Ok(Reply::Value(Value::UNSPECIFIED))
                }
                false => vm.tail_call_core("pause", &[]).into(),
            },
        )
    }

    /// Has `SIGALRM` sent after `seconds`, or never if that is 0. Returns what the last had left.
    #[builtin(name("alarm"), needs(Signals))]
    fn alarm(seconds: u32) -> u32 {
        // SAFETY: it takes only a number.
        unsafe { libc::alarm(seconds) }
    }

    /// The interval of the timer `which` and the time that it has left, as pairs of seconds and
    /// microseconds.
    #[builtin(name("getitimer"), needs(Signals))]
    fn get_timer(vm: Vm<'gc>, which: i32) -> Result<'gc> {
        let mut timer = NO_TIMER;
        // SAFETY: the pointer is to a timer.
        let status = unsafe { libc::getitimer(which as _, &mut timer) };
        check_status(status)
            .map(|()| describe_timer(vm, timer))
            .map_err(|error| os_error(vm.gc, error))
    }

    /// Sets the timer `which`, such as `ITIMER_REAL`, to go off after the second time and then at
    /// intervals of the first. Returns what `getitimer` would have.
    #[builtin(name("setitimer"), needs(Signals))]
    fn set_timer(
        vm: Vm<'gc>,
        which: i32,
        interval_seconds: u32,
        interval_microseconds: u32,
        seconds: u32,
        microseconds: u32,
    ) -> Result<'gc> {
        let time = |seconds: u32, microseconds: u32| libc::timeval {
            tv_sec: libc::time_t::from(seconds) + libc::time_t::from(microseconds / 1_000_000),
            tv_usec: (microseconds % 1_000_000) as _,
        };
        let it_interval = time(interval_seconds, interval_microseconds);
        let (new, mut old) =
            (libc::itimerval { it_interval, it_value: time(seconds, microseconds) }, NO_TIMER);
        // SAFETY: the pointers are to timers.
        let status = unsafe { libc::setitimer(which as _, &new, &mut old) };
        check_status(status)
            .map(|()| describe_timer(vm, old))
            .map_err(|error| os_error(vm.gc, error))
    }
);
