//! One view of all the instructions that work on numbers, and what they learn of their operands.

use sleight_datum::Value;
use sleight_objects::Intrinsic::{self, *};

use crate::{In, Input, Instruction, Out, Output, Small, Target, TypeFeedback};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Register(In),
    Small(Small),
}

#[derive(Clone, Copy)]
pub enum Effect {
    Put(Out),
    JumpIf(bool, Target),
    /// The result goes where the `Resume` that follows says.
    Resume,
}

#[derive(Clone, Copy)]
pub struct Numeric<'a> {
    pub operator: Intrinsic,
    pub feedback: &'a TypeFeedback,
    /// An operator of one argument has it twice.
    pub arguments: [Argument; 2],
    pub effect: Effect,
}

impl Instruction {
    #[inline]
    pub fn as_numeric(&self) -> Option<Numeric<'_>> {
        if let Instruction::CallBuiltin { feedback, arguments, builtin } = self {
            // These have no instruction, but native code does them in line.
            let (operator, first) = (builtin.intrinsic?, Argument::Register(In(arguments.first)));
            let arguments = match (operator, arguments.count) {
                (Subtract, 1) => [Argument::Small(Small(0)), first],
                (Min | Max, 2) => [first, Argument::Register(In(arguments.first + 1))],
                (Abs | Sqrt | Floor | Ceiling | Round | Truncate, 1)
                | (Exact | Inexact | IntegerToChar, 1) => [first; 2],
                _ => return None,
            };
            return Some(Numeric { operator, feedback, arguments, effect: Effect::Resume });
        }
        let application = self.application()?;
        let [a, b] = application.first_two().map(|input| match input {
            Input::Register(register) => Some(Argument::Register(register)),
            Input::Small(small) => Some(Argument::Small(small)),
            Input::Registers(_) | Input::Constant(_) => None,
        });
        let effect = match application.output() {
            Output::Put(to) => Effect::Put(to),
            Output::JumpIf(when, target) => Effect::JumpIf(when, target),
            Output::Nothing => return None,
        };
        let (operator, feedback) = (application.intrinsic, application.feedback?);
        Some(Numeric { operator, feedback, arguments: [a?, b?], effect })
    }
}

impl Numeric<'_> {
    /// The sort of the operands, as [`TypeFeedback`] has it.
    #[inline]
    pub fn sort<'gc>(self, read: impl Fn(In) -> Value<'gc>) -> u8 {
        let [a, b] = self.arguments.map(|argument| match argument {
            Argument::Small(_) => Value::fixnum(0),
            Argument::Register(register) => read(register),
        });
        TypeFeedback::sort_of(a, b)
    }
}
