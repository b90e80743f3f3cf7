//! Evaluating a top-level form. Most are definitions of procedures, which need no code run.

use sleight_bytecode::TemplateCode;
use sleight_datum::{Gc, ListBuilder, Result, Value, Vector};
use sleight_expander::ir::{Clause, Expr, Lambda};
use sleight_objects::{Closure, CoreProcedure, Module, Signal, Template, Vm};

use crate::analysis::{annotate, bare};
use crate::{expect_legacy_macro, has_legacy_macros};

/// What a built-in should signal to evaluate `expr` at the top level in its place.
pub fn evaluate<'gc>(vm: Vm<'gc>, expr: Expr<'gc>) -> Result<'gc, Signal<'gc>> {
    let expr = bare(expr);
    if let Some(value) = value_without_running(vm.gc, expr)? {
        return Ok(Signal::returning(value));
    }
    match expr {
        Expr::GlobalDefine(definition) => {
            if let Some(value) = value_without_running(vm.gc, definition.value())? {
                let module: Module = definition.module().expect(vm.gc)?;
                module.define(vm, definition.name(), value)?;
                return Ok(Signal::returning(Value::UNSPECIFIED));
            }
            if has_legacy_macros(vm) {
                expect_legacy_macro(vm);
            }
        }
        // One at a time, so that each is compiled knowing what those before it defined.
        Expr::Sequence(sequence) => {
            let parts = ListBuilder::collect(vm.gc, sequence.body().iter());
            return Ok(CoreProcedure::EvaluateEach.tail_call(vm, &[parts]));
        }
        _ => {}
    }
    Ok(vm.tail_call(procedure_for(vm.gc, expr)?, &[]))
}

/// A procedure that evaluates `expr`, which nothing else may evaluate.
pub fn procedure_for<'gc>(gc: Gc<'gc>, expr: Expr<'gc>) -> Result<'gc, Closure<'gc>> {
    close(gc, thunk(gc, expr))
}

fn value_without_running<'gc>(gc: Gc<'gc>, expr: Expr<'gc>) -> Result<'gc, Option<Value<'gc>>> {
    Ok(match bare(expr) {
        Expr::Constant(constant) => Some(constant.value()),
        Expr::Lambda(lambda) => Some(close(gc, lambda)?.into()),
        _ => None,
    })
}

fn thunk<'gc>(gc: Gc<'gc>, body: Expr<'gc>) -> Lambda<'gc> {
    let none = Vector::new::<Value>(gc, &[]);
    let clauses = Vector::new(gc, &[Clause::new(gc, none, none, None, None, false, body)]);
    Lambda::from_parts(gc, Value::FALSE, None, Value::NIL, Value::FALSE, clauses, Value::FALSE)
}

fn close<'gc>(gc: Gc<'gc>, lambda: Lambda<'gc>) -> Result<'gc, Closure<'gc>> {
    annotate(gc, lambda)?;
    Ok(Closure::closed(gc, Template::uncompiled(gc, lambda, &[], Value::NIL)))
}
