//! Arithmetic and comparison, for the sorts of operands that an instruction has met.
//!
//! If it has met one sort, the code speculates on that and exits otherwise, so what follows knows
//! the sort of the result. If it has met several, the code tries each. What no machine instruction
//! can do is left to the interpreter's general form.
//!
//! ```text
//! Add r3 r1 r2, having met only flonums   →   exit unless r1 and r2 are flonums; r3 = fadd
//! ```

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use sleight_bytecode::numeric::{Argument, Effect, Numeric};
use sleight_bytecode::{In, Out, Register, TypeFeedback};
use sleight_objects::Intrinsic::{self, *};

use super::registers::frame_offset;
use super::{NEXT, Then, Translator};
use crate::state::{Held, Known};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Fixnum,
    Flonum,
}

use Sort::*;

/// The sorts of both operands.
type Case = [Sort; 2];

const CASES: [(u8, Case); 4] = [
    (TypeFeedback::FIXNUMS, [Fixnum, Fixnum]),
    (TypeFeedback::FLONUMS, [Flonum, Flonum]),
    (TypeFeedback::FIXNUM_FLONUM, [Fixnum, Flonum]),
    (TypeFeedback::FLONUM_FIXNUM, [Flonum, Fixnum]),
];

/// A fixnum that a flonum is compared with must be no bigger than this, or converting would round.
const EXACT_IN_FLONUM: i64 = 1 << f64::MANTISSA_DIGITS;

fn sort_of(held: Held) -> Option<Sort> {
    held.is_flonum().then_some(Flonum).or((held.known.sort() == Known::Fixnum).then_some(Fixnum))
}

fn has_instruction(operator: Intrinsic, case: Case) -> bool {
    match operator {
        Divide | Sqrt => case != [Fixnum; 2],
        Quotient | Remainder | Modulo | BitAnd | BitOr | BitXor | Shift | IsEven
        | IntegerToChar => case == [Fixnum; 2],
        Min | Max => case[0] == case[1],
        _ => true,
    }
}

fn comparison(operator: Intrinsic) -> Option<(IntCC, FloatCC)> {
    Some(match operator {
        NumberEqual => (IntCC::Equal, FloatCC::Equal),
        Less => (IntCC::SignedLessThan, FloatCC::LessThan),
        Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        AtMost => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        AtLeast => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        _ => return None,
    })
}

/// The cases to write out, and whether the general form has to follow them.
fn plan(operator: Intrinsic, feedback: u8, known: [Option<Sort>; 2]) -> (Vec<Case>, bool) {
    let met = |feedback: u8| {
        CASES.into_iter().filter(move |case| feedback & case.0 != 0).map(|case| case.1)
    };
    let is_general = feedback & TypeFeedback::OTHER != 0
        || met(feedback).any(|it| !has_instruction(operator, it));
    let is_possible = |case: &Case| {
        has_instruction(operator, *case)
            && (0..2).all(|side| known[side].is_none_or(|sort| sort == case[side]))
    };
    let feedback = if is_general { feedback | TypeFeedback::FIXNUMS } else { feedback };
    let cases: Vec<_> = met(feedback).filter(is_possible).collect();
    if is_general || !cases.is_empty() {
        return (cases, is_general);
    }
    let is_for_flonums = known.contains(&Some(Flonum))
        || matches!(operator, Divide | Sqrt | Floor | Ceiling | Round | Truncate | Exact);
    let usual = met(feedback).next().unwrap_or([if is_for_flonums { Flonum } else { Fixnum }; 2]);
    let expected = [0, 1].map(|side| known[side].unwrap_or(usual[side]));
    if is_possible(&expected) { (vec![expected], false) } else { (Vec::new(), true) }
}

/// An operand that has passed its check: a tagged fixnum, or a raw double.
#[derive(Clone, Copy)]
struct Number {
    sort: Sort,
    value: Value,
    /// The value of a constant fixnum.
    constant: Option<i64>,
}

fn fixnum(word: Value) -> Held {
    Held::word(word, Known::Fixnum)
}

impl Translator<'_> {
    /// `None` for a built-in that is better called.
    pub(super) fn numeric(&mut self, numeric: Numeric<'_>) -> Option<Then> {
        let Numeric { operator, arguments, effect, .. } = numeric;
        let known = arguments.map(|argument| match argument {
            Argument::Register(In(register)) => sort_of(self.held(register)),
            Argument::Small(_) => Some(Fixnum),
        });
        let feedback =
            numeric.feedback.get() | if self.unit.may_speculate { 0 } else { TypeFeedback::OTHER };
        let (cases, is_general) = plan(operator, feedback, known);
        if let ([case], false) = (&cases[..], is_general) {
            return Some(self.speculate(numeric, *case));
        }
        if let Effect::Resume = effect {
            return None;
        }

        let operands = arguments.map(|argument| self.operand(argument));
        let is_flonum = !is_general && !cases.contains(&[Fixnum; 2]);
        let ways = [self.out.block(), self.out.block()];
        for (index, &case) in cases.iter().enumerate() {
            let next = match index + 1 == cases.len() {
                false => self.out.block(),
                true if is_general => self.out.cold_block(),
                true => self.exit(),
            };
            let numbers = [0, 1].map(|side| self.number(operands[side], case[side], next));
            if let Effect::JumpIf(..) = effect {
                self.test(operator, numbers, next, ways);
            } else {
                let result = self.compute(operator, numbers, next);
                let result =
                    result.flonum.filter(|_| is_flonum).unwrap_or_else(|| self.word_of(result));
                self.out.go(ways[0], &[result]);
            }
            self.out.switch_to(next);
        }

        let has_jumped = is_general.then(|| self.step());
        Some(match effect {
            Effect::JumpIf(when, target) => {
                if let Some(has_jumped) = has_jumped {
                    self.out.fork(has_jumped, ways[usize::from(!when)], ways[usize::from(when)]);
                }
                self.branch(ways, when, target, |_| {})
            }
            Effect::Put(to) => {
                if is_general {
                    let result = self.out.read(self.state.frame, frame_offset(to.0));
                    self.out.go(ways[0], &[result]);
                }
                self.out.switch_to(ways[0]);
                let result = self.out.parameter(ways[0], if is_flonum { F64 } else { I64 });
                self.set(
                    to,
                    if is_flonum {
                        Held::flonum(result)
                    } else {
                        Held::word(result, Known::Nothing)
                    },
                );
                NEXT
            }
            Effect::Resume => unreachable!("a built-in has been left to its call"),
        })
    }

    fn speculate(
        &mut self,
        Numeric { operator, arguments, effect, .. }: Numeric<'_>,
        case: Case,
    ) -> Then {
        let numbers = [0, 1].map(|side| {
            let (operand, exit) = (self.operand(arguments[side]), self.exit());
            let number = self.number(operand, case[side], exit);
            if let (Argument::Register(In(register)), None) = (arguments[side], sort_of(operand)) {
                self.learn(register, |held| match number.sort {
                    Fixnum => held.known = Known::Fixnum,
                    Flonum => held.flonum = Some(number.value),
                });
            }
            number
        });
        let exit = self.exit();
        let (to, distance) = match effect {
            Effect::JumpIf(when, target) => {
                let ways = [self.out.block(), self.out.block()];
                self.test(operator, numbers, exit, ways);
                return self.branch(ways, when, target, |_| {});
            }
            Effect::Put(to) => (to, 1),
            Effect::Resume => (Out(self.resumption().1), 2),
        };
        let result = self.compute(operator, numbers, exit);
        self.set(to, result);
        Then::Skip(distance)
    }

    fn operand(&mut self, argument: Argument) -> Held {
        match argument {
            Argument::Register(In(register)) => self.loaded(register),
            Argument::Small(small) => Held::constant(small.bits() as u64),
        }
    }

    fn number(&mut self, held: Held, sort: Sort, otherwise: Block) -> Number {
        let value = match (sort, self.flonum_of(held)) {
            (Flonum, Some(flonum)) => flonum,
            (Flonum, None) => {
                let word = self.word_of(held);
                self.untag_flonum(word, otherwise)
            }
            (Fixnum, _) => {
                let word = self.word_of(held);
                if sort_of(held) != Some(Fixnum) {
                    self.require_sort(word, Known::Fixnum, otherwise);
                }
                word
            }
        };
        Number { sort, value, constant: held.known.fixnum() }
    }

    fn converted(&mut self, number: Number) -> Value {
        match (number.sort, number.constant) {
            (Flonum, _) => number.value,
            (Fixnum, Some(n)) => self.out.f64const(n as f64),
            (Fixnum, None) => {
                let n = self.out.sshr_imm_u(number.value, 2);
                self.out.fcvt_from_sint(F64, n)
            }
        }
    }

    /// The flonum or fixnum in `register`, as a double. Any other number exits.
    pub(super) fn as_double(&mut self, register: Register) -> Value {
        let held = self.loaded(register);
        if let Some(x) = self.flonum_of(held) {
            return x;
        }
        let (exit, exact, done) = (self.exit(), self.out.block(), self.out.block());
        let x = self.number(held, Flonum, exact).value;
        self.out.go(done, &[x]);

        self.out.switch_to(exact);
        let n = self.number(held, Fixnum, exit);
        let x = self.converted(n);
        self.out.go(done, &[x]);
        self.out.switch_to(done);
        self.out.parameter(done, F64)
    }

    /// Goes on only if the fixnum `number` is at least `least` and at most `most`.
    fn require_between(&mut self, number: Number, [least, most]: [i64; 2], otherwise: Block) {
        if !number.constant.is_some_and(|n| (least..=most).contains(&n)) {
            let offset = self.out.iadd_imm_s(number.value, -least << 2);
            let span = ((most - least) << 2) as u64;
            self.require_that(offset, IntCC::UnsignedLessThanOrEqual, span, otherwise);
        }
    }

    fn test(
        &mut self,
        operator: Intrinsic,
        [a, b]: [Number; 2],
        otherwise: Block,
        ways: [Block; 2],
    ) {
        let Some((exact, inexact)) = comparison(operator) else {
            let is_odd = self.out.band_imm_u(a.value, 1 << 2);
            return self.out.fork(is_odd, ways[1], ways[0]);
        };
        let holds = if [a.sort, b.sort] == [Fixnum; 2] {
            self.out.icmp(exact, a.value, b.value)
        } else {
            let [a, b] = [a, b].map(|number| {
                if number.sort == Fixnum {
                    self.require_between(number, [-EXACT_IN_FLONUM, EXACT_IN_FLONUM], otherwise);
                }
                self.converted(number)
            });
            self.out.fcmp(inexact, a, b)
        };
        self.out.fork(holds, ways[0], ways[1]);
    }

    fn compute(&mut self, operator: Intrinsic, [a, b]: [Number; 2], otherwise: Block) -> Held {
        match operator {
            Inexact => Held::flonum(self.converted(a)),
            IntegerToChar => {
                // What comes after the surrogates is rare enough to leave to the built-in.
                self.require_between(a, [0, 0xd7ff], otherwise);
                let code = self.out.ushr_imm_u(a.value, 2);
                self.character(code)
            }
            _ if [a.sort, b.sort] == [Fixnum; 2] => fixnum(self.exact(operator, a, b, otherwise)),
            Exact => fixnum(self.integer_in(a.value, otherwise)),
            _ => Held::flonum(self.inexact(operator, a, b, otherwise)),
        }
    }

    fn exact(&mut self, operator: Intrinsic, a: Number, b: Number, otherwise: Block) -> Value {
        let (x, y) = (a.value, b.value);
        let (result, has_overflowed) = match operator {
            // Cranelift has no jump on overflow, so comparing is quicker where the sign is known.
            Add | Subtract if let Some(n) = b.constant => {
                let step = if operator == Add { n } else { -n };
                let sum = self.out.iadd_imm_s(x, step.wrapping_shl(2));
                let wrong = if step < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
                (sum, self.out.icmp(wrong, sum, x))
            }
            Add => self.out.sadd_overflow(x, y),
            Subtract => self.out.ssub_overflow(x, y),
            Multiply => {
                let factor = self.out.sshr_imm_u(y, 2);
                self.out.smul_overflow(x, factor)
            }
            Abs => {
                let zero = self.out.word(0);
                let (negated, has_overflowed) = self.out.ssub_overflow(zero, x);
                (self.out.smax(x, negated), has_overflowed)
            }
            Quotient | Remainder | Modulo => return self.divide(operator, x, b, otherwise),
            Shift => return self.shift(x, b, otherwise),
            BitAnd => return self.out.band(x, y),
            BitOr => return self.out.bor(x, y),
            BitXor => return self.out.bxor(x, y),
            Min => return self.out.smin(x, y),
            Max => return self.out.smax(x, y),
            Floor | Ceiling | Round | Truncate | Exact => return x,
            _ => unreachable!("{operator:?} makes no fixnum of fixnums"),
        };
        self.out.forbid(has_overflowed, otherwise);
        result
    }

    fn divide(
        &mut self,
        operator: Intrinsic,
        x: Value,
        divisor: Number,
        otherwise: Block,
    ) -> Value {
        if divisor.constant.is_none_or(|n| n <= 0) {
            self.require_that(divisor.value, IntCC::SignedGreaterThan, 0, otherwise);
        }
        if operator == Quotient {
            let quotient = self.out.sdiv(x, divisor.value);
            return self.out.ishl_imm_u(quotient, 2);
        }
        let remainder = self.out.srem(x, divisor.value);
        if operator == Remainder {
            return remainder;
        }
        let sign = self.out.sshr_imm_u(remainder, 63);
        let correction = self.out.band(sign, divisor.value);
        self.out.iadd(remainder, correction)
    }

    /// Shifts left by the count if that is positive, and then right if it is negative.
    fn shift(&mut self, x: Value, count: Number, otherwise: Block) -> Value {
        self.require_between(count, [-63, 63], otherwise);
        let (zero, signed) = (self.out.word(0), self.out.sshr_imm_u(count.value, 2));
        let left = self.out.smax(signed, zero);
        let shifted = self.out.ishl(x, left);
        if count.constant.is_none_or(|n| n > 0) {
            let restored = self.out.sshr(shifted, left);
            let has_overflowed = self.out.icmp(IntCC::NotEqual, restored, x);
            self.out.forbid(has_overflowed, otherwise);
        }
        let right = self.out.isub(left, signed);
        let shifted = self.out.sshr(shifted, right);
        self.out.band_imm_s(shifted, !3)
    }

    /// The fixnum that `x` is equal to.
    fn integer_in(&mut self, x: Value, otherwise: Block) -> Value {
        let n = self.out.fcvt_to_sint_sat(I64, x);
        let word = self.out.ishl_imm_u(n, 2);
        let restored = self.converted(Number { sort: Fixnum, value: word, constant: None });
        let is_same = self.out.fcmp(FloatCC::Equal, restored, x);
        self.out.require(is_same, otherwise);
        word
    }

    fn inexact(&mut self, operator: Intrinsic, a: Number, b: Number, otherwise: Block) -> Value {
        // Dividing by an exact zero is an error, and subtracting from one negates.
        let exact_zero_matters = match operator {
            Divide => Some(b),
            Subtract => Some(a),
            _ => None,
        };
        let exact = exact_zero_matters.filter(|number| number.sort == Fixnum);
        let (mut x, y) = (self.converted(a), self.converted(b));
        match exact.filter(|number| number.constant.is_none_or(|n| n == 0)) {
            Some(divisor) if operator == Divide => self.out.require(divisor.value, otherwise),
            Some(minuend) => {
                let zero = self.out.f64const(-0.0);
                x = self.out.select(minuend.value, x, zero);
            }
            None => {}
        }
        match operator {
            Add => self.out.fadd(x, y),
            Subtract => self.out.fsub(x, y),
            Multiply => self.out.fmul(x, y),
            Divide => self.out.fdiv(x, y),
            Abs => self.out.fabs(x),
            Floor => self.out.floor(x),
            Ceiling => self.out.ceil(x),
            Round => {
                // As in Guile, only a negative zero rounds to one.
                let (nearest, zero) = (self.out.nearest(x), self.out.f64const(0.0));
                let is_zero = self.out.fcmp(FloatCC::Equal, x, zero);
                let positive = self.out.fadd(nearest, zero);
                self.out.select(is_zero, x, positive)
            }
            Truncate => self.out.trunc(x),
            Min => self.out.fmin(x, y),
            Max => self.out.fmax(x, y),
            Sqrt => {
                let zero = self.out.f64const(0.0);
                let is_negative = self.out.fcmp(FloatCC::LessThan, x, zero);
                self.out.forbid(is_negative, otherwise);
                self.out.sqrt(x)
            }
            _ => unreachable!("{operator:?} makes no flonum"),
        }
    }
}
