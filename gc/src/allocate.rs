//! Making objects. Allocation never collects: it only asks for a collection at the next safepoint.

use std::alloc::{self, handle_alloc_error};
use std::any::TypeId;
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, ptr, slice};

use crate::collector::Request;
use crate::header::{Header, Kind, Layout, SlotRun};
use crate::major::Foreign;
use crate::mutator::Local;
use crate::nursery::{CHUNK_BYTES, MAX_YOUNG_WORDS};
use crate::object::Payload;
use crate::word::{CALLABLE_TAG, OBJECT_TAG, PAIR_TAG, Word};
use crate::{Callable, Fixed, Gc, Object, Pair};

/// A thread that uses this many nursery budgets without a safepoint is building something big.
/// The rest of it is born old, which spares a long copy.
const OVERDRAFT: usize = 8;

/// The system or the limit of the heap refused the memory for an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

impl OutOfMemory {
    /// Ends the process as the standard collections do. For sizes that the caller already holds
    /// in memory, never for sizes that come from input.
    pub fn abort(self) -> ! {
        handle_alloc_error(alloc::Layout::new::<u64>())
    }
}

impl fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("out of memory")
    }
}

impl std::error::Error for OutOfMemory {}

impl Local {
    #[inline(always)]
    pub fn bump(&self, words: usize) -> Option<*mut u64> {
        let start = self.next.get();
        let end = start + words * 8;
        (words <= MAX_YOUNG_WORDS && end <= self.limit.get()).then(|| {
            self.next.set(end);
            start as *mut u64
        })
    }

    #[cold]
    #[inline(never)]
    fn reserve_slowly(&self, words: usize) -> Result<*mut u64, OutOfMemory> {
        if words <= MAX_YOUNG_WORDS
            && self.borrow_chunk()
            && let Some(memory) = self.bump(words)
        {
            return Ok(memory);
        }
        self.reserve_old(words)
    }

    pub fn borrow_chunk(&self) -> bool {
        let used = self.borrowed_bytes.get();
        if used >= self.heap.nursery.budget() || self.heap.nursery.is_crowded() {
            self.request_minor();
        } else if used > 0 && self.heap.is_in_debt() {
            // Not for the first chunk, or the slice would follow the minor collection at once.
            self.request_slice();
        }
        if used >= self.heap.config.nursery_bytes.max(CHUNK_BYTES) * OVERDRAFT {
            return false;
        }
        let Some(chunk) = self.heap.nursery.lend_chunk() else { return false };
        self.borrowed_bytes.set(used + CHUNK_BYTES);
        self.give_up_chunk();
        self.next.set(chunk);
        self.limit.set(chunk + CHUNK_BYTES);
        self.claim(CHUNK_BYTES);
        self.heap.warm_pages();
        true
    }

    /// Returns the addresses that were not used.
    pub fn give_up_chunk(&self) -> Range<usize> {
        self.claimed_bytes.set(self.allocated_bytes());
        self.next.take()..self.limit.take()
    }

    #[inline]
    pub fn allocated_bytes(&self) -> u64 {
        self.claimed_bytes.get() - (self.limit.get() - self.next.get()) as u64
    }

    pub fn claim(&self, bytes: usize) {
        self.claimed_bytes.set(self.claimed_bytes.get().saturating_add(bytes as u64));
        if self.allocated_bytes() >= self.alarm_bytes.get() {
            self.request(Request::None);
        }
    }

    fn reserve_old(&self, words: usize) -> Result<*mut u64, OutOfMemory> {
        let memory = self.heap.major.lock().old.try_allocate(words)?;
        self.charge(words * 8);
        Ok(memory)
    }

    /// Counts memory that this thread allocated outside the nursery.
    pub fn charge(&self, bytes: usize) {
        self.claim(bytes);
        self.note_bypassed(bytes);
    }

    /// Counts memory that bypassed the nursery towards the next collection.
    pub fn note_bypassed(&self, bytes: usize) {
        let before = self.bypassed_bytes.get();
        let after = before.saturating_add(bytes);
        self.bypassed_bytes.set(after);
        if after >= self.heap.config.nursery_bytes {
            self.request_minor();
        } else if after / CHUNK_BYTES > before / CHUNK_BYTES && !self.heap.is_idle() {
            self.request_slice();
        }
    }

    /// Stands in for the barrier on the slots of an object that was just initialised.
    ///
    /// # Safety
    /// `run` must be initialised.
    #[inline(never)]
    unsafe fn remember_if_old(&self, run: SlotRun) {
        // SAFETY: the slots are initialised, and no other thread knows the object yet.
        let words = unsafe { slice::from_raw_parts(run.start, run.count) };
        if !self.young.contains(run.start as u64) && self.young.contains_any(words) {
            self.remember(run);
        }
    }

    /// Allocates `words` words, of which `init` fills in all that need it and returns the slots.
    ///
    /// # Safety
    /// `init` must leave a well-formed object of that size.
    #[inline(always)]
    unsafe fn build(
        &self,
        words: usize,
        init: impl FnOnce(*mut u64) -> SlotRun,
    ) -> Result<u64, OutOfMemory> {
        if let Some(memory) = self.bump(words) {
            init(memory);
            return Ok(memory as u64);
        }
        let memory = self.reserve_slowly(words)?;
        // SAFETY: `init` has written every slot of the run that it returns.
        unsafe { self.remember_if_old(init(memory)) };
        Ok(memory as u64)
    }
}

/// Writes `header` and then `count` words.
///
/// # Safety
/// `memory` must have room for them.
#[inline(always)]
unsafe fn write_slots<'gc>(
    memory: *mut u64,
    header: Header,
    count: usize,
    mut slot: impl FnMut(usize) -> Word<'gc>,
) -> SlotRun {
    // SAFETY: `memory` is fresh, and has room for the header and `count` slots.
    unsafe {
        *memory = header.0;
        for index in 0..count {
            *memory.add(1 + index) = slot(index).bits();
        }
        SlotRun { start: memory.add(1), count }
    }
}

#[inline(always)]
fn checked_header(kind: Kind, layout: Layout, length: usize) -> Result<Header, OutOfMemory> {
    Header::checked(kind, layout, length).ok_or(OutOfMemory)
}

#[inline(always)]
fn or_abort<T>(result: Result<T, OutOfMemory>) -> T {
    result.unwrap_or_else(|error| error.abort())
}

impl<'gc> Gc<'gc> {
    #[inline(always)]
    pub fn pair(self, first: Word<'gc>, second: Word<'gc>) -> Pair<'gc> {
        // SAFETY: the two words are written, and then they are a pair of this heap.
        unsafe {
            let address = or_abort(self.local.build(2, |memory| {
                memory.cast::<[u64; 2]>().write([first.bits(), second.bits()]);
                SlotRun { start: memory, count: 2 }
            }));
            Pair(Word::from_bits(address + PAIR_TAG))
        }
    }

    #[inline(always)]
    fn tagged_slots(
        self,
        tag: u64,
        header: Header,
        count: usize,
        slot: impl FnMut(usize) -> Word<'gc>,
    ) -> Result<Word<'gc>, OutOfMemory> {
        debug_assert_eq!(1 + count.max(1), header.words());
        // SAFETY: the header and all `count` words of the body are written.
        unsafe {
            let init = |memory| write_slots(memory, header, count, slot);
            Ok(Word::from_bits(self.local.build(1 + count.max(1), init)? + tag))
        }
    }

    /// An object of `length` slots, filled in order of index.
    #[inline(always)]
    pub fn object(
        self,
        kind: Kind,
        length: usize,
        slot: impl FnMut(usize) -> Word<'gc>,
    ) -> Result<Object<'gc>, OutOfMemory> {
        let header = checked_header(kind, Layout::Slots, length)?;
        self.tagged_slots(OBJECT_TAG, header, length, slot).map(Object)
    }

    /// An object whose slots are copies of `parts`, one after another.
    #[inline(always)]
    pub fn concatenation<T: Copy + Into<Word<'gc>>, const N: usize>(
        self,
        kind: Kind,
        parts: [&[T]; N],
    ) -> Result<Object<'gc>, OutOfMemory> {
        // No slice of words is long enough for a sum of a few to wrap round.
        const { assert!(N <= 8 && size_of::<T>() == size_of::<Word>()) };
        let length = parts.iter().map(|part| part.len()).sum();
        let header = checked_header(kind, Layout::Slots, length)?;
        // SAFETY: the header announces as many slots as the parts have words, and each is written.
        unsafe {
            let address = self.local.build(header.words(), |memory| {
                *memory = header.0;
                let mut next = memory.add(1);
                for part in parts {
                    for (index, &word) in part.iter().enumerate() {
                        *next.add(index) = word.into().bits();
                    }
                    next = next.add(part.len());
                }
                SlotRun { start: memory.add(1), count: header.length() }
            })?;
            Ok(Object(Word::from_bits(address + OBJECT_TAG)))
        }
    }

    #[inline(always)]
    pub fn fixed<const N: usize>(self, kind: Kind, slots: [Word<'gc>; N]) -> Fixed<'gc, N> {
        Fixed(or_abort(self.object(kind, N, |index| slots[index])).0)
    }

    #[inline(always)]
    pub fn callable(self, length: usize, slot: impl FnMut(usize) -> Word<'gc>) -> Callable<'gc> {
        let header = or_abort(checked_header(Kind(0), Layout::Slots, length));
        Callable(or_abort(self.tagged_slots(CALLABLE_TAG, header, length, slot)))
    }

    /// An object with ordinary `slots` and a `target` that it does not keep alive.
    /// Only major collections clear weak references.
    pub fn weak(self, kind: Kind, target: Word<'gc>, slots: &[Word<'gc>]) -> Object<'gc> {
        let header = Header::new(kind, Layout::Weak, slots.len());
        let word = |index| slots.get(index).copied().unwrap_or(target);
        Object(or_abort(self.tagged_slots(OBJECT_TAG, header, slots.len() + 1, word)))
    }

    fn born_old(self, header: Header, slots: &[Word<'gc>]) -> Object<'gc> {
        let memory = or_abort(self.local.reserve_old(header.words()));
        // SAFETY: `header` announces `slots.len()` slots, and they are all written.
        unsafe {
            let run = write_slots(memory, header, slots.len(), |index| slots[index]);
            self.local.remember_if_old(run);
            Object(Word::from_bits(memory as u64 + OBJECT_TAG))
        }
    }

    /// An object that is born old, so its address is fixed for life.
    pub fn pinned(self, kind: Kind, slots: &[Word<'gc>]) -> Object<'gc> {
        self.born_old(Header::new(kind, Layout::Slots, slots.len()), slots)
    }

    /// A pinned object that owns `value`, which is dropped when the object dies or the heap does.
    /// `owned_bytes` is what `value` holds outside the heap; it counts towards collection.
    pub fn foreign<T: Send + Sync + 'static>(
        self,
        kind: Kind,
        value: T,
        owned_bytes: usize,
        slots: &[Word<'gc>],
    ) -> Object<'gc> {
        let header = Header::new(kind, Layout::Foreign, slots.len());
        let bytes = owned_bytes.saturating_add(size_of::<T>());
        let payload = Arc::new(Payload { type_id: TypeId::of::<T>(), bytes: bytes.into(), value });
        let object = self.born_old(header, slots);
        let reference = object.0.bits();
        // SAFETY: the layout has this word after the slots, and no other thread knows the object.
        unsafe { *SlotRun::of(reference, Some(header)).end() = Arc::as_ptr(&payload) as u64 };
        self.local.heap.major.lock().adopt(Foreign { reference, payload });
        self.local.charge(bytes);
        object
    }

    /// # Safety
    /// `T` must be the plain integer type of `layout`, and `init` must leave text as UTF-8.
    #[inline]
    unsafe fn raw<T>(
        self,
        kind: Kind,
        layout: Layout,
        length: usize,
        init: impl FnOnce(&mut [T]),
    ) -> Result<Object<'gc>, OutOfMemory> {
        let header = checked_header(kind, layout, length)?;
        // SAFETY: the body is zeroed, which suits any integer, and nothing else refers to it yet.
        unsafe {
            let address = self.local.build(header.words(), |memory| {
                *memory = header.0;
                match header.words() - 1 {
                    // Most strings are too short to be worth a call.
                    last @ 1..=2 => (*memory.add(1), *memory.add(last)) = (0, 0),
                    body => ptr::write_bytes(memory.add(1), 0, body),
                }
                init(slice::from_raw_parts_mut(memory.add(1).cast(), length));
                SlotRun { start: memory, count: 0 }
            })?;
            Ok(Object(Word::from_bits(address + OBJECT_TAG)))
        }
    }

    /// Mutable bytes, zero until `init` writes them.
    #[inline]
    pub fn bytes(
        self,
        kind: Kind,
        length: usize,
        init: impl FnOnce(&mut [u8]),
    ) -> Result<Object<'gc>, OutOfMemory> {
        // SAFETY: the type matches the layout.
        unsafe { self.raw(kind, Layout::Bytes, length, init) }
    }

    /// Mutable 32-bit units, zero until `init` writes them.
    #[inline]
    pub fn units(
        self,
        kind: Kind,
        length: usize,
        init: impl FnOnce(&mut [u32]),
    ) -> Result<Object<'gc>, OutOfMemory> {
        // SAFETY: the type matches the layout.
        unsafe { self.raw(kind, Layout::Units, length, init) }
    }

    /// An immutable copy of `text`.
    #[inline]
    pub fn text(self, kind: Kind, text: &str) -> Object<'gc> {
        let copy = |body: &mut [u8]| body.copy_from_slice(text.as_bytes());
        // SAFETY: the type matches the layout, and the bytes come from a `str`.
        or_abort(unsafe { self.raw(kind, Layout::Text, text.len(), copy) })
    }

    /// An immutable copy of `limbs`.
    #[inline]
    pub fn limbs(self, kind: Kind, limbs: &[u64]) -> Object<'gc> {
        let copy = |body: &mut [u64]| body.copy_from_slice(limbs);
        // SAFETY: the type matches the layout.
        or_abort(unsafe { self.raw(kind, Layout::Limbs, limbs.len(), copy) })
    }

    /// Limbs that are zero until `init` writes them, and immutable from then on.
    #[inline]
    pub fn limbs_with(
        self,
        kind: Kind,
        length: usize,
        init: impl FnOnce(&mut [u64]),
    ) -> Result<Object<'gc>, OutOfMemory> {
        // SAFETY: the type matches the layout.
        unsafe { self.raw(kind, Layout::Limbs, length, init) }
    }
}
