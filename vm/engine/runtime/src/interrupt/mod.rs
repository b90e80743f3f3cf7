//! Getting a thread's attention from any other.
//!
//! ```text
//! sender:  leave a message ─▶ set `is_pending` ─▶ trip the poll word ─▶ wake the thread's wait
//! thread:  poll, or end a wait ─▶ pause ─▶ clear `is_pending` ─▶ attend to the messages
//! ```
//!
//! A paused machine has nothing half done, so an interrupt may call Scheme, or never come back.

mod attend;
mod wait;

use std::collections::VecDeque;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, OnceLock};

use parking_lot::{Condvar, Mutex};
use sleight_datum::gc::{Doorbell, Gc, Root};
use sleight_datum::{Value, value_view};
use sleight_objects::{Continuation, Signal, Vm, kind};

use self::wait::{Bell, Waker};

/// Where a thread was when it was interrupted.
#[derive(Clone, Copy)]
pub struct Interrupted<'gc> {
    pub continuation: Continuation<'gc>,
    /// The procedure that it was about to enter, if it stopped at a call.
    pub callee: Option<Value<'gc>>,
}

/// What an interrupted thread does next.
pub enum Reaction<'gc> {
    CarryOn,
    /// Calls this thunk, and carries on if it returns.
    Call(Value<'gc>),
    /// Acts on this in place of what it was doing. It must not return: an error, say, or a halt.
    Divert(Signal<'gc>),
}

type Request = Box<dyn for<'gc> FnOnce(Vm<'gc>, Interrupted<'gc>) -> Reaction<'gc> + Send>;

#[derive(Default)]
struct Inbox {
    requests: VecDeque<Request>,
    asyncs: VecDeque<Root>,
    /// How to cut short the wait that the thread is in, if it is in one and not merely parked.
    waker: Option<Waker>,
    bell: Option<Bell>,
    is_unparked: bool,
    is_halted: bool,
    /// The thread has ended.
    is_closed: bool,
}

#[derive(Default)]
pub(crate) struct Mailbox {
    is_pending: AtomicBool,
    is_waiting: AtomicBool,
    inbox: Mutex<Inbox>,
    unparked: Condvar,
    doorbell: OnceLock<Doorbell>,
    /// Whether the thread must look at its limits at every pause.
    is_limited: AtomicBool,
    /// When the runtime's timer will next alert the thread, or zero.
    pub alarm: AtomicUsize,
}

/// A handle by which any thread can interrupt one thread. It does nothing once that has ended.
#[derive(Clone, Default)]
pub struct Interrupter(pub(crate) Arc<Mailbox>);

impl PartialEq for Interrupter {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Interrupter {
    /// Has the thread run `request` at its next poll, even if it has blocked asyncs.
    pub fn request(
        &self,
        request: impl for<'gc> FnOnce(Vm<'gc>, Interrupted<'gc>) -> Reaction<'gc> + Send + 'static,
    ) {
        self.post(|inbox| inbox.requests.push_back(Box::new(request)));
    }

    /// Has the thread call `thunk` at its next poll with asyncs unblocked, unless it is going to.
    pub fn mark_async<'gc>(&self, gc: Gc<'gc>, thunk: Value<'gc>) {
        let root = gc.root(thunk.0);
        self.post(|inbox| {
            if !inbox.asyncs.iter().any(|marked| marked.get(gc) == Some(thunk.0)) {
                inbox.asyncs.push_back(root);
            }
        });
    }

    /// Halts the thread's computation with the reason `#f`, and any that it starts later.
    pub fn halt(&self) {
        self.post(|inbox| inbox.is_halted = true);
    }

    /// Makes the thread pause, and so look at its limits.
    pub(crate) fn alert(&self) {
        self.post(|_| {});
    }

    fn post(&self, leave_message: impl FnOnce(&mut Inbox)) {
        let mut inbox = self.0.inbox.lock();
        if !inbox.is_closed {
            leave_message(&mut inbox);
            self.0.is_pending.store(true, SeqCst);
            self.0.doorbell.get().inspect(|doorbell| doorbell.ring());
            self.0.unparked.notify_one();
            inbox.waker.iter().for_each(|wake| wake());
        }
    }

    /// Whether the thread has an interrupt to attend to. Long work outside the heap can ask.
    #[inline]
    pub fn is_pending(&self) -> bool {
        self.0.is_pending.load(SeqCst)
    }

    /// Whether the thread is in a built-in's wait, or was a moment ago.
    pub fn is_waiting(&self) -> bool {
        self.0.is_waiting.load(Relaxed)
    }

    pub(crate) fn set_waiting(&self, is_waiting: bool) {
        self.0.is_waiting.store(is_waiting, Relaxed);
    }

    /// Whether the thread should [attend](crate::CurrentThread::attend) before it runs on.
    #[inline]
    pub(crate) fn needs_attention(&self) -> bool {
        self.is_pending() || self.is_limited()
    }

    #[inline]
    pub(crate) fn is_limited(&self) -> bool {
        self.0.is_limited.load(Relaxed)
    }

    pub(crate) fn set_limited(&self, is_limited: bool) {
        self.0.is_limited.store(is_limited, Relaxed);
    }

    /// Whether asyncs are marked, blocked or not.
    pub fn has_asyncs(&self) -> bool {
        !self.0.inbox.lock().asyncs.is_empty()
    }

    pub fn has_ended(&self) -> bool {
        self.0.inbox.lock().is_closed
    }

    /// Tells this thread from all others that have a handle.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub(crate) fn connect(&self, doorbell: Doorbell) {
        self.0.doorbell.get_or_init(|| doorbell);
    }

    pub(crate) fn close(&self) {
        let closed = Inbox { is_closed: true, ..Inbox::default() };
        // A request's destructor may be the host's, so it runs outside the lock.
        let _unread = std::mem::replace(&mut *self.0.inbox.lock(), closed);
    }
}

/// An [`Interrupter`] as a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ThreadHandle<'gc>(sleight_datum::gc::Object<'gc>);

value_view!(ThreadHandle, "thread", |value| value.as_object(kind::THREAD_HANDLE));

impl<'gc> ThreadHandle<'gc> {
    pub fn new(gc: Gc<'gc>, interrupter: Interrupter) -> Self {
        let slots = [Value::FALSE.0];
        ThreadHandle(gc.foreign(kind::THREAD_HANDLE, interrupter, size_of::<Mailbox>(), &slots))
    }

    /// What programs know the thread as, or `#f` if the library has not said.
    pub fn object(self) -> Value<'gc> {
        Value(self.0.slots()[0].get())
    }

    /// Returns whether this was the first.
    pub fn give_object(self, gc: Gc<'gc>, object: Value<'gc>) -> bool {
        self.0.slots()[0].compare_and_swap(gc, Value::FALSE.0, object.0) == Value::FALSE.0
    }

    #[inline]
    pub fn interrupter(self) -> &'gc Interrupter {
        self.0.payload().expect("a thread's handle holds its interrupter")
    }
}
