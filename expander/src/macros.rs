//! Macro objects.

use sleight_datum::{Gc, Symbol, Value, heap_struct};

use crate::builtin::{BUILTINS, Builtin};
use crate::kind;
use crate::support::fixnum_enum;

fixnum_enum! {
    /// What a macro's `implementation` is, and how it is used.
    pub enum Flavour {
        /// The number of a form that the expander knows.
        Builtin,
        /// [`Rules`](crate::Rules).
        Rules,
        /// A procedure from syntax to syntax.
        Procedure,
        /// The same, which is also given any `set!` of its name.
        VariableTransformer,
        /// From `define-macro`: a procedure from the operands, as data, to a datum.
        Lisp,
        /// A procedure of the form and an environment, whose result replaces the form.
        Memoizing,
        /// The same, called each time the form is evaluated. Its result is evaluated in turn.
        Evaluating,
        /// The same, but its result is the value of the form.
        Answering,
        /// Nothing that the expander can use.
        Unknown,
    }
}

heap_struct! {
    pub struct Macro(kind::MACRO, "macro") {
        name / set_name: Option<Symbol<'gc>>,
        /// What `macro-type` reports.
        type_name: Symbol<'gc>,
        flavour: Flavour,
        implementation: Value<'gc>,
        /// What `macro-binding` reports, where that is not the implementation. `#f` until asked.
        binding / set_binding: Value<'gc>,
    }
}

const PARAMETER_TYPE: &str = "syntax-parameter";

impl<'gc> Macro<'gc> {
    pub(crate) fn type_for(gc: Gc<'gc>, is_parameter: bool) -> Symbol<'gc> {
        Symbol::intern(gc, if is_parameter { PARAMETER_TYPE } else { "macro" })
    }

    pub fn is_parameter(self) -> bool {
        self.type_name().name() == PARAMETER_TYPE
    }

    /// Whether it is one of the three older flavours, whose names are also variables.
    pub fn is_legacy(self) -> bool {
        self.flavour() == Flavour::Memoizing || self.works_at_run_time()
    }

    pub(crate) fn works_at_run_time(self) -> bool {
        matches!(self.flavour(), Flavour::Evaluating | Flavour::Answering)
    }

    #[inline]
    pub(crate) fn builtin(self) -> Option<Builtin> {
        self.implementation().get().filter(|_| self.flavour() == Flavour::Builtin)
    }
}

#[inline]
pub fn is_macro(value: Value<'_>) -> bool {
    value.is::<Macro>()
}

/// One of the older flavours is made by a plain call, so it learns its name when it is defined.
#[inline]
pub fn name_if_anonymous<'gc>(gc: Gc<'gc>, value: Value<'gc>, name: Symbol<'gc>) {
    if let Some(definition) =
        value.get::<Macro>().filter(|it| it.is_legacy() && it.name().is_none())
    {
        definition.set_name(gc, Some(name));
    }
}

/// A new macro object for the built-in form or auxiliary keyword `name`.
pub fn builtin_macro<'gc>(gc: Gc<'gc>, name: &str) -> Option<Value<'gc>> {
    let &(builtin, _, type_name) = BUILTINS.iter().find(|entry| entry.1 == name)?;
    let (name, type_name) = (Symbol::intern(gc, name), Symbol::intern(gc, type_name));
    Some(
        Macro::new(gc, Some(name), type_name, Flavour::Builtin, builtin.into(), Value::FALSE)
            .into(),
    )
}

pub fn builtin_macro_names() -> impl Iterator<Item = &'static str> {
    BUILTINS.iter().map(|&(_, name, _)| name)
}
