//! Running a program backwards, from where a match ends.
//!
//! The addresses that this comes to at a position are the *viable* ones: those from which a thread
//! can take the text from there to the end of the match, and then be at `Match`. A match begins
//! wherever address 0 is viable.
//!
//! A state's flag says that no assertion is to hold, which is so only where an [`Ending`] asks.

use super::closure::Closure;
use super::dfa::{Advance, Dfa, Direction, State, Threads};
use super::meter::{Abandoned, Meter};
use super::text::{Input, Subject, Text};
use crate::assertion::{Assertion, Side};
use crate::program::{Address, Program};

/// What a thread may do between its last character and `Match`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Any,
    WithoutAssertions,
}

#[derive(Default)]
pub struct Backward {
    /// The target and the address of every fork and jump, in order.
    jumps: Vec<(Address, Address)>,
    /// For each address, where in `jumps` those to it begin.
    first_jump: Vec<u32>,
}

impl Backward {
    fn index_jumps(&mut self, program: &Program) {
        let addresses = 0..program.code.len() as Address;
        let jump = |from| Some((program.at(from).target()?, from));
        self.jumps = addresses.filter_map(jump).collect();
        self.jumps.sort_unstable();
        self.first_jump = vec![self.jumps.len() as u32; program.code.len()];
        for (index, &(target, _)) in self.jumps.iter().enumerate().rev() {
            self.first_jump[target as usize] = index as u32;
        }
    }

    /// Fills `closure` with all that is viable at a position, given its state and the side before.
    pub fn close(
        &mut self,
        program: &Program,
        threads: Threads<'_>,
        before: Side,
        closure: &mut Closure,
    ) {
        if self.first_jump.is_empty() {
            self.index_jumps(program);
        }
        let holds = |assertion: Assertion| !threads.flag && assertion.holds(before, threads.side);
        closure.grow(threads.addresses, |closure, address| {
            if address > 0 && program.at(address - 1).falls_through(holds) {
                closure.add(address - 1);
            }
            let jumps = self.jumps[self.first_jump[address as usize] as usize..].iter();
            jumps.take_while(|&&(to, _)| to == address).for_each(|&(_, from)| closure.add(from));
        });
    }
}

impl Direction for Backward {
    fn advance(
        &mut self,
        program: &Program,
        from: Threads<'_>,
        input: Input,
        closure: &mut Closure,
        survivors: &mut Vec<Address>,
    ) -> Advance {
        self.close(program, from, input.side(program), closure);
        if let Some(c) = input.folded(program) {
            let previous = closure.members().iter().filter_map(|address| address.checked_sub(1));
            survivors.extend(previous.filter(|&address| program.takes(address, c)));
            survivors.sort_unstable();
        }
        Advance { has_matched: closure.contains(0), flag: false }
    }
}

impl Dfa<Backward> {
    pub fn state_at_end<T: Text>(
        &mut self,
        subject: Subject<'_, T>,
        end: usize,
        ending: Ending,
    ) -> State {
        self.initial_state(Threads {
            side: subject.side_after(end),
            flag: ending == Ending::WithoutAssertions,
            addresses: &[subject.program.code.len() as Address - 1],
        })
    }

    /// Where the longest match that ends at `end` begins.
    pub fn find_start<T: Text>(
        &mut self,
        subject: Subject<'_, T>,
        end: usize,
        ending: Ending,
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, Abandoned> {
        let (mut state, mut start) = (self.state_at_end(subject, end, ending), None);
        for position in (0..end + 1).rev() {
            meter.spend(1)?;
            let transition = self.step(subject.program, state, subject.before(position), meter)?;
            if transition.has_matched() {
                start = Some(position);
            }
            if transition.has_no_threads() {
                break;
            }
            state = transition.state();
        }
        Ok(start)
    }
}
