//! The frame's registers, which are read from it and written to it only when they have to be, and
//! the ways of handing an instruction to the interpreter.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use sleight_bytecode::{Cell, Out, Register, Target};
use sleight_datum::gc::raw;

use super::{Then, Translator};
use crate::convention::UNWINDING;
use crate::state::{Held, Known};

pub fn frame_offset(register: Register) -> i64 {
    8 * i64::from(register)
}

impl Translator<'_> {
    pub(super) fn held(&self, register: Register) -> Held {
        self.state.registers[register as usize]
    }

    pub(super) fn set(&mut self, to: Out, held: Held) {
        self.state.registers[to.0 as usize] = held;
    }

    pub(super) fn put(&mut self, to: Out, word: Value) {
        self.set(to, Held::word(word, Known::Nothing));
    }

    pub(super) fn fetch(&mut self, to: Out, object: Value, offset: i64) {
        let word = self.out.read(object, offset);
        self.put(to, word);
    }

    /// What `register` holds, brought from the frame if it is nowhere else.
    pub(super) fn loaded(&mut self, register: Register) -> Held {
        let held = self.held(register);
        if !(held.shape().is_loaded || held.is_flonum()) {
            let word = self.out.read(self.state.frame, frame_offset(register));
            self.state.registers[register as usize].word = Some(word);
        }
        self.held(register)
    }

    /// The tagged word of something that is loaded. Unlike `word`, this may be used on a side path.
    pub(super) fn word_of(&mut self, held: Held) -> Value {
        match (held.known, held.word, held.flonum) {
            (Known::Constant(bits), ..) => self.out.word(bits),
            (_, Some(word), _) => word,
            (_, _, flonum) => self.tag_flonum(flonum.expect("a loaded value is somewhere")),
        }
    }

    pub(super) fn word(&mut self, register: Register) -> Value {
        let held = self.loaded(register);
        let word = self.word_of(held);
        if held.flonum.is_some() {
            // Copies share one box, if it takes one.
            let copies = self.state.registers.iter_mut().filter(|it| it.flonum == held.flonum);
            copies.for_each(|copy| copy.word = copy.word.or(Some(word)));
        }
        word
    }

    /// As `loaded`, for a value that is about to be given away.
    pub(super) fn tagged(&mut self, register: Register) -> Held {
        self.word(register);
        self.held(register)
    }

    pub(super) fn flonum_of(&mut self, held: Held) -> Option<Value> {
        held.known.flonum().map(|x| self.out.f64const(x)).or(held.flonum)
    }

    fn tag_flonum(&mut self, flonum: Value) -> Value {
        let bits = self.out.bitcast(I64, MemFlagsData::new(), flonum);
        let biased = self.out.iadd_imm_s(bits, raw::FLOAT_BIAS as i64);
        let word = self.out.rotl_imm_u(biased, i64::from(raw::FLOAT_ROTATION));
        let (extreme, done) = (self.out.cold_block(), self.out.block());
        self.require_tag(word, raw::NUMBER_MASK, raw::FLOAT_TAG, extreme);
        self.out.go(done, &[word]);
        self.out.switch_to(extreme);
        let boxed = self.call_quietly(self.stubs.helpers.box_flonum, &[bits]);
        self.out.go(done, &[boxed]);
        self.out.switch_to(done);
        self.out.parameter(done, I64)
    }

    pub(super) fn untag_flonum(&mut self, word: Value, otherwise: Block) -> Value {
        self.require_tag(word, raw::NUMBER_MASK, raw::FLOAT_TAG, otherwise);
        let biased = self.out.rotr_imm_u(word, i64::from(raw::FLOAT_ROTATION));
        let bits = self.out.iadd_imm_s(biased, raw::FLOAT_BIAS.wrapping_neg() as i64);
        self.out.bitcast(F64, MemFlagsData::new(), bits)
    }

    pub(super) fn divert_nan(&mut self, word: Value, to: Block) {
        let other = self.out.block();
        let flonum = self.untag_flonum(word, other);
        let is_nan = self.out.fcmp(FloatCC::Unordered, flonum, flonum);
        self.out.fork(is_nan, to, other);
        self.out.switch_to(other);
    }

    /// Records something about the value in `register`, for every register that has a copy of it.
    pub(super) fn learn(&mut self, register: Register, teach: impl Fn(&mut Held)) {
        let Some(word) = self.held(register).word else { return };
        self.state.registers.iter_mut().filter(|held| held.word == Some(word)).for_each(teach);
    }

    /// Makes all the moves at once.
    pub(super) fn move_all<R: Into<Register>, const N: usize>(&mut self, moves: [(R, R); N]) {
        let values = moves.map(|(to, from)| (Out(to.into()), self.loaded(from.into())));
        values.into_iter().for_each(|(to, held)| self.set(to, Held { is_dirty: true, ..held }));
    }

    pub(super) fn constant(&mut self, cell: Cell) -> Held {
        match self.unit.snapshot.settled.get(&cell) {
            Some(&bits) => Held::constant(bits),
            None => Held::word(self.out.read_at(cell.0 as u64), Known::Nothing),
        }
    }

    pub(super) fn constant_word(&mut self, cell: Cell) -> Value {
        let held = self.constant(cell);
        self.word_of(held)
    }

    pub(super) fn load_constant(&mut self, to: Out, cell: Cell) {
        let held = self.constant(cell);
        self.set(to, held);
    }

    /// Brings the frame up to date with `register`.
    pub(super) fn flush(&mut self, register: Register) {
        if self.held(register).is_dirty {
            let word = self.word(register);
            self.out.write(self.state.frame, frame_offset(register), word);
            self.state.registers[register as usize].is_dirty = false;
        }
    }

    /// As `flush`, for a side path.
    fn spill(&mut self, register: Register) {
        if self.held(register).is_dirty {
            let word = self.word_of(self.held(register));
            self.out.write(self.state.frame, frame_offset(register), word);
        }
    }

    /// Says that the value of `register` is in the frame, and is not the one that it had.
    pub(super) fn forget(&mut self, register: Register) {
        self.set(Out(register), Held::default());
    }

    /// A block that leaves this instruction, and the rest, to the interpreter. The instruction must
    /// have had no effect by the time it jumps there.
    pub(super) fn exit(&mut self) -> Block {
        if let Some(exit) = self.exit {
            return exit;
        }
        let exit = self.out.cold_block();
        let current = self.out.switch_to(exit);
        let mut flonums = 0;
        for register in self.notes().live_before {
            match (self.held(register), 1u64.checked_shl(register)) {
                // Tagging takes a branch, so it is left to the helper.
                (Held { flonum: Some(x), word: None, is_dirty: true, .. }, Some(bit)) => {
                    self.out.write(self.state.frame, frame_offset(register), x);
                    flonums |= bit;
                }
                _ => self.spill(register),
            }
        }
        let (site, flonums) = (self.site(), self.out.word(flonums));
        self.out.go(self.leave, &[self.state.frame, site, flonums]);
        self.out.switch_to(current);
        *self.exit.insert(exit)
    }

    /// The address of the instruction.
    pub(super) fn site(&mut self) -> Value {
        self.out.word(self.unit.address(self.at.index))
    }

    pub(super) fn call_quietly(&mut self, helper: u64, arguments: &[Value]) -> Value {
        self.out.call_quietly(&self.stubs.quietly, helper, arguments)
    }

    pub(super) fn unwind_if_told(&mut self, result: Value) {
        let is_unwinding = self.out.icmp_imm_s(IntCC::Equal, result, UNWINDING as i64);
        self.out.forbid(is_unwinding, self.unwind);
    }

    /// Has the interpreter carry out this one instruction on the frame. Yields whether it jumped.
    pub(super) fn step(&mut self) -> Value {
        self.notes().reads.for_each(|register| self.spill(register));
        let (site, count) = (self.site(), self.out.word(self.unit.count.unwrap_or(0).into()));
        let result = self.call_quietly(self.stubs.helpers.step, &[self.state.frame, site, count]);
        self.unwind_if_told(result);
        result
    }

    pub(super) fn step_and_branch(&mut self, target: Target) -> Then {
        let (has_jumped, ways) = (self.step(), [self.out.block(), self.out.block()]);
        self.out.fork(has_jumped, ways[0], ways[1]);
        self.branch(ways, true, target, |_| {})
    }
}
