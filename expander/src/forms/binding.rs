//! `let` and its kin, and `do`.

use sleight_datum::{Result, Value};

use super::Formals;
use crate::emit::{Exprs, Locals};
use crate::identifier::Id;
use crate::ir::{Expr, Local};
use crate::machine::Expander;
use crate::scope::Scope;
use crate::syntax::{Elements, Forms, after, exactly, proper_list};
use crate::task::give_name;

const USAGE: &str = "((NAME VALUE) ...) BODY ...";

/// The two columns of `((name value) ...)`.
#[derive(Default)]
pub(super) struct Bindings<'gc> {
    pub names: Forms<'gc>,
    pub values: Forms<'gc>,
}

impl<'gc> Bindings<'gc> {
    pub fn ids(&self) -> impl Iterator<Item = Id<'gc>> {
        self.names.iter().filter_map(|&name| Id::of(name))
    }
}

impl<'gc> Expander<'_, 'gc> {
    #[inline]
    fn binding(&self, binding: Value<'gc>, form: Value<'gc>) -> Result<'gc, [Value<'gc>; 2]> {
        let malformed = || self.bad_part("bad binding: expected (NAME VALUE)", form, binding);
        exactly(binding).ok_or_else(malformed)
    }

    #[inline(always)]
    pub(super) fn distinct_bindings(
        &self,
        list: Value<'gc>,
        form: Value<'gc>,
    ) -> Result<'gc, Bindings<'gc>> {
        let mut bindings = Bindings::default();
        for &binding in &self.list(list, form)? {
            let [name, value] = self.binding(binding, form)?;
            self.identifier(name, form)?;
            bindings.names.push(name);
            bindings.values.push(value);
        }
        self.check_distinct(&bindings.names, "duplicate bound variable", form)?;
        Ok(bindings)
    }

    #[inline]
    fn values(&mut self, bindings: &Bindings<'gc>, scope: Scope<'gc>) -> Result<'gc, Exprs<'gc>> {
        let mut values = Exprs::new();
        for (id, &value) in bindings.ids().zip(&bindings.values) {
            values.push(give_name(self.gc, self.expr(value, scope)?, id.symbol()));
        }
        Ok(values)
    }

    /// A scope inside `scope` that has a variable for each name.
    #[inline]
    fn declare(&self, bindings: &Bindings<'gc>, scope: Scope<'gc>) -> (Scope<'gc>, Locals<'gc>) {
        let inner = scope.child(self.gc);
        (inner, bindings.ids().map(|id| inner.bind_variable(self.gc, id).local()).collect())
    }

    pub(crate) fn let_form(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, USAGE)?;
        if let Some(name) = Id::of(parts[1]) {
            return self.named_let(name, form, scope);
        }
        let bindings = self.distinct_bindings(parts[1], form)?;
        let values = self.values(&bindings, scope)?;
        let (inner, locals) = self.declare(&bindings, scope);
        let body = self.body(&parts[2..], form, inner)?;
        Ok(self.bind(&locals, &values, body))
    }

    fn named_let(
        &mut self,
        name: Id<'gc>,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let gc = self.gc;
        let parts = self.at_least(4, form, "NAME ((NAME VALUE) ...) BODY ...")?;
        let bindings = self.distinct_bindings(parts[2], form)?;
        let values = self.exprs(&bindings.values, scope)?;
        let outer = scope.child(gc);
        let label = outer.bind_variable(gc, name).local();
        let (inner, locals) = self.declare(&bindings, outer);
        let body = self.body(&parts[3..], form, inner)?;
        let source = Formals::Plain.source(gc, Value::list(gc, &bindings.names), after(form, 3));
        let procedure = self.procedure(
            &[self.plain_clause(&locals, None, body)],
            Value::NIL,
            Some((source, outer)),
        );
        Ok(self.enter_loop(label, give_name(gc, procedure, name.symbol()), &values))
    }

    fn enter_loop(
        &self,
        label: Local<'gc>,
        procedure: Expr<'gc>,
        values: &[Expr<'gc>],
    ) -> Expr<'gc> {
        self.bind_recursively(&[label], &[procedure], self.call(self.local(label), values))
    }

    pub(crate) fn let_star(
        &mut self,
        form: Value<'gc>,
        mut scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        let gc = self.gc;
        let parts = self.at_least(3, form, USAGE)?;
        let (mut bindings, mut locals, mut values) =
            (Elements::of(parts[1]), Locals::new(), Exprs::new());
        while !self.has_postponed()
            && let Some(binding) = bindings.next()
        {
            let [name, value] = self.binding(binding, form)?;
            let id = self.identifier(name, form)?;
            values.push(give_name(gc, self.expr(value, scope)?, id.symbol()));
            scope = scope.child(gc);
            locals.push(scope.bind_variable(gc, id).local());
        }
        let body = if bindings.is_proper() {
            self.body(&parts[2..], form, scope)?
        } else if self.has_postponed() {
            // One task for all the rest, since one for each would keep every scope alive.
            let rest =
                Value::list_onto(gc, &[self.core_name("let*"), bindings.rest], after(form, 2));
            self.expr(rest, scope)?
        } else {
            return Err(self.bad_part("expected a list", form, parts[1]));
        };
        let wrap = |body, (&local, &value)| self.bind(&[local], &[value], body);
        Ok(locals.iter().zip(&values).rev().fold(body, wrap))
    }

    pub(crate) fn letrec(&mut self, form: Value<'gc>, scope: Scope<'gc>) -> Result<'gc, Expr<'gc>> {
        let parts = self.at_least(3, form, USAGE)?;
        let bindings = self.distinct_bindings(parts[1], form)?;
        let (inner, locals) = self.declare(&bindings, scope);
        let values = self.values(&bindings, inner)?;
        let body = self.body(&parts[2..], form, inner)?;
        Ok(self.bind_recursively(&locals, &values, body))
    }

    pub(crate) fn do_loop(
        &mut self,
        form: Value<'gc>,
        scope: Scope<'gc>,
    ) -> Result<'gc, Expr<'gc>> {
        const USAGE: &str = "((NAME INIT [STEP]) ...) (TEST RESULT ...) COMMAND ...";
        let parts = self.at_least(3, form, USAGE)?;
        let (mut bindings, mut steps) = (Bindings::default(), Forms::new());
        for &binding in &self.list(parts[1], form)? {
            let ([name @ step, init] | [name, init, step]) =
                *proper_list(binding).unwrap_or_default()
            else {
                return Err(self.bad_part(
                    "bad binding: expected (NAME INIT [STEP])",
                    form,
                    binding,
                ));
            };
            self.identifier(name, form)?;
            bindings.names.push(name);
            bindings.values.push(init);
            steps.push(step);
        }
        self.check_distinct(&bindings.names, "duplicate bound variable", form)?;
        let [test, ref results @ ..] = *proper_list(parts[2]).unwrap_or_default() else {
            return Err(self.bad_part(
                "bad exit clause: expected (TEST RESULT ...)",
                form,
                parts[2],
            ));
        };
        let inits = self.exprs(&bindings.values, scope)?;
        let label = Local::new(self.gc, self.host.symbol("loop"));
        let (inner, locals) = self.declare(&bindings, scope);
        let (test, result) = (self.expr(test, inner)?, self.sequence(results, inner)?);
        let (mut commands, steps) = (self.exprs(&parts[3..], inner)?, self.exprs(&steps, inner)?);
        commands.push(self.call(self.local(label), &steps));
        let body = self.branch(test, result, self.in_order(&commands));
        Ok(self.enter_loop(label, self.plain_procedure(&locals, None, body), &inits))
    }
}
