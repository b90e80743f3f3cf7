//! The operands that change as code runs, and from which the native tier learns. Threads update
//! them without taking turns, since a lost update only delays what the next one will do.

use std::fmt;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicUsize};

use super::Operand;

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
    Seen(AtomicU8);
    /// How many more times the interpreter passes before native code is asked for. Zero for never.
    Heat(AtomicU16);
    /// The address of native code, or zero.
    NativeEntry(AtomicUsize);
}

impl Seen {
    pub const FIXNUMS: u8 = 1;
    pub const FIXNUM_FLONUM: u8 = 2;
    pub const FLONUM_FIXNUM: u8 = 4;
    pub const FLONUMS: u8 = 8;
    /// Other operands, or a result that takes more than a machine instruction.
    pub const OTHER: u8 = 16;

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

impl Heat {
    pub fn new(passes: u16) -> Heat {
        Heat(passes.into())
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
