//! Testing what a value is: to choose a branch, or to check an operand.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use sleight_bytecode::{Cell, In, Register, Target};
use sleight_datum::gc::{Kind, raw};
use sleight_datum::kind;

use super::{Then, Translator, slot_offset};
use crate::builder::TRUSTED;
use crate::state::{Held, Known};

pub const ABSENT: u64 = sleight_datum::Value::ABSENT.bits();
/// The slot of a record type that has the vector of its ancestors.
const ANCESTORS: u32 = 2;

impl Translator<'_> {
    pub(super) fn require_tag(&mut self, word: Value, mask: u64, tag: u64, otherwise: Block) {
        let untagged = self.out.iadd_imm_s(word, -(tag as i64));
        let stray = self.out.band_imm_u(untagged, mask as i64);
        self.out.forbid(stray, otherwise);
    }

    pub(super) fn require_that(&mut self, a: Value, is: IntCC, b: u64, otherwise: Block) {
        let holds = self.out.icmp_imm_s(is, a, b as i64);
        self.out.require(holds, otherwise);
    }

    pub(super) fn header(&mut self, object: Value) -> Value {
        self.out.read(object, -(raw::OBJECT_TAG as i64))
    }

    fn kind(&mut self, word: Value, otherwise: Block) -> Value {
        self.require_tag(word, raw::TAG_MASK, raw::OBJECT_TAG, otherwise);
        self.out.uload8(I64, TRUSTED, word, -(raw::OBJECT_TAG as i32))
    }

    pub(super) fn require_kinds(
        &mut self,
        word: Value,
        [first, last]: [Kind; 2],
        otherwise: Block,
    ) {
        let kind = self.kind(word, otherwise);
        let offset = self.out.iadd_imm_s(kind, -i64::from(first.0));
        self.require_that(
            offset,
            IntCC::UnsignedLessThanOrEqual,
            (last.0 - first.0).into(),
            otherwise,
        );
    }

    /// Goes on only if `word` is what `known` says.
    pub(super) fn require_sort(&mut self, word: Value, known: Known, otherwise: Block) {
        match known {
            Known::Nothing => {}
            Known::Constant(bits) => self.require_that(word, IntCC::Equal, bits, otherwise),
            Known::Fixnum => self.require_tag(word, raw::NUMBER_MASK, 0, otherwise),
            Known::Pair => self.require_tag(word, raw::TAG_MASK, raw::PAIR_TAG, otherwise),
            Known::Closure => self.require_tag(word, raw::TAG_MASK, raw::CALLABLE_TAG, otherwise),
            Known::Char => {
                // Any other tag is rotated into a number that is far too big.
                let untagged = self.out.iadd_imm_s(word, -(raw::IMMEDIATE_TAG as i64));
                let code = self.out.rotr_imm_u(untagged, 3);
                self.require_that(
                    code,
                    IntCC::UnsignedLessThanOrEqual,
                    char::MAX.into(),
                    otherwise,
                );
            }
            Known::Object(wanted) => {
                let kind = self.kind(word, otherwise);
                self.require_that(kind, IntCC::Equal, wanted.0.into(), otherwise);
            }
            Known::Record(of) => self.require_record(word, of, otherwise),
        }
    }

    fn require_record(&mut self, word: Value, of: Cell, otherwise: Block) {
        let fields = self.unit.snapshot.field_counts[&of];
        let (inexact, descendant, done) =
            (self.out.block(), self.out.cold_block(), self.out.block());
        self.require_sort(word, Known::Object(kind::RECORD), otherwise);
        // A record has all the fields of its type.
        let actual = self.out.read(word, slot_offset(raw::OBJECT_TAG, 0));
        let wanted = self.constant_word(of);
        let is_exact = self.out.icmp(IntCC::Equal, actual, wanted);
        self.out.fork(is_exact, done, inexact);

        self.out.switch_to(inexact);
        let ancestors = self.out.read(actual, slot_offset(raw::OBJECT_TAG, ANCESTORS));
        let header = self.header(ancestors);
        let has_ancestors = self.out.ushr_imm_u(header, i64::from(raw::LENGTH_SHIFT));
        self.out.fork(has_ancestors, descendant, otherwise);

        self.out.switch_to(descendant);
        let fields = self.out.word(fields as u64);
        let is_one = self.call_quietly(self.stubs.helpers.is_record, &[word, wanted, fields]);
        self.out.fork(is_one, done, otherwise);
        self.out.switch_to(done);
    }

    fn note_sort(&mut self, register: Register, known: Known) {
        self.learn(register, |held| held.known = known);
    }

    /// The word in `register`. Unless it is what `known` says, the code exits.
    pub(super) fn expect(&mut self, register: Register, known: Known) -> Value {
        let word = self.word(register);
        if self.held(register).known.sort() != known {
            let exit = self.exit();
            self.require_sort(word, known, exit);
            self.note_sort(register, known);
        }
        word
    }

    pub(super) fn require_present(&mut self, word: Value) {
        let exit = self.exit();
        self.require_that(word, IntCC::NotEqual, ABSENT, exit);
    }

    pub(super) fn bound_value(&mut self, variable: Cell) -> Value {
        let value = self.out.read_at(variable.0 as u64);
        self.require_present(value);
        value
    }

    /// The procedure is compiled again soon after a guard fails, so its other side is not needed.
    pub(super) fn guard(&mut self, expected: Cell) {
        let variable = self.unit.snapshot.variables[&Cell(expected.0 + 8)];
        let guard = (variable, self.unit.snapshot.identities[&expected]);
        if !self.state.checked.guards.contains(&guard) {
            let (value, expected) =
                (self.out.read_at(variable.0 as u64), self.constant_word(expected));
            let (holds, exit) = (self.out.icmp(IntCC::Equal, value, expected), self.exit());
            self.out.require(holds, exit);
            self.state.checked.guards.push(guard);
        }
    }

    pub(super) fn jump_if_is(
        &mut self,
        when: bool,
        a: Register,
        known: Known,
        target: Target,
    ) -> Then {
        let held = self.loaded(a);
        if held.known.sort() == known {
            return self.decide(true, when, target);
        } else if held.is_flonum() || held.known.is_immediate() {
            return self.decide(false, when, target);
        }
        let (word, ways) = (self.word(a), [self.out.block(), self.out.block()]);
        self.require_sort(word, known, ways[1]);
        self.out.go(ways[0], &[]);
        self.branch(ways, when, target, |this| this.note_sort(a, known))
    }

    pub(super) fn jump_if_eq(&mut self, when: bool, a: Register, b: Held, target: Target) -> Then {
        match (self.held(a).known, b.known) {
            (Known::Constant(a), Known::Constant(b)) => return self.decide(a == b, when, target),
            // Something known is not `#f` or the empty list.
            (a, Known::Constant(_))
                if a != Known::Nothing && b.known.is_immediate() && a != b.known.sort() =>
            {
                return self.decide(false, when, target);
            }
            _ => {}
        }
        let (a, b) = (self.word(a), self.word_of(b));
        let (is_eq, ways) =
            (self.out.icmp(IntCC::Equal, a, b), [self.out.block(), self.out.block()]);
        self.out.fork(is_eq, ways[0], ways[1]);
        self.branch(ways, when, target, |_| {})
    }

    pub(super) fn jump_if_eqv(&mut self, when: bool, a: In, b: In, target: Target) -> Then {
        let ([a, b], ways) =
            ([a, b].map(|it| self.word(it.0)), [self.out.block(), self.out.block()]);
        let is_eq = self.out.icmp(IntCC::Equal, a, b);
        self.out.forbid(is_eq, ways[0]);
        let unsure = self.out.cold_block();
        self.divert_nan(a, unsure);
        for word in [a, b] {
            self.require_kinds(word, [kind::BOXED_FLONUM, kind::COMPLEX], ways[1]);
        }
        self.out.go(unsure, &[]);
        self.out.switch_to(unsure);
        let has_jumped = self.step();
        self.out.fork(has_jumped, ways[usize::from(!when)], ways[usize::from(when)]);
        self.branch(ways, when, target, |_| {})
    }
}
