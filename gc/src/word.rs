//! The tagged word.
//!
//! ```text
//! ...........00   integer, 62 bits
//! ...........10   float, self-tagged
//! ..........001   pair: two slots, no header
//! ..........011   object: a header, then a body
//! ..........101   callable: an object that one test tells from all others
//! ..........111   immediate, whose meaning is the client's
//! ```

use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

/// Invariant, so that words of two scopes never mix, and neither `Send` nor `Sync`.
pub(crate) type Brand<'gc> = PhantomData<(Cell<&'gc ()>, *const ())>;

pub(crate) const TAG_MASK: u64 = 0b111;
pub(crate) const PAIR_TAG: u64 = 0b001;
pub(crate) const OBJECT_TAG: u64 = 0b011;
pub(crate) const CALLABLE_TAG: u64 = 0b101;
pub(crate) const IMMEDIATE_TAG: u64 = 0b111;
pub(crate) const NUMBER_MASK: u64 = 0b11;
pub(crate) const FLOAT_TAG: u64 = 0b10;

/// Replaces the first word of a moved object. No immediate and no header has these bits.
pub(crate) const FORWARDED: u64 = u64::MAX;

/// The top four exponent bits of an everyday float are `0111` or `1000`; of zero, `0000`; of
/// infinities and NaNs, `1111`. Adding one makes the middle two of them `00` in all four cases,
/// and the rest of the bias turns those into the tag, which a rotation brings to the bottom.
pub(crate) const FLOAT_BIAS: u64 = (1 + (FLOAT_TAG << 1)) << 59;
pub(crate) const FLOAT_ROTATION: u32 = 4;

#[inline(always)]
pub(crate) fn is_pointer(bits: u64) -> bool {
    bits & 1 == 1 && bits & TAG_MASK != IMMEDIATE_TAG
}

#[inline(always)]
pub(crate) fn address(bits: u64) -> *mut u64 {
    (bits & !TAG_MASK) as *mut u64
}

/// A number, an immediate, or a reference that is valid for the scope `'gc`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Word<'gc> {
    bits: u64,
    brand: Brand<'gc>,
}

impl<'gc> Word<'gc> {
    /// For code that reads slots by address: what is added to the address of a header.
    pub const OBJECT_TAG: u64 = OBJECT_TAG;
    pub const CALLABLE_TAG: u64 = CALLABLE_TAG;
    pub const MAX_INT: i64 = i64::MAX >> 2;
    pub const MIN_INT: i64 = i64::MIN >> 2;

    /// # Safety
    /// If `bits` is a reference, it must be to a live object of the heap that `'gc` brands.
    #[inline(always)]
    pub const unsafe fn from_bits(bits: u64) -> Self {
        Word { bits, brand: PhantomData }
    }

    /// The number or immediate that has these bits, if there is one. An immediate's payload has 32
    /// bits, which keeps [`FORWARDED`] from ever being a word.
    pub fn unless_reference(bits: u64) -> Option<Self> {
        let word = Word { bits, brand: PhantomData };
        let is_immediate = word.as_immediate().map(Word::immediate) == Some(word);
        (bits & 1 == 0 || is_immediate).then_some(word)
    }

    /// The identity of the word. That of a young object changes at the next minor collection.
    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.bits
    }

    /// The low 62 bits of `n`.
    #[inline(always)]
    pub const fn int(n: i64) -> Self {
        Word { bits: (n << 2) as u64, brand: PhantomData }
    }

    #[inline(always)]
    pub const fn is_int(self) -> bool {
        self.bits & NUMBER_MASK == 0
    }

    #[inline(always)]
    pub const fn as_int(self) -> Option<i64> {
        if self.is_int() { Some(self.bits as i64 >> 2) } else { None }
    }

    /// `None` for magnitudes, roughly beyond 10^±38, that the client has to box.
    #[inline(always)]
    pub const fn float(x: f64) -> Option<Self> {
        let bits = x.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION);
        if bits & NUMBER_MASK == FLOAT_TAG { Some(Word { bits, brand: PhantomData }) } else { None }
    }

    #[inline(always)]
    pub const fn as_float(self) -> Option<f64> {
        if self.bits & NUMBER_MASK != FLOAT_TAG {
            return None;
        }
        Some(f64::from_bits(self.bits.rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS)))
    }

    #[inline(always)]
    pub const fn immediate(payload: u32) -> Self {
        Word { bits: (payload as u64) << 3 | IMMEDIATE_TAG, brand: PhantomData }
    }

    #[inline(always)]
    pub const fn as_immediate(self) -> Option<u32> {
        if self.tag() == IMMEDIATE_TAG { Some((self.bits >> 3) as u32) } else { None }
    }

    #[inline(always)]
    pub fn is_reference(self) -> bool {
        is_pointer(self.bits)
    }

    #[inline(always)]
    pub(crate) const fn tag(self) -> u64 {
        self.bits & TAG_MASK
    }
}

impl fmt::Debug for Word<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Word({:#x})", self.bits)
    }
}
