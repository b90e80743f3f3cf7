//! Running out of memory.
//!
//! Most allocation cannot fail, so the limit is enforced after the fact. A pause that finds the old
//! generation over its ceiling collects all of it. If that leaves too little room, the thread that
//! has been keeping the most is told of the [`Shortage`], and the ceiling rises a little so that it
//! can react. Only an object whose size comes from input is judged beforehand, by [`Gc::admit`].
//!
//! The system's limit is found by asking: as the heap grows it checks that it could still map
//! [`HEADROOM_BYTES`] more. Once it could not, what it has by then is its limit.

use crate::collector::Request;
use crate::old::Mapping;
use crate::{Gc, OutOfMemory};

/// Left for the global allocator, which the collector's own tables and the rest of the process use.
const HEADROOM_BYTES: usize = 64 << 20;
/// The system is asked again whenever the heap has grown by this much.
const PROBE_STEP_BYTES: usize = 4 << 20;
const MIN_GRACE_BYTES: usize = 2 << 20;
const MAX_GRACE_BYTES: usize = 6 << 20;
/// How often in a row the ceiling rises.
const MAX_GRACES: u32 = 4;
/// An object smaller than this is admitted unseen.
const TRIVIAL_BYTES: usize = 256 << 10;

/// The heap is full of live data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortage {
    /// There is a little room in which to let go of something.
    Recoverable,
    /// Such room was given several times and filled, so the work should be abandoned.
    Persistent,
}

/// How far a thread has got with an object that was not admitted.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Admission {
    #[default]
    Usual,
    /// Its next safepoint collects everything.
    AwaitingCollection,
    /// Its last safepoint did.
    JustCollected,
    /// It cannot wait for that safepoint.
    OnCredit,
}

pub(crate) struct Limit {
    configured: usize,
    /// What the system allows, as far as is known.
    system: usize,
    /// The size of the heap when the system was last asked, or the least that it has had since.
    probed_at: usize,
    /// Replaces the limit after a shortage, until the heap has shrunk.
    raised_ceiling: usize,
    graces: u32,
}

fn system_has(bytes: usize) -> bool {
    Mapping::commit(bytes.saturating_add(HEADROOM_BYTES)).is_ok()
}

impl Limit {
    pub fn new(configured: Option<usize>) -> Self {
        let configured = configured.unwrap_or(usize::MAX);
        Limit { configured, system: usize::MAX, probed_at: 0, raised_ceiling: 0, graces: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.configured.min(self.system)
    }

    fn ceiling(&self) -> usize {
        self.bytes().max(self.raised_ceiling)
    }

    /// A heap with less room than this would do little but collect.
    fn is_comfortable(&self, held_bytes: usize) -> bool {
        held_bytes <= self.bytes() - self.bytes() / 16
    }

    /// Whether everything should be collected now. `spare_bytes` are mapped already and unused.
    pub fn is_exceeded(&mut self, held_bytes: usize, spare_bytes: usize) -> bool {
        self.probed_at = self.probed_at.min(held_bytes);
        if held_bytes - self.probed_at >= PROBE_STEP_BYTES {
            self.probed_at = held_bytes;
            let mapped = held_bytes.saturating_add(spare_bytes);
            self.system = if system_has(0) { usize::MAX } else { self.system.min(mapped) };
        }
        if self.is_comfortable(held_bytes) {
            (self.raised_ceiling, self.graces) = (0, 0);
        }
        held_bytes > self.ceiling()
    }

    /// The verdict once everything has been collected.
    pub fn judge(&mut self, live_bytes: usize) -> Option<Shortage> {
        if self.is_comfortable(live_bytes) {
            (self.raised_ceiling, self.graces) = (0, 0);
            return None;
        }
        if self.graces == MAX_GRACES {
            return Some(Shortage::Persistent);
        }
        self.graces += 1;
        let grace = (self.bytes() / 32).clamp(MIN_GRACE_BYTES, MAX_GRACE_BYTES);
        self.raised_ceiling = live_bytes.saturating_add(grace);
        Some(Shortage::Recoverable)
    }

    pub fn admits(&self, held_bytes: usize, bytes: usize) -> bool {
        held_bytes.saturating_add(bytes) <= self.configured.max(self.raised_ceiling)
            && (bytes < PROBE_STEP_BYTES || system_has(bytes))
    }
}

impl Gc<'_> {
    /// Whether the heap has room for `bytes` more. Ask before allocating an amount that comes from
    /// input. After a refusal, see [`may_be_admitted_later`](Self::may_be_admitted_later).
    #[inline(always)]
    pub fn admit(self, bytes: usize) -> Result<(), OutOfMemory> {
        if bytes < TRIVIAL_BYTES { Ok(()) } else { self.admit_large(bytes) }
    }

    #[cold]
    fn admit_large(self, bytes: usize) -> Result<(), OutOfMemory> {
        let local = self.local;
        if local.allocated_bytes().saturating_add(bytes as u64) > local.alarm_bytes.get() {
            // Counted up to the alarm only, so that an absurd size cannot use up the count.
            local.claim(
                local.alarm_bytes.get().saturating_sub(local.allocated_bytes()) as usize + 1,
            );
            return Err(OutOfMemory);
        }
        if let Some(client) = local.client.get() {
            client.approve_allocation(self, bytes)?;
        }
        self.ask_for_room(bytes)
    }

    fn ask_for_room(self, bytes: usize) -> Result<(), OutOfMemory> {
        let local = self.local;
        if local.admission.get() == Admission::OnCredit {
            return local.heap.major.lock().could_admit(bytes).then_some(()).ok_or(OutOfMemory);
        }
        if local.heap.major.lock().admits(bytes) {
            return Ok(());
        }
        if local.admission.take() != Admission::JustCollected {
            local.admission.set(Admission::AwaitingCollection);
            local.request(Request::Full);
        }
        Err(OutOfMemory)
    }

    /// Whether the heap has room for `bytes` more, for a caller that can wait but cannot fail. If
    /// even a collection has left no room, that is this thread's [`Shortage`].
    pub fn has_room_yet(self, bytes: usize) -> bool {
        let has_room = self.ask_for_room(bytes).is_ok();
        if !has_room && !self.may_be_admitted_later() {
            self.local.shortage.set(Some(Shortage::Recoverable));
            self.local.request(Request::None);
        }
        has_room
    }

    /// Whether [`admit`](Self::admit) has refused something that may fit after the next safepoint.
    pub fn may_be_admitted_later(self) -> bool {
        self.local.admission.get() == Admission::AwaitingCollection
    }

    /// Runs `work`, which [may be admitted later](Self::may_be_admitted_later), as if the heap were
    /// empty. The collection that is due then finds out whether there was room.
    pub fn on_credit<R>(self, work: impl FnOnce() -> R) -> R {
        self.local.admission.set(Admission::OnCredit);
        let result = work();
        self.local.admission.set(Admission::Usual);
        result
    }

    /// What a collection has had to tell this thread. It trips the poll word when it does.
    #[inline]
    pub fn take_shortage(self) -> Option<Shortage> {
        self.local.shortage.take()
    }

    /// How much this thread has ever allocated, memory that its objects own outside the heap
    /// included.
    #[inline]
    pub fn allocated_bytes(self) -> u64 {
        self.local.allocated_bytes()
    }

    /// Whether [`allocated_bytes`](Self::allocated_bytes) is past the alarm.
    #[inline]
    pub fn is_past_allocation_alarm(self) -> bool {
        self.allocated_bytes() > self.local.alarm_bytes.get()
    }

    /// Keeps tripping the poll word once [`allocated_bytes`](Self::allocated_bytes) has reached
    /// `bytes`, from at most 128 KB later. What would pass it is not [admitted](Self::admit), and
    /// takes the count past it all the same. `u64::MAX` is no alarm.
    #[inline]
    pub fn set_allocation_alarm(self, bytes: u64) {
        self.local.alarm_bytes.set(bytes);
    }
}
