//! Patterns compiled lately.
//!
//! `string-match` asks for the same one at every call. Sharing it saves compiling it, and also
//! building its automata again.

use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;
use sleight_regexp::{Dialect, Fault, Regexp};

const CAPACITY: usize = 64;
/// Nothing bigger is kept, since no limit on the heap counts what is here.
const MAX_BYTES_EACH: usize = 128 << 10;

#[derive(Default)]
pub(super) struct Recent(Mutex<HashMap<(String, Dialect), Arc<Regexp>>>);

impl Recent {
    /// The regular expression, and how much memory was newly taken for it.
    pub(super) fn compile(
        &self,
        pattern: String,
        dialect: Dialect,
    ) -> Result<(Arc<Regexp>, usize), Fault> {
        let key = (pattern, dialect);
        if let Some(regexp) = self.0.lock().get(&key) {
            return Ok((regexp.clone(), 0));
        }
        let regexp = Arc::new(Regexp::new(&key.0, dialect)?);
        let bytes = regexp.memory_usage();
        if bytes + key.0.len() <= MAX_BYTES_EACH {
            let mut recent = self.0.lock();
            if recent.len() == CAPACITY {
                recent.clear();
            }
            recent.insert(key, regexp.clone());
        }
        Ok((regexp, bytes))
    }
}
