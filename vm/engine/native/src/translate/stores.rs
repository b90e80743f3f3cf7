//! Making objects and storing into them: the heap's two fast paths.

use std::ops::Range;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use cranelift_codegen::isa::CallConv;
use sleight_bytecode::Instruction::{Captures, Result};
use sleight_bytecode::{Cell, In, Out, Register};
use sleight_datum::gc::{Kind, raw};

use super::{Then, Translator};
use crate::builder::TRUSTED;
use crate::state::{Held, Known};

impl Translator<'_> {
    /// The address of `words` words of the nursery, all of which must be written at once.
    fn allocate(&mut self, words: usize) -> Value {
        let (refill, done, exit) = (self.out.cold_block(), self.out.block(), self.exit());
        let thread = self.out.get_pinned_reg(I64);
        let start = self.out.read(thread, raw::NEXT as i64);
        let end = self.out.iadd_imm_s(start, 8 * words as i64);
        let limit = self.out.read(thread, raw::LIMIT as i64);
        let is_full = self.out.icmp(IntCC::UnsignedGreaterThan, end, limit);
        self.out.forbid(is_full, refill);
        self.out.write(thread, raw::NEXT as i64, end);
        self.out.go(done, &[start]);

        self.out.switch_to(refill);
        let words = self.out.word(words as u64);
        let start = self.call_quietly(self.stubs.helpers.reserve, &[words]);
        self.out.require(start, exit);
        self.out.go(done, &[start]);
        self.out.switch_to(done);
        self.out.parameter(done, I64)
    }

    fn load_all(&mut self, registers: Range<Register>) -> Vec<Held> {
        registers.map(|register| self.tagged(register)).collect()
    }

    fn initialise(&mut self, memory: Value, index: usize, held: Held) {
        let word = self.word_of(held);
        self.out.write(memory, 8 * index as i64, word);
    }

    fn build(&mut self, tag: u64, contents: &[Held]) -> Value {
        let memory = self.allocate(contents.len().max(2));
        contents.iter().enumerate().for_each(|(index, &held)| self.initialise(memory, index, held));
        self.out.iadd_imm_s(memory, tag as i64)
    }

    pub(super) fn object(&mut self, kind: Kind, slots: Range<Register>) -> Value {
        let header = Held::constant(raw::header(kind, slots.len()));
        let contents = [vec![header], self.load_all(slots)].concat();
        self.build(raw::OBJECT_TAG, &contents)
    }

    pub(super) fn make_object(&mut self, to: Out, kind: Kind, slots: Range<Register>) {
        let object = self.object(kind, slots);
        self.set(to, Held::word(object, Known::Object(kind)));
    }

    pub(super) fn cons(&mut self, to: Out, car: In, cdr: In) {
        let contents = [self.tagged(car.0), self.tagged(cdr.0)];
        let pair = self.build(raw::PAIR_TAG, &contents);
        self.set(to, Held::word(pair, Known::Pair));
    }

    pub(super) fn make_list(&mut self, to: Out, items: Range<Register>) {
        let mut list = Held::constant(sleight_datum::Value::NIL.bits());
        let items = self.load_all(items);
        if !items.is_empty() {
            let memory = self.allocate(2 * items.len());
            for (index, &item) in items.iter().enumerate().rev() {
                self.initialise(memory, 2 * index, item);
                self.initialise(memory, 2 * index + 1, list);
                let pair = self.out.iadd_imm_s(memory, 16 * index as i64 + raw::PAIR_TAG as i64);
                list = Held::word(pair, Known::Pair);
            }
        }
        self.set(to, list);
    }

    pub(super) fn make_closure(&mut self, count: u32, template: Cell) -> Then {
        let (count, following) = (count as usize, &self.unit.code[self.at.index + 1..]);
        let (captures, Result { to }) =
            (&following[..count.div_ceil(3)], &following[count.div_ceil(3)])
        else {
            unreachable!("a closure's captures are followed by its result")
        };
        let mut contents = vec![Held::constant(raw::header(Kind(0), 1 + count))];
        contents.push(self.constant(template));
        for instruction in captures {
            let Captures { sources } = instruction else { continue };
            contents.extend(sources.map(|source| match (source.as_register(), source.as_free()) {
                (Some(register), _) => self.tagged(register.0),
                (_, Some(slot)) => Held::word(self.free(slot), Known::Nothing),
                _ => Held::constant(sleight_datum::Value::FALSE.bits()),
            }));
        }
        let closure = self.build(raw::CALLABLE_TAG, &contents[..2 + count]);
        self.set(*to, Held::word(closure, Known::Closure));
        Then::Skip(captures.len() + 2)
    }

    /// Stores into a slot. The barrier has nothing to do unless the collector is marking, or an old
    /// slot is given a young object.
    pub(super) fn store(&mut self, object: Value, offset: i64, value: In) {
        let (word, heap) = (self.word(value.0), self.stubs.heap);
        let (plain, barred, done) = (self.out.block(), self.out.cold_block(), self.out.block());
        let phase = self.out.word(heap.phase);
        let phase = self.out.uload8(I64, TRUSTED, phase, 0);
        self.require_that(phase, IntCC::NotEqual, raw::MARKING.into(), barred);
        let known = self.held(value.0).known;
        if known.is_immediate() || matches!(known, Known::Constant(_)) {
            self.out.go(plain, &[]);
        } else {
            let is_young = self.out.is_in_nursery(heap, word);
            self.out.require(is_young, plain);
            let is_slot_young = self.out.is_in_nursery(heap, object);
            self.out.fork(is_slot_young, plain, barred);
        }

        self.out.switch_to(plain);
        self.out.write(object, offset, word);
        self.out.go(done, &[]);

        self.out.switch_to(barred);
        let slot = self.out.iadd_imm_s(object, offset);
        let stub = self.out.word(self.stubs.store.address() as u64);
        let [] = self.out.invoke(CallConv::PreserveAll, stub, &[slot, word]);
        self.out.go(done, &[]);
        self.out.switch_to(done);
    }
}
