//! Typed views of references.

use std::any::TypeId;
use std::slice;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicUsize, Ordering::Relaxed};

use crate::header::{Header, Kind, Layout, SlotRun};
use crate::heap::Phase;
use crate::word::{CALLABLE_TAG, OBJECT_TAG, PAIR_TAG, Word, is_pointer};
use crate::{Gc, Slot, old};

/// Two slots in sixteen bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair<'gc>(pub(crate) Word<'gc>);

/// Anything with a header, except a callable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Object<'gc>(pub(crate) Word<'gc>);

/// An object known to have exactly `N` slots, so that using them needs no check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixed<'gc, const N: usize>(pub(crate) Word<'gc>);

/// Slots behind a tag of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Callable<'gc>(pub(crate) Word<'gc>);

/// What a foreign object points to. The type comes first so that it can be read before it is known.
#[repr(C)]
pub(crate) struct Payload<T: ?Sized> {
    pub type_id: TypeId,
    /// The size of the value and of all that it owns.
    pub bytes: AtomicUsize,
    pub value: T,
}

impl<'gc> Word<'gc> {
    #[inline(always)]
    pub fn as_pair(self) -> Option<Pair<'gc>> {
        (self.tag() == PAIR_TAG).then_some(Pair(self))
    }

    #[inline(always)]
    pub fn as_object(self) -> Option<Object<'gc>> {
        (self.tag() == OBJECT_TAG).then_some(Object(self))
    }

    #[inline(always)]
    pub fn as_callable(self) -> Option<Callable<'gc>> {
        (self.tag() == CALLABLE_TAG).then_some(Callable(self))
    }

    /// Checks kind, layout and length with one comparison.
    #[inline(always)]
    pub fn as_fixed<const N: usize>(self, kind: Kind) -> Option<Fixed<'gc, N>> {
        (self.as_object()?.header() == Header::new(kind, Layout::Slots, N)).then_some(Fixed(self))
    }

    /// Subtracting a known tag, unlike masking, folds into the addressing mode.
    #[inline(always)]
    fn untagged(self, tag: u64) -> *mut u64 {
        self.bits().wrapping_sub(tag) as *mut u64
    }
}

impl<'gc> Pair<'gc> {
    #[inline(always)]
    pub fn word(self) -> Word<'gc> {
        self.0
    }

    #[inline(always)]
    pub fn slots(self) -> &'gc [Slot<'gc>; 2] {
        // SAFETY: a pair is two initialised slots, which stay in place for the scope.
        unsafe { &*self.0.untagged(PAIR_TAG).cast() }
    }
}

impl<'gc, const N: usize> Fixed<'gc, N> {
    #[inline(always)]
    pub fn word(self) -> Word<'gc> {
        self.0
    }

    #[inline(always)]
    pub fn slots(self) -> &'gc [Slot<'gc>; N] {
        // SAFETY: the header was seen to announce `N` slots.
        unsafe { &*self.0.untagged(OBJECT_TAG).add(1).cast() }
    }
}

impl<'gc> Callable<'gc> {
    #[inline(always)]
    pub fn word(self) -> Word<'gc> {
        self.0
    }

    #[inline(always)]
    pub fn slots(self) -> &'gc [Slot<'gc>] {
        let base = self.0.untagged(CALLABLE_TAG);
        // SAFETY: a callable is a header and as many slots as that announces.
        unsafe { slice::from_raw_parts(base.add(1).cast(), Header(*base).length()) }
    }
}

impl<'gc> Object<'gc> {
    #[inline(always)]
    pub fn word(self) -> Word<'gc> {
        self.0
    }

    #[inline(always)]
    fn header(self) -> Header {
        // SAFETY: the object is live for the scope and its header never changes.
        Header(unsafe { *self.0.untagged(OBJECT_TAG) })
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        self.header().kind()
    }

    /// # Safety
    /// The body must hold `length` initialised values of `T` that may be shared.
    #[inline(always)]
    unsafe fn body<T>(self, length: usize) -> &'gc [T] {
        // SAFETY: the body follows the header and holds those values, and no object moves during a
        // scope (invariant 3).
        unsafe { slice::from_raw_parts(self.0.untagged(OBJECT_TAG).add(1).cast(), length) }
    }

    /// # Safety
    /// `T` must be the element type of `layout`.
    #[inline(always)]
    unsafe fn elements<T>(self, layout: Layout) -> Option<&'gc [T]> {
        let header = self.header();
        // SAFETY: the length in the header counts the elements of its layout.
        header.is(layout).then(|| unsafe { self.body(header.length()) })
    }

    /// Empty for an object of raw data.
    #[inline(always)]
    pub fn slots(self) -> &'gc [Slot<'gc>] {
        // SAFETY: every layout with slots begins with them.
        unsafe { self.body(self.header().slot_count()) }
    }

    #[inline]
    pub fn bytes(self) -> Option<&'gc [AtomicU8]> {
        // SAFETY: the element type matches the layout.
        unsafe { self.elements(Layout::Bytes) }
    }

    #[inline]
    pub fn units(self) -> Option<&'gc [AtomicU32]> {
        // SAFETY: the element type matches the layout.
        unsafe { self.elements(Layout::Units) }
    }

    #[inline]
    pub fn limbs(self) -> Option<&'gc [u64]> {
        // SAFETY: the element type matches the layout, which is never written again.
        unsafe { self.elements(Layout::Limbs) }
    }

    #[inline]
    pub fn text(self) -> Option<&'gc str> {
        // SAFETY: text is copied from a `str` and never written again.
        unsafe { self.elements(Layout::Text).map(|bytes| str::from_utf8_unchecked(bytes)) }
    }

    /// The extra word of a weak or foreign object.
    #[inline]
    fn extra(self, layout: Layout) -> Option<u64> {
        let header = self.header();
        // SAFETY: both layouts end in that word, and only a stopped world changes it.
        header.is(layout).then(|| unsafe { *SlotRun::of(self.0.bits(), Some(header)).end() })
    }

    /// The Rust value of a foreign object, if it is a `T`.
    #[inline]
    pub fn payload<T: 'static>(self) -> Option<&'gc T> {
        let payload = self.extra(Layout::Foreign)? as *const Payload<T>;
        // SAFETY: the payload lives as long as the object and begins with its type, whatever that
        // is.
        unsafe { (*payload.cast::<TypeId>() == TypeId::of::<T>()).then(|| &(*payload).value) }
    }

    pub(crate) fn external_bytes(self) -> Option<&'gc AtomicUsize> {
        let payload = self.extra(Layout::Foreign)? as *const Payload<()>;
        // SAFETY: the payload lives as long as the object, and begins alike whatever its type.
        Some(unsafe { &(*payload).bytes })
    }

    /// Whether a weak object's target is known to have died. Unlike asking for the target, this
    /// does not keep it alive through the current cycle, so use it to prune tables.
    #[inline]
    pub fn is_cleared(self) -> bool {
        self.extra(Layout::Weak) == Some(CLEARED)
    }

    /// The target of a weak object, or `None` once it has died.
    #[inline]
    pub fn weak_target(self, gc: Gc<'gc>) -> Option<Word<'gc>> {
        let bits = self.extra(Layout::Weak).filter(|&bits| bits != CLEARED)?;
        if is_pointer(bits) && !gc.local.young.contains(bits) {
            match Phase::from_byte(gc.local.heap.phase.load(Relaxed)) {
                Phase::Marking => gc.local.shade(bits),
                // SAFETY: nothing is freed until every reference to a dead object is cleared.
                Phase::Clearing if !unsafe { old::is_marked(bits) } => return None,
                _ => {}
            }
        }
        // SAFETY: the target is young, marked, shaded, or no cycle is under way.
        Some(unsafe { Word::from_bits(bits) })
    }
}

/// The target of a weak object whose target died: an immediate that no client can make.
pub(crate) const CLEARED: u64 = 1 << 63 | 0b111;
