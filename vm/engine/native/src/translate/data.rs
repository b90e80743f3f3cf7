//! Reading and changing pairs, vectors, strings, bytevectors and records.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use sleight_bytecode::{Cell, Free, In, Out, Register};
use sleight_datum::gc::raw;
use sleight_datum::kind;

use super::{Translator, slot_offset};
use crate::builder::TRUSTED;
use crate::state::{Held, Known};

/// From an object to what follows its header.
pub(super) const BODY: i64 = 8 - raw::OBJECT_TAG as i64;

impl Translator<'_> {
    pub(super) fn free(&mut self, slot: Free) -> Value {
        let closure = self.word(0);
        self.out.read(closure, slot_offset(raw::CALLABLE_TAG, 1 + slot.0))
    }

    pub(super) fn pair_ref(&mut self, to: Out, pair: In, side: i64) {
        let pair = self.expect(pair.0, Known::Pair);
        self.fetch(to, pair, 8 * side - raw::PAIR_TAG as i64);
    }

    pub(super) fn pair_set(&mut self, pair: In, side: i64, value: In) {
        let pair = self.expect(pair.0, Known::Pair);
        self.store(pair, 8 * side - raw::PAIR_TAG as i64, value);
    }

    /// The length in a header, as a fixnum. No layout has the two bits that come below it.
    pub(super) fn length(&mut self, header: Value) -> Value {
        self.out.ushr_imm_u(header, i64::from(raw::LENGTH_SHIFT) - 2)
    }

    /// Exits unless the fixnum `index` is within `object`, whose header it yields.
    pub(super) fn check_index(&mut self, object: Value, index: Value) -> Value {
        let header = self.header(object);
        let (length, exit) = (self.length(header), self.exit());
        let is_within = self.out.icmp(IntCC::UnsignedLessThan, index, length);
        self.out.require(is_within, exit);
        header
    }

    fn put_length(&mut self, to: Out, object: Value) {
        let header = self.header(object);
        let length = self.length(header);
        self.set(to, Held::word(length, Known::Fixnum));
    }

    pub(super) fn vector_length(&mut self, to: Out, vector: In) {
        let vector = self.expect(vector.0, Known::Object(kind::VECTOR));
        self.put_length(to, vector);
    }

    /// The address of an item, less [`BODY`].
    fn item(&mut self, vector: In, index: Value) -> Value {
        let vector = self.expect(vector.0, Known::Object(kind::VECTOR));
        self.check_index(vector, index);
        let offset = self.out.ishl_imm_u(index, 1);
        self.out.iadd(vector, offset)
    }

    pub(super) fn vector_ref(&mut self, to: Out, vector: In, index: Value) {
        let item = self.item(vector, index);
        self.fetch(to, item, BODY);
    }

    pub(super) fn vector_set(&mut self, vector: In, index: In, value: In) {
        let index = self.expect(index.0, Known::Fixnum);
        let item = self.item(vector, index);
        self.store(item, BODY, value);
    }

    pub(super) fn bytevector(&mut self, bytevector: In) -> Value {
        let (word, exit) = (self.word(bytevector.0), self.exit());
        self.require_kinds(word, [kind::BYTEVECTOR, kind::C64_VECTOR], exit);
        word
    }

    /// The address of a byte, less [`BODY`].
    fn byte(&mut self, bytevector: In, index: In) -> Value {
        let (index, bytevector) =
            (self.expect(index.0, Known::Fixnum), self.bytevector(bytevector));
        self.check_index(bytevector, index);
        let offset = self.out.ushr_imm_u(index, 2);
        self.out.iadd(bytevector, offset)
    }

    pub(super) fn byte_ref(&mut self, to: Out, bytevector: In, index: In) {
        let address = self.byte(bytevector, index);
        let byte = self.out.uload8(I64, TRUSTED, address, BODY as i32);
        let byte = self.out.ishl_imm_u(byte, 2);
        self.set(to, Held::word(byte, Known::Fixnum));
    }

    pub(super) fn byte_set(&mut self, bytevector: In, index: In, value: In) {
        let (address, value) = (self.byte(bytevector, index), self.word(value.0));
        let (stray, exit) = (self.out.band_imm_s(value, !(0xff << 2)), self.exit());
        self.out.forbid(stray, exit);
        let byte = self.out.ushr_imm_u(value, 2);
        self.out.istore8(TRUSTED, byte, address, BODY as i32);
    }

    pub(super) fn storage(&mut self, string: In) -> Value {
        let string = self.expect(string.0, Known::Object(kind::STRING));
        self.out.read(string, BODY)
    }

    pub(super) fn string_length(&mut self, to: Out, string: In) {
        let storage = self.storage(string);
        self.put_length(to, storage);
    }

    pub(super) fn string_ref(&mut self, to: Out, string: In, index: In) {
        let (index, storage) = (self.expect(index.0, Known::Fixnum), self.storage(string));
        let header = self.check_index(storage, index);
        let (wide, done) = (self.out.cold_block(), self.out.block());
        let is_narrow = self.out.band_imm_u(header, raw::BYTES_LAYOUT as i64);
        self.out.require(is_narrow, wide);
        let offset = self.out.ushr_imm_u(index, 2);
        let address = self.out.iadd(storage, offset);
        let code = self.out.uload8(I64, TRUSTED, address, BODY as i32);
        self.out.go(done, &[code]);

        self.out.switch_to(wide);
        let address = self.out.iadd(storage, index);
        let code = self.out.uload32(TRUSTED, address, BODY as i32);
        self.out.go(done, &[code]);

        self.out.switch_to(done);
        let code = self.out.parameter(done, I64);
        let character = self.character(code);
        self.set(to, character);
    }

    pub(super) fn character(&mut self, code: Value) -> Held {
        let shifted = self.out.ishl_imm_u(code, 3);
        Held::word(self.out.iadd_imm_s(shifted, raw::IMMEDIATE_TAG as i64), Known::Char)
    }

    pub(super) fn char_to_integer(&mut self, to: Out, character: In) {
        let character = self.expect(character.0, Known::Char);
        let shifted = self.out.iadd_imm_s(character, -(raw::IMMEDIATE_TAG as i64));
        let code = self.out.ushr_imm_u(shifted, 1);
        self.set(to, Held::word(code, Known::Fixnum));
    }

    /// A record, and the offset of its field.
    pub(super) fn field(&mut self, record: Register, of: Cell, field: u8) -> (Value, i64) {
        let record = self.expect(record, Known::Record(of));
        if usize::from(field) >= self.unit.snapshot.field_counts[&of] {
            let (never, exit) = (self.out.word(0), self.exit());
            self.out.require(never, exit);
        }
        (record, slot_offset(raw::OBJECT_TAG, 1 + u32::from(field)))
    }
}
