//! The first word of every object but a pair.
//!
//! ```text
//! 63                      16 15     8 7      0
//! |         length          | layout |  kind  |
//! ```

use crate::word::{PAIR_TAG, TAG_MASK, address};

/// What an object is to the client. The collector never looks at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub u8);

/// What follows the header. The length counts the elements named here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Layout {
    Slots,
    /// Slots, then one reference that does not keep its target alive.
    Weak,
    /// Slots, then the address of a Rust value that is dropped with the object.
    Foreign,
    /// Mutable bytes.
    Bytes,
    /// Mutable 32-bit units.
    Units,
    /// Immutable UTF-8.
    Text,
    /// Immutable 64-bit units.
    Limbs,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Header(pub u64);

impl Header {
    pub const MAX_LENGTH: usize = (1 << 44) - 1;

    #[inline(always)]
    pub const fn new(kind: Kind, layout: Layout, length: usize) -> Self {
        Header((length as u64) << 16 | (layout as u64) << 8 | kind.0 as u64)
    }

    #[inline(always)]
    pub fn checked(kind: Kind, layout: Layout, length: usize) -> Option<Self> {
        (length <= Header::MAX_LENGTH).then(|| Header::new(kind, layout, length))
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        Kind(self.0 as u8)
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0 >> 16) as usize
    }

    #[inline(always)]
    fn layout_byte(self) -> u8 {
        (self.0 >> 8) as u8
    }

    #[inline(always)]
    pub fn is(self, layout: Layout) -> bool {
        self.layout_byte() == layout as u8
    }

    pub fn is_well_formed(self) -> bool {
        self.layout_byte() <= Layout::Limbs as u8 && self.length() <= Self::MAX_LENGTH
    }

    #[inline(always)]
    pub fn slot_count(self) -> usize {
        if self.layout_byte() <= Layout::Foreign as u8 { self.length() } else { 0 }
    }

    /// The size of the object in words: at least two, which leaves room to forward it.
    #[inline(always)]
    pub fn words(self) -> usize {
        let length = self.length();
        let body = if self.is(Layout::Slots) || self.is(Layout::Limbs) {
            length
        } else if self.is(Layout::Weak) || self.is(Layout::Foreign) {
            length + 1
        } else if self.is(Layout::Units) {
            length.div_ceil(2)
        } else {
            length.div_ceil(8)
        };
        1 + body.max(1)
    }
}

/// The header of what `reference` points to, or `None` for a pair.
///
/// # Safety
/// `reference` must point to a live object that has not been forwarded.
#[inline(always)]
pub(crate) unsafe fn header_of(reference: u64) -> Option<Header> {
    // SAFETY: any live object but a pair begins with a header, and that never changes.
    (reference & TAG_MASK != PAIR_TAG).then(|| Header(unsafe { *address(reference) }))
}

/// A run of adjacent slots that remains to be visited.
#[derive(Clone, Copy)]
pub(crate) struct SlotRun {
    pub start: *mut u64,
    pub count: usize,
}

impl SlotRun {
    /// The strong slots of the object at `reference`, whose header is `header`.
    #[inline(always)]
    pub fn of(reference: u64, header: Option<Header>) -> Self {
        let base = address(reference);
        match header {
            None => SlotRun { start: base, count: 2 },
            Some(header) => SlotRun { start: base.wrapping_add(1), count: header.slot_count() },
        }
    }

    #[inline(always)]
    pub fn slots(self) -> impl DoubleEndedIterator<Item = *mut u64> {
        (0..self.count).map(move |index| self.start.wrapping_add(index))
    }

    /// Where a weak or foreign object keeps its extra word.
    #[inline(always)]
    pub fn end(self) -> *mut u64 {
        self.start.wrapping_add(self.count)
    }
}
