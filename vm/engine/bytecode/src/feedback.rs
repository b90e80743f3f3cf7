//! The operands that change as code runs, and from which the native tier learns. Threads update
//! them without taking turns, since a lost update only delays what the next one will do.

use std::fmt;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicUsize};

use sleight_datum::Value;

use crate::Operand;

macro_rules! feedback {
    ($($(#[$meta:meta])* $name:ident($atomic:ty);)*) => {$(
        $(#[$meta])*
        #[derive(Default)]
        pub struct $name($atomic);

        impl Clone for $name {
            fn clone(&self) -> Self {
                $name(self.0.load(Relaxed).into())
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("_")
            }
        }

        impl Operand for $name {}
    )*};
}

feedback! {
    /// The sorts of operands that an instruction has met. The interpreter does not spend time on
    /// noting two fixnums, so none at all usually means those.
    TypeFeedback(AtomicU8);
    /// How many more times the interpreter passes before native code is asked for. Zero for never.
    Hotness(AtomicU16);
    /// The address of native code, or zero.
    NativeEntry(AtomicUsize);
}

impl TypeFeedback {
    pub const FIXNUMS: u8 = 1;
    pub const FIXNUM_FLONUM: u8 = 2;
    pub const FLONUM_FIXNUM: u8 = 4;
    pub const FLONUMS: u8 = 8;
    /// Other operands, or a result that takes more than a machine instruction.
    pub const OTHER: u8 = 16;

    /// A boxed flonum is among the others.
    #[inline]
    pub fn sort_of(a: Value<'_>, b: Value<'_>) -> u8 {
        let is_flonum =
            |it: Value| if it.0.is_int() { Some(false) } else { it.0.as_float().map(|_| true) };
        match (is_flonum(a), is_flonum(b)) {
            (Some(false), Some(false)) => TypeFeedback::FIXNUMS,
            (Some(false), Some(true)) => TypeFeedback::FIXNUM_FLONUM,
            (Some(true), Some(false)) => TypeFeedback::FLONUM_FIXNUM,
            (Some(true), Some(true)) => TypeFeedback::FLONUMS,
            _ => TypeFeedback::OTHER,
        }
    }

    #[inline(always)]
    pub fn get(&self) -> u8 {
        self.0.load(Relaxed)
    }

    #[inline(always)]
    pub fn note(&self, sorts: u8) {
        if self.get() & sorts != sorts {
            std::hint::cold_path();
            self.0.store(self.get() | sorts, Relaxed);
        }
    }
}

impl Hotness {
    pub fn new(passes: u16) -> Hotness {
        Hotness(passes.into())
    }

    pub fn set(&self, passes: u16) {
        self.0.store(passes, Relaxed);
    }

    /// Counts one pass, and says whether it was the last.
    #[inline(always)]
    pub fn pass(&self) -> bool {
        let Some(left) = self.0.load(Relaxed).checked_sub(1) else { return false };
        self.set(left);
        left == 0
    }
}

impl NativeEntry {
    pub const fn none() -> NativeEntry {
        NativeEntry(AtomicUsize::new(0))
    }

    #[inline(always)]
    pub fn get(&self) -> Option<usize> {
        Some(self.0.load(Acquire)).filter(|&address| address != 0)
    }

    pub fn set(&self, address: Option<usize>) {
        self.0.store(address.unwrap_or(0), Release);
    }
}
