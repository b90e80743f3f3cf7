//! Which addresses are viable at each position of a stretch of a match.

use std::ops::Range;

use super::backward::Backward;
use super::closure::Closure;
use super::dfa::{Dfa, State};
use super::meter::{Abandoned, Meter};
use super::text::{Subject, Text};
use crate::assertion::Side;
use crate::program::{Address, Program};

/// The longest stretch, in characters.
const MAX_TRAIL: usize = 1 << 16;
/// The sets are thrown away when they have so many words.
const MAX_SET_WORDS: usize = 1 << 18;

#[derive(Default)]
pub struct Viability {
    /// Where the stretch ends.
    end: usize,
    /// The backward automaton's state at each position, from `end` back.
    trail: Vec<State>,
    /// For each state and each side before it, where in `sets` its set is, if it has been needed.
    places: Vec<[Option<u32>; Side::ALL.len()]>,
    /// Sets with a bit for each address, end to end.
    sets: Vec<u64>,
    /// That of the automaton, when `places` was begun.
    generation: u64,
    closure: Closure,
}

#[derive(Clone, Copy)]
pub struct Viable<'a>(&'a [u64]);

impl Viable<'_> {
    #[inline(always)]
    pub fn contains(self, address: Address) -> bool {
        self.0[address as usize / 64] >> (address % 64) & 1 == 1
    }
}

impl Viability {
    /// Runs `dfa` back to `start` from `end`, where its state has `key`, or as far as there is room
    /// for. Returns the position and the state that it came to.
    pub fn trace<T: Text>(
        &mut self,
        subject: Subject<'_, T>,
        dfa: &mut Dfa<Backward>,
        Range { start, end }: Range<usize>,
        key: &[u32],
        meter: &mut Meter<'_>,
    ) -> Result<(usize, State), Abandoned> {
        let (mut position, mut state) = (end, dfa.state_with_room(subject.program, key));
        if self.generation != dfa.generation {
            self.generation = dfa.generation;
            self.forget_sets();
        }
        self.end = end;
        self.trail.clear();
        self.trail.push(state);
        while position > start && self.trail.len() < MAX_TRAIL {
            let input = subject.before(position);
            state = match dfa.known_step(state, input) {
                Some(transition) => transition.state(),
                None if dfa.is_full(subject.program) => break,
                None => dfa.step(subject.program, state, input, meter)?.state(),
            };
            self.trail.push(state);
            position -= 1;
        }
        meter.spend(end - position)?;
        Ok((position, state))
    }

    /// `position` must be in the stretch that was traced last.
    #[inline(always)]
    pub fn at<T: Text>(
        &mut self,
        subject: Subject<'_, T>,
        dfa: &mut Dfa<Backward>,
        position: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Viable<'_>, Abandoned> {
        let (state, before) = (self.trail[self.end - position], subject.side_before(position));
        let place = match self.places.get(state as usize).and_then(|row| row[before as usize]) {
            Some(place) => place,
            None => self.add_set(subject.program, dfa, state, before, meter)?,
        };
        Ok(Viable(&self.sets[place as usize..]))
    }

    #[cold]
    fn add_set(
        &mut self,
        program: &Program,
        dfa: &mut Dfa<Backward>,
        state: State,
        before: Side,
        meter: &mut Meter<'_>,
    ) -> Result<u32, Abandoned> {
        if self.sets.len() > MAX_SET_WORDS {
            self.forget_sets();
        }
        self.closure.clear(program);
        let (backward, threads) = dfa.direction_and_threads(state);
        backward.close(program, threads, before, &mut self.closure);

        let (place, words) = (self.sets.len(), program.code.len().div_ceil(64));
        self.sets.resize(place + words, 0);
        for &address in self.closure.members() {
            self.sets[place + address as usize / 64] |= 1 << (address % 64);
        }
        self.places.resize(self.places.len().max(state as usize + 1), Default::default());
        self.places[state as usize][before as usize] = Some(place as u32);
        meter.spend(words + self.closure.members().len())?;
        Ok(place as u32)
    }

    fn forget_sets(&mut self) {
        self.places.clear();
        self.sets.clear();
    }

    pub fn memory_usage(&self) -> usize {
        let trail = self.trail.capacity() * size_of::<State>();
        trail + size_of_val(&*self.places) + self.sets.capacity() * size_of::<u64>()
    }
}
