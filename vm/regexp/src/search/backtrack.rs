//! Searching by trying one thread after another, for patterns with back references.
//!
//! Threads are tried in order of preference, and the first of the longest wins. That can take
//! exponential time. So once an attempt has gone on for a while, it remembers the situations that
//! it has been in, and gives up a thread that comes to one again.

use std::ops::Range;

use super::Groups;
use super::dfa::Dfa;
use super::forward::Forward;
use super::interner::Interner;
use super::meter::{Abandoned, MAX_HISTORY_BYTES, Meter};
use super::text::{Input, Subject, Text};
use crate::program::{Address, Instruction};

/// How many threads an attempt tries before it begins to remember.
const THREADS_BEFORE_REMEMBERING: usize = 1 << 10;
/// Situations are forgotten when they take this much.
const MAX_SITUATION_BYTES: usize = 16 << 20;
const UNSET: usize = usize::MAX;

// A group has three registers. After those of the groups, there is one for each address, in which
// a `NullableLoop` notes where it last went round.
const START: usize = 0;
const END: usize = 1;
/// Where the group was last opened. It becomes `START` when the group closes.
const OPENED: usize = 2;
/// Where an assertion last held. Group 0 has no other use for this register.
const ASSERTED: usize = 0;

fn register(group: u32, which: usize) -> usize {
    3 * group as usize + which
}

enum Undo {
    /// Threads that wait at `address`, one at each position. `.*` leaves one entry, however long.
    Resume {
        address: Address,
        positions: Range<usize>,
    },
    Restore {
        register: usize,
        value: usize,
    },
}

struct Backtracker<'a, T> {
    subject: Subject<'a, T>,
    registers: Vec<usize>,
    stack: Vec<Undo>,
    threads_tried: usize,
    situations: Interner,
    situation: Vec<u32>,
}

pub fn find<T: Text>(
    subject: Subject<'_, T>,
    forward: &mut Dfa<Forward>,
    meter: &mut Meter<'_>,
) -> Result<Option<Groups>, Abandoned> {
    let program = subject.program;
    let loops = if program.has_nullable_loops { program.code.len() } else { 0 };
    let mut backtracker = Backtracker {
        subject,
        registers: vec![UNSET; register(program.group_count as u32, 0) + loops],
        stack: Vec::new(),
        threads_tried: 0,
        situations: Interner::default(),
        situation: Vec::new(),
    };
    let mut position = 0;
    while let Some(start) = forward.find_candidate(subject, position, meter)? {
        if let Some(groups) = backtracker.attempt(start, meter)? {
            return Ok(Some(groups));
        }
        position = start + 1;
    }
    Ok(None)
}

impl<T: Text> Backtracker<'_, T> {
    /// The longest match that begins at `start`.
    fn attempt(
        &mut self,
        start: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Groups>, Abandoned> {
        let (mut best, mut groups) = (None, None);
        let mut thread = Some((0, start));
        self.threads_tried = 0;
        while let Some((address, position)) = thread {
            self.threads_tried += 1;
            // As without back references, a match would rather not end on an assertion.
            let rank = self.run(address, position, meter)?;
            let rank = rank.map(|end| (end, self.registers[ASSERTED] != end));
            if let Some((end, _)) = rank.filter(|_| rank > best) {
                let count = self.subject.program.group_count;
                let inner = (1..count as u32).map(|group| self.captured(group));
                groups = Some(std::iter::once(Some(start..end)).chain(inner).collect());
                best = rank;
                meter.spend(count)?;
                if best == Some((self.subject.text.length(), true)) {
                    break;
                }
            }
            thread = self.back_up();
        }
        Ok(groups)
    }

    /// Runs one thread, and leaves those that fork from it on the stack. Returns where it matched.
    #[inline]
    fn run(
        &mut self,
        mut address: Address,
        mut position: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, Abandoned> {
        let (subject, program) = (self.subject, self.subject.program);
        loop {
            meter.spend(2)?;
            if size_of_val(&*self.stack) > MAX_HISTORY_BYTES {
                return Err(Abandoned::OutOfSpace);
            }
            let mut next = address + 1;
            match program.at(address) {
                Instruction::Match => return Ok(Some(position)),
                Instruction::Char(_) | Instruction::Set(_) => {
                    let Input::Char(c) = subject.after(position) else { return Ok(None) };
                    position += 1;
                    if !program.takes(address, program.folded(c)) || self.recurs(next, position) {
                        return Ok(None);
                    }
                }
                Instruction::BackReference(group) => {
                    let Some(length) = self.repeats(group, position, meter)? else {
                        return Ok(None);
                    };
                    position += length;
                    if length > 0 && self.recurs(next, position) {
                        return Ok(None);
                    }
                }
                Instruction::Assert(assertion) => {
                    let (before, after) =
                        (subject.side_before(position), subject.side_after(position));
                    if !assertion.holds(before, after) {
                        return Ok(None);
                    }
                    self.set(ASSERTED, position);
                }
                Instruction::Open(group) => self.set(register(group, OPENED), position),
                // An empty repetition leaves an earlier one standing, unless a back reference could
                // make use of it: `(a*)*b\1` matches all of `aab`.
                Instruction::CloseOptional(group)
                    if self.registers[register(group, OPENED)] == position
                        && self.captured(group).is_some()
                        && !program.referenced_groups.contains(&group) => {}
                Instruction::Close(group) | Instruction::CloseOptional(group) => {
                    self.set(register(group, START), self.registers[register(group, OPENED)]);
                    self.set(register(group, END), position);
                }
                Instruction::Fork(other) => self.postpone(other, position),
                Instruction::NullableLoop(exit) => {
                    let last_round = register(program.group_count as u32, address as usize);
                    if self.registers[last_round] == position {
                        next = exit;
                    } else {
                        self.postpone(exit, position);
                        self.set(last_round, position);
                    }
                }
                Instruction::Jump(target) => next = target,
            }
            address = next;
        }
    }

    fn captured(&self, group: u32) -> Option<Range<usize>> {
        let [start, end] = [START, END].map(|which| self.registers[register(group, which)]);
        (start != UNSET).then_some(start..end)
    }

    /// The length of what `group` took, if the same comes again at `position`.
    fn repeats(
        &self,
        group: u32,
        position: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, Abandoned> {
        let Subject { program, text, .. } = self.subject;
        let fits = |earlier: &Range<usize>| earlier.len() <= text.length() - position;
        let Some(earlier) = self.captured(group).filter(fits) else { return Ok(None) };
        let folded = |index| program.folded(text.at(index));
        let pairs = earlier.clone().zip(position..);
        let same = pairs.take_while(|&(a, b)| folded(a) == folded(b)).count();
        meter.spend(same)?;
        Ok((same == earlier.len()).then_some(same))
    }

    /// Whether a thread that has just taken some text is where an earlier one was, with all that
    /// can bear on its future the same. It could then do no better than that one.
    #[inline]
    fn recurs(&mut self, address: Address, position: usize) -> bool {
        if self.threads_tried < THREADS_BEFORE_REMEMBERING {
            return false;
        }
        if self.situations.memory_usage() > MAX_SITUATION_BYTES {
            self.situations = Interner::default();
        }
        let groups = self.subject.program.referenced_groups.iter();
        let marks = groups.flat_map(|&group| &self.registers[register(group, 0)..][..3]);
        let halves = |&word: &usize| [word as u32, (word as u64 >> 32) as u32];
        self.situation.clear();
        self.situation.push(address);
        marks.chain([&position]).for_each(|word| self.situation.extend(halves(word)));
        let known = self.situations.len();
        (self.situations.intern(&self.situation) as usize) < known
    }

    fn set(&mut self, register: usize, value: usize) {
        let value = std::mem::replace(&mut self.registers[register], value);
        self.stack.push(Undo::Restore { register, value });
    }

    fn postpone(&mut self, to: Address, position: usize) {
        match self.stack.last_mut() {
            Some(Undo::Resume { address, positions })
                if *address == to && positions.end == position =>
            {
                positions.end += 1;
            }
            _ => self.stack.push(Undo::Resume { address: to, positions: position..position + 1 }),
        }
    }

    /// The thread that was postponed last, with the registers put back as they were then.
    fn back_up(&mut self) -> Option<(Address, usize)> {
        loop {
            match self.stack.last_mut()? {
                Undo::Resume { address, positions } => {
                    if let Some(position) = positions.next_back() {
                        return Some((*address, position));
                    }
                }
                Undo::Restore { register, value } => self.registers[*register] = *value,
            }
            self.stack.pop();
        }
    }
}
