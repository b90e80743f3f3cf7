//! Environments, as the older macro flavours, `procedure-environment` and `local-eval` see them.

use sleight_datum::{Error, List, ListBuilder, Pair, Result, Symbol, Value, Vector};
use sleight_engine::{Applicable, Captured, Closure, Optional, Procedure, Role, Vm, builtins};
use sleight_expander::ir::Local;
use sleight_expander::{Revision, Scope, runtime};

use super::procedures::written_closure;

builtins!(
    #[builtin(name("$environment?"), needs(Nothing))]
    fn is_environment(value: Value<'gc>) -> bool {
        value.is::<Scope>()
    }

    #[builtin(name("$make-environment"), needs(Nothing))]
    fn make_environment(
        vm: Vm<'gc>,
        scope: Scope<'gc>,
        accessors: List<'gc>,
        context: Value<'gc>,
    ) -> Scope<'gc> {
        runtime::make_environment(vm.gc, scope, accessors.into(), context)
    }

    #[builtin(name("$environment-module"), needs(Nothing))]
    fn environment_module(environment: Scope<'gc>) -> Value<'gc> {
        runtime::environment_module(environment)
    }

    /// Whether `environment` binds `name` lexically.
    #[builtin(name("$environment-binds?"), needs(Nothing))]
    fn environment_binds(vm: Vm<'gc>, environment: Scope<'gc>, name: Symbol<'gc>) -> bool {
        runtime::is_lexical(vm.gc, environment, name)
    }

    /// What to evaluate in the environment's module, to evaluate `form` in the environment.
    #[builtin(name("$enclose"), needs(Nothing))]
    fn enclose(vm: Vm<'gc>, form: Value<'gc>, environment: Scope<'gc>) -> Result<'gc> {
        runtime::enclose(vm.gc, form, environment)
    }

    /// An environment for `local-eval` of the module of `procedure` and the variables from outside
    /// that it mentions. The empty list for a built-in.
    #[builtin(name("procedure-environment"), needs(Nothing))]
    fn procedure_environment(vm: Vm<'gc>, procedure: Procedure<'gc>) -> Result<'gc> {
        let Some((closure, module)) = written_closure(procedure) else { return Ok(Value::NIL) };
        let variable = |it: Captured<'gc>| Ok((it.local.name(), accessor(vm, closure, it.local)?));
        let variables = Captured::all(closure).map(variable).collect::<Result<Vec<_>>>()?;
        Ok(sleight_expander::environment_of(vm.gc, module.into(), variables).into())
    }

    /// What all the closures of one `lambda` form have in common.
    #[builtin(name("$closure-lambda"), needs(Nothing))]
    fn closure_lambda(closure: Closure<'gc>) -> Value<'gc> {
        closure.lambda().into()
    }

    /// The variables from outside that `closure` mentions.
    #[builtin(name("$closure-variables"), needs(Nothing))]
    fn closure_variables(vm: Vm<'gc>, closure: Closure<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, Captured::all(closure).map(|captured| captured.local))
    }

    /// A procedure that reads a variable of `closure`, or given a value assigns it.
    #[builtin(name("$variable-accessor"), needs(Nothing))]
    fn accessor(vm: Vm<'gc>, closure: Closure<'gc>, variable: Local<'gc>) -> Result<'gc> {
        let (access, role) =
            (vm.core_value("$access-captured")?, Role::Library(Symbol::intern(vm.gc, "accessor")));
        Ok(Applicable::new(vm.gc, access, role, Value::cons(vm.gc, closure, variable), true).into())
    }

    /// What to evaluate, to get a procedure from accessors of `variables` to `closure` revised.
    #[builtin(name("$revision"), needs(Nothing))]
    fn revision(vm: Vm<'gc>, closure: Closure<'gc>, variables: Vector<'gc>) -> Value<'gc> {
        Revision::new(vm.gc, closure.lambda(), variables).into()
    }

    /// Reads or assigns a captured variable. `place` is the closure and the variable.
    #[builtin(name("$access-captured"), needs(Nothing))]
    fn access_captured(vm: Vm<'gc>, place: Pair<'gc>, value: Optional<Value<'gc>>) -> Result<'gc> {
        let gc = vm.gc;
        let closure: Closure = place.car().expect(gc)?;
        let captured = Captured::all(closure).find(|it| place.cdr() == it.local.into());
        let captured = captured.ok_or_else(|| Error::out_of_range(gc, place.cdr()))?;
        let name = [captured.local.name().into()];
        let Some(value) = value.0 else {
            let unbound = || Error::new(gc, "unbound-variable", "Unbound variable: ~S", &name);
            return captured.get().ok_or_else(unbound);
        };
        let message = "Cannot assign ~S: its value was compiled into the procedure as a constant";
        captured.set(gc, value).map(Value::from).ok_or_else(|| Error::misc(gc, message, &name))
    }
);
