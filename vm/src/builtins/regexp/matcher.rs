//! Finding the leftmost match, and of those the longest, in time linear in the text.

use parking_lot::Mutex;
use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::nfa::thompson::{self, NFA, State};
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

    /// How much the scratch space for a search may take: a copy of the groups for each state,
    /// twice.
    pub fn scratch_bytes(&self) -> usize {
        let program = self.leftmost.get_nfa();
        program.states().len().saturating_mul(program.group_info().slot_len()).saturating_mul(16)
    }

    /// At most how many steps a search of so many bytes takes.
    pub fn worst_steps(&self, bytes: usize) -> usize {
        self.leftmost.get_nfa().states().len().saturating_mul(bytes)
    }

    /// Goes through the states that a search would, to learn how many steps it takes, because the
    /// search itself cannot be stopped. `None` if `must_stop` says so first.
    pub fn rehearse(&self, input: &Input<'_>, must_stop: impl Fn() -> bool) -> Option<usize> {
        let (program, text) = (self.leftmost.get_nfa(), input.haystack());
        let mut reached_at = vec![usize::MAX; program.states().len()];
        let (mut current, mut next) = (Vec::new(), Vec::new());
        let (mut steps, mut has_matched) = (0usize, false);
        for at in input.start()..=input.end() {
            current.extend((!has_matched).then(|| program.start_anchored()));
            if current.is_empty() {
                break;
            }
            while let Some(id) = current.pop() {
                steps += 1;
                if std::mem::replace(&mut reached_at[id.as_usize()], at) == at {
                    continue;
                }
                match program.state(id) {
                    State::ByteRange { trans } => {
                        next.extend(trans.matches(text, at).then_some(trans.next))
                    }
                    State::Sparse(choices) => next.extend(choices.matches(text, at)),
                    State::Dense(choices) => next.extend(choices.matches(text, at)),
                    State::Look { look, next } => {
                        current.extend(
                            program.look_matcher().matches(*look, text, at).then_some(*next),
                        );
                    }
                    State::Union { alternates } => current.extend(alternates),
                    State::BinaryUnion { alt1, alt2 } => current.extend([alt1, alt2]),
                    State::Capture { next, .. } => current.push(*next),
                    State::Match { .. } => has_matched = true,
                    State::Fail => {}
                }
            }
            std::mem::swap(&mut current, &mut next);
            if must_stop() {
                return None;
            }
        }
        Some(steps.saturating_mul(1 + program.group_info().slot_len() / 16))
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
