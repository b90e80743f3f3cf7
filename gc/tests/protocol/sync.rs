//! Loom's primitives, with the interface of `src/safepoint/sync.rs`.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::time::Duration;

pub use loom::sync::atomic::{AtomicBool, AtomicUsize};

/// What the protocol can learn of the machine. Loom has no clock, so each answer is a model's own.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    pub cores: usize,
    pub slices_expire: bool,
    /// Whether a queued thread's patience ends at once, rather than never.
    pub is_impatient: bool,
}

thread_local! {
    /// Loom runs all the threads of a model on the thread of its test.
    pub static MACHINE: Cell<Machine> = panic!("no machine was chosen");
}

pub fn cores() -> usize {
    MACHINE.get().cores
}

/// The protocol takes the lock and looks again after every spin, so one of no length will do.
pub fn spin(_: Duration, _: impl Fn() -> bool) {}

pub struct Instant;

impl Instant {
    pub fn now() -> Self {
        Instant
    }

    pub fn elapsed(&self) -> Duration {
        if MACHINE.get().slices_expire { Duration::MAX } else { Duration::ZERO }
    }
}

pub struct Mutex<T>(loom::sync::Mutex<T>);

pub struct MutexGuard<'a, T> {
    mutex: &'a loom::sync::Mutex<T>,
    held: Option<loom::sync::MutexGuard<'a, T>>,
}

impl<T> Mutex<T> {
    pub fn new(value: T) -> Self {
        Mutex(loom::sync::Mutex::new(value))
    }

    pub fn lock(&self) -> MutexGuard<'_, T> {
        MutexGuard { mutex: &self.0, held: self.0.lock().ok() }
    }
}

impl<T> MutexGuard<'_, T> {
    pub fn unlocked(guard: &mut Self, meanwhile: impl FnOnce()) {
        guard.held = None;
        meanwhile();
        guard.held = guard.mutex.lock().ok();
    }
}

impl<T> Deref for MutexGuard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.held.as_ref().unwrap()
    }
}

impl<T> DerefMut for MutexGuard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.held.as_mut().unwrap()
    }
}

#[derive(Default)]
pub struct Condvar(loom::sync::Condvar);

impl Condvar {
    pub fn notify_one(&self) {
        self.0.notify_one();
    }

    pub fn notify_all(&self) {
        self.0.notify_all();
    }

    pub fn wait_while<T>(&self, guard: &mut MutexGuard<T>, must_wait: impl Fn(&mut T) -> bool) {
        while must_wait(guard) {
            guard.held = self.0.wait(guard.held.take().unwrap()).ok();
        }
    }

    pub fn wait_while_for<T>(
        &self,
        guard: &mut MutexGuard<T>,
        must_wait: impl Fn(&mut T) -> bool,
        _: Duration,
    ) {
        if MACHINE.get().is_impatient {
            MutexGuard::unlocked(guard, || ());
        } else {
            self.wait_while(guard, must_wait);
        }
    }
}
