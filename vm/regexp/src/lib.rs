//! POSIX regular expressions, extended and basic, with GNU's escapes and back references.
//!
//! `syntax` parses a pattern into a tree, `program` lays the tree out as the instructions of a
//! nondeterministic automaton, and `search` runs those over a [`Text`]. Nothing recurses, so no
//! pattern can overflow the stack, and a search can be stopped at any time.
//!
//! ```
//! use sleight_regexp::{Dialect, Edges, Regexp};
//!
//! let regexp = Regexp::new("(a|ab)(c*)", Dialect::default()).unwrap();
//! let found = regexp.find(&['x', 'a', 'b', 'c'][..], Edges::default(), &|| false);
//! assert_eq!(found, Ok(Some(vec![Some(1..4), Some(1..3), Some(3..4)])));
//! ```

mod assertion;
mod program;
mod search;
mod set;
mod syntax;

use parking_lot::Mutex;

use self::program::Program;
use self::search::Scratch;
pub use self::search::{Abandoned, Edges, Groups, Text};
pub use self::syntax::{Dialect, Fault};

/// Scratch space that has grown past this is not kept for the next search.
const MAX_KEPT_BYTES: usize = 1 << 20;

/// A compiled pattern, which several threads may search with at once.
pub struct Regexp {
    program: Program,
    /// What earlier searches have built of the automata. A search takes one for itself.
    #[expect(clippy::vec_box, reason = "each is large, and is moved twice in every search")]
    idle: Mutex<Vec<Box<Scratch>>>,
}

impl Regexp {
    pub fn new(pattern: &str, dialect: Dialect) -> Result<Regexp, Fault> {
        let program = Program::new(syntax::parse(pattern, dialect)?, dialect);
        Ok(Regexp { program, idle: Mutex::default() })
    }

    /// Roughly the bytes that it holds, with the scratch space of an ordinary search.
    pub fn memory_usage(&self) -> usize {
        self.program.memory_usage() + 2 * size_of::<Scratch>()
    }

    /// The leftmost match in `text`, and of those the longest.
    ///
    /// A search that goes on for more than some tens of microseconds asks `must_stop` about that
    /// often.
    pub fn find(
        &self,
        text: impl Text,
        edges: Edges,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Option<Groups>, Abandoned> {
        let mut scratch = self.idle.lock().pop().unwrap_or_default();
        let found = search::find(&self.program, &mut scratch, text, edges, must_stop);
        if scratch.memory_usage() <= MAX_KEPT_BYTES {
            self.idle.lock().push(scratch);
        }
        found
    }
}
