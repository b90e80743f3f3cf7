//! The start of a procedure whose arity varies. Native code is made for one number of arguments, so
//! choosing a clause and marking what was omitted cost nothing.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use sleight_bytecode::{Cell, Out, Register, Target};
use sleight_datum::gc::raw;
use sleight_datum::kind;

use super::conditions::ABSENT;
use super::registers::frame_offset;
use super::{Then, Translator, slot_offset};
use crate::snapshot::Keys;
use crate::state::{Held, Known};

/// The slot of a signature that has the vector of its keywords.
const KEYWORDS: u32 = 3;
/// Keywords are matched by a helper if writing that out could take more comparisons than this.
const MAX_KEY_TESTS: u32 = 200;

impl Translator<'_> {
    fn count(&self) -> u32 {
        self.unit.count.expect("no loop leads back to the parameters")
    }

    pub(super) fn jump_unless_arity(
        &mut self,
        required: u32,
        optional: u32,
        target: Target,
    ) -> Then {
        self.decide(self.count().wrapping_sub(required) <= optional, false, target)
    }

    pub(super) fn bind_optional(&mut self, parameters: Register) {
        (self.count() + 1..=parameters).for_each(|to| self.set(Out(to), Held::constant(ABSENT)));
    }

    pub(super) fn bind_rest(&mut self, rest: Register) {
        self.make_list(Out(rest), rest..self.count() + 1);
        self.bind_optional(rest - 1);
    }

    pub(super) fn bind_keys(&mut self, parameters: Register, signature: Cell) {
        let count = self.count();
        let is_small = |keys: &&Keys| (1 + keys.optional) * count * keys.keywords <= MAX_KEY_TESTS;
        let Some(&keys) = self.unit.snapshot.signatures.get(&signature).filter(is_small) else {
            self.step();
            return (1..=parameters).for_each(|register| self.forget(register));
        };
        let arguments: Vec<_> = (keys.required + 1..=count).map(|it| self.word(it)).collect();
        let signature = self.constant_word(signature);
        let vector = self.out.read(signature, slot_offset(raw::OBJECT_TAG, KEYWORDS));
        let offsets = (0..keys.keywords).map(|index| slot_offset(raw::OBJECT_TAG, index));
        let keywords: Vec<_> = offsets.map(|offset| self.out.read(vector, offset)).collect();

        // The optional arguments end at the first keyword.
        let (unusual, done) = (self.out.cold_block(), self.out.block());
        let most = arguments.len().min(keys.optional as usize);
        for positional in 0..=most {
            let (given, named) = arguments.split_at(positional);
            let one_more = self.out.block();
            if positional < most {
                self.require_sort(named[0], Known::Object(kind::KEYWORD), one_more);
            }
            let mut values = given.to_vec();
            values.resize(keys.optional as usize, self.out.word(ABSENT));
            match self.match_keywords(named, &keywords, unusual) {
                Some(matched) => self.out.go(done, &[values, matched].concat()),
                None => self.out.go(unusual, &[]),
            }
            if positional < most {
                self.out.switch_to(one_more);
            }
        }

        self.out.switch_to(unusual);
        self.step();
        let bound = keys.required + 1..=parameters;
        let read = |register| self.out.read(self.state.frame, frame_offset(register));
        let values: Vec<_> = bound.clone().map(read).collect();
        self.out.go(done, &values);
        self.out.switch_to(done);
        for register in bound {
            let value = self.out.parameter(done, I64);
            self.put(Out(register), value);
        }
    }

    /// The value for each of `keywords`. `None` if one of `named` has no value.
    fn match_keywords(
        &mut self,
        named: &[Value],
        keywords: &[Value],
        otherwise: Block,
    ) -> Option<Vec<Value>> {
        let (pairs, []) = named.as_chunks() else { return None };
        let mut values = vec![self.out.word(ABSENT); keywords.len()];
        for &[name, value] in pairs {
            let mut is_known = self.out.iconst(I8, 0);
            for (&keyword, so_far) in keywords.iter().zip(&mut values) {
                let is_this = self.out.icmp(IntCC::Equal, name, keyword);
                *so_far = self.out.select(is_this, value, *so_far);
                is_known = self.out.bor(is_known, is_this);
            }
            self.out.require(is_known, otherwise);
        }
        Some(values)
    }
}
