//! The heap verifier of stress mode.

use hashbrown::HashSet;

use crate::header::{Layout, SlotRun, header_of};
use crate::nursery::YoungRange;
use crate::old::{self, OldSpace};
use crate::word::{address, is_pointer};

/// Fills freed memory. As a word it is a reference to an unmapped address; as a header, malformed.
pub(crate) const POISON: u8 = 0xdb;

/// Panics unless all that `roots` reach is old, allocated, well formed and marked.
///
/// # Safety
/// The world must be stopped, just after a minor collection and the end of marking.
pub(crate) unsafe fn check_reachable(old: &OldSpace, young: YoungRange, mut roots: Vec<u64>) {
    let census = old.census();
    let mut seen = HashSet::new();
    while let Some(word) = roots.pop() {
        if !is_pointer(word) || !seen.insert(word) {
            continue;
        }
        assert!(!young.contains(word), "{word:#x} is young but was not remembered");
        assert!(census.is_allocated(address(word)), "{word:#x} is reachable but not allocated");
        // SAFETY: the object is allocated, and its header is checked before its size is trusted.
        unsafe {
            let header = header_of(word);
            assert!(header.is_none_or(|header| header.is_well_formed()), "{word:#x} is malformed");
            assert!(old::is_marked(word), "{word:#x} is reachable but not marked");
            let run = SlotRun::of(word, header);
            roots.extend(run.slots().map(|slot| *slot));
            if header.is_some_and(|header| header.is(Layout::Weak)) && is_pointer(*run.end()) {
                let is_intact = census.is_allocated(address(*run.end()));
                assert!(is_intact, "{word:#x} has a weak target that is not allocated");
            }
        }
    }
}
