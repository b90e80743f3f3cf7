//! The built-ins that read and write numbers in bytevectors, and `string-set!`. Done in line, they
//! leave a loop's flonums unboxed. An error, or a number that needs a box, exits.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Type, Value};
use sleight_bytecode::{In, Out, Register, ShortRange};
use sleight_datum::Element::{self, *};
use sleight_datum::gc::raw;
use sleight_objects::Intrinsic::{ElementCount, ElementRef, ElementSet, StringSet};
use sleight_objects::{Builtin, IndexUnit};

use super::data::BODY;
use super::{Then, Translator};
use crate::state::{Held, Known};

const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();
const UNSPECIFIED: u64 = sleight_datum::Value::UNSPECIFIED.bits();

fn type_of(element: Element) -> Type {
    match element {
        Element::F32 => F32,
        Element::F64 => F64,
        _ => Type::int_with_byte_size(element.size() as u16).expect("an integer is a word at most"),
    }
}

fn is_signed(element: Element) -> bool {
    matches!(element, S8 | S16 | S32 | S64)
}

impl Translator<'_> {
    /// `None` if `builtin` is none of these.
    pub(super) fn access_element(
        &mut self,
        builtin: &Builtin,
        arguments: ShortRange,
    ) -> Option<Then> {
        let [object, index, value] = [0, 1, 2].map(|position| arguments.first + position);
        let result = match builtin.intrinsic? {
            ElementCount(C32 | C64) | ElementRef(C32 | C64, _) | ElementSet(C32 | C64, _) => {
                return None;
            }
            ElementCount(element) => self.count_elements(element, object),
            ElementRef(element, unit) => {
                let address = self.element(element, unit, object, index);
                self.load_element(element, address)
            }
            ElementSet(element, unit) => {
                let address = self.element(element, unit, object, index);
                let stored = self.as_element(element, value);
                self.out.store(UNALIGNED, stored, address, BODY as i32);
                Held::constant(UNSPECIFIED)
            }
            StringSet => {
                self.string_set(In(object), index, value);
                Held::constant(UNSPECIFIED)
            }
            _ => return None,
        };
        self.set(Out(self.resumption().1), result);
        Some(Then::Skip(2))
    }

    fn count_elements(&mut self, element: Element, vector: Register) -> Held {
        let vector = self.bytevector(In(vector));
        let header = self.header(vector);
        let (bytes, exit) = (self.length(header), self.exit());
        let left_over = self.out.band_imm_u(bytes, (element.size() as i64 - 1) << 2);
        self.out.forbid(left_over, exit);
        Held::word(self.out.ushr_imm_u(bytes, i64::from(element.size().ilog2())), Known::Fixnum)
    }

    /// The address of an element, less [`BODY`].
    fn element(
        &mut self,
        element: Element,
        unit: IndexUnit,
        vector: Register,
        index: Register,
    ) -> Value {
        let (index, vector) = (self.expect(index, Known::Fixnum), self.bytevector(In(vector)));
        // After this the index is too small for what follows to overflow.
        self.check_index(vector, index);
        let shift = if unit == IndexUnit::Elements { element.size().ilog2() } else { 0 };
        let first = self.out.ishl_imm_u(index, i64::from(shift));
        if element.size() > 1 {
            let last = self.out.iadd_imm_s(first, (element.size() as i64 - 1) << 2);
            self.check_index(vector, last);
        }
        let offset = self.out.ushr_imm_u(first, 2);
        self.out.iadd(vector, offset)
    }

    fn load_element(&mut self, element: Element, address: Value) -> Held {
        let stored = self.out.load(type_of(element), UNALIGNED, address, BODY as i32);
        let n = match element {
            Element::F64 => return Held::flonum(stored),
            Element::F32 => return Held::flonum(self.out.fpromote(F64, stored)),
            U64 | S64 => {
                let bias = if is_signed(element) { 1 << 61 } else { 0 };
                let (biased, exit) = (self.out.iadd_imm_s(stored, bias), self.exit());
                self.require_that(biased, IntCC::UnsignedLessThan, (1 << 61) + bias as u64, exit);
                stored
            }
            _ if is_signed(element) => self.out.sextend(I64, stored),
            _ => self.out.uextend(I64, stored),
        };
        Held::word(self.out.ishl_imm_u(n, 2), Known::Fixnum)
    }

    fn as_element(&mut self, element: Element, number: Register) -> Value {
        if let Element::F32 | Element::F64 = element {
            let x = self.as_double(number);
            return if element == Element::F32 { self.out.fdemote(F32, x) } else { x };
        }
        let word = self.expect(number, Known::Fixnum);
        let (n, exit) = (self.out.sshr_imm_u(word, 2), self.exit());
        if element == U64 {
            self.require_that(n, IntCC::SignedGreaterThanOrEqual, 0, exit);
        }
        if let U64 | S64 = element {
            return n;
        }
        let values = 1u64 << (8 * element.size());
        let biased = self.out.iadd_imm_s(n, if is_signed(element) { values as i64 / 2 } else { 0 });
        self.require_that(biased, IntCC::UnsignedLessThan, values, exit);
        self.out.ireduce(type_of(element), n)
    }

    /// The first wide character in a string exits, since that needs new storage.
    fn string_set(&mut self, string: In, index: Register, character: Register) {
        let (index, storage) = (self.expect(index, Known::Fixnum), self.storage(string));
        let character = self.expect(character, Known::Char);
        let (header, exit) = (self.check_index(storage, index), self.exit());
        let code = self.out.ushr_imm_u(character, 3);
        let (wide, done) = (self.out.cold_block(), self.out.block());
        let is_narrow = self.out.band_imm_u(header, raw::BYTES_LAYOUT as i64);
        self.out.require(is_narrow, wide);
        self.require_that(code, IntCC::UnsignedLessThanOrEqual, 0xff, exit);
        let offset = self.out.ushr_imm_u(index, 2);
        let address = self.out.iadd(storage, offset);
        self.out.istore8(UNALIGNED, code, address, BODY as i32);
        self.out.go(done, &[]);

        self.out.switch_to(wide);
        let address = self.out.iadd(storage, index);
        self.out.istore32(UNALIGNED, code, address, BODY as i32);
        self.out.go(done, &[]);
        self.out.switch_to(done);
    }
}
