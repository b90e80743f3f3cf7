//! Macros as values.
//!
//! A macro that the expander runs by itself still has a transformer that programs can call. That is
//! an [`Applicable`] around the macro's implementation, which [`make_syntax_transformer`] unwraps
//! again, so a macro is as fast after a round trip as it was before.

use sleight_datum::{Error, Result, Symbol, Value};
use sleight_engine::{Applicable, Procedure, Role, Vm, builtins};
use sleight_expander::{Flavour, Macro, Rules};

const RULES_ROLE: &str = "syntax-rules";
const LISP_ROLE: &str = "define-macro";
const BUILTIN_ROLE: &str = "built-in-syntax";
const VARIABLE_ROLE: &str = "variable-transformer";

/// A procedure that calls the core library's `runner` with `data` and its argument.
fn transformer<'gc>(vm: Vm<'gc>, role: &str, runner: &str, data: Value<'gc>) -> Result<'gc> {
    Ok(Applicable::new(
        vm.gc,
        vm.core_value(runner)?,
        Role::Library(Symbol::intern(vm.gc, role)),
        data,
        true,
    )
    .into())
}

/// What a transformer that was made here stands for: rules, or a procedure with its docstring.
pub(super) fn wrapped_in(transformer: Applicable<'_>) -> Option<Value<'_>> {
    matches!(transformer.role().name(), RULES_ROLE | LISP_ROLE).then(|| transformer.data())
}

/// The procedure properties by which Guile's tools tell what sort of macro `transformer` is of.
pub(super) fn sort_properties<'gc>(
    vm: Vm<'gc>,
    transformer: Applicable<'gc>,
) -> Vec<(&'static str, Value<'gc>)> {
    let macro_type = |name| ("macro-type", Symbol::intern(vm.gc, name).into());
    match (transformer.role().name(), transformer.data().get::<Rules>()) {
        (RULES_ROLE, Some(rules)) => {
            vec![macro_type("syntax-rules"), ("patterns", rules.operand_patterns(vm.gc))]
        }
        (LISP_ROLE, _) => vec![macro_type("defmacro")],
        (VARIABLE_ROLE, _) => vec![("variable-transformer", Value::TRUE)],
        _ => Vec::new(),
    }
}

fn legacy<'gc>(
    vm: Vm<'gc>,
    type_name: &str,
    flavour: Flavour,
    procedure: Procedure<'gc>,
) -> Macro<'gc> {
    sleight_engine::expect_legacy_macro(vm);
    let (name, type_name) = (procedure.name(vm), Symbol::intern(vm.gc, type_name));
    Macro::new(vm.gc, name, type_name, flavour, procedure.into(), procedure.into())
}

/// The flavour and the implementation of a macro with this type and binding.
fn interpret<'gc>(
    vm: Vm<'gc>,
    type_name: Symbol<'gc>,
    binding: Value<'gc>,
) -> (Flavour, Value<'gc>) {
    let builtin = |name: Symbol<'gc>| {
        let original = sleight_expander::builtin_macro(vm.gc, name.name())?.get::<Macro>()?;
        (original.type_name() == type_name).then(|| (Flavour::Builtin, original.implementation()))
    };
    let wrapper = binding.get::<Applicable>().map(|it| (it.role().name(), it.data()));
    let known = match (type_name.name(), wrapper) {
        (_, Some((BUILTIN_ROLE, name))) => name.get().and_then(builtin),
        ("macro" | "syntax-parameter", _) => Some(match wrapper {
            Some((RULES_ROLE, rules)) => (Flavour::Rules, rules),
            Some((LISP_ROLE, procedure)) => (Flavour::Lisp, procedure),
            Some((VARIABLE_ROLE, _)) => (Flavour::VariableTransformer, binding),
            _ => (Flavour::Procedure, binding),
        }),
        _ => binding.get().and_then(builtin),
    };
    known.unwrap_or((Flavour::Unknown, binding))
}

builtins!(
    /// A macro called `name`, which may be `#f`. For the type `macro`, `binding` is a procedure
    /// from syntax to syntax.
    #[builtin(name("make-syntax-transformer"), needs(Nothing))]
    fn make_syntax_transformer(
        vm: Vm<'gc>,
        name: Option<Symbol<'gc>>,
        type_name: Symbol<'gc>,
        binding: Value<'gc>,
    ) -> Macro<'gc> {
        let (flavour, implementation) = interpret(vm, type_name, binding);
        Macro::new(vm.gc, name, type_name, flavour, implementation, binding)
    }

    #[builtin(name("$make-lisp-macro"), needs(Nothing))]
    fn make_lisp_macro(vm: Vm<'gc>, name: Symbol<'gc>, procedure: Value<'gc>) -> Macro<'gc> {
        let type_name = Symbol::intern(vm.gc, "macro");
        Macro::new(vm.gc, Some(name), type_name, Flavour::Lisp, procedure, Value::FALSE)
    }

    /// A transformer like `procedure` that is also given any `set!` of the macro's name.
    #[builtin(name("make-variable-transformer"), needs(Nothing))]
    fn make_variable_transformer(
        vm: Vm<'gc>,
        procedure: Value<'gc>,
    ) -> Result<'gc, Applicable<'gc>> {
        if !procedure.is::<Procedure>() {
            return Err(Error::misc(
                vm.gc,
                "variable transformer not a procedure ~S",
                &[procedure],
            ));
        }
        Ok(Applicable::new(
            vm.gc,
            procedure,
            Role::Library(Symbol::intern(vm.gc, VARIABLE_ROLE)),
            Value::FALSE,
            false,
        ))
    }

    /// Whether `value` is a macro.
    #[builtin(name("macro?"), needs(Nothing))]
    fn is_macro(value: Value<'gc>) -> bool {
        value.is::<Macro>()
    }

    /// The type of a macro of the three older flavours. `#f` for anything else.
    #[builtin(name("$legacy-macro-type"), needs(Nothing))]
    fn legacy_macro_type(value: Value<'gc>) -> Option<Symbol<'gc>> {
        value.get::<Macro>().filter(|it| it.is_legacy()).map(Macro::type_name)
    }

    /// The type of a macro, as a symbol. `#f` for anything else.
    #[builtin(name("macro-type"), needs(Nothing))]
    fn macro_type(value: Value<'gc>) -> Option<Symbol<'gc>> {
        value.get().map(Macro::type_name)
    }

    /// The name that a macro was defined with, or `#f`.
    #[builtin(name("macro-name"), needs(Nothing))]
    fn macro_name(definition: Macro<'gc>) -> Option<Symbol<'gc>> {
        definition.name()
    }

    /// What `make-syntax-transformer` needs, with the macro's type, to make one like it.
    #[builtin(name("macro-binding"), needs(Nothing))]
    pub(super) fn macro_binding(vm: Vm<'gc>, definition: Macro<'gc>) -> Result<'gc> {
        if definition.binding().is_true() {
            return Ok(definition.binding());
        }
        let (implementation, name) = (definition.implementation(), definition.name().into());
        let binding = match (definition.flavour(), definition.type_name().name()) {
            (Flavour::Rules, _) => rules_to_procedure(vm, implementation.expect(vm.gc)?)?,
            (Flavour::Lisp, _) => transformer(vm, LISP_ROLE, "$run-lisp-macro", implementation)?,
            (Flavour::Builtin, "macro" | "core") => {
                transformer(vm, BUILTIN_ROLE, "$run-built-in-macro", name)?
            }
            (Flavour::Builtin, _) => name,
            _ => implementation,
        };
        definition.set_binding(vm.gc, binding);
        Ok(binding)
    }

    /// The procedure that does a macro's work, or `#f` if it has none.
    #[builtin(name("macro-transformer"), needs(Nothing))]
    fn macro_transformer(vm: Vm<'gc>, definition: Macro<'gc>) -> Result<'gc, Option<Value<'gc>>> {
        Ok(Some(macro_binding(vm, definition)?).filter(|binding| binding.is::<Procedure>()))
    }

    #[builtin(name("$rules->procedure"), needs(Nothing))]
    fn rules_to_procedure(vm: Vm<'gc>, rules: Rules<'gc>) -> Result<'gc> {
        transformer(vm, RULES_ROLE, "$run-rules", rules.into())
    }

    #[builtin(name("$run-rules"), needs(Nothing))]
    fn run_rules(vm: Vm<'gc>, rules: Rules<'gc>, form: Value<'gc>) -> Result<'gc> {
        rules.apply(&vm, form)
    }

    /// A macro that calls `transformer` with the form and its environment each time the form is
    /// evaluated. The result is the value of the form.
    #[builtin(name("procedure->syntax"), needs(Nothing))]
    fn procedure_to_syntax(vm: Vm<'gc>, transformer: Procedure<'gc>) -> Macro<'gc> {
        legacy(vm, "syntax", Flavour::Answering, transformer)
    }

    /// A macro that calls `transformer` with the form and its environment each time the form is
    /// evaluated. The result is evaluated in that environment.
    #[builtin(name("procedure->macro"), needs(Nothing))]
    fn procedure_to_macro(vm: Vm<'gc>, transformer: Procedure<'gc>) -> Macro<'gc> {
        legacy(vm, "macro", Flavour::Evaluating, transformer)
    }

    /// A macro that calls `transformer` with the form and its environment once for each use. The
    /// result replaces the form.
    #[builtin(name("procedure->memoizing-macro"), needs(Nothing))]
    fn procedure_to_memoizing_macro(vm: Vm<'gc>, transformer: Procedure<'gc>) -> Macro<'gc> {
        legacy(vm, "macro!", Flavour::Memoizing, transformer)
    }
);
