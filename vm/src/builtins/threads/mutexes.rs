//! Mutexes. Without contention, locking and unlocking are one compare-and-swap each, on the heap.
//!
//! ```text
//!        lock            another thread has to wait
//!   #f ───────▶ owner ─────────────────────────────▶ (owner)
//!    ▲◀──────────┘ unlock                               │
//!    └──────────────────────────────────────────────────┘ unlock, and wake one
//! ```
//!
//! A thread that has waited cannot tell whether others still do, so it takes the mutex as
//! `(owner)`.

use sleight_datum::gc::Slot;
use sleight_datum::{Error, Gc, Result, Symbol, Value, heap_struct};
use sleight_engine::{Control, InRuntime, Optional, Reply, ThreadHandle, Vm, builtins};

use super::thread::Thread;
use super::waiting::{Deadline, Queue, kept, park};
use crate::kind;

/// How many times to look at a locked mutex before parking, which costs far more.
const SPINS: usize = 100;

heap_struct! {
    pub struct Mutex(kind::MUTEX, "mutex") {
        state: Value<'gc>,
        queue: Value<'gc>,
        /// How many times its owner has locked it again.
        depth / set_depth: usize,
        is_recursive: bool,
        allows_external_unlock: bool,
    }

    /// What one `with-mutex` has done, so that it can be interrupted anywhere and still unlock
    /// exactly if it has locked.
    struct Hold(kind::HOLD, "hold") {
        mutex: Mutex<'gc>,
        is_held / set_held: bool,
    }
}

fn owner_in<'gc>(state: Value<'gc>) -> Option<ThreadHandle<'gc>> {
    state.as_pair().map_or(state, |contended| contended.car()).get()
}

impl<'gc> Mutex<'gc> {
    #[inline]
    fn change(self, gc: Gc<'gc>, from: Value<'gc>, to: Value<'gc>) -> bool {
        self.0.slots()[0].compare_and_swap(gc, from.0, to.0) == from.0
    }

    fn queue_slot(self) -> &'gc Slot<'gc> {
        &self.0.slots()[1]
    }

    fn is_mine(self, vm: Vm<'gc>) -> bool {
        owner_in(self.state()) == Some(vm.thread().handle())
    }

    #[inline]
    fn try_lock(self, vm: Vm<'gc>) -> Result<'gc, bool> {
        if self.change(vm.gc, Value::FALSE, vm.thread().handle().into()) {
            Ok(true)
        } else if !self.is_mine(vm) || self.allows_external_unlock() {
            Ok(false)
        } else if self.is_recursive() {
            self.set_depth(vm.gc, self.depth() + 1);
            Ok(true)
        } else {
            let error = Error::misc(vm.gc, "mutex already locked by thread", &[]);
            Err(error.in_procedure(vm.gc, "lock-mutex"))
        }
    }

    fn spin(self, vm: Vm<'gc>) -> bool {
        (0..SPINS).any(|_| {
            std::hint::spin_loop();
            !self.state().is_true() && self.change(vm.gc, Value::FALSE, vm.thread().handle().into())
        })
    }

    /// Locks the mutex, or else makes sure that unlocking it wakes a thread. Returns which.
    fn lock_or_contend(self, vm: Vm<'gc>) -> bool {
        loop {
            let state = self.state();
            let owner = state.get().unwrap_or(vm.thread().handle());
            if state.as_pair().is_some()
                || self.change(vm.gc, state, Value::cons(vm.gc, owner, Value::NIL))
            {
                return !state.is_true();
            }
        }
    }

    /// Ends a built-in with whether the mutex was locked by `timeout`, and notes that in `hold`.
    #[inline]
    fn lock(self, vm: Vm<'gc>, timeout: Value<'gc>, hold: Option<Hold<'gc>>) -> Control<'gc> {
        let deadline: Option<Deadline> = timeout.expect(vm.gc)?;
        if !self.try_lock(vm)? {
            if deadline.is_some_and(Deadline::has_passed) {
                return Ok(Reply::Value(Value::FALSE));
            }
            if !self.spin(vm) {
                let queue = Queue::ensure(vm.gc, self.queue_slot());
                queue.join(vm);
                if !self.lock_or_contend(vm) {
                    let arguments = Value::list(vm.gc, &[self.into(), timeout, hold.into()]);
                    let until = deadline.and_then(Deadline::instant);
                    return park(vm, arguments, until, finish_waiting).into();
                }
                queue.leave(vm);
            }
        }
        Ok(Reply::Value(note_locked(vm.gc, hold)))
    }

    #[inline]
    pub fn unlock(self, vm: Vm<'gc>) -> Result<'gc, ()> {
        if self.depth() == 0 && self.change(vm.gc, vm.thread().handle().into(), Value::FALSE) {
            Ok(())
        } else {
            self.unlock_slowly(vm)
        }
    }

    fn unlock_slowly(self, vm: Vm<'gc>) -> Result<'gc, ()> {
        loop {
            let state = self.state();
            match owner_in(state) {
                None => return Err(Error::misc(vm.gc, "mutex not locked", &[])),
                Some(owner) if owner != vm.thread().handle() && !self.allows_external_unlock() => {
                    return Err(Error::misc(vm.gc, "mutex not locked by current thread", &[]));
                }
                Some(_) if self.depth() > 0 => {
                    self.set_depth(vm.gc, self.depth() - 1);
                    return Ok(());
                }
                Some(_) if self.change(vm.gc, state, Value::FALSE) => {
                    Queue::of(self.queue_slot()).map(Queue::wake_one);
                    return Ok(());
                }
                Some(_) => {}
            }
        }
    }
}

#[inline]
fn note_locked<'gc>(gc: Gc<'gc>, hold: Option<Hold<'gc>>) -> Value<'gc> {
    hold.inspect(|hold| hold.set_held(gc, true));
    Value::TRUE
}

/// It contends even if it is about to give up, since it may have had the turn of one that is not.
fn finish_waiting<'gc>(vm: Vm<'gc>, arguments: Value<'gc>, (): ()) -> Control<'gc> {
    let [mutex, timeout, hold] = kept(arguments);
    let mutex: Mutex = mutex.expect(vm.gc)?;
    Queue::ensure(vm.gc, mutex.queue_slot()).leave(vm);
    if mutex.lock_or_contend(vm) {
        Ok(Reply::Value(note_locked(vm.gc, hold.get())))
    } else if hold.is_true() {
        vm.tail_call_core("$take-hold!", &[hold]).into()
    } else {
        vm.tail_call_core("lock-mutex", &[mutex.into(), timeout]).into()
    }
}

builtins!(
    /// A new mutex. If `sort` is `recursive`, its owner may lock it again. If it is
    /// `allow-external-unlock`, any thread may unlock it.
    #[builtin(name("make-mutex"), needs(Nothing), module("ice-9 threads"))]
    fn make_mutex(vm: Vm<'gc>, sort: Optional<Value<'gc>>) -> Result<'gc, Mutex<'gc>> {
        let is = |name| sort.0.and_then(Value::get).is_some_and(|sort: Symbol| sort.name() == name);
        let (is_recursive, is_external) = (is("recursive"), is("allow-external-unlock"));
        match sort.0.filter(|_| !is_recursive && !is_external) {
            Some(sort) => Err(Error::misc(vm.gc, "unsupported mutex kind: ~A", &[sort])),
            None => Ok(Mutex::new(vm.gc, Value::FALSE, Value::FALSE, 0, is_recursive, is_external)),
        }
    }

    /// Whether `value` is a mutex.
    #[builtin(name("mutex?"), needs(Nothing), module("ice-9 threads"))]
    fn is_mutex(value: Value<'gc>) -> bool {
        value.is::<Mutex>()
    }

    /// Locks `mutex` and returns `#t`, or returns `#f` if the time `timeout` comes first.
    #[builtin(name("lock-mutex"), needs(Nothing), module("ice-9 threads"))]
    fn lock_mutex(vm: Vm<'gc>, mutex: Mutex<'gc>, timeout: Optional<Value<'gc>>) -> Control<'gc> {
        mutex.lock(vm, timeout.or(Value::FALSE), None)
    }

    /// Locks `mutex` if that takes no waiting. Returns whether it did.
    #[builtin(name("try-mutex"), needs(Nothing), module("ice-9 threads"))]
    fn try_mutex(vm: Vm<'gc>, mutex: Mutex<'gc>) -> Result<'gc, bool> {
        mutex.try_lock(vm)
    }

    /// Unlocks `mutex`, and returns `#t`.
    #[builtin(name("unlock-mutex"), needs(Nothing), module("ice-9 threads"))]
    fn unlock_mutex(vm: Vm<'gc>, mutex: Mutex<'gc>) -> Result<'gc, bool> {
        mutex.unlock(vm).map(|()| true)
    }

    /// Whether some thread has locked `mutex`.
    #[builtin(name("mutex-locked?"), needs(Nothing), module("ice-9 threads"))]
    fn is_mutex_locked(mutex: Mutex<'gc>) -> bool {
        mutex.state().is_true()
    }

    /// The thread that has locked `mutex`, or `#f`.
    #[builtin(name("mutex-owner"), needs(Nothing), module("ice-9 threads"))]
    fn mutex_owner(vm: Vm<'gc>, mutex: Mutex<'gc>) -> Option<Thread<'gc>> {
        owner_in(mutex.state()).map(|owner| Thread::of(vm, owner))
    }

    /// How many times `mutex` is locked.
    #[builtin(name("mutex-level"), needs(Nothing), module("ice-9 threads"))]
    fn mutex_level(mutex: Mutex<'gc>) -> usize {
        usize::from(mutex.state().is_true()) + mutex.depth()
    }

    #[builtin(name("$make-hold"), needs(Nothing))]
    fn make_hold(vm: Vm<'gc>, mutex: Value<'gc>) -> Result<'gc, Hold<'gc>> {
        let mutex = mutex.expect(vm.gc).map_err(|error| error.in_procedure(vm.gc, "lock-mutex"))?;
        Ok(Hold::new(vm.gc, mutex, false))
    }

    #[builtin(name("$take-hold!"), needs(Nothing))]
    fn take_hold(vm: Vm<'gc>, hold: Hold<'gc>) -> Control<'gc> {
        hold.mutex().lock(vm, Value::FALSE, Some(hold))
    }

    #[builtin(name("$end-hold!"), needs(Nothing))]
    fn end_hold(vm: Vm<'gc>, hold: Hold<'gc>) -> Result<'gc, ()> {
        hold.set_held(vm.gc, false);
        hold.mutex().unlock(vm).map_err(|error| error.in_procedure(vm.gc, "unlock-mutex"))
    }

    /// For a jump, which may come while a wait on a condition has the mutex unlocked.
    #[builtin(name("$break-hold!"), needs(Nothing))]
    fn break_hold(vm: Vm<'gc>, hold: Hold<'gc>) -> Result<'gc, ()> {
        if hold.is_held() && hold.mutex().is_mine(vm) { end_hold(vm, hold) } else { Ok(()) }
    }
);
