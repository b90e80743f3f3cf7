//! What generated machine code has to know to allocate, store and poll without calling Rust.

use std::cell::Cell;
use std::mem::offset_of;

use crate::header::{Header, Layout};
use crate::mutator::Local;
use crate::{Gc, Kind, Phase, PollWord, nursery, word};

pub const TAG_MASK: u64 = word::TAG_MASK;
pub const PAIR_TAG: u64 = word::PAIR_TAG;
pub const OBJECT_TAG: u64 = word::OBJECT_TAG;
pub const CALLABLE_TAG: u64 = word::CALLABLE_TAG;
pub const IMMEDIATE_TAG: u64 = word::IMMEDIATE_TAG;
pub const NUMBER_MASK: u64 = word::NUMBER_MASK;
pub const FLOAT_TAG: u64 = word::FLOAT_TAG;
/// A float's bits are biased and then rotated to the left.
pub const FLOAT_BIAS: u64 = word::FLOAT_BIAS;
pub const FLOAT_ROTATION: u32 = word::FLOAT_ROTATION;

/// A header has its kind in the lowest byte, its layout in the next, and its length above them.
pub const LENGTH_SHIFT: u32 = 16;
/// The layout of bytes, in its place in a header. That of 32-bit units has none of these bits.
pub const BYTES_LAYOUT: u64 = (Layout::Bytes as u64) << 8;
const _: () = assert!(Layout::Bytes as u8 & Layout::Units as u8 == 0 && Layout::Slots as u8 == 0);

/// Offsets from [`Gc::thread_address`]. The free part of the nursery is from `NEXT` to `LIMIT`.
pub const NEXT: usize = offset_of!(Local, next);
pub const LIMIT: usize = offset_of!(Local, limit);
pub const POLL_BOUND: usize = offset_of!(Local, poll) + offset_of!(PollWord, current);
pub const CLIENT_WORDS: usize = offset_of!(Local, client_words);

pub const NURSERY_BYTES: u64 = nursery::RESERVED_BYTES as u64;
pub const MARKING: u8 = Phase::Marking as u8;

/// The header of an object of `length` slots.
pub const fn header(kind: Kind, length: usize) -> u64 {
    Header::new(kind, Layout::Slots, length).0
}

/// What the barrier looks at. Neither changes for the life of a heap.
#[derive(Clone, Copy)]
pub struct Addresses {
    pub nursery: u64,
    /// Of a byte that is [`MARKING`] while stores have to shade what they overwrite.
    pub phase: u64,
}

impl<'gc> Gc<'gc> {
    pub fn addresses(self) -> Addresses {
        let heap = &self.local.heap;
        let phase = std::ptr::from_ref(&heap.phase) as u64;
        Addresses { nursery: heap.nursery.lent().start as u64, phase }
    }

    #[inline(always)]
    pub fn thread_address(self) -> usize {
        std::ptr::from_ref(self.local) as usize
    }

    /// Words that the heap never looks at, so that one register leads to all of a thread's state.
    ///
    /// # Safety
    /// Machine code trusts what they hold, so only the owner of the mutator may change them.
    #[inline(always)]
    pub unsafe fn client_words(self) -> &'gc [Cell<usize>; 5] {
        &self.local.client_words
    }

    /// The address of `words` uninitialised words in a fresh part of the nursery, if there is one.
    pub fn reserve_young(self, words: usize) -> Option<usize> {
        let memory = self.local.borrow_chunk().then(|| self.local.bump(words))??;
        Some(memory as usize)
    }
}
