//! Evaluating a definition of the core library, when something first needs its value.
//!
//! That happens in the middle of compiling or expanding, where no collection can run, so it uses a
//! machine of its own that never polls. A definition must therefore be quick to evaluate and must
//! not wait for anything.

use sleight_datum::read::{Cursor, read_text};
use sleight_datum::{Error, Result, Value};
use sleight_expander::{Mode, Step};
use sleight_objects::{Services, Signal, StandardFluid, Vm, descend};

use crate::{CurrentThread, InRuntime, Runtime, evaluate};

impl Services for Runtime {
    fn evaluate_definition<'gc>(&self, vm: Vm<'gc>, text: &str) -> Result<'gc, ()> {
        let thread = vm.thread();
        let evaluate = || thread.in_core_module(|| thread.evaluate_form(text));
        thread.free_of_charge(|| descend(evaluate)).map(drop)
    }

    fn invalidate<'gc>(&self, vm: Vm<'gc>, dependency: Value<'gc>) {
        sleight_compiler::invalidate(vm, dependency);
    }
}

impl<'gc> CurrentThread<'gc> {
    /// Runs `body` as if on a new thread whose current module is the core module.
    pub(crate) fn in_core_module<R>(self, body: impl FnOnce() -> R) -> R {
        self.context.fluids.isolate(self.gc, || {
            self.standard_fluid(StandardFluid::Module).set(*self, self.core_module().into());
            body()
        })
    }

    pub(crate) fn run_nested(self, signal: Signal<'gc>) -> Result<'gc> {
        sleight_machine::run_nested(*self, &self.runtime().0.settings, signal)
    }

    fn evaluate_form(self, text: &str) -> Result<'gc> {
        let vm = *self;
        let form = read_text(vm.gc, text, &mut Cursor::default(), Value::FALSE, None)?;
        let form = form.ok_or_else(|| Error::misc(vm.gc, "missing definition", &[]))?;
        let mut step = sleight_expander::expand(&vm, form, Mode::Eval)?;
        loop {
            let (suspended, signal) = match step {
                Step::Done(expr) => return self.run_nested(evaluate(vm, expr)?),
                Step::Poll { suspended } => (suspended, vm.values(&[Value::UNSPECIFIED])),
                Step::Evaluate { expr, suspended } => (suspended, evaluate(vm, expr)?),
                Step::Call { procedure, arguments, suspended } => {
                    (suspended, vm.tail_apply(procedure, arguments))
                }
            };
            let result = self.in_core_module(|| {
                vm.standard_fluid(StandardFluid::Expansion).set(vm, suspended);
                self.run_nested(signal)
            })?;
            step = sleight_expander::resume(&vm, suspended, result)?;
        }
    }
}
