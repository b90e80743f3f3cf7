//! `if`, and the forms that are made of it.
//!
//! A chain is expanded from the front and then put together from the back, so its length costs no
//! recursion.

use sleight_datum::{Error, Result, Value};
use smallvec::SmallVec;

use crate::builtin::Builtin;
use crate::ir::{Expr, Local};
use crate::machine::Expander;
use crate::rewrite::strip;
use crate::scope::Scope;
use crate::syntax::{exactly, proper_list};

/// A clause of `cond` or `case`, which lacks only what to do if it does not apply.
enum Arm<'gc> {
    /// `(test body ...)`
    Guarded(Expr<'gc>, Expr<'gc>),
    /// `(test)`
    Value(Expr<'gc>),
    /// `(test => receiver)`
    Passed(Expr<'gc>, Expr<'gc>),
    /// `(producer guard => receiver)`
    PassedIf(Expr<'gc>, Expr<'gc>, Expr<'gc>),
}

type Arms<'gc> = SmallVec<[Arm<'gc>; 4]>;

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn if_form(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let (test, then, otherwise) = match exactly(form) {
            Some([_, test, then, otherwise]) => (test, then, otherwise),
            None => {
                let [_, test, then] = self.exactly(form, "TEST THEN [ELSE]")?;
                (test, then, Value::UNSPECIFIED)
            }
        };
        let (test, then) = (self.expr(test, scope)?, self.expr(then, scope)?);
        let otherwise = self.expr(otherwise, scope)?;
        Ok(self.branch(test, then, otherwise))
    }

    /// `when`, or if not `wanted`, `unless`.
    pub(crate) fn when(
        &mut self,
        wanted: bool,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, "TEST EXPRESSION EXPRESSION ...")?;
        let (test, body) = (self.expr(parts[1], scope)?, self.sequence(&parts[2..], scope)?);
        Ok(match wanted {
            true => self.branch(test, body, self.unspecified()),
            false => self.branch(test, self.unspecified(), body),
        })
    }

    pub(crate) fn and(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Expr<'gc>> {
        let tests = self.exprs(&self.at_least(1, form, "TEST ...")?[1..], scope)?;
        let both = |rest, test| self.branch(test, rest, self.constant(false));
        Ok(tests.into_iter().rev().reduce(both).unwrap_or_else(|| self.constant(true)))
    }

    pub(crate) fn or(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Expr<'gc>> {
        let tests = self.exprs(&self.at_least(1, form, "TEST ...")?[1..], scope)?;
        let either = |rest, test| self.either(test, rest);
        Ok(tests.into_iter().rev().reduce(either).unwrap_or_else(|| self.constant(false)))
    }

    pub(crate) fn cond(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Expr<'gc>> {
        let clauses = self.at_least(2, form, "CLAUSE CLAUSE ...")?;
        let is_arrow = |this: &Self, part| scope.is_keyword(part, Builtin::Arrow, this.host);
        let (mut arms, mut otherwise) = (Arms::new(), None);
        for &clause in &clauses[1..] {
            if otherwise.is_some() {
                return Err(self.bad_part("else must be the last clause", form, clause));
            }
            arms.push(match *proper_list(clause).unwrap_or_default() {
                [] => return Err(self.invalid_clause(form, clause)),
                [test, ref body @ ..] if scope.is_keyword(test, Builtin::Else, self.host) => {
                    if body.is_empty() {
                        return Err(self.invalid_clause(form, clause));
                    }
                    otherwise = Some(self.sequence(body, scope)?);
                    continue;
                }
                [test] => Arm::Value(self.expr(test, scope)?),
                [test, arrow, receiver] if is_arrow(self, arrow) => {
                    Arm::Passed(self.expr(test, scope)?, self.expr(receiver, scope)?)
                }
                [producer, guard, arrow, receiver] if is_arrow(self, arrow) => Arm::PassedIf(
                    self.expr(producer, scope)?,
                    self.expr(guard, scope)?,
                    self.expr(receiver, scope)?,
                ),
                [test, ref body @ ..] => {
                    Arm::Guarded(self.expr(test, scope)?, self.sequence(body, scope)?)
                }
            });
        }
        Ok(self.chain(arms, otherwise))
    }

    pub(crate) fn case(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, "KEY CLAUSE CLAUSE ...")?;
        let (key, value) = (self.temporary(), self.expr(parts[1], scope)?);
        let (mut arms, mut otherwise) = (Arms::new(), None);
        for &clause in &parts[2..] {
            if otherwise.is_some() {
                return Err(self.bad_part("else must be the last clause", form, clause));
            }
            let parts = proper_list(clause).unwrap_or_default();
            let body = match *parts {
                [_, arrow, receiver] if scope.is_keyword(arrow, Builtin::Arrow, self.host) => {
                    let receiver = self.expr(receiver, scope)?;
                    self.call(receiver, &[self.local(key)])
                }
                [_, _, ..] => self.sequence(&parts[1..], scope)?,
                _ => return Err(self.invalid_clause(form, clause)),
            };
            match proper_list(parts[0]) {
                Some(data) => arms.push(Arm::Guarded(self.is_one_of(key, &data), body)),
                None if scope.is_keyword(parts[0], Builtin::Else, self.host) => {
                    otherwise = Some(body)
                }
                None => return Err(self.invalid_clause(form, clause)),
            }
        }
        Ok(self.bind(&[key], &[value], self.chain(arms, otherwise)))
    }

    fn is_one_of(&self, key: Local<'gc>, data: &[Value<'gc>]) -> Expr<'gc> {
        let (test, data) = match *data {
            [datum] => ("eqv?", datum),
            _ => ("memv", Value::list(self.gc, data)),
        };
        self.call_core(test, &[self.local(key), self.constant(strip(self.gc, data))])
    }

    fn invalid_clause(&self, form: Value<'gc>, clause: Value<'gc>) -> Error<'gc> {
        self.bad_part("invalid clause", form, clause)
    }

    fn chain(&self, arms: Arms<'gc>, otherwise: Option<Expr<'gc>>) -> Expr<'gc> {
        let otherwise = otherwise.unwrap_or_else(|| self.unspecified());
        arms.into_iter().rev().fold(otherwise, |rest, arm| match arm {
            Arm::Guarded(test, body) => self.branch(test, body, rest),
            Arm::Value(test) => self.either(test, rest),
            Arm::Passed(test, receiver) => {
                let value = self.temporary();
                let pass = self.call(receiver, &[self.local(value)]);
                self.bind(&[value], &[test], self.branch(self.local(value), pass, rest))
            }
            Arm::PassedIf(producer, guard, receiver) => {
                let values = self.temporary();
                let apply = |procedure| self.call_core("apply", &[procedure, self.local(values)]);
                let choice = self.branch(apply(guard), apply(receiver), rest);
                let producer = self.plain_procedure(&[], None, producer);
                let consumer = self.plain_procedure(&[], Some(values), choice);
                self.call_core("call-with-values", &[producer, consumer])
            }
        })
    }
}
