//! Any Scheme value, and those that need no heap.

use std::fmt;

use sleight_gc::{Gc, Kind, Object, Word};

use crate::{FromValue, kind};

/// Immediates below this are characters.
const FIRST_CONSTANT: u32 = 0x11_0000;

/// One word. `==` is Scheme's `eq?`, and a hash of it is good until the next safepoint only.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value<'gc>(pub Word<'gc>);

impl<'gc> Value<'gc> {
    pub const FALSE: Self = Self::constant(0);
    pub const TRUE: Self = Self::constant(1);
    /// The empty list.
    pub const NIL: Self = Self::constant(2);
    pub const UNSPECIFIED: Self = Self::constant(3);
    pub const EOF: Self = Self::constant(4);
    /// Stands in for a missing value: an unbound variable, an omitted argument. Programs never
    /// see it.
    pub const ABSENT: Self = Self::constant(5);

    pub const MAX_FIXNUM: i64 = Word::MAX_INT;
    pub const MIN_FIXNUM: i64 = Word::MIN_INT;

    #[inline(always)]
    const fn constant(index: u32) -> Self {
        Value(Word::immediate(FIRST_CONSTANT + index))
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0.bits()
    }

    #[inline(always)]
    pub const fn boolean(truth: bool) -> Self {
        Self::constant(truth as u32)
    }

    /// Everything but `#f` is true.
    #[inline(always)]
    pub fn is_true(self) -> bool {
        self != Self::FALSE
    }

    #[inline(always)]
    pub fn is_nil(self) -> bool {
        self == Self::NIL
    }

    #[inline(always)]
    pub fn is_boolean(self) -> bool {
        self == Self::FALSE || self == Self::TRUE
    }

    /// `n` must be within [`MIN_FIXNUM`](Self::MIN_FIXNUM) and [`MAX_FIXNUM`](Self::MAX_FIXNUM).
    #[inline(always)]
    pub const fn fixnum(n: i64) -> Self {
        debug_assert!(Self::MIN_FIXNUM <= n && n <= Self::MAX_FIXNUM);
        Value(Word::int(n))
    }

    #[inline(always)]
    pub const fn checked_fixnum(n: i64) -> Option<Self> {
        if n << 2 >> 2 == n { Some(Value(Word::int(n))) } else { None }
    }

    #[inline(always)]
    pub const fn as_fixnum(self) -> Option<i64> {
        self.0.as_int()
    }

    #[inline(always)]
    pub fn flonum(gc: Gc<'gc>, x: f64) -> Self {
        Value(Word::float(x).unwrap_or_else(|| box_flonum(gc, x)))
    }

    #[inline(always)]
    pub fn as_flonum(self) -> Option<f64> {
        self.0.as_float().or_else(|| {
            let limbs = self.as_object(kind::BOXED_FLONUM)?.limbs()?;
            limbs.first().copied().map(f64::from_bits)
        })
    }

    /// Any two are `eqv?`, whatever their bits.
    #[inline(always)]
    pub fn is_nan(self) -> bool {
        self.0.as_float().is_some_and(f64::is_nan)
    }

    #[inline(always)]
    pub const fn character(c: char) -> Self {
        Value(Word::immediate(c as u32))
    }

    #[inline(always)]
    pub fn as_char(self) -> Option<char> {
        char::from_u32(self.0.as_immediate()?)
    }

    /// `None` for immediates, pairs and closures.
    #[inline(always)]
    pub fn kind(self) -> Option<Kind> {
        self.0.as_object().map(Object::kind)
    }

    #[inline(always)]
    pub fn as_object(self, kind: Kind) -> Option<Object<'gc>> {
        self.0.as_object().filter(|object| object.kind() == kind)
    }

    /// The value as a `T`, if it is one.
    #[inline(always)]
    pub fn get<T: FromValue<'gc>>(self) -> Option<T> {
        T::from_value(self)
    }

    #[inline(always)]
    pub fn is<T: FromValue<'gc>>(self) -> bool {
        self.get::<T>().is_some()
    }

    /// The value as a `T`, or a `wrong-type-arg` error.
    #[inline(always)]
    pub fn expect<T: FromValue<'gc>>(self, gc: Gc<'gc>) -> crate::Result<'gc, T> {
        self.get().ok_or_else(|| T::mismatch(gc, self))
    }
}

impl<'gc> From<Value<'gc>> for Word<'gc> {
    #[inline(always)]
    fn from(value: Value<'gc>) -> Self {
        value.0
    }
}

#[cold]
fn box_flonum(gc: Gc<'_>, x: f64) -> Word<'_> {
    gc.limbs(kind::BOXED_FLONUM, &[x.to_bits()]).word()
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Value({:#x})", self.bits())
    }
}
