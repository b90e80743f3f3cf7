//! Reading a character or a byte without taking a lock.
//!
//! The window is a copy of the next few bytes of the input buffer. Whoever locks the stream first
//! closes the window, and so learns how much was read through it. Threads that race may read a
//! byte twice, and nothing worse.

use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

const WORDS: usize = 16;
pub(crate) const SIZE: usize = WORDS * 8;

/// What a window was opened for. Only text moves the line and column, and it is all ASCII.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    Char,
    Byte,
}

#[derive(Default)]
pub(crate) struct Window {
    next: AtomicU8,
    /// One for each unit, of which at most one is not zero.
    ends: [AtomicU8; 2],
    words: [AtomicU64; WORDS],
}

impl Window {
    #[inline(always)]
    pub fn get(&self, unit: Unit, consumes: bool) -> Option<u8> {
        let next = self.next.load(Relaxed);
        if next >= self.ends[unit as usize].load(Relaxed) {
            return None;
        }
        if consumes {
            self.next.store(next + 1, Relaxed);
        }
        Some((self.words[usize::from(next / 8) % WORDS].load(Relaxed) >> (next % 8 * 8)) as u8)
    }

    pub fn open(&self, unit: Unit, bytes: &[u8]) {
        let mut copy = [0; SIZE];
        let mut length = bytes.len().min(SIZE);
        copy[..length].copy_from_slice(&bytes[..length]);
        if unit == Unit::Char && !copy.is_ascii() {
            length = copy.iter().take_while(|byte| byte.is_ascii()).count();
        }
        for (word, chunk) in self.words.iter().zip(copy.as_chunks().0) {
            word.store(u64::from_le_bytes(*chunk), Relaxed);
        }
        self.next.store(0, Relaxed);
        self.ends[unit as usize].store(length as u8, Relaxed);
    }

    /// How many of which unit were consumed, if the window was open.
    #[inline(always)]
    pub fn close(&self) -> Option<(Unit, usize)> {
        let is_open = |&unit: &Unit| self.ends[unit as usize].load(Relaxed) > 0;
        let unit = [Unit::Char, Unit::Byte].into_iter().find(is_open)?;
        self.ends[unit as usize].store(0, Relaxed);
        Some((unit, self.next.load(Relaxed).into()))
    }
}
