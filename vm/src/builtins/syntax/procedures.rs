//! What a procedure can tell about itself. Properties that programs set are in `procedures.scm`.

use sleight_datum::{Error, ListBuilder, Result, Str, Symbol, Value};
use sleight_engine::{Applicable, Arity, Closure, Module, Procedure, Role, Vm, builtins};
use sleight_expander::Rules;

use super::macros;

const SETTER_ROLE: &str = "procedure-with-setter";

fn with_setter(value: Value<'_>) -> Option<Applicable<'_>> {
    value.get::<Applicable>().filter(|it| it.role().name() == SETTER_ROLE)
}

fn expect_setter<'gc>(vm: Vm<'gc>, value: Value<'gc>) -> Result<'gc, Applicable<'gc>> {
    with_setter(value).ok_or_else(|| Error::wrong_type(vm.gc, "procedure with a setter", value))
}

/// What `procedure` takes its name, docstring and source from.
fn original(mut procedure: Value<'_>) -> Value<'_> {
    while let Some(outer) = procedure.get::<Applicable>() {
        match macros::wrapped_in(outer) {
            Some(inner) => procedure = inner,
            None if outer.passes_data() || sleight_engine::host_code(outer).is_some() => break,
            None => procedure = outer.procedure(),
        }
    }
    procedure
}

/// `value` and its module, if it is the value of a `lambda` that is not part of Sleight.
fn as_users_closure(value: Value<'_>) -> Option<(Closure<'_>, Module<'_>)> {
    let closure = value.get::<Closure>()?;
    let module = sleight_expander::lambda_module(closure.lambda()).get::<Module>()?;
    (!module.is_bundled()).then_some((closure, module))
}

/// The `lambda` behind `procedure`, and its module. `None` for a built-in.
pub(super) fn written_closure(procedure: Procedure<'_>) -> Option<(Closure<'_>, Module<'_>)> {
    as_users_closure(original(procedure.into()))
}

builtins!(
    /// Whether `value` was made by `lambda`, rather than being built in.
    #[builtin(name("closure?"), needs(Nothing))]
    fn is_closure(value: Value<'gc>) -> bool {
        as_users_closure(value).is_some()
    }

    /// Whether `value` is a procedure that can be called with no arguments.
    #[builtin(name("thunk?"), needs(Nothing))]
    fn is_thunk(vm: Vm<'gc>, value: Value<'gc>) -> bool {
        value
            .get::<Procedure>()
            .is_some_and(|it| it.arities(vm).iter().any(|arity| arity.accepts(0)))
    }

    /// A list of how many arguments `procedure` requires, how many more it takes, and whether it
    /// takes any number after those. Of several clauses, it describes the one that requires fewest.
    #[builtin(name("procedure-minimum-arity"), needs(Nothing))]
    fn procedure_minimum_arity(vm: Vm<'gc>, procedure: Value<'gc>) -> Option<Value<'gc>> {
        let arities = procedure.get::<Procedure>()?.arities(vm);
        let generosity =
            |arity: &&Arity| (arity.required, !arity.rest, usize::MAX - arity.optional);
        let &Arity { required, optional, rest } = arities.iter().min_by_key(generosity)?;
        Some(Value::list(vm.gc, &[required.into(), optional.into(), rest.into()]))
    }

    /// A new association list of the properties that the definition of `procedure` gave it.
    #[builtin(name("$declared-properties"), needs(Nothing))]
    fn declared_properties(vm: Vm<'gc>, procedure: Procedure<'gc>) -> Value<'gc> {
        let (gc, original) = (vm.gc, original(procedure.into()));
        let entry = |key, value: Value<'gc>| Value::cons(gc, Symbol::intern(gc, key), value);
        let documented = |text: Value<'gc>| text.is_true().then(|| entry("documentation", text));
        let mut properties = ListBuilder::new(gc);
        properties.extend(procedure.name(vm).map(|name| entry("name", name.into())));
        match original.get() {
            Some(Procedure::Closure(closure)) => {
                let declared = closure.lambda().properties().items().filter_map(Value::as_pair);
                properties.extend(declared.map(|it| Value::cons(gc, it.car(), it.cdr())));
            }
            Some(Procedure::Builtin(builtin)) => {
                properties
                    .extend(documented(Str::new(gc, &builtin.definition(vm).docstring()).into()));
            }
            Some(Procedure::Applicable(outer))
                if let Some(code) = sleight_engine::host_code(outer) =>
            {
                let text = Some(code.documentation()).filter(|text| !text.is_empty());
                properties.extend(documented(text.map(|text| Str::new(gc, text)).into()));
            }
            _ => properties.extend(original.get().map(Rules::documentation).and_then(documented)),
        }
        if let Procedure::Applicable(outer) = procedure {
            let sort = macros::sort_properties(vm, outer);
            properties.extend(sort.into_iter().map(|(key, value)| entry(key, value)));
        }
        properties.finish()
    }

    /// The `lambda` form that made `procedure`, or `#f`.
    #[builtin(name("$written-source"), needs(Nothing))]
    fn written_source(vm: Vm<'gc>, procedure: Procedure<'gc>) -> Option<Value<'gc>> {
        let (closure, _) = written_closure(procedure)?;
        Some(sleight_expander::lambda_source(vm.gc, closure.lambda()))
    }

    /// A procedure that is called as `getter` is, and for which `(set! (it x ...) value)` calls
    /// `(setter x ... value)`.
    #[builtin(name("make-procedure-with-setter"), needs(Nothing))]
    fn make_procedure_with_setter(
        vm: Vm<'gc>,
        getter: Procedure<'gc>,
        setter: Procedure<'gc>,
    ) -> Applicable<'gc> {
        Applicable::new(
            vm.gc,
            getter.into(),
            Role::Library(Symbol::intern(vm.gc, SETTER_ROLE)),
            setter.into(),
            false,
        )
    }

    /// Whether `value` is a procedure that has a setter.
    #[builtin(name("procedure-with-setter?"), needs(Nothing))]
    fn is_procedure_with_setter(value: Value<'gc>) -> bool {
        with_setter(value).is_some()
    }

    /// The getter of a procedure with a setter.
    #[builtin(name("procedure"), needs(Nothing))]
    fn procedure(vm: Vm<'gc>, accessor: Value<'gc>) -> Result<'gc> {
        expect_setter(vm, accessor).map(Applicable::procedure)
    }

    /// The setter of a procedure with a setter.
    #[builtin(name("setter"), needs(Nothing))]
    fn setter(vm: Vm<'gc>, accessor: Value<'gc>) -> Result<'gc> {
        expect_setter(vm, accessor).map(Applicable::data)
    }
);
