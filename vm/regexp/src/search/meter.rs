//! Keeping a search within bounds.

use std::fmt;

/// The most that a search may hold in order to go back to earlier places in the text.
pub const MAX_HISTORY_BYTES: usize = 64 << 20;
/// A step takes a few nanoseconds.
const STEPS_BETWEEN_POLLS: usize = 1 << 15;

/// Why a search gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abandoned {
    /// The caller said that it must stop.
    Stopped,
    OutOfSpace,
}

impl fmt::Display for Abandoned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Abandoned::Stopped => f.write_str("The search was stopped"),
            Abandoned::OutOfSpace => {
                write!(f, "Memory exhausted: the search needs over {} MB", MAX_HISTORY_BYTES >> 20)
            }
        }
    }
}

impl std::error::Error for Abandoned {}

/// Counts steps, and asks now and then whether to go on.
pub struct Meter<'a> {
    steps: usize,
    must_stop: &'a dyn Fn() -> bool,
}

impl<'a> Meter<'a> {
    pub fn new(must_stop: &'a dyn Fn() -> bool) -> Self {
        Meter { steps: 0, must_stop }
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: usize) -> Result<(), Abandoned> {
        self.steps += steps;
        if self.steps < STEPS_BETWEEN_POLLS { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Abandoned> {
        self.steps = 0;
        if (self.must_stop)() { Err(Abandoned::Stopped) } else { Ok(()) }
    }
}
