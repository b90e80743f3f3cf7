//! What a procedure's bytecode knows of the native code that was made from it.

use std::any::Any;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use parking_lot::Mutex;
use sleight_objects::Entry;

use crate::{Body, Hotness, Instruction, NativeEntry};

/// The index of the first instruction that runs.
pub const START: usize = 2;

/// A procedure with more registers than this stays in the interpreter.
pub const MAX_NATIVE_FRAME: usize = 128;

/// Native code for each number of arguments. A procedure is compiled once for each number that it
/// is often called with, so native callers neither pass a count nor check one.
pub type ByCount = [NativeEntry; COUNTS];
pub const COUNTS: usize = 16;

/// When procedures are compiled to native code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tiering {
    Never,
    /// Once they have run for a while, and on a thread of the compiler's own.
    #[default]
    WhenHot,
    /// At their first call, which waits for it. This is for testing the compiler.
    AtOnce,
}

impl Tiering {
    /// How many calls of a procedure, or turns of a loop, make it hot.
    pub fn passes(self) -> Option<u16> {
        let is_supported = cfg!(all(target_arch = "x86_64", unix));
        match self {
            Tiering::WhenHot if is_supported => Some(1000),
            Tiering::AtOnce if is_supported => Some(1),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Tier {
    pub by_count: ByCount,
    /// Whether the compiler has a job for this procedure.
    pub is_queued: AtomicBool,
    /// How often its native code has speculated wrongly.
    pub deoptimisations: AtomicU32,
    /// All the code that was ever made, since other threads may be running what was discarded.
    pub memory: Mutex<Vec<Box<dyn Any + Send>>>,
}

/// The address of a [`ByCount`] that has no code.
pub(crate) fn no_native_entries() -> Entry {
    static NONE: ByCount = [const { NativeEntry::none() }; COUNTS];
    Entry(NONE.as_ptr() as usize)
}

impl Instruction {
    pub fn hotness(&self) -> Option<&Hotness> {
        match self {
            Instruction::TierUp { hotness, .. } | Instruction::TierUpByCount { hotness, .. } => {
                Some(hotness)
            }
            _ => None,
        }
    }
}

impl Body {
    /// The address of its [`ByCount`].
    pub fn native_entries(&self) -> Entry {
        let address = |tier: &Tier| Entry(tier.by_count.as_ptr() as usize);
        self.tier.as_deref().map_or_else(no_native_entries, address)
    }

    /// Sends new calls back to the interpreter, which gathers more type feedback and then asks for
    /// new code.
    pub fn deoptimise(&self) {
        let Some(tier) = &self.tier else { return };
        tier.deoptimisations.fetch_add(1, Relaxed);
        tier.by_count.iter().for_each(|entry| entry.set(None));
        for instruction in &self.instructions {
            if let Instruction::TierUp { entry, .. } = instruction {
                entry.set(None);
            }
        }
    }

    pub fn stop_counting(&self) {
        self.instructions
            .iter()
            .filter_map(Instruction::hotness)
            .for_each(|hotness| hotness.set(0));
    }
}
