//! `define`, `define*` and `define-values`. Where they may stand is up to [`crate::body`].

use sleight_datum::{Result, Symbol, Value};

use super::Formals;
use crate::identifier::Id;
use crate::ir::Expr;
use crate::limits::MAX_NESTING;
use crate::machine::Expander;
use crate::scope::Scope;
use crate::syntax::{Elements, Forms, after, peel, uncons};
use crate::task::give_name;

const USAGE: &str = "NAME [VALUE]";

impl<'gc> Expander<'_, 'gc> {
    pub(crate) fn defined_name(&self, form: Value<'gc>) -> Result<'gc, Id<'gc>> {
        let (target, _) = uncons(after(form, 1)).ok_or_else(|| self.malformed(form, USAGE))?;
        let heads = std::iter::successors(Some(target), |&list| Some(uncons(list)?.0));
        self.identifier(heads.take(MAX_NESTING).last().unwrap_or(target), form)
    }

    pub(crate) fn defined_value(
        &mut self,
        kind: Formals,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let name = self.defined_name(form)?;
        let value = match uncons(after(form, 1)) {
            Some((target, _)) if uncons(target).is_some() => {
                self.defined_procedure(kind, form, scope)?
            }
            Some((_, rest)) if peel(rest).is_nil() => self.unspecified(),
            _ => {
                let [_, _, value] = self.exactly(form, USAGE)?;
                self.expr(value, scope)?
            }
        };
        Ok(give_name(self.gc, value, name.symbol()))
    }

    /// Plain definitions: one of a vector of the values, and one that takes each out of it.
    pub(crate) fn define_values(&self, form: Value<'gc>) -> Result<'gc, Forms<'gc>> {
        let gc = self.gc;
        let [_, formals, producer] = self.exactly(form, "FORMALS EXPRESSION")?;
        let mut elements = Elements::of(formals);
        let mut names: Forms = elements.by_ref().collect();
        names.extend((!elements.is_proper()).then_some(elements.rest));
        for &name in &names {
            self.identifier(name, form)?;
        }
        let core = |name, operands: &[Value<'gc>]| {
            Value::cons(gc, self.core_name(name), Value::list(gc, operands))
        };
        let values = Symbol::uninterned(gc, "values").into();
        let producer = core("lambda", &[Value::NIL, producer]);
        let consumer = core("lambda", &[formals, core("vector", &names)]);
        let whole = core("define", &[values, core("call-with-values", &[producer, consumer])]);
        let part = |(index, &name): (usize, _)| {
            core("define", &[name, core("vector-ref", &[values, index.into()])])
        };
        Ok(std::iter::once(whole).chain(names.iter().enumerate().map(part)).collect())
    }
}
