//! Noticing, for the price of one comparison a step, that a depth-first walk will never end.
//!
//! A walk that never ends goes down one path for ever, and that path repeats itself. So Brent's
//! method applies: compare each object with the one on its path at the last power of two.

use crate::Value;

pub(crate) struct Landmarks<'gc>([Value<'gc>; Landmarks::COUNT]);

impl<'gc> Landmarks<'gc> {
    /// No path without a repeat is as long as two to this power.
    const COUNT: usize = 40;

    pub fn new() -> Self {
        Landmarks([Value::ABSENT; Self::COUNT])
    }

    /// Visits an object that has `depth` others above it. True only if it is one of them.
    #[inline(always)]
    pub fn repeats(&mut self, object: Value<'gc>, depth: usize) -> bool {
        let level = |depth: usize| depth.ilog2() as usize % Self::COUNT;
        if depth > 0 && self.0[level(depth)] == object {
            return true;
        }
        if (depth + 1).is_power_of_two() {
            self.0[level(depth + 1)] = object;
        }
        false
    }
}
