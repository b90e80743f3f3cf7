//! A thread's membership of a heap.

use std::cell::{Cell, OnceCell, RefCell};
use std::marker::PhantomData;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use crate::client::ThreadClient;
use crate::collector::Request;
use crate::doorbell::Doorbell;
use crate::header::SlotRun;
use crate::heap::Shared;
use crate::limit::{Admission, Shortage};
use crate::nursery::YoungRange;
use crate::object::Object;
use crate::root::{RootCell, Trace};
use crate::safepoint::{PollWord, Seat};
use crate::stats::Stats;
use crate::word::{Brand, Word};

/// What a thread has to tell the next collection.
#[derive(Default)]
pub(crate) struct Log {
    pub remembered: Vec<SlotRun>,
    /// Roughly what visiting them will take, in adjacent slots.
    pub remembered_cost: usize,
    pub shaded: Vec<u64>,
    pub roots: Vec<RootCell>,
    /// Objects to finalise, each with its token.
    pub watched: Vec<[u64; 2]>,
}

impl Log {
    pub fn append(&mut self, other: &mut Log) {
        self.remembered.append(&mut other.remembered);
        self.remembered_cost += std::mem::take(&mut other.remembered_cost);
        self.shaded.append(&mut other.shaded);
        self.roots.append(&mut other.roots);
        self.watched.append(&mut other.watched);
    }
}

/// Belongs to its thread while that runs, and to the collector while it is parked.
/// Only `poll` and `seat` are touched by both at once. No two threads share a line of the cache.
#[repr(align(128))]
pub(crate) struct Local {
    /// The free part of the current nursery chunk.
    pub next: Cell<usize>,
    pub limit: Cell<usize>,
    pub young: YoungRange,
    pub poll: PollWord,
    pub client_words: [Cell<usize>; 5],
    pub seat: Seat,
    pub heap: Arc<Shared>,
    pub borrowed_bytes: Cell<usize>,
    pub bypassed_bytes: Cell<usize>,
    /// All that the thread has ever allocated, and the free part of its chunk.
    pub claimed_bytes: Cell<u64>,
    pub alarm_bytes: Cell<u64>,
    pub client: OnceCell<Box<dyn ThreadClient>>,
    /// What the thread has lately added to the old generation. Each cycle halves it.
    pub kept_bytes: Cell<usize>,
    pub shortage: Cell<Option<Shortage>>,
    pub admission: Cell<Admission>,
    pub request: Cell<Request>,
    /// Work asked for by [`Mutator::step`], which takes the place of the pacer's.
    pub step: Cell<Option<usize>>,
    pub log: RefCell<Log>,
    /// Set while the thread is parked.
    pub stack: Cell<Option<NonNull<dyn Trace>>>,
    /// The last major cycle that has seen the stack.
    pub shown_in_cycle: Cell<u64>,
}

impl Local {
    pub fn request(&self, request: Request) {
        self.request.set(self.request.get().max(request));
        if !self.poll.is_tripped() {
            self.poll.trip();
        }
    }

    pub fn request_minor(&self) {
        self.request(Request::Minor);
    }

    pub fn request_slice(&self) {
        self.request(Request::Slice);
    }
}

/// One thread's access to a heap.
pub struct Mutator {
    /// Owned, but shared with the collector, which a `Box` would forbid.
    local: NonNull<Local>,
    doorbell: Doorbell,
}

impl Mutator {
    pub(crate) fn new(heap: Arc<Shared>) -> Mutator {
        let local = Box::new(Local {
            next: Cell::new(0),
            limit: Cell::new(0),
            young: heap.nursery.range(),
            poll: PollWord::default(),
            client_words: Default::default(),
            seat: Seat::default(),
            heap,
            borrowed_bytes: Cell::new(0),
            bypassed_bytes: Cell::new(0),
            claimed_bytes: Cell::new(0),
            alarm_bytes: Cell::new(u64::MAX),
            client: OnceCell::new(),
            kept_bytes: Cell::new(0),
            shortage: Cell::new(None),
            admission: Cell::default(),
            request: Cell::new(Request::None),
            step: Cell::new(None),
            log: RefCell::default(),
            stack: Cell::new(None),
            shown_in_cycle: Cell::new(0),
        });
        let mutator =
            Mutator { local: NonNull::from(Box::leak(local)), doorbell: Doorbell::default() };
        // SAFETY: it is disconnected when the mutator is dropped.
        unsafe { mutator.doorbell.connect(&mutator.local().poll) };
        // SAFETY: it leaves when the mutator is dropped.
        unsafe { mutator.local().join() };
        mutator
    }

    #[inline(always)]
    fn local(&self) -> &Local {
        // SAFETY: the mutator owns it.
        unsafe { self.local.as_ref() }
    }

    pub fn doorbell(&self) -> Doorbell {
        self.doorbell.clone()
    }

    /// Keeps the poll word's bound for the mutator's owner: [`PollWord::set_bound`] no longer
    /// changes it. An interpreter that trusts the bound calls this first.
    pub fn reserve_poll_bound(&mut self) {
        self.local().poll.reserve_bound();
    }

    /// Opens a scope in which no collection happens. Its words cannot leave it.
    #[inline(always)]
    pub fn enter<R>(&self, scope: impl for<'gc> FnOnce(Gc<'gc>) -> R) -> R {
        scope(Gc { local: self.local(), brand: PhantomData })
    }

    /// Collects, or waits for another thread to, if that is due.
    #[inline]
    pub fn safepoint(&mut self) {
        // SAFETY: there are no raw words.
        unsafe { self.safepoint_with(&mut ()) }
    }

    /// As [`safepoint`](Self::safepoint), for a thread that holds raw words.
    ///
    /// # Safety
    /// 1. Each word that `stack` shows came from this heap, and was shown at every safepoint since.
    /// 2. Any thread may call `stack.trace`, which neither panics nor uses the heap through a `Gc`.
    #[inline]
    pub unsafe fn safepoint_with(&mut self, stack: &mut (dyn Trace + 'static)) {
        if self.local().poll.is_tripped() {
            self.local().poll(stack);
        }
    }

    /// Frees all that is unreachable now, in one pause.
    pub fn collect(&mut self) {
        self.enter(|gc| gc.request_full_collection());
        self.safepoint();
    }

    /// Empties the nursery now.
    pub fn collect_young(&mut self) {
        self.local().request_minor();
        self.safepoint();
    }

    /// Does as much of the major cycle as marking `work` slots, first beginning one if need be.
    pub fn step(&mut self, work: usize) {
        self.local().step.set(Some(work));
        self.local().request_slice();
        self.safepoint();
    }

    /// Leaves the heap while `wait` runs, so that collections go ahead without this thread.
    pub fn blocking<R>(&mut self, wait: impl FnOnce() -> R) -> R {
        // SAFETY: there are no raw words.
        unsafe { self.blocking_with(&mut (), wait) }
    }

    /// As [`blocking`](Self::blocking), for a thread that holds raw words.
    ///
    /// # Safety
    /// As for [`safepoint_with`](Self::safepoint_with).
    pub unsafe fn blocking_with<R>(
        &mut self,
        stack: &mut (dyn Trace + 'static),
        wait: impl FnOnce() -> R,
    ) -> R {
        let _blocked = self.local().block(stack);
        wait()
    }

    /// Leaves the heap until [`end_rest`](Self::end_rest). If no collection comes between, neither
    /// takes a lock or writes to memory that other threads use.
    ///
    /// # Safety
    /// As for [`safepoint_with`](Self::safepoint_with). The next use of the mutator, which any
    /// thread may make, must be `end_rest`, and until then `stack` must stay in place, untouched.
    #[inline]
    pub unsafe fn rest_with(&mut self, stack: NonNull<dyn Trace>) {
        self.local().rest(stack);
    }

    /// # Safety
    /// The mutator must be resting.
    #[inline]
    pub unsafe fn end_rest(&mut self) {
        self.local().end_rest();
    }
}

impl Drop for Mutator {
    fn drop(&mut self) {
        self.doorbell.disconnect();
        self.local().leave();
        // SAFETY: it came from a box, and the collector has just forgotten it.
        drop(unsafe { Box::from_raw(self.local.as_ptr()) });
    }
}

/// The proof that a thread is inside a scope, and its means to allocate and to store.
#[derive(Clone, Copy)]
pub struct Gc<'gc> {
    pub(crate) local: &'gc Local,
    brand: Brand<'gc>,
}

impl<'gc> Gc<'gc> {
    /// Whether long work should end its scope and reach a safepoint.
    #[inline(always)]
    pub fn should_poll(self) -> bool {
        self.local.poll.is_tripped()
    }

    #[inline(always)]
    pub fn poll_word(self) -> &'gc PollWord {
        &self.local.poll
    }

    /// Makes the next safepoint empty the nursery.
    pub fn request_minor_collection(self) {
        self.local.request_minor();
    }

    /// Makes the next safepoint free all that is unreachable.
    pub fn request_full_collection(self) {
        self.local.request(Request::Full);
    }

    /// Whether the bits of `word` will change at the next minor collection.
    #[inline(always)]
    pub fn is_young(self, word: Word<'gc>) -> bool {
        self.local.young.holds(word.bits())
    }

    /// Changes exactly when young objects move, which tells a table when to rehash its young keys.
    #[inline]
    pub fn minor_collections(self) -> u64 {
        self.local.heap.minor_collections.load(Relaxed)
    }

    pub fn stats(self) -> Stats {
        let (local, mut stats) = (self.local, self.local.heap.stats());
        let young_bytes = local.borrowed_bytes.get() - (local.limit.get() - local.next.get());
        stats.allocated_bytes += (young_bytes + local.bypassed_bytes.get()) as u64;
        stats
    }

    /// Notes that the value of the foreign `object` has come to own `bytes` more outside the heap.
    pub fn note_external_growth(self, object: Object<'gc>, bytes: usize) {
        if let Some(owned) = object.external_bytes() {
            let mut major = self.local.heap.major.lock();
            owned.fetch_add(bytes, Relaxed);
            major.add_external(bytes);
            self.local.charge(bytes);
        }
    }

    /// Once `object` is unreachable, revives it and offers it through
    /// [`next_finalised`](Self::next_finalised). `token` is kept alive until then.
    pub fn finalise_later(self, object: Word<'gc>, token: Word<'gc>) {
        if object.is_reference() {
            self.local.log.borrow_mut().watched.push([object.bits(), token.bits()]);
            self.local.charge(size_of::<[u64; 2]>());
        }
    }

    /// An object that was found unreachable, and its token.
    pub fn next_finalised(self) -> Option<(Word<'gc>, Word<'gc>)> {
        let entry = self.local.heap.major.lock().take_finalised()?;
        let [object, token] = entry.map(|bits| {
            // SAFETY: the queue keeps its entries alive.
            let word = unsafe { Word::from_bits(bits) };
            if word.is_reference() && self.local.heap.is_marking() {
                self.local.shade(bits);
            }
            word
        });
        Some((object, token))
    }

    /// The one value that the client keeps with the heap, made by `init` at first use.
    /// `None` if it is not a `T`.
    #[inline]
    pub fn extension<T: Send + Sync + 'static>(self, init: impl FnOnce() -> T) -> Option<&'gc T> {
        self.local.heap.extension.get_or_init(|| Box::new(init())).downcast_ref()
    }
}
