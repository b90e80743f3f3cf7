//! From bytecode to a Cranelift function, in one walk that keeps track of what each register holds.
//!
//! What is known at the head of a loop depends on its end, which the walk has not seen yet. So it
//! assumes the best, and if a later jump disagrees it notes that and starts again. Assumptions only
//! weaken, and two or three walks are usual.
//!
//! ```text
//! JumpIfPair when=false r1 → L        branch on the tag of r1, which is known to be a pair after
//! Car r2 r1                      →    load, with no check
//! Return r2                           return, without r2 ever being written to the frame
//! ```

mod calls;
mod conditions;
mod data;
mod elements;
mod extents;
mod joins;
mod numbers;
mod parameters;
mod predicates;
mod registers;
mod stores;

use std::collections::BTreeMap;

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Function, InstBuilder};
use cranelift_codegen::isa::CallConv;
use hashbrown::HashMap;
use sleight_bytecode::Instruction::*;
use sleight_datum::gc::raw;

use self::calls::CalleeOperand;
use self::joins::{BlockSignature, Edge};
use crate::builder::Builder;
use crate::convention::{REGISTER_ARGUMENTS, UNWINDING};
use crate::flow::{Notes, Point, Predicate, Unit};
use crate::state::{Held, Known, State};
use crate::stubs::Stubs;

/// Where the walk goes after an instruction.
enum Then {
    /// On by this many instructions.
    Skip(usize),
    /// Nowhere: the block has ended.
    Stop,
}

const NEXT: Then = Then::Skip(1);

struct Translator<'a> {
    out: Builder,
    unit: &'a Unit,
    stubs: &'a Stubs,
    at: Point,
    state: State,
    /// The way to the interpreter at this instruction, once something has needed it.
    exit: Option<Block>,
    /// Where every exit ends. It takes the frame, the instruction and a mask of unboxed flonums.
    leave: Block,
    unwind: Block,
    /// The jumps to each point that the walk has yet to reach.
    pending: BTreeMap<Point, Vec<Edge>>,
    /// The points that it has passed, each with its block and its terms if it can take more jumps.
    passed: HashMap<Point, Option<(Block, BlockSignature)>>,
    assumptions: &'a mut HashMap<Point, BlockSignature>,
    must_repeat: bool,
}

pub fn translate(unit: &Unit, stubs: &Stubs) -> Function {
    let mut assumptions = HashMap::new();
    loop {
        let mut translator = Translator::new(unit, stubs, &mut assumptions);
        translator.walk();
        if !translator.must_repeat {
            return translator.finish();
        }
    }
}

impl<'a> Translator<'a> {
    fn new(
        unit: &'a Unit,
        stubs: &'a Stubs,
        assumptions: &'a mut HashMap<Point, BlockSignature>,
    ) -> Self {
        let passed = unit.count.map_or(0, |count| 1 + count.min(REGISTER_ARGUMENTS));
        let (mut out, parameters) = Builder::new(CallConv::Tail, 1 + passed as usize, 2);
        let mut registers = vec![Held::default(); unit.frame_size as usize];
        for (index, &word) in parameters[1..].iter().enumerate() {
            let known = if index == 0 { Known::Closure } else { Known::Nothing };
            registers[index] = Held::word(word, known);
        }
        Translator {
            leave: out.cold_block(),
            unwind: out.cold_block(),
            out,
            unit,
            stubs,
            at: unit.point(unit.start),
            state: State { frame: parameters[0], registers, checked: Default::default() },
            exit: None,
            pending: BTreeMap::new(),
            passed: HashMap::new(),
            assumptions,
            must_repeat: false,
        }
    }

    fn walk(&mut self) {
        self.jump_to_point(self.at);
        while let Some((point, edges)) = self.pending.pop_first() {
            self.arrive(point, edges);
            while let Then::Skip(distance) = self.instruction() {
                let next = self.at.index + distance;
                if self.unit.notes[next].is_landing {
                    self.jump_to(next);
                    break;
                }
                self.at = self.unit.successor(self.at, next);
            }
        }
    }

    fn finish(self) -> Function {
        let Translator { mut out, unit, stubs, leave, unwind, .. } = self;
        out.switch_to(leave);
        let [frame, site, flonums] = [(); 3].map(|()| out.parameter(leave, I64));
        let (exit, count) =
            (out.word(stubs.helpers.exit), out.word(unit.count.unwrap_or(0).into()));
        let [result] = out.call_helper(exit, &[frame, site, flonums, count]);
        out.return_(&[result, result]);

        out.switch_to(unwind);
        let result = out.word(UNWINDING);
        out.return_(&[result, result]);
        out.function
    }

    fn notes(&self) -> Notes {
        self.unit.notes[self.at.index]
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn instruction(&mut self) -> Then {
        self.exit = None;
        let instruction = &self.unit.code[self.at.index];
        if let Some(then) = instruction.as_numeric().and_then(|numeric| self.numeric(numeric)) {
            return then;
        }
        match *instruction {
            TierUp { .. } | TierUpByCount { .. } => {}

            JumpUnlessArity { required, optional, target } => {
                return self.jump_unless_arity(required.0, optional, target);
            }
            JumpIfMorePositional { target, .. } => return self.step_and_branch(target),
            BindOptional { parameters } => self.bind_optional(parameters.0),
            BindRest { parameters } => self.bind_rest(parameters.0),
            BindKeys { parameters, signature } => self.bind_keys(parameters.0, signature),

            Move { to, from } => self.move_all([(to.0, from.0)]),
            Move2 { to1, from1, to2, from2 } => self.move_all([(to1.0, from1.0), (to2.0, from2.0)]),
            Move3 { to1, from1, to2, from2, to3, from3 } => {
                self.move_all([(to1.0, from1.0), (to2.0, from2.0), (to3.0, from3.0)])
            }
            LoadImmediate { to, bits } => self.set(to, Held::constant(bits)),
            LoadConstant { to, constant } => self.load_constant(to, constant),
            LoadGlobal { to, variable } => {
                let value = self.bound_value(variable);
                self.put(to, value);
            }
            StoreGlobal { value, variable } => {
                self.bound_value(variable);
                self.state.checked.guards.retain(|&(guarded, _)| guarded != variable);
                let slot = self.out.word(variable.0 as u64);
                self.store(slot, 0, value);
            }
            LoadFree { to, slot } => {
                let value = self.free(slot);
                self.put(to, value);
            }
            StoreFree { closure, slot, value } => {
                let closure = self.word(closure.0);
                self.store(closure, slot_offset(raw::CALLABLE_TAG, 1 + slot), value);
            }
            MakeClosure { count, template } => return self.make_closure(count, template),
            MakeBox { to, value } => {
                self.make_object(to, sleight_objects::kind::BOXED, value.0..value.0 + 1)
            }
            Unbox { to, boxed } => {
                let boxed = self.word(boxed.0);
                self.fetch(to, boxed, slot_offset(raw::OBJECT_TAG, 0));
            }
            SetBox { boxed, value } => {
                let boxed = self.word(boxed.0);
                self.store(boxed, slot_offset(raw::OBJECT_TAG, 0), value);
            }
            CheckInitialised { value, .. } => {
                let value = self.word(value.0);
                self.require_present(value);
            }

            Call { arguments, callee } => {
                return self.call(CalleeOperand::Register(callee), arguments);
            }
            CallGlobal { arguments, callee } => {
                return self.call(CalleeOperand::Cell(callee), arguments);
            }
            CallFree { arguments, callee } => {
                return self.call(CalleeOperand::Free(callee), arguments);
            }
            TailCallGlobal { arguments, callee } if self.unit.is_restart(instruction) => {
                return self.restart(callee, arguments);
            }
            TailCall { arguments, callee } => {
                return self.tail_call(CalleeOperand::Register(callee), arguments);
            }
            TailCallGlobal { arguments, callee } => {
                return self.tail_call(CalleeOperand::Cell(callee), arguments);
            }
            CallBuiltin { arguments, builtin, .. } => {
                return match Predicate::of(instruction) {
                    Some(predicate) => self.call_predicate(predicate, builtin, arguments),
                    None => (self.access_element(builtin, arguments))
                        .unwrap_or_else(|| self.call_builtin(builtin, arguments)),
                };
            }
            CallWithValues { callee, values } => return self.call_with_values(callee, values),
            Return { value } => {
                let value = self.word(value.0);
                return self.finish_with(value);
            }
            ReturnImmediate { bits } => {
                let value = self.out.word(bits);
                return self.finish_with(value);
            }
            ReturnValues { values } => return self.return_values(values.range()),
            PackValues { to, values } => self.pack_values(to, values.range()),
            UnpackValues { has_rest, values, to } => self.unpack_values(has_rest, values, to),

            OpenExtent { kind, subject, detail, base } => {
                self.open_extent(kind, subject, detail, base)
            }
            CloseExtent { kind } => self.close_extent(kind),
            FluidRef { to, fluid } => self.fluid_ref(to, fluid),

            Jump { target } => return self.jump(target),
            Loop { target } => {
                self.poll();
                return self.jump(target);
            }
            JumpUnlessHolds { expected, .. } => self.guard(expected),
            JumpIfEq { when, a, b, target } => {
                let b = self.tagged(b.0);
                return self.jump_if_eq(when, a.0, b, target);
            }
            JumpIfEqSmall { when, a, b, target } => {
                return self.jump_if_eq(when, a.0, Held::constant(b.bits() as u64), target);
            }
            JumpIfEqConstant { when, a, target, b } => {
                let b = self.constant(b);
                return self.jump_if_eq(when, a.0.into(), b, target);
            }
            JumpIfEqv { when, a, b, target } => return self.jump_if_eqv(when, a, b, target),
            JumpIfPair { when, a, target } => {
                return self.jump_if_is(when, a.0, Known::Pair, target);
            }
            JumpIfChar { when, a, target } => {
                return self.jump_if_is(when, a.0, Known::Char, target);
            }
            JumpIfKind { when, kind, a, target } => {
                let known = Known::Object(sleight_datum::gc::Kind(kind));
                return self.jump_if_is(when, a.0, known, target);
            }
            JumpIfRecord { when, a, target, of } => {
                return self.jump_if_is(when, a.0.into(), Known::Record(of), target);
            }
            JumpIfCharEqual { when, a, b, target } => {
                self.expect(a.0, Known::Char);
                self.expect(b.0, Known::Char);
                let b = self.loaded(b.0);
                return self.jump_if_eq(when, a.0, b, target);
            }

            Cons { to, car, cdr } => self.cons(to, car, cdr),
            Car { to, pair } => self.pair_ref(to, pair, 0),
            Cdr { to, pair } => self.pair_ref(to, pair, 1),
            SetCar { pair, value } => self.pair_set(pair, 0, value),
            SetCdr { pair, value } => self.pair_set(pair, 1, value),
            MakeList { to, items } => self.make_list(to, items.range()),
            MakeVector { to, items } => {
                self.make_object(to, sleight_datum::kind::VECTOR, items.range())
            }
            MakeRecord { to, items } => {
                self.make_object(to, sleight_datum::kind::RECORD, items.range())
            }
            VectorLength { to, vector } => self.vector_length(to, vector),
            VectorRef { to, vector, index } => {
                let index = self.expect(index.0, Known::Fixnum);
                self.vector_ref(to, vector, index);
            }
            VectorRefSmall { to, vector, index } => {
                let index = self.out.word(index.bits() as u64);
                self.vector_ref(to, vector, index);
            }
            VectorSet { vector, index, value } => self.vector_set(vector, index, value),
            ByteRef { to, bytevector, index } => self.byte_ref(to, bytevector, index),
            ByteSet { bytevector, index, value } => self.byte_set(bytevector, index, value),
            StringLength { to, string } => self.string_length(to, string),
            StringRef { to, string, index } => self.string_ref(to, string, index),
            CharToInteger { to, character } => self.char_to_integer(to, character),
            RecordRef { field, record, to, of } => {
                let (record, offset) = self.field(record.0.into(), of, field);
                self.fetch(to, record, offset);
            }
            RecordSet { field, record, value, of } => {
                let (record, offset) = self.field(record.0.into(), of, field);
                self.store(record, offset, value);
            }

            RejectArguments { .. } => {
                let exit = self.exit();
                self.out.go(exit, &[]);
                return Then::Stop;
            }
            JumpIfEven { .. }
            | JumpIfEqual { .. }
            | JumpIfLess { .. }
            | JumpIfAtMost { .. }
            | JumpIfEqualSmall { .. }
            | JumpIfLessSmall { .. }
            | JumpIfGreaterSmall { .. }
            | JumpIfAtMostSmall { .. }
            | JumpIfAtLeastSmall { .. }
            | Add { .. }
            | AddSmall { .. }
            | Subtract { .. }
            | SubtractSmall { .. }
            | Multiply { .. }
            | MultiplySmall { .. }
            | Divide { .. }
            | Quotient { .. }
            | Remainder { .. }
            | Modulo { .. }
            | BitAnd { .. }
            | BitAndSmall { .. }
            | BitOr { .. }
            | BitXor { .. }
            | Shift { .. }
            | ShiftSmall { .. } => unreachable!("{instruction:?} is numeric"),
            Header { .. }
            | Enter { .. }
            | Resume { .. }
            | Captures { .. }
            | Result { .. }
            | Underflow
            | Stop => unreachable!("{instruction:?} is data, or the machine's own"),
        }
        NEXT
    }
}

/// From a reference that has `tag` to the slot at `index` after its header.
fn slot_offset(tag: u64, index: u32) -> i64 {
    8 * (1 + i64::from(index)) - tag as i64
}
