//! Calls, returns and multiple values.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_codegen::isa::CallConv;
use sleight_bytecode::Instruction::Resume;
use sleight_bytecode::{
    COUNTS, Cell, Free, In, InPlace, Out, OutRange, Receive, Register, START, ShortRange,
};
use sleight_datum::gc::raw;
use sleight_objects::{Builtin, Intrinsic, kind};

use super::registers::frame_offset;
use super::{Then, Translator, slot_offset};
use crate::builder::TRUSTED;
use crate::convention::{Client, REGISTER_ARGUMENTS, UNWINDING};
use crate::state::{Held, Known};

/// From a `Resume` to its `receive`, which follows the opcode.
const RECEIVE_OFFSET: i32 = 1;

#[derive(Clone, Copy)]
pub enum CalleeOperand {
    Register(In),
    Cell(Cell),
    Free(Free),
}

impl Translator<'_> {
    /// Exits if the thread should poll. The load is atomic so that Cranelift reuses no earlier load
    /// after it, and each turn of a loop sees what other threads have stored.
    pub(super) fn poll(&mut self) {
        let thread = self.out.get_pinned_reg(I64);
        let address = self.out.iadd_imm_u(thread, raw::POLL_BOUND as i64);
        let (bound, exit) = (self.out.atomic_load(I64, TRUSTED, address), self.exit());
        self.out.require(bound, exit);
        self.state.checked.guards.clear();
    }

    /// Makes sure of room for a callee, and polls. A procedure that makes no call does neither, and
    /// one that makes several does it once.
    fn check_bound(&mut self) {
        if !std::mem::replace(&mut self.state.checked.bound, true) {
            let (bound, exit) = (self.out.read_own(raw::POLL_BOUND as i64), self.exit());
            let is_past = self.out.icmp(IntCC::UnsignedGreaterThan, self.state.frame, bound);
            self.out.forbid(is_past, exit);
        }
    }

    fn check_native_stack(&mut self) {
        if !std::mem::replace(&mut self.state.checked.native_stack, true) {
            let (pointer, exit) = (self.out.get_stack_pointer(I64), self.exit());
            let floor = self.out.read_own(Client::StackFloor.offset());
            let is_past = self.out.icmp(IntCC::UnsignedLessThan, pointer, floor);
            self.out.forbid(is_past, exit);
        }
    }

    fn callee(&mut self, callee: CalleeOperand) -> (Value, Known) {
        match callee {
            CalleeOperand::Register(In(register)) => {
                (self.word(register), self.held(register).known)
            }
            CalleeOperand::Cell(cell) => (self.out.read_at(cell.0 as u64), Known::Nothing),
            CalleeOperand::Free(slot) => (self.free(slot), Known::Nothing),
        }
    }

    /// The address of the table of native code of a closure.
    fn entries(&mut self, (callee, known): (Value, Known), otherwise: Block) -> Value {
        if known.sort() != Known::Closure {
            self.require_sort(callee, Known::Closure, otherwise);
        }
        let template = self.out.read(callee, slot_offset(raw::CALLABLE_TAG, 0));
        self.out.read(template, slot_offset(raw::OBJECT_TAG, 1))
    }

    /// What goes in the processor's registers after the frame. The rest is put in that.
    fn pass(&mut self, callee: Value, arguments: Range<Register>) -> Vec<Value> {
        let mut passed = vec![callee];
        for register in arguments.clone() {
            if register - arguments.start < REGISTER_ARGUMENTS {
                passed.push(self.word(register));
            } else {
                self.flush(register);
            }
        }
        passed
    }

    /// The code to run for a call of `callee` with `count` arguments.
    fn entry(&mut self, callee: (Value, Known), count: usize) -> Value {
        let (slow, ready) = (self.out.cold_block(), self.out.following_block());
        if count < COUNTS {
            let entries = self.entries(callee, slow);
            let entry = self.out.read(entries, 8 * count as i64);
            self.out.require(entry, slow);
            self.out.go(ready, &[entry]);
        } else {
            self.out.go(slow, &[]);
        }

        self.out.switch_to(slow);
        let (site, count) = (self.site(), self.out.word(count as u64));
        self.out.write_own(Client::Result.offset(), site);
        self.out.write_own(Client::Count.offset(), count);
        let stub = self.out.word(self.stubs.call_slowly.address() as u64);
        self.out.go(ready, &[stub]);
        self.out.switch_to(ready);
        self.out.parameter(ready, I64)
    }

    /// What the `Resume` after this instruction says.
    pub(super) fn resumption(&self) -> (Receive, Register) {
        let Resume { receive, base, .. } = self.unit.code[self.at.index + 1] else {
            unreachable!("a call is followed by its return address")
        };
        (receive, base.0)
    }

    /// Stores all that is needed after the call, which is also all that the collector would see.
    fn save_live(&mut self) {
        let live = self.unit.notes[self.at.index + 1].live_before;
        live.below(self.resumption().1).for_each(|register| self.flush(register));
    }

    /// Calls `entry`, or else this very code, in a new frame. Yields its result and this frame
    /// again.
    fn call_in_new_frame(
        &mut self,
        frame: Value,
        entry: Option<Value>,
        passed: &[Value],
    ) -> [Value; 2] {
        let base = self.resumption().1;
        let resume = self.out.word(self.unit.address(self.at.index + 1));
        self.out.write(frame, frame_offset(base), resume);
        let inner = self.out.iadd_imm_s(frame, frame_offset(base + 1));
        let arguments = [&[inner], passed].concat();
        let [result, inner] = match entry {
            Some(entry) => self.out.invoke(CallConv::Tail, entry, &arguments),
            None => self.out.recur(&arguments),
        };
        self.unwind_if_told(result);
        [result, self.out.iadd_imm_s(inner, -frame_offset(base + 1))]
    }

    /// Goes on after a call, which has left no value in the processor's registers but these.
    fn resume(&mut self, [result, frame]: [Value; 2]) -> Then {
        self.state.frame = frame;
        self.state.checked.guards.clear();
        for held in &mut self.state.registers {
            *held = Held { known: held.known, ..Held::default() };
        }
        self.put(Out(self.resumption().1), result);
        Then::Skip(2)
    }

    pub(super) fn call(&mut self, callee: CalleeOperand, arguments: ShortRange) -> Then {
        self.check_bound();
        self.check_native_stack();
        self.save_live();
        let is_recursion = self.unit.count == Some(arguments.count.into())
            && match callee {
                CalleeOperand::Register(register) => register == In(0),
                CalleeOperand::Cell(cell) => self.unit.snapshot.itself.contains(&cell),
                CalleeOperand::Free(_) => false,
            };
        let (callee, done) = (self.callee(callee), self.out.block());
        let passed = self.pass(callee.0, arguments.range());
        if is_recursion {
            let other = self.require_itself(callee);
            let results = self.call_in_new_frame(self.state.frame, None, &passed);
            self.out.go(done, &results);
            self.out.switch_to(other);
        }
        let entry = self.entry(callee, arguments.count.into());
        let results = self.call_in_new_frame(self.state.frame, Some(entry), &passed);
        self.out.go(done, &results);
        self.resume_in(done)
    }

    /// Goes on only if `callee` is a closure of this code, which is not outdated. Yields the block
    /// for when it is not.
    fn require_itself(&mut self, callee: (Value, Known)) -> Block {
        let other = self.out.cold_block();
        let entries = self.entries(callee, other);
        self.require_that(entries, IntCC::Equal, self.unit.entries, other);
        other
    }

    fn resume_in(&mut self, done: Block) -> Then {
        self.out.switch_to(done);
        let results = [(); 2].map(|()| self.out.parameter(done, I64));
        self.resume(results)
    }

    pub(super) fn tail_call(&mut self, callee: CalleeOperand, arguments: InPlace) -> Then {
        self.check_bound();
        let callee = self.callee(callee);
        let passed = self.pass(callee.0, 1..Register::from(arguments.0) + 1);
        let entry = self.entry(callee, arguments.0.into());
        self.out.tail_invoke(entry, &[&[self.state.frame], &passed[..]].concat());
        Then::Stop
    }

    /// A tail call that is a loop for as long as `cell` holds a closure of this very code.
    pub(super) fn restart(&mut self, cell: Cell, arguments: InPlace) -> Then {
        self.poll();
        let callee = self.callee(CalleeOperand::Cell(cell));
        let other = self.require_itself(callee);
        let state = self.state.clone();
        self.set(Out(0), Held::word(callee.0, Known::Closure));
        self.jump_to(START);

        self.state = state;
        self.out.switch_to(other);
        self.tail_call(CalleeOperand::Cell(cell), arguments)
    }

    /// Has `helper` begin the call that the `Resume` describes. Yields nothing for a tail call.
    fn transfer(&mut self, frame: Value, helper: u64, operands: &[Value]) -> Option<[Value; 2]> {
        let stub = self.out.word(self.stubs.transfer.address() as u64);
        let passed = [&[self.out.word(helper), self.site()], operands].concat();
        if self.resumption().0 == Receive::Tail {
            self.out.tail_invoke(stub, &[&[frame], &passed[..]].concat());
            return None;
        }
        Some(self.call_in_new_frame(frame, Some(stub), &passed))
    }

    pub(super) fn call_builtin(
        &mut self,
        builtin: &'static Builtin,
        arguments: ShortRange,
    ) -> Then {
        self.save_live();
        if builtin.intrinsic == Some(Intrinsic::CallCc) {
            let receiver = [self.word(arguments.range().start)];
            let results = self.transfer(self.state.frame, self.stubs.helpers.call_cc, &receiver);
            return results.map_or(Then::Stop, |results| self.resume(results));
        }
        arguments.range().for_each(|register| self.flush(register));
        let offset = frame_offset(arguments.first);
        let first = self.out.iadd_imm_s(self.state.frame, offset);
        let [helper, builtin, count] =
            [self.stubs.helpers.call_builtin, &raw const *builtin as u64, arguments.count.into()]
                .map(|bits| self.out.word(bits));
        let [result, first] = self.out.call_helper(helper, &[first, builtin, count]);
        let frame = self.out.iadd_imm_s(first, -offset);

        let (signalled, done) = (self.out.cold_block(), self.out.block());
        self.require_that(result, IntCC::NotEqual, UNWINDING, signalled);
        self.out.go(done, &[result, frame]);
        self.out.switch_to(signalled);
        if let Some(results) = self.transfer(frame, self.stubs.helpers.act_on_signal, &[]) {
            self.out.go(done, &results);
        }
        self.resume_in(done)
    }

    pub(super) fn call_with_values(&mut self, callee: In, values: In) -> Then {
        self.save_live();
        let operands = [self.word(callee.0), self.word(values.0)];
        let results =
            self.transfer(self.state.frame, self.stubs.helpers.call_with_values, &operands);
        results.map_or(Then::Stop, |results| self.resume(results))
    }

    pub(super) fn finish_with(&mut self, value: Value) -> Then {
        self.out.return_(&[value, self.state.frame]);
        Then::Stop
    }

    pub(super) fn return_values(&mut self, values: Range<Register>) -> Then {
        let (single, exit) = (self.out.block(), self.exit());
        let first = values.clone().next().map(|register| self.loaded(register));
        let resume = self.out.read(self.state.frame, -8);
        let receive = self.out.uload8(I64, TRUSTED, resume, RECEIVE_OFFSET);
        self.require_that(receive, IntCC::Equal, Receive::Many as u64, single);
        let packed = self.packed(values);
        self.finish_with(packed);

        self.out.switch_to(single);
        let Some(first) = first else {
            self.out.go(exit, &[]);
            return Then::Stop;
        };
        let first = self.word_of(first);
        self.finish_with(first)
    }

    fn packed(&mut self, values: Range<Register>) -> Value {
        if values.len() == 1 { self.word(values.start) } else { self.object(kind::VALUES, values) }
    }

    pub(super) fn pack_values(&mut self, to: Out, values: Range<Register>) {
        let packed = self.packed(values);
        self.put(to, packed);
    }

    pub(super) fn unpack_values(&mut self, has_rest: bool, values: In, to: OutRange) {
        if has_rest || to.count == 1 {
            self.step();
            return to.range().for_each(|register| self.forget(register));
        }
        let (packed, exit) = (self.word(values.0), self.exit());
        self.require_tag(packed, raw::TAG_MASK, raw::OBJECT_TAG, exit);
        let (header, wanted) = (self.header(packed), raw::header(kind::VALUES, to.count as usize));
        self.require_that(header, IntCC::Equal, wanted, exit);
        for (index, register) in (0..).zip(to.range()) {
            self.fetch(Out(register), packed, slot_offset(raw::OBJECT_TAG, index));
        }
    }
}
