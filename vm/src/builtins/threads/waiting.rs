//! What all waits have in common: a deadline, and a queue of the threads that are waiting.
//!
//! A thread joins a queue, looks once more at what it is waiting for, and only then parks. When it
//! wakes, for whatever reason, it leaves the queue before it attends to any interrupt, so no
//! wake-up is spent on a thread that has gone.

use std::collections::VecDeque;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant, SystemTime};

use parking_lot::Mutex;
use sleight_datum::gc::Slot;
use sleight_datum::number::Real;
use sleight_datum::{FromValue, Gc, Value};
use sleight_engine::{Control, InRuntime, Interrupter, Signal, Vm};

use crate::kind;

/// A time since the start of 1970: a number of seconds, or a pair of seconds and microseconds.
#[derive(Clone, Copy)]
pub struct Deadline(Duration);

impl<'gc> FromValue<'gc> for Deadline {
    const EXPECTED: &'static str = "time in seconds, or pair of seconds and microseconds";

    fn from_value(value: Value<'gc>) -> Option<Self> {
        let real = |value: Value<'gc>| value.get().map(Real::to_f64).filter(|x| !x.is_nan());
        let seconds = match value.as_pair() {
            Some(pair) => real(pair.car())? + real(pair.cdr())? / 1e6,
            None => real(value)?,
        };
        Some(Deadline(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX)))
    }
}

impl Deadline {
    fn time_left(self) -> Duration {
        self.0.saturating_sub(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default())
    }

    pub fn has_passed(self) -> bool {
        self.time_left().is_zero()
    }

    /// `None` if it is too far off to come.
    pub fn instant(self) -> Option<Instant> {
        Instant::now().checked_add(self.time_left())
    }
}

#[derive(Default)]
pub struct Queue {
    threads: Mutex<VecDeque<Interrupter>>,
    /// How many times waking has been asked for, whether anyone was waiting or not.
    wakings: AtomicUsize,
}

impl Queue {
    /// The queue in `slot`, if any thread has ever had to wait.
    #[inline]
    pub fn of<'gc>(slot: &Slot<'gc>) -> Option<&'gc Queue> {
        slot.get().as_object()?.payload()
    }

    /// The queue in `slot`, which holds `#f` until then.
    pub fn ensure<'gc>(gc: Gc<'gc>, slot: &Slot<'gc>) -> &'gc Queue {
        loop {
            if let Some(queue) = Queue::of(slot) {
                return queue;
            }
            let queue = gc.foreign(kind::WAIT_QUEUE, Queue::default(), 0, &[]);
            slot.compare_and_swap(gc, Value::FALSE.0, queue.word());
        }
    }

    pub fn join(&self, vm: Vm<'_>) {
        self.threads.lock().push_back(vm.thread().interrupter().clone());
        // The caller's next look at the heap must not come before this.
        std::sync::atomic::fence(SeqCst);
    }

    /// Returns whether the thread had been woken, which took it out already.
    pub fn leave(&self, vm: Vm<'_>) -> bool {
        let mut threads = self.threads.lock();
        let place = threads.iter().position(|thread| thread == vm.thread().interrupter());
        let was_woken = place.and_then(|place| threads.remove(place)).is_none();
        drop(threads);
        if was_woken {
            // If it had stopped waiting first, the wake-up would be left for its next wait.
            vm.thread().interrupter().park(Some(Instant::now()));
        }
        was_woken
    }

    /// Returns whether there was one.
    pub fn wake_one(&self) -> bool {
        let mut threads = self.threads.lock();
        self.wakings.fetch_add(1, SeqCst);
        threads.pop_front().inspect(Interrupter::unpark).is_some()
    }

    pub fn wake_all(&self) {
        let mut threads = self.threads.lock();
        self.wakings.fetch_add(1, SeqCst);
        threads.drain(..).for_each(|thread| thread.unpark());
    }

    pub fn wakings(&self) -> usize {
        self.wakings.load(SeqCst) & Value::MAX_FIXNUM as usize
    }
}

/// Parks a thread that has joined a queue, and ends the built-in with `finish`, which must leave
/// it.
pub fn park<'gc>(
    vm: Vm<'gc>,
    keep: impl Into<Value<'gc>>,
    until: Option<Instant>,
    finish: for<'after> fn(Vm<'after>, Value<'after>, ()) -> Control<'after>,
) -> Signal<'gc> {
    let thread = vm.thread().interrupter().clone();
    vm.blocking(keep.into(), move || thread.park(until), finish)
}

/// The first `N` items of a list that a built-in kept for after its wait.
pub fn kept<'gc, const N: usize>(list: Value<'gc>) -> [Value<'gc>; N] {
    let mut items = list.items();
    std::array::from_fn(|_| items.next().unwrap_or(Value::FALSE))
}
