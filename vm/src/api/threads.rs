//! Which of the engine's threads serves a call from the host.
//!
//! Each operating-system thread gets one for each runtime that it calls, its *seat*, which rests
//! outside the heap between calls. A call that a host function makes is served instead by the
//! thread that is waiting for that function, which lends itself for the while.

#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::ptr::{self, NonNull};
use std::sync::{Arc, Weak};

use hashbrown::HashMap;
use parking_lot::Mutex;
use sleight_engine::{Runtime as Engine, Thread};

use super::{Error, Result};

/// Each level of calls between the host and Scheme begins with this much native stack, on a new
/// piece if need be.
const STACK_MARGIN: usize = 192 << 10;
const STACK_PIECE: usize = 4 << 20;
/// How deeply host functions may nest on one thread before a call overflows the stack.
const MAX_HOST_DEPTH: usize = 10_000;

/// What the operating-system thread is doing with a runtime. These are linked down its stack.
struct Activity {
    /// Which runtime, or `None` for all.
    runtime: Option<usize>,
    /// The thread, if a call may be made on it now.
    lent: Cell<Option<NonNull<Thread>>>,
    outer: *const Activity,
}

/// Empty until the first call, and once the runtime has been dropped.
type Seat = Mutex<Option<Thread>>;

thread_local! {
    static LATEST: Cell<*const Activity> = const { Cell::new(ptr::null()) };
    /// By the number of the `Seats`.
    static SEATS: RefCell<HashMap<usize, Occupied>> = RefCell::default();
    /// The entry of that which was used last, or zero and null.
    static LAST_SEAT: Cell<(usize, *const Seat)> = const { Cell::new((0, ptr::null())) };
}

struct Occupied {
    seat: Arc<Seat>,
    /// Also keeps the number of the `Seats` from being used again.
    listed_in: Weak<Mutex<Vec<Weak<Seat>>>>,
}

impl Drop for Occupied {
    fn drop(&mut self) {
        LAST_SEAT.set((0, ptr::null()));
        // C's `exit` ends a thread in the middle of a call, and its handlers may make more.
        if self.listed_in.strong_count() > 0 && !LATEST.get().is_null() {
            std::mem::forget(self.seat.clone());
        }
    }
}

impl Activity {
    #[inline(always)]
    fn during<R>(runtime: Option<usize>, lent: Option<&mut Thread>, body: impl FnOnce() -> R) -> R {
        let lent = Cell::new(lent.map(NonNull::from));
        let activity = Activity { runtime, lent, outer: LATEST.get() };
        LATEST.set(&raw const activity);
        body()
    }

    /// The thread that the latest activity of `runtime` lends. `None` if there is no such activity.
    #[inline(always)]
    fn find(runtime: usize) -> Option<Option<NonNull<Thread>>> {
        // SAFETY: an activity is linked only while it is on this thread's stack.
        let linked = |activity: *const Activity| unsafe { activity.as_ref() };
        std::iter::successors(linked(LATEST.get()), |activity| linked(activity.outer))
            .find(|activity| activity.runtime.is_none_or(|its| its == runtime))
            .map(|activity| activity.lent.get())
    }
}

impl Drop for Activity {
    #[inline(always)]
    fn drop(&mut self) {
        LATEST.set(self.outer);
    }
}

/// Runs host code that is inside the heap of `runtime`, where a call of that would wait for itself.
#[inline(always)]
pub(super) fn inside<R>(runtime: usize, body: impl FnOnce() -> R) -> R {
    Activity::during(Some(runtime), None, body)
}

/// Runs host code outside the heap, and has `thread` serve the calls that it makes.
#[inline(always)]
pub(super) fn outside<R>(thread: &mut Thread, body: impl FnOnce() -> R) -> R {
    thread.rest();
    Activity::during(Some(thread.runtime().id()), Some(thread), body)
}

/// Has `thread` do `work`, and leaves it resting.
#[inline(always)]
fn employ<R>(thread: &mut Thread, work: impl FnOnce(&mut Thread) -> R) -> R {
    struct Resting<'t>(&'t mut Thread);

    impl Drop for Resting<'_> {
        #[inline(always)]
        fn drop(&mut self) {
            self.0.rest();
        }
    }

    inside(thread.runtime().id(), || work(Resting(thread).0))
}

/// The seats of one runtime.
#[derive(Default)]
pub(super) struct Seats(Arc<Mutex<Vec<Weak<Seat>>>>);

impl Seats {
    /// Has the right thread of `engine` do `work`.
    #[inline(always)]
    pub fn serve<R>(
        &self,
        engine: &Engine,
        work: impl FnOnce(&mut Thread) -> Result<R>,
    ) -> Result<R> {
        match Activity::find(engine.id()) {
            // SAFETY: the lender does not use its thread meanwhile, and `employ` hides the loan.
            Some(Some(mut lent)) => serve_within(unsafe { lent.as_mut() }, work),
            Some(None) => {
                let message = "A runtime cannot be used from inside its own scope or a destructor";
                Err(Error::new("misc-error", message))
            }
            None => {
                let (last, mut spare) = (LAST_SEAT.get(), None);
                let seat = if last.0 == self.number() { last.1 } else { self.occupy(&mut spare) };
                // SAFETY: the seat lasts for as long as both the runtime and this thread do. Only
                // `vacate` uses it from elsewhere, and that needs the `Seats` to itself. This
                // thread is not using it already, or there would be an activity.
                let seat = unsafe { &mut *(*seat).data_ptr() };
                employ(seat.get_or_insert_with(|| engine.attach()), work)
            }
        }
    }

    #[inline(always)]
    fn number(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// This thread's seat. One that is ending has no table any more, and gets a `spare` for one
    /// call.
    #[inline(never)]
    fn occupy(&self, spare: &mut Option<Arc<Seat>>) -> *const Seat {
        let listed = SEATS.try_with(|seats| {
            let mut seats = seats.borrow_mut();
            if seats.len() == seats.capacity() && !seats.contains_key(&self.number()) {
                seats.retain(|_, occupied| occupied.listed_in.strong_count() > 0);
            }
            let seat = Arc::as_ptr(&seats.entry(self.number()).or_insert_with(|| self.add()).seat);
            LAST_SEAT.set((self.number(), seat));
            seat
        });
        listed.unwrap_or_else(|_| Arc::as_ptr(spare.insert(Arc::default())))
    }

    fn add(&self) -> Occupied {
        let (seat, mut all) = (Arc::default(), self.0.lock());
        all.retain(|seat| seat.strong_count() > 0);
        all.push(Arc::downgrade(&seat));
        Occupied { seat, listed_in: Arc::downgrade(&self.0) }
    }

    /// Ends the threads of all the seats.
    pub fn vacate(&mut self, engine: &Engine) {
        let seats = std::mem::take(&mut *self.0.lock());
        let take = |seat: Weak<Seat>| seat.upgrade()?.lock().take();
        let threads: Vec<Thread> = seats.into_iter().filter_map(take).collect();
        if Activity::find(engine.id()) == Some(None) {
            // Leaving the heap may wait for a collection, which would be waiting for this thread.
            let _ = std::thread::Builder::new().spawn(move || drop(threads));
        }
    }
}

#[inline(never)]
fn serve_within<R>(thread: &mut Thread, work: impl FnOnce(&mut Thread) -> Result<R>) -> Result<R> {
    if thread.host_depth() > MAX_HOST_DEPTH {
        return Err(Error::new("stack-overflow", "Stack overflow in calls through the host"));
    }
    stacker::maybe_grow(STACK_MARGIN, STACK_PIECE, || employ(thread, work))
}

/// Something of the host's that the collector drops. That can neither unwind into the collector nor
/// call a runtime from there.
pub(super) struct Owned<T>(Option<T>);

impl<T> Owned<T> {
    pub fn new(value: T) -> Self {
        Owned(Some(value))
    }

    #[inline(always)]
    pub fn get(&self) -> &T {
        self.0.as_ref().expect("it is taken only to be dropped")
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        let value = self.0.take();
        // The panic hook has reported it, and there is no caller to tell.
        let _ =
            Activity::during(None, None, || panic::catch_unwind(AssertUnwindSafe(|| drop(value))));
    }
}
