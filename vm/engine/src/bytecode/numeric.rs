//! One view of all the instructions that work on numbers, and what they learn of their operands.

use sleight_datum::Value;

use super::Instruction::{self, *};
use super::{In, Out, Seen, Small, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Quotient,
    Remainder,
    Modulo,
    And,
    Or,
    Xor,
    Shift,
    Even,
    Equal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    // Built-ins that only the native tier opens.
    Negate,
    Abs,
    Min,
    Max,
    Square,
    Sqrt,
    Floor,
    Ceiling,
    Round,
    Truncate,
    Exact,
    Inexact,
    ToChar,
}

impl Operator {
    fn of_builtin(name: &str, count: u16) -> Option<Operator> {
        Some(match (name, count) {
            ("-", 1) => Operator::Negate,
            ("abs", 1) => Operator::Abs,
            ("min", 2) => Operator::Min,
            ("max", 2) => Operator::Max,
            ("$square", 1) => Operator::Square,
            ("sqrt", 1) => Operator::Sqrt,
            ("floor", 1) => Operator::Floor,
            ("ceiling", 1) => Operator::Ceiling,
            ("round", 1) => Operator::Round,
            ("truncate", 1) => Operator::Truncate,
            ("inexact->exact", 1) => Operator::Exact,
            ("exact->inexact", 1) => Operator::Inexact,
            ("integer->char", 1) => Operator::ToChar,
            _ => return None,
        })
    }
}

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
    pub operator: Operator,
    pub seen: &'a Seen,
    /// An operator of one argument has it twice.
    pub arguments: [Argument; 2],
    pub effect: Effect,
}

impl Instruction {
    pub fn as_numeric(&self) -> Option<Numeric<'_>> {
        use Argument::{Register, Small};

        macro_rules! views {
            (put: $($put:ident $put_as:ident $put_b:ident),*;
             jump: $($jump:ident $jump_as:ident $jump_b:ident),*;) => {
                match *self {
                    $($put { ref seen, to, a, b } => {
                        (Operator::$put_as, seen, [Register(a), $put_b(b)], Effect::Put(to))
                    })*
                    $($jump { when, ref seen, a, b, target } => {
                        let effect = Effect::JumpIf(when, target);
                        (Operator::$jump_as, seen, [Register(a), $jump_b(b)], effect)
                    })*
                    JumpIfEven { when, ref seen, a, target } => {
                        (Operator::Even, seen, [Register(a); 2], Effect::JumpIf(when, target))
                    }
                    CallBuiltin { ref seen, arguments, builtin } => {
                        let operator = Operator::of_builtin(builtin.name(), arguments.count)?;
                        let ends = [arguments.first, arguments.range().end - 1];
                        (operator, seen, ends.map(In).map(Register), Effect::Resume)
                    }
                    _ => return None,
                }
            };
        }

        let (operator, seen, arguments, effect) = views! {
            put:
                Add Add Register, AddSmall Add Small,
                Subtract Subtract Register, SubtractSmall Subtract Small,
                Multiply Multiply Register, MultiplySmall Multiply Small,
                Divide Divide Register, Quotient Quotient Register,
                Remainder Remainder Register, Modulo Modulo Register,
                BitAnd And Register, BitAndSmall And Small,
                BitOr Or Register, BitXor Xor Register,
                Shift Shift Register, ShiftSmall Shift Small;
            jump:
                JumpIfEqual Equal Register, JumpIfEqualSmall Equal Small,
                JumpIfLess Less Register, JumpIfLessSmall Less Small,
                JumpIfAtMost AtMost Register, JumpIfAtMostSmall AtMost Small,
                JumpIfGreaterSmall Greater Small, JumpIfAtLeastSmall AtLeast Small;
        };
        Some(Numeric { operator, seen, arguments, effect })
    }
}

impl Numeric<'_> {
    /// The sort of the operands, as [`Seen`] has it. A boxed flonum is among the others.
    #[inline]
    pub fn sort<'gc>(self, read: impl Fn(In) -> Value<'gc>) -> u8 {
        let is_flonum = |argument| match argument {
            Argument::Small(_) => Some(false),
            Argument::Register(register) if read(register).0.is_int() => Some(false),
            Argument::Register(register) => read(register).0.as_float().map(|_| true),
        };
        match self.arguments.map(is_flonum) {
            [Some(false), Some(false)] => Seen::FIXNUMS,
            [Some(false), Some(true)] => Seen::FIXNUM_FLONUM,
            [Some(true), Some(false)] => Seen::FLONUM_FIXNUM,
            [Some(true), Some(true)] => Seen::FLONUMS,
            _ => Seen::OTHER,
        }
    }
}
