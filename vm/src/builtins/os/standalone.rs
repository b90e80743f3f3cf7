//! What a runtime may do when the process is the `sleight` command's, and not a host's.

#![allow(unsafe_code)]

use std::os::fd::{FromRawFd, OwnedFd};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use sleight_engine::{InRuntime, Vm};

#[derive(Default)]
struct Standalone(AtomicBool);

/// Only for the one runtime of a process in which no other code keeps descriptors or signals.
pub fn take_over_process(vm: Vm<'_>) {
    vm.runtime().attachment(Standalone::default).0.store(true, Relaxed);
    super::fatal_signals::catch_all();
}

pub fn is_standalone(vm: Vm<'_>) -> bool {
    vm.runtime().attachment(Standalone::default).0.load(Relaxed)
}

/// The descriptor `number`, if the command was started with it, as by the shell's `3<file`, and it
/// has not been claimed before. The caller keeps other threads from claiming meanwhile.
pub fn claim_inherited(vm: Vm<'_>, number: i32) -> Option<OwnedFd> {
    // SAFETY: `fcntl` takes only numbers. Whatever this process opens is closed on exec, and what
    // it inherited evidently is not. So this has no owner, and the flag marks it as taken.
    unsafe {
        let is_unclaimed =
            number > 2 && is_standalone(vm) && libc::fcntl(number, libc::F_GETFD) == 0;
        (is_unclaimed && libc::fcntl(number, libc::F_SETFD, libc::FD_CLOEXEC) == 0)
            .then(|| OwnedFd::from_raw_fd(number))
    }
}
