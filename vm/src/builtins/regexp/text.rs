//! Showing a string's characters to the engine.
//!
//! Each width has a type of its own, so that a search does not ask which it has at every character.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

use sleight_datum::Chars;
use sleight_regexp::Text;

#[derive(Clone, Copy)]
pub(super) struct Narrow<'a>(pub &'a [AtomicU8]);

impl Text for Narrow<'_> {
    #[inline(always)]
    fn length(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn at(self, index: usize) -> char {
        self.0[index].load(Relaxed).into()
    }

    #[inline]
    fn find(self, wanted: char, range: Range<usize>) -> Option<usize> {
        Some(range.start + Chars::Narrow(&self.0[range]).find(wanted)?)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Wide<'a>(pub &'a [AtomicU32]);

impl Text for Wide<'_> {
    #[inline(always)]
    fn length(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn at(self, index: usize) -> char {
        char::from_u32(self.0[index].load(Relaxed)).unwrap_or_default()
    }

    #[inline]
    fn find(self, wanted: char, range: Range<usize>) -> Option<usize> {
        let is_wanted = |unit: &AtomicU32| unit.load(Relaxed) == u32::from(wanted);
        Some(range.start + self.0[range].iter().position(is_wanted)?)
    }
}

/// A copy that can be searched outside the heap.
pub(super) enum OwnedChars {
    Narrow(Vec<AtomicU8>),
    Wide(Vec<AtomicU32>),
}

impl OwnedChars {
    pub(super) fn copy_of(chars: Chars<'_>) -> Self {
        match chars {
            Chars::Narrow(bytes) => {
                OwnedChars::Narrow(bytes.iter().map(|byte| byte.load(Relaxed).into()).collect())
            }
            Chars::Wide(units) => {
                OwnedChars::Wide(units.iter().map(|unit| unit.load(Relaxed).into()).collect())
            }
        }
    }

    pub(super) fn chars(&self) -> Chars<'_> {
        match self {
            OwnedChars::Narrow(bytes) => Chars::Narrow(bytes),
            OwnedChars::Wide(units) => Chars::Wide(units),
        }
    }
}
