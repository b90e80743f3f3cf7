//! A deterministic automaton that is built as it runs.
//!
//! A state stands for all the threads that are alive at a position. Working out the next state
//! means moving each of them, but the answer is kept, so that next time it is one look in a table.
//! There may be exponentially many states. So when the table is full it is thrown away, and a
//! search at worst moves every thread at every character.
//!
//! An assertion looks at both sides of a position. A state therefore holds its threads as they were
//! straight after the last character, with that character's [`Side`], and they move on only when
//! the next is read. So it is the transition *out of* a position that tells of a match there.

use super::alphabet::Alphabet;
use super::closure::Closure;
use super::interner::Interner;
use super::meter::{Abandoned, Meter};
use super::text::Input;
use crate::assertion::Side;
use crate::program::{Address, Program};

/// The table is full at this size, plus room for a few of the largest states.
const TABLE_BYTES: usize = 2 << 20;

pub type State = u32;

/// What a state stands for.
#[derive(Clone, Copy)]
pub struct Threads<'a> {
    /// Of the character that was read last.
    pub side: Side,
    /// Each direction has its own use for this.
    pub flag: bool,
    pub addresses: &'a [Address],
}

/// A state's side and flag as one small number, which follows its addresses in its key.
fn tag(side: Side, flag: bool) -> u32 {
    (side as u32) << 1 | u32::from(flag)
}

impl<'a> Threads<'a> {
    fn from_key(key: &'a [u32]) -> Self {
        let (&tag, addresses) = key.split_last().expect("a key ends in a tag");
        Threads { side: Side::ALL[tag as usize >> 1], flag: tag & 1 == 1, addresses }
    }
}

/// How threads move, through the program or back through it.
pub trait Direction: Default {
    /// Moves `from` over `input`, and puts the addresses of those that survive in `survivors`.
    fn advance(
        &mut self,
        program: &Program,
        from: Threads<'_>,
        input: Input,
        closure: &mut Closure,
        survivors: &mut Vec<Address>,
    ) -> Advance;
}

pub struct Advance {
    /// Whether a thread got through the whole program before the input.
    pub has_matched: bool,
    /// Of the next state.
    pub flag: bool,
}

/// The next state, above two bits that a search tests at every character.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Transition(u32);

impl Transition {
    const UNKNOWN: Transition = Transition(u32::MAX);

    #[inline(always)]
    pub fn new(state: State, has_matched: bool, has_no_threads: bool) -> Transition {
        Transition(state << 2 | u32::from(has_matched) << 1 | u32::from(has_no_threads))
    }

    #[inline(always)]
    pub fn state(self) -> State {
        self.0 >> 2
    }

    #[inline(always)]
    pub fn has_matched(self) -> bool {
        self.0 & 2 != 0
    }

    #[inline(always)]
    pub fn has_no_threads(self) -> bool {
        self.0 & 1 != 0
    }
}

#[derive(Default)]
struct Table {
    alphabet: Alphabet,
    /// The key of each state.
    states: Interner,
    /// By symbol and then by state, since both grow, and the symbol is known sooner.
    transitions: Vec<Vec<Transition>>,
    transition_count: usize,
    /// By tag.
    initial_states: [Option<State>; 2 * Side::ALL.len()],
}

#[derive(Default)]
pub struct Dfa<D> {
    table: Table,
    /// How many tables have been thrown away. A state means nothing in a later one.
    pub generation: u64,
    direction: D,
    closure: Closure,
    key: Vec<u32>,
}

impl<D: Direction> Dfa<D> {
    pub fn key(&self, state: State) -> &[u32] {
        self.table.states.get(state)
    }

    pub fn direction_and_threads(&mut self, state: State) -> (&mut D, Threads<'_>) {
        (&mut self.direction, Threads::from_key(self.table.states.get(state)))
    }

    /// The state to begin in. It is found by its tag, so the addresses must always be the same.
    #[inline]
    pub fn initial_state(&mut self, Threads { side, flag, addresses }: Threads<'_>) -> State {
        let (tag, Table { initial_states, states, .. }) = (tag(side, flag), &mut self.table);
        *initial_states[tag as usize]
            .get_or_insert_with(|| states.intern(&[addresses, &[tag]].concat()))
    }

    /// The state for `key`, in a table that is not full.
    pub fn state_with_room(&mut self, program: &Program, key: &[u32]) -> State {
        let state = self.table.states.intern(key);
        if !self.is_full(program) {
            return state;
        }
        self.table = Table::default();
        self.generation += 1;
        self.table.states.intern(key)
    }

    /// If so, the next step may throw the table away.
    pub fn is_full(&self, program: &Program) -> bool {
        self.memory_usage() > TABLE_BYTES + 32 * program.code.len()
    }

    pub fn memory_usage(&self) -> usize {
        let Table { alphabet, states, transition_count, .. } = &self.table;
        let transitions = transition_count * size_of::<Transition>();
        alphabet.memory_usage() + states.memory_usage() + transitions + self.closure.memory_usage()
    }

    #[inline(always)]
    pub fn known_step(&self, state: State, input: Input) -> Option<Transition> {
        let column = self.table.transitions.get(self.table.alphabet.look_up(input) as usize)?;
        column.get(state as usize).copied().filter(|&known| known != Transition::UNKNOWN)
    }

    #[inline(always)]
    pub fn step(
        &mut self,
        program: &Program,
        state: State,
        input: Input,
        meter: &mut Meter<'_>,
    ) -> Result<Transition, Abandoned> {
        match self.known_step(state, input) {
            Some(transition) => Ok(transition),
            None => self.learn_step(program, state, input, meter),
        }
    }

    #[cold]
    fn learn_step(
        &mut self,
        program: &Program,
        mut state: State,
        input: Input,
        meter: &mut Meter<'_>,
    ) -> Result<Transition, Abandoned> {
        if self.is_full(program) {
            let key = self.key(state).to_vec();
            state = self.state_with_room(program, &key);
        }
        let symbol = self.table.alphabet.sort(program, input) as usize;
        meter.spend(program.sets.len())?;
        if let Some(transition) = self.known_step(state, input) {
            return Ok(transition);
        }

        let Dfa { table, direction, closure, key, .. } = self;
        key.clear();
        closure.clear(program);
        let from = Threads::from_key(table.states.get(state));
        let Advance { has_matched, flag } = direction.advance(program, from, input, closure, key);
        let has_no_threads = key.is_empty();
        key.push(tag(input.side(program), flag));
        let transition = Transition::new(table.states.intern(key), has_matched, has_no_threads);
        table.record(symbol, state, transition);
        meter.spend(4 * closure.members().len())?;
        Ok(transition)
    }
}

impl Table {
    fn record(&mut self, symbol: usize, state: State, transition: Transition) {
        if self.transitions.len() <= symbol {
            self.transitions.resize_with(symbol + 8, Vec::new);
        }
        let column = &mut self.transitions[symbol];
        if column.len() <= state as usize {
            let length = self.states.len().next_multiple_of(16);
            self.transition_count += length - column.len();
            column.resize(length, Transition::UNKNOWN);
        }
        column[state as usize] = transition;
    }
}
