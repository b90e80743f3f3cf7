//! Bitvectors.

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use sleight_gc::Gc;

use crate::{Bytevector, Result, heap_struct, kind};

heap_struct! {
    pub struct Bitvector(kind::BITVECTOR, "bitvector", around) {
        length: usize,
        /// The first bit is the lowest of the first byte. Bits past the length mean nothing.
        storage: Bytevector<'gc>,
    }
}

impl<'gc> Bitvector<'gc> {
    pub fn filled(gc: Gc<'gc>, length: usize, bit: bool) -> Result<'gc, Self> {
        let fill = |bytes: &mut [u8]| bytes.fill(if bit { u8::MAX } else { 0 });
        Ok(Bitvector::around(gc, length, Bytevector::build(gc, length.div_ceil(8), fill)?))
    }

    pub fn from_bits(gc: Gc<'gc>, bits: impl Iterator<Item = bool> + Clone) -> Result<'gc, Self> {
        let vector = Bitvector::filled(gc, bits.clone().count(), false)?;
        bits.enumerate().for_each(|(index, bit)| _ = vector.set(index, bit));
        Ok(vector)
    }

    /// The byte that holds a bit, and the bit's mask.
    #[inline]
    fn locate(self, index: usize) -> Option<(&'gc AtomicU8, u8)> {
        let byte = self.storage().bytes().get(index / 8).filter(|_| index < self.length())?;
        Some((byte, 1 << (index % 8)))
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<bool> {
        self.locate(index).map(|(byte, mask)| byte.load(Relaxed) & mask != 0)
    }

    /// `None` if `index` is out of range. Threads that set neighbouring bits lose nothing.
    #[inline]
    pub fn set(self, index: usize, bit: bool) -> Option<()> {
        let (byte, mask) = self.locate(index)?;
        if (byte.load(Relaxed) & mask != 0) != bit {
            _ = if bit { byte.fetch_or(mask, Relaxed) } else { byte.fetch_and(!mask, Relaxed) };
        }
        Some(())
    }

    /// Changes all the bits, eight at a time.
    pub fn update_bytes(self, update: impl Fn(u8) -> u8) {
        let bytes = self.storage().bytes();
        bytes.iter().for_each(|byte| byte.store(update(byte.load(Relaxed)), Relaxed));
    }

    pub fn iter(self) -> impl Iterator<Item = bool> + Clone {
        let bytes = self.storage().bytes();
        (0..self.length()).map(|index| bytes[index / 8].load(Relaxed) >> (index % 8) & 1 == 1)
    }

    /// Scheme's `equal?`.
    pub fn equals(self, other: Self) -> bool {
        self.iter().eq(other.iter())
    }
}
