//! Opening and closing extents, and reading fluids.
//!
//! The usual case of each is a few loads and stores in the thread's context. If the buffer of marks
//! is full or empty, or the fluid is not in the cache, the interpreter does that one instruction
//! and native code goes on after it.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use sleight_bytecode::{In, Out, Register};
use sleight_datum::gc::raw;
use sleight_objects::{CachedFluid, ExtentKind, FluidValues, Mark, Marks, kind};

use super::registers::frame_offset;
use super::{Translator, slot_offset};
use crate::builder::TRUSTED;
use crate::convention::Client;
use crate::state::Known;

const COUNT: i64 = Marks::COUNT as i64;
const KIND: i32 = (Marks::FIRST + offset_of!(Mark, kind)) as i32;
const POSITION: i64 = (Marks::FIRST + offset_of!(Mark, position)) as i64;
const SUBJECT: i64 = (Marks::FIRST + offset_of!(Mark, subject)) as i64;
const DETAIL: i64 = (Marks::FIRST + offset_of!(Mark, detail)) as i64;
const VALUE: i64 = FluidValues::VALUE as i64;

impl Translator<'_> {
    /// Runs `usual`, which is given the context and the way to the interpreter's general form.
    fn with_general_form(&mut self, usual: impl FnOnce(&mut Self, Value, Block)) {
        let (general, done) = (self.out.cold_block(), self.out.block());
        let context = self.out.read_own(Client::Context.offset());
        usual(self, context, general);
        self.out.go(done, &[]);
        self.out.switch_to(general);
        self.step();
        self.out.go(done, &[]);
        self.out.switch_to(done);
    }

    /// The address of mark number `index`, less [`Marks::FIRST`].
    fn mark_at(&mut self, context: Value, index: Value) -> Value {
        let offset = self.out.imul_imm_s(index, size_of::<Mark>() as i64);
        self.out.iadd(context, offset)
    }

    /// The address of the place in the cache that holds `fluid`, less [`FluidValues::FLUID`].
    fn cached(&mut self, context: Value, fluid: Value, otherwise: Block) -> Value {
        let serial = self.out.read(fluid, slot_offset(raw::OBJECT_TAG, 0));
        let index = self.out.band_imm_u(serial, (FluidValues::PLACES as i64 - 1) << 2);
        let offset = self.out.imul_imm_s(index, size_of::<CachedFluid>() as i64 >> 2);
        let place = self.out.iadd(context, offset);
        let holder = self.out.read(place, FluidValues::FLUID as i64);
        let is_hit = self.out.icmp(IntCC::Equal, holder, fluid);
        self.out.require(is_hit, otherwise);
        place
    }

    pub(super) fn open_extent(
        &mut self,
        kind: ExtentKind,
        subject: In,
        detail: In,
        base: Register,
    ) {
        if kind == ExtentKind::Binding {
            self.expect(subject.0, Known::Object(kind::FLUID));
        } else if !kind.is_inert() {
            self.step();
            return;
        }
        let [subject, detail] = [subject, detail].map(|register| self.word(register.0));
        self.with_general_form(|this, context, general| {
            let count = this.out.read(context, COUNT);
            this.require_that(count, IntCC::UnsignedLessThan, Marks::CAPACITY as u64, general);
            let mut kept = detail;
            if kind == ExtentKind::Binding {
                let place = this.cached(context, subject, general);
                kept = this.out.read(place, VALUE);
                this.out.write(place, VALUE, detail);
            }
            let body = this.out.iadd_imm_s(this.state.frame, frame_offset(base + 1));
            let origin = this.out.read(context, Marks::ORIGIN as i64);
            let bytes = this.out.isub(body, origin);
            let position = this.out.ushr_imm_u(bytes, 3);

            let (mark, kind) = (this.mark_at(context, count), this.out.word(kind as u64));
            this.out.istore8(TRUSTED, kind, mark, KIND);
            for (offset, value) in [(POSITION, position), (SUBJECT, subject), (DETAIL, kept)] {
                this.out.write(mark, offset, value);
            }
            let count = this.out.iadd_imm_s(count, 1);
            this.out.write(context, COUNT, count);
        });
    }

    pub(super) fn close_extent(&mut self, kind: ExtentKind) {
        if !kind.is_inert() && kind != ExtentKind::Binding {
            self.step();
            return;
        }
        self.with_general_form(|this, context, general| {
            let count = this.out.read(context, COUNT);
            this.out.require(count, general);
            let last = this.out.iadd_imm_s(count, -1);
            if kind == ExtentKind::Binding {
                // Only a binding's subject is known to be a fluid.
                let mark = this.mark_at(context, last);
                let found = this.out.uload8(I64, TRUSTED, mark, KIND);
                this.require_that(found, IntCC::Equal, kind as u64, general);
                let (fluid, outer) = (this.out.read(mark, SUBJECT), this.out.read(mark, DETAIL));
                let place = this.cached(context, fluid, general);
                this.out.write(place, VALUE, outer);
            }
            this.out.write(context, COUNT, last);
        });
    }

    pub(super) fn fluid_ref(&mut self, to: Out, fluid: In) {
        let fluid = self.expect(fluid.0, Known::Object(kind::FLUID));
        let (general, done) = (self.out.cold_block(), self.out.block());
        let context = self.out.read_own(Client::Context.offset());
        let place = self.cached(context, fluid, general);
        let value = self.out.read(place, VALUE);
        self.require_that(value, IntCC::NotEqual, sleight_datum::Value::ABSENT.bits(), general);
        self.out.go(done, &[value]);

        self.out.switch_to(general);
        self.step();
        let value = self.out.read(self.state.frame, frame_offset(to.0));
        self.out.go(done, &[value]);
        self.out.switch_to(done);
        let value = self.out.parameter(done, I64);
        self.put(to, value);
    }
}
