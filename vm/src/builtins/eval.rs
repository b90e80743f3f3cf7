//! Expanding and evaluating. The loop that serves the expander's requests is in `eval.scm`.

use sleight_datum::{Error, Result, Symbol, Value};
use sleight_engine::{Control, Signal, Vm, builtins};
use sleight_expander::ir::Expr;
use sleight_expander::{Host, Mode, Step, count_missed_macro_uses, top_level_source};

use super::syntax::sources::{PositionKeeper, with_positions};

/// Expanded code, or `(suspended procedure . arguments)` if the expander needs that call made.
pub(super) fn encode<'gc>(vm: Vm<'gc>, step: Step<'gc>) -> Result<'gc> {
    let gc = vm.gc;
    Ok(match step {
        Step::Done(expr) => expr.into(),
        Step::Call { procedure, arguments, suspended } => {
            Value::list_onto(gc, &[suspended, procedure], arguments)
        }
        Step::Evaluate { expr, suspended } => {
            Value::list(gc, &[suspended, vm.core_value("$evaluate")?, expr.into()])
        }
        Step::Poll { suspended } => Value::list(gc, &[suspended, vm.core_value("$safepoint")?]),
    })
}

pub(super) fn begin_with<'gc>(
    vm: Vm<'gc>,
    host: &dyn Host<'gc>,
    form: Value<'gc>,
    mode: Symbol<'gc>,
) -> Result<'gc> {
    if form.is::<Expr>() {
        return Ok(form);
    }
    let mode = match mode.name() {
        "eval" => Mode::Eval,
        "file" => Mode::File,
        "compile" => Mode::Compile,
        "expand" => Mode::Expand,
        _ => return Err(Error::out_of_range(vm.gc, mode.into())),
    };
    encode(vm, sleight_expander::expand(host, with_positions(vm, form), mode)?)
}

builtins!(
    /// Begins to expand `form` in the current module. `mode` decides what `eval-when` does.
    #[builtin(name("$begin-expansion"), needs(Nothing))]
    fn begin_expansion(vm: Vm<'gc>, form: Value<'gc>, mode: Symbol<'gc>) -> Result<'gc> {
        begin_with(vm, &PositionKeeper(vm), form, mode)
    }

    #[builtin(name("$resume-expansion"), needs(Nothing))]
    fn resume_expansion(vm: Vm<'gc>, suspended: Value<'gc>, result: Value<'gc>) -> Result<'gc> {
        encode(vm, sleight_expander::resume(&PositionKeeper(vm), suspended, result)?)
    }

    /// Runs expanded code. A part of a top-level form is expanded again if the parts above it have
    /// made a macro of a name that it calls.
    #[builtin(name("$evaluate"), needs(Nothing))]
    fn evaluate(vm: Vm<'gc>, expr: Expr<'gc>) -> Control<'gc> {
        if let Some(source) = top_level_source(expr)
            && sleight_engine::has_legacy_macros(vm)
            && count_missed_macro_uses(&vm, expr) > 0
        {
            return vm.tail_call_core("primitive-eval", &[source]).into();
        }
        sleight_engine::evaluate(vm, expr)?.into()
    }

    #[builtin(name("$safepoint"), needs(Nothing))]
    fn safepoint(vm: Vm<'gc>) -> Signal<'gc> {
        vm.after_safepoint(Value::UNSPECIFIED)
    }
);
