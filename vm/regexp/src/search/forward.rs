//! Finding where the leftmost, longest match ends.
//!
//! A new thread sets out at every position, so the text is read once. Threads that set out together
//! form a *cohort*, and a state lists its cohorts from the oldest. Where two threads meet, the
//! older goes on. When one matches, younger cohorts are dropped and no more set out, while its own
//! and the older ones go on in search of a longer match or one further left. So the last match that
//! is found is the one.
//!
//! A state's flag says that threads are still setting out.

use super::closure::Closure;
use super::dfa::{Advance, Dfa, Direction, State, Threads, Transition};
use super::meter::{Abandoned, Meter};
use super::text::{Input, Subject, Text};
use crate::program::{Address, Beginning, Instruction, Program};

const END_OF_COHORT: Address = Address::MAX;
/// The meter is told of so many characters at once, to keep it out of the inner loop.
const STRETCH: usize = 4096;

#[derive(Default)]
pub struct Forward;

impl Direction for Forward {
    fn advance(
        &mut self,
        program: &Program,
        from: Threads<'_>,
        input: Input,
        closure: &mut Closure,
        survivors: &mut Vec<Address>,
    ) -> Advance {
        let (after, c) = (input.side(program), input.folded(program));
        let cohorts = from.addresses.split(|&address| address == END_OF_COHORT);
        let mut has_matched = false;
        for cohort in cohorts.chain(from.flag.then_some(&[0][..])) {
            let first = survivors.len();
            closure.grow(cohort, |closure, address| {
                let instruction = program.at(address);
                // What follows a back reference is unknown here, so it has to be taken as a match.
                has_matched |=
                    matches!(instruction, Instruction::Match | Instruction::BackReference(_));
                if instruction.falls_through(|assertion| assertion.holds(from.side, after)) {
                    closure.add(address + 1);
                } else if c.is_some_and(|c| program.takes(address, c)) {
                    survivors.push(address + 1);
                }
                instruction.target().into_iter().for_each(|target| closure.add(target));
            });
            if survivors.len() > first {
                survivors[first..].sort_unstable();
                survivors.push(END_OF_COHORT);
            }
            if has_matched {
                break;
            }
        }
        let flag = from.flag && !has_matched && program.beginning != Beginning::Nowhere;
        Advance { has_matched, flag }
    }
}

impl Dfa<Forward> {
    pub fn find_end<T: Text>(
        &mut self,
        subject: Subject<'_, T>,
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, Abandoned> {
        let Subject { program, text, .. } = subject;
        let (mut state, mut position, mut end) = (self.state_at(subject, 0), 0, None);
        while position < text.length() {
            let stop = text.length().min(position + STRETCH);
            meter.spend(stop - position)?;
            while position < stop {
                let input = Input::Char(text.at(position));
                let transition = self.step(program, state, input, meter)?;
                if transition.has_matched() {
                    end = Some(position);
                }
                position += 1;
                if !transition.has_no_threads() {
                    state = transition.state();
                } else if end.is_some() || program.beginning == Beginning::Nowhere {
                    return Ok(end);
                } else {
                    (state, position) = self.skip(subject, transition.state(), position, stop);
                }
            }
        }
        let last = self.step(program, state, subject.after(position), meter)?;
        Ok(if last.has_matched() { Some(position) } else { end })
    }

    /// The first position from `position` on where a thread would get past its first character.
    pub fn find_candidate<T: Text>(
        &mut self,
        subject: Subject<'_, T>,
        mut position: usize,
        meter: &mut Meter<'_>,
    ) -> Result<Option<usize>, Abandoned> {
        let Subject { program, text, .. } = subject;
        let last = if program.beginning == Beginning::Nowhere { 0 } else { text.length() };
        while position <= last {
            let state = self.state_at(subject, position);
            let transition = self.step(program, state, subject.after(position), meter)?;
            if transition.has_matched() || !transition.has_no_threads() {
                return Ok(Some(position));
            }
            if position == last {
                break;
            }
            let stop = last.min(position + STRETCH);
            let (_, next) = self.skip(subject, transition.state(), position + 1, stop);
            meter.spend(next - position)?;
            position = next;
        }
        Ok(None)
    }

    fn state_at<T: Text>(&mut self, subject: Subject<'_, T>, position: usize) -> State {
        let side = subject.side_before(position);
        self.initial_state(Threads { side, flag: true, addresses: &[] })
    }

    /// From `state`, which has no threads, passes over characters that no match begins with. Most
    /// of a long search is spent here, where no step has to wait for the result of the one before.
    #[inline(always)]
    fn skip<T: Text>(
        &mut self,
        subject: Subject<'_, T>,
        state: State,
        position: usize,
        stop: usize,
    ) -> (State, usize) {
        if let Beginning::At(first) = subject.program.beginning {
            let position = subject.text.find(first, position..stop).unwrap_or(stop);
            return (self.state_at(subject, position), position);
        }
        let stays = |position| {
            let transition = self.known_step(state, Input::Char(subject.text.at(position)));
            transition == Some(Transition::new(state, false, true))
        };
        (state, (position..stop).find(|&position| !stays(position)).unwrap_or(stop))
    }
}
