//! Syntax objects, and the run-time side of `syntax-case` and `syntax`.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use sleight_datum::{Error, IntoValue, List, ListBuilder, Result, Str, Symbol, Value};
use sleight_engine::{InRuntime, Module, Optional, Rest, Signal, StandardFluid, Vm, builtins};
use sleight_expander::runtime::{self, Identifier, LocalBinding};
use sleight_expander::{Pattern, Template};

use super::macros;
use super::sources::{self, PositionKeeper};

/// The expansion that the running transformer belongs to, or `#f`.
fn expansion(vm: Vm<'_>) -> Value<'_> {
    vm.standard_fluid(StandardFluid::Expansion).get(vm)
}

fn refuse<'gc>(vm: Vm<'gc>, who: &str, message: &str, form: Value<'gc>) -> Error<'gc> {
    let (who, message) = (Symbol::intern(vm.gc, who).into(), message.into_value(vm.gc));
    runtime::violation(vm.gc, expansion(vm), who, message, form, Value::FALSE)
}

fn identifier<'gc>(vm: Vm<'gc>, who: &str, value: Value<'gc>) -> Result<'gc, Identifier<'gc>> {
    Identifier::of(value)
        .ok_or_else(|| refuse(vm, who, "invalid argument: expected an identifier", value))
}

fn list<'gc>(vm: Vm<'gc>, who: &str, syntax: Value<'gc>) -> Result<'gc> {
    runtime::syntax_to_list(vm.gc, syntax)
        .ok_or_else(|| refuse(vm, who, "invalid argument: expected a list", syntax))
}

#[derive(Default)]
struct NameCounter(AtomicU64);

/// The first of `count` numbers that no generated name has had.
fn reserve_numbers(vm: Vm<'_>, count: usize) -> u64 {
    vm.runtime().attachment(NameCounter::default).0.fetch_add(count as u64, Relaxed)
}

builtins!(
    /// Whether `value` is a syntax object that stands for a name.
    #[builtin(name("identifier?"), needs(Nothing))]
    fn is_identifier(value: Value<'gc>) -> bool {
        Identifier::of(value).is_some()
    }

    /// Whether `value` is a syntax object.
    #[builtin(name("syntax?"), needs(Nothing), module("system syntax"))]
    fn is_syntax(value: Value<'gc>) -> bool {
        runtime::is_syntax(value)
    }

    /// `syntax` as plain data.
    #[builtin(name("syntax->datum"), needs(Nothing))]
    fn syntax_to_datum(vm: Vm<'gc>, syntax: Value<'gc>) -> Value<'gc> {
        sleight_expander::strip_keeping_positions(&PositionKeeper(vm), syntax)
    }

    /// `datum` as syntax whose names mean what they would had they been written next to `context`.
    /// After `#:source` may come what to take a position from: a syntax object, source properties,
    /// or a vector of a file, a line and a column.
    #[builtin(name("datum->syntax"), needs(Nothing))]
    fn datum_to_syntax(
        vm: Vm<'gc>,
        context: Value<'gc>,
        datum: Value<'gc>,
        options: Rest<'gc>,
    ) -> Result<'gc> {
        let span = match *options {
            [] => None,
            [key, source] if key == sleight_datum::Keyword::intern(vm.gc, "source").into() => {
                sleight_expander::span_of(source).or_else(|| sources::span_from(vm, source))
            }
            _ => return Err(Error::new(vm.gc, "keyword-argument-error", "Invalid keyword", &[])),
        };
        let datum = sources::with_own_positions(vm, runtime::within_form(&vm, context, datum)?);
        runtime::datum_to_syntax(vm.gc, context, datum, span.into())
    }

    /// Whether a binding of one identifier would bind the other.
    #[builtin(name("bound-identifier=?"), needs(Nothing))]
    fn is_bound_identifier_equal(vm: Vm<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc, bool> {
        const WHO: &str = "bound-identifier=?";
        Ok(identifier(vm, WHO, a)?.binds(identifier(vm, WHO, b)?))
    }

    /// Whether two identifiers refer to the same binding.
    #[builtin(name("free-identifier=?"), needs(Nothing))]
    fn is_free_identifier_equal(vm: Vm<'gc>, a: Value<'gc>, b: Value<'gc>) -> Result<'gc, bool> {
        const WHO: &str = "free-identifier=?";
        Ok(identifier(vm, WHO, a)?.means(identifier(vm, WHO, b)?, &vm))
    }

    /// A new identifier for each element of `forms`.
    #[builtin(name("generate-temporaries"), needs(Nothing))]
    fn generate_temporaries(vm: Vm<'gc>, forms: Value<'gc>) -> Result<'gc> {
        let count = list(vm, "generate-temporaries", forms)?.expect::<List>(vm.gc)?.len();
        let temporary =
            |number| Identifier::temporary(&vm, Symbol::intern(vm.gc, &format!("t-{number:x}")));
        Ok(ListBuilder::collect(vm.gc, (reserve_numbers(vm, count)..).take(count).map(temporary)))
    }

    /// A symbol with a new name, which begins with `prefix`.
    #[builtin(name("gensym"), needs(Nothing))]
    fn gensym(vm: Vm<'gc>, prefix: Optional<Str<'gc>>) -> Symbol<'gc> {
        let prefix = prefix.0.map_or_else(|| " g".into(), Str::to_text);
        Symbol::intern(vm.gc, &format!("{prefix}{}", reserve_numbers(vm, 1)))
    }

    /// Raises a `syntax-error` about `form`, or about its part `subform`. `who` may be `#f`.
    #[builtin(name("syntax-violation"), needs(Nothing))]
    fn syntax_violation(
        vm: Vm<'gc>,
        who: Value<'gc>,
        message: Value<'gc>,
        form: Value<'gc>,
        subform: Optional<Value<'gc>>,
    ) -> Signal<'gc> {
        const WHO: &str = "syntax-violation";
        Signal::from(if who.is_true() && !who.is::<Symbol>() && !who.is::<Str>() {
            refuse(vm, WHO, "invalid argument: expected a symbol, a string or #f", who)
        } else if !message.is::<Str>() {
            refuse(vm, WHO, "invalid argument: expected a string", message)
        } else {
            runtime::violation(vm.gc, expansion(vm), who, message, form, subform.or(Value::FALSE))
        })
    }

    /// Where `syntax` was read, as an association list of `filename`, `line` and `column`, or `#f`.
    #[builtin(name("syntax-source"), needs(Nothing))]
    fn syntax_source(vm: Vm<'gc>, syntax: Value<'gc>) -> Option<Value<'gc>> {
        let span = runtime::source_of(syntax, expansion(vm))?;
        let properties = sleight_expander::source_properties(vm.gc, span);
        // The file comes first, and is left out if it has no name.
        Some(if span.file().is_true() { properties } else { properties.as_pair()?.cdr() })
    }

    /// The module in which the identifier `id` was written.
    #[builtin(name("$identifier-module"), needs(Nothing))]
    fn identifier_module(vm: Vm<'gc>, id: Value<'gc>) -> Result<'gc> {
        Ok(identifier(vm, "syntax-module", id)?.module(&vm))
    }

    /// Whether the identifier `id` was written anywhere.
    #[builtin(name("$identifier-context?"), needs(Nothing))]
    fn has_context(vm: Vm<'gc>, id: Value<'gc>) -> Result<'gc, bool> {
        Ok(identifier(vm, "syntax-module", id)?.has_context())
    }

    /// A pair of the sort of binding that `id` has, and something that stands for the binding.
    #[builtin(name("$syntax-local-binding"), needs(Nothing))]
    fn syntax_local_binding(vm: Vm<'gc>, id: Value<'gc>, follows_parameters: bool) -> Result<'gc> {
        let gc = vm.gc;
        let id = identifier(vm, "syntax-local-binding", id)?;
        let (sort, value) = match id.binding(&vm, expansion(vm), follows_parameters) {
            LocalBinding::Lexical(variable) => ("lexical", variable),
            LocalBinding::PatternVariable(variable, depth) => {
                ("pattern-variable", Value::cons(gc, variable, depth))
            }
            LocalBinding::Global(module, name) => {
                ("global", Value::cons(gc, name, module.expect::<Module>(gc)?.name()))
            }
            LocalBinding::Macro(definition) => match definition.type_name().name() {
                "syntax-parameter" if !follows_parameters => {
                    ("syntax-parameter", macros::macro_binding(vm, definition)?)
                }
                "macro" | "syntax-parameter" => ("macro", macros::macro_binding(vm, definition)?),
                _ => ("other", Value::FALSE),
            },
            LocalBinding::Displaced => ("displaced-lexical", Value::FALSE),
        };
        Ok(Value::cons(gc, Symbol::intern(gc, sort), value))
    }

    /// The identifiers that are bound lexically around `id`.
    #[builtin(name("syntax-locally-bound-identifiers"), needs(Nothing), module("system syntax"))]
    fn syntax_locally_bound_identifiers(vm: Vm<'gc>, id: Value<'gc>) -> Result<'gc> {
        Ok(identifier(vm, "syntax-locally-bound-identifiers", id)?.neighbours(&vm))
    }

    #[builtin(name("$syntax-match"), needs(Nothing))]
    fn syntax_match(vm: Vm<'gc>, input: Value<'gc>, pattern: Pattern<'gc>) -> Value<'gc> {
        runtime::match_pattern(&vm, input, pattern)
    }

    #[builtin(name("$syntax-mismatch"), needs(Nothing))]
    fn syntax_mismatch(vm: Vm<'gc>, input: Value<'gc>, patterns: List<'gc>) -> Signal<'gc> {
        runtime::mismatch(&vm, expansion(vm), input, patterns.iter()).into()
    }

    #[builtin(name("$syntax-fill"), needs(Nothing))]
    fn syntax_fill(vm: Vm<'gc>, template: Template<'gc>, inputs: Rest<'gc>) -> Result<'gc> {
        runtime::fill_template(vm.gc, template, inputs.iter().copied())
    }

    #[builtin(name("$syntax->list"), needs(Nothing))]
    fn syntax_to_list(vm: Vm<'gc>, syntax: Value<'gc>) -> Result<'gc> {
        list(vm, "unsyntax-splicing", syntax)
    }
);
