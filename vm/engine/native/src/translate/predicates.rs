//! Predicates whose usual answers take a test or two. The built-in is called only for the others.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder};
use sleight_bytecode::{Out, ShortRange};
use sleight_datum::gc::raw;
use sleight_datum::{Value, kind};
use sleight_objects::Builtin;

use super::{Then, Translator};
use crate::flow::Predicate;
use crate::state::{Held, Known};

impl Translator<'_> {
    pub(super) fn call_predicate(
        &mut self,
        predicate: Predicate,
        builtin: &'static Builtin,
        arguments: ShortRange,
    ) -> Then {
        let words: Vec<_> = arguments.range().map(|register| self.word(register)).collect();
        let (word, [yes, no]) = (words[0], [self.out.block(), self.out.block()]);
        match predicate {
            Predicate::Number | Predicate::Integer => {
                let is_odd = self.out.band_imm_u(word, 1);
                if let Predicate::Number = predicate {
                    self.out.require(is_odd, yes);
                } else {
                    self.answer_if(word, Known::Fixnum, yes);
                }
                let (unsure, object) = (self.out.block(), self.out.block());
                self.out.fork(is_odd, object, unsure);
                self.out.switch_to(object);
                self.require_kinds(word, [kind::BOXED_FLONUM, kind::COMPLEX], no);
                self.out.go(unsure, &[]);
                self.out.switch_to(unsure);
            }
            Predicate::Boolean => {
                self.answer_if(word, Known::Constant(Value::FALSE.bits()), yes);
                self.require_sort(word, Known::Constant(Value::TRUE.bits()), no);
                self.out.go(yes, &[]);
            }
            Predicate::Procedure => {
                self.answer_if(word, Known::Closure, yes);
                self.require_tag(word, raw::TAG_MASK, raw::OBJECT_TAG, no);
            }
            Predicate::Equal => {
                let is_eq = self.out.icmp(IntCC::Equal, word, words[1]);
                self.out.forbid(is_eq, yes);
                let unsure = self.out.block();
                self.divert_nan(word, unsure);
                let both = self.out.band(word, words[1]);
                let are_odd = self.out.band_imm_u(both, 1);
                self.out.require(are_odd, no);
                let tag = self.out.band_imm_u(word, raw::TAG_MASK as i64);
                self.require_that(tag, IntCC::NotEqual, raw::IMMEDIATE_TAG, no);
                self.out.go(unsure, &[]);
                self.out.switch_to(unsure);
            }
        }

        let (unsure, state) = (self.out.switch_to(yes), self.state.clone());
        for (block, answer) in [(yes, Value::TRUE), (no, Value::FALSE)] {
            self.out.switch_to(block);
            self.set(Out(self.resumption().1), Held::constant(answer.bits()));
            self.jump_to(self.at.index + 2);
            self.state = state.clone();
        }
        if let Predicate::Boolean = predicate {
            return Then::Stop;
        }
        self.out.switch_to(unsure);
        self.call_builtin(builtin, arguments)
    }

    fn answer_if(&mut self, word: cranelift_codegen::ir::Value, is: Known, answer: Block) {
        let otherwise = self.out.block();
        self.require_sort(word, is, otherwise);
        self.out.go(answer, &[]);
        self.out.switch_to(otherwise);
    }
}
