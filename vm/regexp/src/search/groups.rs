//! Finding what each group took of a match whose start and end are known.
//!
//! One thread walks through the program. At each fork it goes the preferred way if that is viable,
//! so it never has to turn back. That gives earlier alternatives and earlier repetitions
//! precedence, as Guile does, and not POSIX's rule of the longest for each group in turn.
//!
//! Viability is found from the end and used from the start, so it has to be stored. Where a match
//! is too long for that, only *checkpoints* are kept, and the stretch before each is traced again
//! when the walk comes to it.

use std::ops::Range;

use super::Groups;
use super::backward::{Backward, Ending};
use super::dfa::Dfa;
use super::meter::{Abandoned, MAX_HISTORY_BYTES, Meter};
use super::text::{Subject, Text};
use super::viability::Viability;
use crate::program::{Address, Instruction, Program};

/// `None` only if the text has changed since `span` was found.
pub fn find<T: Text>(
    subject: Subject<'_, T>,
    span: Range<usize>,
    dfa: &mut Dfa<Backward>,
    viability: &mut Viability,
    meter: &mut Meter<'_>,
) -> Result<Option<Groups>, Abandoned> {
    // Guile would rather not end on an assertion: on `a,` the first group of `(.*)(,|$)` is `a`.
    let needs_no_assertion = subject.program.has_assertions
        && dfa.find_start(subject, span.end, Ending::WithoutAssertions, meter)? == Some(span.start);
    let ending = if needs_no_assertion { Ending::WithoutAssertions } else { Ending::Any };
    let last = dfa.state_at_end(subject, span.end, ending);

    let mut checkpoints = vec![(span.end, dfa.key(last).to_vec())];
    let mut held_bytes = 0;
    let mut walk = Walk::new(subject.program, span.start);
    while let Some((end, key)) = checkpoints.last() {
        let (reached, state) = viability.trace(subject, dfa, walk.position..*end, key, meter)?;
        if reached > walk.position {
            checkpoints.push((reached, dfa.key(state).to_vec()));
            held_bytes += size_of_val(dfa.key(state));
            if held_bytes > MAX_HISTORY_BYTES {
                return Err(Abandoned::OutOfSpace);
            }
            continue;
        }
        if !walk.go_to(*end, subject, dfa, viability, meter)? {
            return Ok(None);
        }
        held_bytes = held_bytes.saturating_sub(size_of_val(&**key));
        checkpoints.pop();
    }
    let mut groups: Groups = walk.marks.into_iter().map(Marks::range).collect();
    groups[0] = Some(span);
    Ok(Some(groups))
}

/// Where a group last began, and where it then ended.
#[derive(Clone, Copy, Default)]
struct Marks {
    start: Option<usize>,
    end: Option<usize>,
}

impl Marks {
    fn range(self) -> Option<Range<usize>> {
        Some(self.start?..self.end?)
    }
}

struct Walk {
    address: Address,
    position: usize,
    marks: Vec<Marks>,
    /// The marks as they were when a group last closed on some text, if they can be needed.
    settled_marks: Vec<Marks>,
    /// Counts instructions.
    clock: u64,
    /// When each address was last visited, if the program has a `NullableLoop`.
    visited_at: Vec<u64>,
    /// When the last character was taken.
    moved_at: u64,
}

impl Walk {
    fn new(program: &Program, position: usize) -> Walk {
        let marks = vec![Marks::default(); program.group_count];
        Walk {
            address: 0,
            position,
            settled_marks: if program.has_optional_groups { marks.clone() } else { Vec::new() },
            marks,
            clock: 0,
            visited_at: vec![0; if program.has_nullable_loops { program.code.len() } else { 0 }],
            moved_at: 0,
        }
    }

    /// Walks until it would take the character after `end`. Returns whether there was a way.
    fn go_to<T: Text>(
        &mut self,
        end: usize,
        subject: Subject<'_, T>,
        dfa: &mut Dfa<Backward>,
        viability: &mut Viability,
        meter: &mut Meter<'_>,
    ) -> Result<bool, Abandoned> {
        loop {
            meter.spend(1)?;
            self.clock += 1;
            if let Some(time) = self.visited_at.get_mut(self.address as usize) {
                *time = self.clock;
            }
            let mut next = self.address + 1;
            match subject.program.at(self.address) {
                Instruction::Match => return Ok(self.position == end),
                Instruction::Char(_) | Instruction::Set(_) if self.position == end => {
                    return Ok(true);
                }
                Instruction::Char(_) | Instruction::Set(_) => {
                    self.position += 1;
                    self.moved_at = self.clock;
                }
                Instruction::Fork(other) | Instruction::NullableLoop(other) => {
                    let viable = viability.at(subject, dfa, self.position, meter)?;
                    match (viable.contains(next), viable.contains(other)) {
                        (false, false) => return Ok(false),
                        (false, true) => next = other,
                        (true, true) if self.has_just_tried(next, other) => next = other,
                        (true, _) => {}
                    }
                }
                Instruction::Jump(target) => next = target,
                Instruction::Open(group) => {
                    self.marks[group as usize] = Marks { start: Some(self.position), end: None };
                }
                Instruction::Close(group) => self.close(group as usize, false, meter)?,
                Instruction::CloseOptional(group) => self.close(group as usize, true, meter)?,
                Instruction::Assert(_) | Instruction::BackReference(_) => {}
            }
            self.address = next;
        }
    }

    /// Whether the walk has come round from `preferred` without taking a character, and so should
    /// go the `other` way. That rule alone could circle for ever, as in `(()|a|())*`. So after long
    /// enough the walk takes whichever way it has left alone for longer, which tries them all.
    #[inline]
    fn has_just_tried(&self, preferred: Address, other: Address) -> bool {
        let time = |address| self.visited_at.get(address as usize).copied().unwrap_or(0);
        let is_circling = || self.clock - self.moved_at > 4 * self.visited_at.len() as u64;
        time(preferred) > self.moved_at && !(is_circling() && time(other) > time(preferred))
    }

    #[inline]
    fn close(
        &mut self,
        group: usize,
        is_optional: bool,
        meter: &mut Meter<'_>,
    ) -> Result<(), Abandoned> {
        self.marks[group].end = Some(self.position);
        if self.settled_marks.is_empty() {
            return Ok(());
        }
        if self.marks[group].start != Some(self.position) {
            self.settled_marks.copy_from_slice(&self.marks);
        } else if is_optional && self.settled_marks[group].start.is_some() {
            // An empty repetition is undone, with whatever the groups inside it noted.
            self.marks.copy_from_slice(&self.settled_marks);
        }
        meter.spend(self.marks.len())
    }
}
