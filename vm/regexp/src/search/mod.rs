//! Searching a text.
//!
//! Without back references it takes up to three passes, each linear in the text: `forward` finds
//! where the match ends, `backward` where it begins, and `groups` what each group took. The first
//! two are deterministic automata, which `dfa` builds as the text calls for them.
//!
//! No automaton can follow back references, so a pattern with those is left to `backtrack`.

mod alphabet;
mod backtrack;
mod backward;
mod closure;
mod dfa;
mod forward;
mod groups;
mod interner;
mod meter;
mod text;
mod viability;

use std::ops::Range;

use self::backward::{Backward, Ending};
use self::dfa::Dfa;
use self::forward::Forward;
pub use self::meter::Abandoned;
use self::meter::Meter;
use self::text::Subject;
pub use self::text::{Edges, Text};
use self::viability::Viability;
use crate::program::{Beginning, Program};

/// Where the match is, and then each group. A group may have no part in it.
pub type Groups = Vec<Option<Range<usize>>>;

/// What one search builds and the next can use again.
#[derive(Default)]
pub struct Scratch {
    forward: Dfa<Forward>,
    backward: Dfa<Backward>,
    viability: Viability,
}

impl Scratch {
    pub fn memory_usage(&self) -> usize {
        self.forward.memory_usage() + self.backward.memory_usage() + self.viability.memory_usage()
    }
}

pub fn find(
    program: &Program,
    Scratch { forward, backward, viability }: &mut Scratch,
    text: impl Text,
    edges: Edges,
    must_stop: &dyn Fn() -> bool,
) -> Result<Option<Groups>, Abandoned> {
    let (subject, meter) = (Subject { program, text, edges }, &mut Meter::new(must_stop));
    if !program.referenced_groups.is_empty() {
        return backtrack::find(subject, forward, meter);
    }
    let Some(end) = forward.find_end(subject, meter)? else { return Ok(None) };
    let start = match program.beginning {
        Beginning::Nowhere => Some(0),
        _ => backward.find_start(subject, end, Ending::Any, meter)?,
    };
    // Only a text that has changed since the first pass can have an end and no start.
    let Some(start) = start else { return Ok(None) };
    if program.group_count == 1 {
        return Ok(Some(vec![Some(start..end)]));
    }
    groups::find(subject, start..end, backward, viability, meter)
}
