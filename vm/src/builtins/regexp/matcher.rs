//! Finding the leftmost match, and of those the longest, in time linear in the text.

use parking_lot::Mutex;
use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::nfa::thompson::{self, NFA};
use regex_automata::{Anchored, Input, MatchKind, Span};

use super::posix::{self, Dialect, Fault};

const MAX_PROGRAM_BYTES: usize = 16 << 20;

pub struct Matcher {
    /// Prefers earlier alternatives, as Perl does. It finds where the match begins.
    leftmost: PikeVM,
    /// Follows every alternative to its end.
    longest: PikeVM,
    /// Scratch space, which either engine can use.
    caches: Mutex<Vec<Cache>>,
}

impl Matcher {
    pub fn new(pattern: &str, dialect: Dialect) -> Result<Matcher, Fault> {
        let pattern = posix::translate(pattern, dialect)?;
        let limit = thompson::Config::new().nfa_size_limit(Some(MAX_PROGRAM_BYTES));
        let too_big = |_| "Regular expression too big";
        let program = NFA::compiler().configure(limit).build(&pattern).map_err(too_big)?;
        let engine = |kind| {
            let config = PikeVM::config().match_kind(kind);
            PikeVM::builder().configure(config).build_from_nfa(program.clone()).map_err(too_big)
        };
        let (leftmost, longest) = (engine(MatchKind::LeftmostFirst)?, engine(MatchKind::All)?);
        Ok(Matcher { leftmost, longest, caches: Mutex::default() })
    }

    pub fn memory_usage(&self) -> usize {
        self.leftmost.get_nfa().memory_usage()
    }

    /// Where the match is, and then each group.
    pub fn find(&self, input: Input<'_>) -> Option<Vec<Option<Span>>> {
        let mut cache = self.caches.lock().pop().unwrap_or_else(|| self.leftmost.create_cache());
        let groups = self.leftmost.find(&mut cache, input.clone()).map(|found| {
            let mut groups = self.longest.create_captures();
            let rest = found.start()..input.end();
            self.longest.search(
                &mut cache,
                &input.range(rest).anchored(Anchored::Yes),
                &mut groups,
            );
            groups.iter().collect()
        });
        self.caches.lock().push(cache);
        groups
    }
}
