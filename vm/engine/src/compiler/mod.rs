//! From core IR to something that can run, and back to square one when its assumptions fail.

pub(crate) mod analysis;
mod codegen;
mod optimiser;
mod revision;

use bumpalo::Bump;
use sleight_datum::{ListBuilder, Result, Value, Vector, Weak};
use sleight_expander::ir::{Clause, Expr, Lambda};

use crate::procedure::Template;
use crate::{Closure, Module, Signal, Vm};

impl<'gc> Vm<'gc> {
    /// What a built-in should signal to evaluate `expr` at the top level in its place.
    pub fn evaluate(self, expr: Expr<'gc>) -> Result<'gc, Signal<'gc>> {
        let expr = analysis::bare(expr);
        if let Some(value) = self.value_without_running(expr)? {
            return Ok(Signal(value));
        }
        match expr {
            Expr::GlobalDefine(definition) => {
                if let Some(value) = self.value_without_running(definition.value())? {
                    definition.module().expect::<Module>(self.gc)?.define(
                        self,
                        definition.name(),
                        value,
                    )?;
                    return Ok(Signal(Value::UNSPECIFIED));
                }
                if self.has_legacy_macros() {
                    self.expect_legacy_macro();
                }
            }
            // One at a time, so that each is compiled knowing what those before it defined.
            Expr::Sequence(sequence) => {
                let parts = ListBuilder::collect(self.gc, sequence.body().iter());
                return Ok(self.tail_call_core("$evaluate-each", &[parts]));
            }
            _ => {}
        }
        Ok(self.tail_call(self.procedure_for(expr)?, &[]))
    }

    /// A procedure that evaluates `expr`, which nothing else may evaluate.
    pub fn procedure_for(self, expr: Expr<'gc>) -> Result<'gc, Closure<'gc>> {
        self.close(self.thunk(expr))
    }

    fn value_without_running(self, expr: Expr<'gc>) -> Result<'gc, Option<Value<'gc>>> {
        Ok(match analysis::bare(expr) {
            Expr::Constant(constant) => Some(constant.value()),
            Expr::Lambda(lambda) => Some(self.close(lambda)?.into()),
            _ => None,
        })
    }

    fn thunk(self, body: Expr<'gc>) -> Lambda<'gc> {
        let gc = self.gc;
        let none = Vector::new::<Value>(gc, &[]);
        let clauses = Vector::new(gc, &[Clause::new(gc, none, none, None, None, false, body)]);
        Lambda::from_parts(gc, Value::FALSE, None, Value::NIL, Value::FALSE, clauses, Value::FALSE)
    }

    fn close(self, lambda: Lambda<'gc>) -> Result<'gc, Closure<'gc>> {
        analysis::annotate(self.gc, lambda)?;
        Ok(Closure::closed(self.gc, Template::new(self.gc, lambda, &[], Value::NIL)))
    }

    /// Gives `template` code, unless it has some.
    pub(crate) fn compile(self, template: Template<'gc>) -> Result<'gc, ()> {
        let _linker = self.link();
        if template.code().is_some() {
            return Ok(());
        }
        let generation = template.generation() + 1;
        let arena = Bump::with_capacity(4 << 10);
        let procedure = optimiser::optimise(self, &arena, template, generation)?;
        let code = codegen::generate(self, &procedure, template.lambda());
        if generation == 1 && !procedure.dependencies.is_empty() {
            self.watch(template);
        }
        template.set_generation(self.gc, generation);
        template.set_code(self.gc, Some(code));
        template.set_entry(self.gc, code.entry());
        template.set_native_entries(self.gc, code.body().native_entries());
        Ok(())
    }

    fn watch(self, template: Template<'gc>) {
        let (gc, globals) = (self.gc, self.context.globals);
        if globals.until_pruning() == 0 {
            let is_alive = |weak: &Value| weak.get::<Weak>().is_some_and(|weak| !weak.is_cleared());
            let alive = ListBuilder::collect(gc, globals.compiled().items().filter(is_alive));
            globals.set_compiled(gc, alive);
            globals.set_until_pruning(gc, alive.items().count() / 2 + 256);
        }
        globals.set_until_pruning(gc, globals.until_pruning() - 1);
        globals
            .set_compiled(gc, Value::cons(gc, Weak::new(gc, template.into()), globals.compiled()));
    }

    /// `dependency` is a name that now refers to another variable in some module, or a variable
    /// whose value was trusted. Both are rare, so looking through all code beats keeping an index.
    /// The linker's lock must be held.
    pub(crate) fn outdate_code_that_relies_on(self, dependency: Value<'gc>) {
        let watched = self.context.globals.compiled().items().filter_map(Value::get::<Weak>);
        for template in watched.filter_map(|weak| weak.get(self.gc)?.get::<Template>()) {
            if template.code().is_some_and(|code| code.relies_on(dependency)) {
                template.outdate(self.gc);
            }
        }
    }
}
