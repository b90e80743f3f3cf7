//! Environments, as the older macro flavours, `procedure-environment` and `local-eval` see them.

use sleight_datum::{Error, List, Pair, Result, Symbol, Value};
use sleight_engine::{Applicable, Closure, Optional, Procedure, Vm, builtins};
use sleight_expander::{Enclosed, Scope, runtime};

use super::procedures::written_closure;

builtins!(
    #[name("$environment?")]
    fn is_environment(value: Value<'gc>) -> bool {
        value.is::<Scope>()
    }

    #[name("$make-environment")]
    fn make_environment(vm: Vm<'gc>, scope: Scope<'gc>, accessors: List<'gc>) -> Scope<'gc> {
        runtime::make_environment(vm.gc, scope, accessors.into())
    }

    #[name("$environment-module")]
    fn environment_module(environment: Scope<'gc>) -> Value<'gc> {
        environment.module()
    }

    /// Whether `environment` binds `name` lexically.
    #[name("$environment-binds?")]
    fn environment_binds(environment: Scope<'gc>, name: Symbol<'gc>) -> bool {
        runtime::is_lexical(environment, name)
    }

    /// What to evaluate in the environment's module, to evaluate `form` in the environment.
    #[name("$enclose")]
    fn enclose(vm: Vm<'gc>, form: Value<'gc>, environment: Scope<'gc>) -> Value<'gc> {
        if runtime::is_top_level(environment) {
            form
        } else {
            Enclosed::new(vm.gc, form, environment).into()
        }
    }

    /// An environment for `local-eval` of the module of `procedure` and the variables from outside
    /// that it mentions. The empty list for a built-in.
    #[name("procedure-environment")]
    fn procedure_environment(vm: Vm<'gc>, procedure: Procedure<'gc>) -> Result<'gc> {
        let Some((closure, module)) = written_closure(procedure) else { return Ok(Value::NIL) };
        let (gc, access) = (vm.gc, vm.core_value("$access-captured")?);
        let role = Symbol::intern(gc, "accessor");
        let variables = closure.captured().enumerate().map(|(index, captured)| {
            let place = Value::cons(gc, closure, index);
            (captured.local.name(), Applicable::new(gc, access, role, place, true).into())
        });
        Ok(sleight_expander::environment_of(gc, module.into(), variables).into())
    }

    /// Reads or assigns a captured variable. `place` is the closure and the variable's number.
    #[name("$access-captured")]
    fn access_captured(vm: Vm<'gc>, place: Pair<'gc>, value: Optional<Value<'gc>>) -> Result<'gc> {
        let gc = vm.gc;
        let captured = place.car().expect::<Closure>(gc)?.captured().nth(place.cdr().expect(gc)?);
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
