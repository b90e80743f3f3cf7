//! Filling a big object outside the heap, where it holds up no collection however long it takes.
//!
//! A thread draws up a [`Plan`] inside a scope, [builds](Plan::build) it while it is blocking, and
//! has the heap [adopt](Gc::adopt) the result in a later scope.

use std::slice;

use crate::header::{Header, Kind, Layout};
use crate::old::{Contents, Large};
use crate::word::OBJECT_TAG;
use crate::{Gc, Object, OutOfMemory, Root, Word};

/// An object whose body is one word over and over.
pub struct Plan {
    header: Header,
    pattern: u64,
    /// Keeps the pattern alive if it is a reference, and tells which heap it is for.
    fill: Root,
}

/// An object that is in no heap yet.
pub struct Blank {
    memory: Large,
    fill: Root,
}

impl Plan {
    /// A smaller object is filled too quickly to be worth it.
    pub const MIN_BYTES: usize = 512 << 10;

    pub fn build(self) -> Result<Blank, OutOfMemory> {
        let words = self.header.words();
        let memory = Large::new(words, Contents::Unwritten)?;
        // SAFETY: the memory has that many words, and nothing else refers to it.
        unsafe {
            memory.object().write(self.header.0);
            let body = slice::from_raw_parts_mut(memory.object().add(1).cast(), words - 1);
            body.fill(std::mem::MaybeUninit::new(self.pattern));
        }
        Ok(Blank { memory, fill: self.fill })
    }
}

impl<'gc> Gc<'gc> {
    fn plan(self, header: Option<Header>, pattern: u64, fill: Word<'gc>) -> Option<Plan> {
        let header = header.filter(|header| header.words() * 8 >= Plan::MIN_BYTES)?;
        Some(Plan { header, pattern, fill: self.root(fill) })
    }

    /// `None` if the object is small or impossible, or if `fill` is young.
    pub fn plan_slots(self, kind: Kind, length: usize, fill: Word<'gc>) -> Option<Plan> {
        let header = Header::checked(kind, Layout::Slots, length);
        self.plan(header.filter(|_| !self.is_young(fill)), fill.bits(), fill)
    }

    /// `None` if the object is small or impossible.
    pub fn plan_bytes(self, kind: Kind, length: usize, pattern: [u8; 8]) -> Option<Plan> {
        let header = Header::checked(kind, Layout::Bytes, length);
        self.plan(header, u64::from_ne_bytes(pattern), Word::int(0))
    }

    /// `None` if the object is small or impossible.
    pub fn plan_units(self, kind: Kind, length: usize, fill: u32) -> Option<Plan> {
        let header = Header::checked(kind, Layout::Units, length);
        self.plan(header, u64::from(fill) << 32 | u64::from(fill), Word::int(0))
    }

    /// `None` if it was planned in another heap.
    pub fn adopt(self, blank: Blank) -> Option<Object<'gc>> {
        // Reading the root also shades it, which the object, being born marked, relies on.
        blank.fill.get(self)?;
        let bytes = blank.memory.bytes();
        let address = self.local.heap.major.lock().old.adopt(blank.memory);
        self.local.charge(bytes);
        // SAFETY: the object is whole and in this heap, and all that it refers to is alive and old.
        Some(Object(unsafe { Word::from_bits(address as u64 + OBJECT_TAG) }))
    }

    /// An object whose slots all hold the integer 0. A big one takes up memory only as it is used,
    /// a small page at a time, so neither making it nor any one use of it takes long.
    pub fn zeroed(self, kind: Kind, length: usize) -> Result<Object<'gc>, OutOfMemory> {
        let header = Header::checked(kind, Layout::Slots, length).ok_or(OutOfMemory)?;
        if length * 8 < Plan::MIN_BYTES {
            return self.object(kind, length, |_| Word::int(0));
        }
        let memory = Large::new(header.words(), Contents::Zero)?;
        // SAFETY: this is the first word of the object.
        unsafe { memory.object().write(header.0) };
        self.adopt(Blank { memory, fill: self.root(Word::int(0)) }).ok_or(OutOfMemory)
    }
}
