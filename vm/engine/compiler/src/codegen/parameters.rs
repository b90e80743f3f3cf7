//! The start of a procedure: choosing a clause and turning arguments into parameters.
//!
//! ```text
//! (lambda* (a #:optional (b 5)) ...)   →   BindOptional 2
//!                                          JumpIfEqSmall when=false r2 absent → body
//!                                          LoadImmediate r2 5
//! ```

use sleight_bytecode::Instruction::*;
use sleight_bytecode::{Bound, In, Register, Small};
use sleight_datum::{Value, Vector};
use sleight_expander::ir::{Clause, Parameter};
use sleight_objects::KeySignature;

use super::assembler::{Acceptance, Mark};
use super::{Destination, Generator, Landing};
use crate::optimiser::tree::{OptimisedClause, Tree, Var};

/// More than any call has, but less than the count of too few wraps round to.
const ANY_NUMBER: u32 = 1 << 30;

fn acceptance(clause: Clause<'_>) -> Acceptance {
    let is_open = clause.rest().is_some() || clause.keyed().is_some();
    let optional = if is_open { ANY_NUMBER } else { clause.optional().len() as u32 };
    Acceptance { required: clause.required().len() as u32, optional }
}

impl<'a, 'gc> Generator<'a, 'gc> {
    /// Returns what the caller has to check.
    pub(super) fn clauses(&mut self, clauses: &[OptimisedClause<'a, 'gc>]) -> Acceptance {
        if let [only] = clauses {
            let mut acceptance = acceptance(only.source);
            if acceptance.optional == 0 {
                // A lifted thunk has more than its source says.
                acceptance.required = only.parameters.len() as u32;
                let mark = self.out.mark();
                self.out.place_for_later(mark);
                self.restart = Some((Landing { mark, first: 1 }, only.parameters.len()));
                self.out.tier_up();
            } else {
                self.out.tier_up_by_count();
            }
            self.clause(only);
            return acceptance;
        }
        self.out.tier_up_by_count();
        for (index, clause) in clauses.iter().enumerate() {
            let next = self.out.mark();
            self.skip_unless_accepted(clause.source, next, index + 1 == clauses.len());
            self.clause(clause);
            self.out.place(next);
        }
        self.out.emit(RejectArguments { procedure: In(0) });
        Acceptance { required: 0, optional: ANY_NUMBER }
    }

    fn skip_unless_accepted(&mut self, clause: Clause<'gc>, next: Mark, is_last: bool) {
        let (Acceptance { required, optional }, target) = (acceptance(clause), next.target());
        self.out.emit(JumpUnlessArity { required: Bound(required), optional, target });
        if clause.keyed().is_some() && clause.rest().is_none() && !is_last {
            self.out.emit(JumpIfMorePositional {
                required,
                most: required + clause.optional().len() as u32,
                target,
            });
        }
    }

    fn clause(&mut self, clause: &OptimisedClause<'a, 'gc>) {
        let (source, parameters) = (clause.source, Bound(clause.parameters.len() as Register));
        if let Some(keyed) = source.keyed() {
            let signature = self.key_signature(source, keyed);
            let signature = self.out.cell(signature.into());
            self.out.emit(BindKeys { parameters, signature });
        } else if source.rest().is_some() {
            self.out.emit(BindRest { parameters });
        } else if !source.optional().is_empty() {
            self.out.emit(BindOptional { parameters });
        }
        (1..).zip(clause.parameters).for_each(|(register, var)| self.registers[var.0] = register);
        self.top = 1 + parameters.0;
        self.compile(clause.body, Destination::Return);
    }

    fn key_signature(&self, clause: Clause<'gc>, keyed: Vector<'gc>) -> KeySignature<'gc> {
        let gc = self.vm.gc;
        let keywords: Vec<_> = keyed.each().map(Parameter::keyword).collect();
        let (required, optional) = (clause.required().len(), clause.optional().len());
        KeySignature::new(
            gc,
            required,
            optional,
            clause.rest().is_some(),
            Vector::new(gc, &keywords),
            clause.allows_other_keys(),
        )
    }

    pub(super) fn admit(&mut self, var: Var, default: Option<Tree<'a, 'gc>>) {
        let register = self.registers[var.0];
        if let Some(default) = default {
            let (supplied, absent) = (self.out.mark(), Small(Value::ABSENT.bits() as i32));
            self.out.emit(JumpIfEqSmall {
                when: false,
                a: In(register),
                b: absent,
                target: supplied.target(),
            });
            self.compile(default, Destination::Register(register));
            self.out.place(supplied);
        }
        self.settle(var, register);
    }
}
