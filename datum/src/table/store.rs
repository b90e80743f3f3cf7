//! The one heap object that holds a table's buckets and entries.
//!
//! ```text
//! | bucket 0 | ... | bucket n-1 | link, key, value | ... | link, key, value |
//! ```
//!
//! Entries are in order of insertion. A bucket is one more than the number of the first entry of
//! its chain, or zero, and each [`Link`] has the number of the next. A race can make these wrong,
//! so each is checked before use and no walk takes more steps than there are entries.

use std::ops::Range;

use sleight_gc::{Gc, Object, Slot, Word};

use crate::{Value, hash, kind, value_view};

/// The number of no entry.
const NONE: usize = (1 << 30) - 1;

/// What an entry knows of itself, in a fixnum.
///
/// ```text
/// 60          32 31        2       1          0
/// |  hash code  |   next   | is moving | has handle |
/// ```
#[derive(Clone, Copy)]
pub(super) struct Link(u64);

impl Link {
    const HAS_HANDLE: u64 = 1;
    const IS_MOVING: u64 = 2;

    #[inline(always)]
    pub fn new(code: u32, is_moving: bool) -> Self {
        Link(u64::from(code) << 32 | if is_moving { Link::IS_MOVING } else { 0 })
    }

    #[inline(always)]
    pub fn code(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// Whether the code came from the address of a young key.
    #[inline(always)]
    pub fn is_moving(self) -> bool {
        self.0 & Link::IS_MOVING != 0
    }

    /// Whether the value slot may hold a handle.
    #[inline(always)]
    pub fn has_handle(self) -> bool {
        self.0 & Link::HAS_HANDLE != 0
    }

    pub fn with_handle(self, has_handle: bool) -> Self {
        Link(self.0 & !Link::HAS_HANDLE | u64::from(has_handle))
    }

    #[inline(always)]
    fn next(self) -> usize {
        (self.0 >> 2) as usize & NONE
    }

    #[inline(always)]
    fn with_next(self, next: usize) -> Self {
        Link(self.0 & !((NONE as u64) << 2) | ((next & NONE) as u64) << 2)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry<'gc> {
    pub number: usize,
    slots: &'gc [Slot<'gc>; 3],
}

impl<'gc> Entry<'gc> {
    #[inline(always)]
    pub fn link(self) -> Link {
        Link(self.slots[0].get().bits() >> 2)
    }

    #[inline(always)]
    pub fn set_link(self, gc: Gc<'gc>, link: Link) {
        self.slots[0].set(gc, Word::int(link.0 as i64));
    }

    /// `ABSENT` in an entry that is unused or removed.
    #[inline(always)]
    pub fn key(self) -> Value<'gc> {
        Value(self.slots[1].get())
    }

    #[inline(always)]
    pub fn value(self) -> Value<'gc> {
        Value(self.slots[2].get())
    }

    #[inline(always)]
    pub fn set_value(self, gc: Gc<'gc>, value: Value<'gc>) {
        self.slots[2].set(gc, value.0);
    }

    /// False if the value was not `expected`.
    pub fn replace_value(self, gc: Gc<'gc>, expected: Value<'gc>, value: Value<'gc>) -> bool {
        self.slots[2].compare_and_swap(gc, expected.0, value.0) == expected.0
    }

    #[inline(always)]
    pub fn fill(self, gc: Gc<'gc>, key: Value<'gc>, value: Value<'gc>) {
        self.set_value(gc, value);
        self.slots[1].set(gc, key.0);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Store<'gc>(Object<'gc>);

value_view!(Store, "hash table storage", |value| value.as_object(kind::HASH_TABLE_PART));

impl<'gc> Store<'gc> {
    /// `capacity` is a power of two, or zero.
    pub fn new(gc: Gc<'gc>, capacity: usize) -> Self {
        let slot = |index| if index < capacity { Word::int(0) } else { Value::ABSENT.0 };
        let object = gc.object(kind::HASH_TABLE_PART, capacity * 4, slot);
        Store(object.unwrap_or_else(|error| error.abort()))
    }

    /// As `new`, but takes no time. Its unused entries are not `ABSENT`. `None` if there is no
    /// room.
    pub fn untouched(gc: Gc<'gc>, capacity: usize) -> Option<Self> {
        let length =
            Some(capacity * 4).filter(|length| gc.has_room_yet(length * size_of::<Word>()))?;
        gc.zeroed(kind::HASH_TABLE_PART, length).ok().map(Store)
    }

    pub fn empty_bucket(self, gc: Gc<'gc>, number: usize) {
        self.0.slots()[number].set(gc, Word::int(0));
    }

    #[inline(always)]
    pub fn capacity(self) -> usize {
        self.0.slots().len() / 4
    }

    #[inline(always)]
    pub fn entry(self, number: usize) -> Option<Entry<'gc>> {
        let slots = self.0.slots().get(self.capacity() + number * 3..)?.first_chunk()?;
        Some(Entry { number, slots })
    }

    pub fn occupied(self, numbers: Range<usize>) -> impl DoubleEndedIterator<Item = Entry<'gc>> {
        numbers.filter_map(move |n| self.entry(n)).filter(|entry| entry.key() != Value::ABSENT)
    }

    /// Makes entry `number` a copy of `original`. False if there is no such entry.
    #[inline]
    pub fn copy_in(self, gc: Gc<'gc>, original: Entry<'gc>, number: usize) -> bool {
        let Some(copy) = self.entry(number) else { return false };
        copy.fill(gc, original.key(), original.value());
        self.chain(gc, copy, original.link());
        true
    }

    /// Sixteen neighbouring codes get neighbouring buckets, and such runs are scattered.
    #[inline(always)]
    fn bucket(self, code: u32) -> Option<&'gc Slot<'gc>> {
        let code = u64::from(code);
        let spread = (hash::mix(0, code >> 4) >> 32).wrapping_add(code) as usize;
        self.0.slots().get(spread & self.capacity().wrapping_sub(1))
    }

    #[inline(always)]
    fn first(bucket: &Slot<'gc>) -> usize {
        ((bucket.get().bits() >> 2) as usize).wrapping_sub(1) & NONE
    }

    #[inline(always)]
    fn set_first(gc: Gc<'gc>, bucket: &Slot<'gc>, number: usize) {
        bucket.set(gc, Word::int(number as i64 + 1));
    }

    /// The first entry in the bucket of `code` that `accept` takes.
    #[inline(always)]
    pub fn search(
        self,
        code: u32,
        mut accept: impl FnMut(Entry<'gc>, Link) -> bool,
    ) -> Option<Entry<'gc>> {
        let mut number = Store::first(self.bucket(code)?);
        for _ in 0..self.capacity() {
            let entry = self.entry(number)?;
            let link = entry.link();
            if accept(entry, link) {
                return Some(entry);
            }
            number = link.next();
        }
        None
    }

    /// Puts `entry` on the chain for the code of `link`. This is what shows it to other threads.
    #[inline(always)]
    pub fn chain(self, gc: Gc<'gc>, entry: Entry<'gc>, link: Link) {
        if let Some(bucket) = self.bucket(link.code()) {
            entry.set_link(gc, link.with_next(Store::first(bucket)));
            Store::set_first(gc, bucket, entry.number);
        }
    }

    #[inline]
    pub fn unchain(self, gc: Gc<'gc>, entry: Entry<'gc>) {
        let link = entry.link();
        let Some(bucket) = self.bucket(link.code()) else { return };
        if Store::first(bucket) == entry.number {
            Store::set_first(gc, bucket, link.next());
        } else if let Some(before) = self.search(link.code(), |_, l| l.next() == entry.number) {
            before.set_link(gc, before.link().with_next(link.next()));
        }
    }
}
