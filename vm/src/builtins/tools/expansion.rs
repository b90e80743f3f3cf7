//! Expanding while a tool looks on. The loop that drives it is in `tools/observe.scm`.

use std::time::Duration;

use sleight_datum::{Gc, IntoValue, Pair, Result, Symbol, Value, Vector};
use sleight_engine::{Applicable, Closure, Module, Vm, builtins};
use sleight_expander::{Expansion, Flavour, Host, Macro, MacroStep, Observer, Rules};

use crate::builtins::eval::{begin_with, encode};

/// Adds to the front of the list in the car of `log`, which an error does not undo.
struct Logger<'gc> {
    vm: Vm<'gc>,
    log: Pair<'gc>,
    /// How long the transformer took that has just returned.
    time: Duration,
}

impl<'gc> Logger<'gc> {
    fn add(&self, event: impl Into<Value<'gc>>) {
        self.log.set_car(self.vm.gc, Value::cons(self.vm.gc, event, self.log.car()));
    }
}

impl<'gc> Observer<'gc> for Logger<'gc> {
    fn observe(&self, step: MacroStep<'gc>) {
        let MacroStep { expansion, definition, input, output, pattern, clause, time } = step;
        let nanoseconds = (time.unwrap_or(self.time).as_nanos() as u64).into_value(self.vm.gc);
        let (expansion, definition) = (expansion.into(), definition.into());
        let fields =
            [expansion, definition, input, output, pattern.into(), clause.into(), nanoseconds];
        self.add(Vector::new(self.vm.gc, &fields));
    }
}

impl<'gc> Host<'gc> for Logger<'gc> {
    fn gc(&self) -> Gc<'gc> {
        self.vm.gc
    }

    fn current_module(&self) -> Value<'gc> {
        Host::current_module(&self.vm)
    }

    fn core_module(&self) -> Value<'gc> {
        Host::core_module(&self.vm)
    }

    fn find_macro(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        self.vm.find_macro(module, name)
    }

    fn find_variable(&self, module: Value<'gc>, name: Symbol<'gc>) -> Option<Value<'gc>> {
        self.vm.find_variable(module, name)
    }

    fn define(&self, module: Value<'gc>, name: Symbol<'gc>, value: Value<'gc>) {
        if value.is::<Macro>() {
            self.add(Value::cons(self.vm.gc, module, name));
        }
        self.vm.define(module, name, value);
    }

    fn observer(&self) -> Option<&dyn Observer<'gc>> {
        Some(self)
    }
}

/// The module in which the implementation of a macro was written.
fn home_of(mut implementation: Value<'_>) -> Option<Module<'_>> {
    while let Some(wrapper) = implementation.get::<Applicable>() {
        implementation = wrapper.procedure();
    }
    match implementation.get::<Rules>() {
        Some(rules) => rules.module().get(),
        None => sleight_expander::lambda_module(implementation.get::<Closure>()?.lambda()).get(),
    }
}

builtins!(
    /// As `$begin-expansion`. `log` gets a vector for each step, and a pair of a module and a name
    /// for each macro that is defined at the top level.
    #[builtin(name("$begin-observed-expansion"), needs(Nothing))]
    fn begin(vm: Vm<'gc>, log: Pair<'gc>, form: Value<'gc>, mode: Symbol<'gc>) -> Result<'gc> {
        begin_with(vm, &Logger { vm, log, time: Duration::ZERO }, form, mode)
    }

    #[builtin(name("$resume-observed-expansion"), needs(Nothing))]
    fn resume(
        vm: Vm<'gc>,
        log: Pair<'gc>,
        suspended: Value<'gc>,
        answer: Value<'gc>,
        nanoseconds: u64,
    ) -> Result<'gc> {
        let logger = Logger { vm, log, time: Duration::from_nanos(nanoseconds) };
        encode(vm, sleight_expander::resume(&logger, suspended, answer)?)
    }

    /// Whether `suspended` waits for part of the program itself, which `eval-when` runs early.
    #[builtin(name("$awaits-early-code?"), needs(Nothing))]
    fn awaits_early_code(suspended: Value<'gc>) -> bool {
        sleight_expander::runtime::awaits_early_code(suspended)
    }

    #[builtin(name("$built-in-macro?"), needs(Nothing))]
    fn is_built_in(definition: Macro<'gc>) -> bool {
        let is_bundled = home_of(definition.implementation()).is_some_and(Module::is_bundled);
        is_bundled || definition.flavour() == Flavour::Builtin
    }

    #[builtin(name("$unhygienic-macro?"), needs(Nothing))]
    fn is_unhygienic(definition: Macro<'gc>) -> bool {
        matches!(definition.flavour(), Flavour::Lisp | Flavour::Memoizing)
    }

    #[builtin(name("$macro-use-name"), needs(Nothing))]
    fn use_name(expansion: Expansion<'gc>) -> Symbol<'gc> {
        expansion.name()
    }

    /// The macro use that introduced the identifier `form`, or `#f`.
    #[builtin(name("$introducer"), needs(Nothing))]
    fn introducer(form: Value<'gc>) -> Option<Expansion<'gc>> {
        sleight_expander::introducer(form)
    }

    /// `form` without its outermost wrapper.
    #[builtin(name("$peel"), needs(Nothing))]
    fn peel(form: Value<'gc>) -> Value<'gc> {
        sleight_expander::peel(form)
    }
);
