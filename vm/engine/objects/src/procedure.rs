//! The three sorts of procedure.

use sleight_datum::gc::{Callable, Gc, Slot};
use sleight_datum::{Error, FromValue, Symbol, Value, Vector, heap_struct, value_view};
use sleight_expander::ir::{Clause, Lambda, Local};

use crate::builtin::public_name;
use crate::{Arity, BuiltinProcedure, Role, Vm, kind};

/// Where calls go: the address of an instruction, or of a table of native code. It is aligned, so
/// on the heap it passes for a fixnum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry(pub usize);

impl From<Entry> for Value<'_> {
    #[inline(always)]
    fn from(entry: Entry) -> Self {
        (entry.0 >> 2).into()
    }
}

impl<'gc> FromValue<'gc> for Entry {
    const EXPECTED: &'static str = "entry";

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.0.is_int().then_some(Entry(value.bits() as usize))
    }
}

heap_struct! {
    /// What the closures made at one place in one piece of code have in common.
    pub struct Template(kind::TEMPLATE, "template") {
        /// Where a call begins. It comes first because the interpreter reads it by position.
        entry / set_entry: Entry,
        /// Where a call from native code looks for more, by position too.
        native_entries / set_native_entries: Entry,
        /// The code, which keeps both alive, or `#f`.
        owner_of_entries / set_owner_of_entries: Value<'gc>,
        lambda: Lambda<'gc>,
        /// The [`Local`] that each slot of a closure stands for.
        captures: Vector<'gc>,
        /// Pairs of a [`Local`] and its value, for the free variables that need no slot.
        constants: Value<'gc>,
        /// Whether the captures come as arguments, and no closure has them. This is lambda lifting.
        is_lifted / set_lifted: bool,
        /// Counts compilations, so that code can tell whether it is still the current one.
        generation / set_generation: usize,
    }

    /// Holds an assigned variable that a closure or a continuation may share.
    pub struct Boxed(kind::BOXED, "box") {
        value / set_value: Value<'gc>,
    }

    /// A procedure that stands for another and carries something: a parameter, a continuation, a
    /// procedure with a setter.
    pub struct Applicable(kind::APPLICABLE, "procedure") {
        procedure: Value<'gc>,
        role: Role<'gc>,
        data: Value<'gc>,
        /// Whether `procedure` gets `data` before the arguments.
        passes_data: bool,
    }
}

impl<'gc> Template<'gc> {
    pub fn known_constants(self) -> impl Iterator<Item = (Local<'gc>, Value<'gc>)> {
        self.constants().items().filter_map(|item| {
            let pair = item.as_pair()?;
            Some((pair.car().get()?, pair.cdr()))
        })
    }
}

/// The value of a `lambda`: a template, then the captured variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Closure<'gc>(Callable<'gc>);

value_view!(Closure, "closure", |value| value.0.as_callable());

impl<'gc> Closure<'gc> {
    /// `template` must capture nothing, or be lifted.
    pub fn closed(gc: Gc<'gc>, template: Template<'gc>) -> Self {
        debug_assert!(template.captures().is_empty() || template.is_lifted());
        Closure(gc.callable(1, |_| Value::from(template).0))
    }

    #[inline(always)]
    pub fn template(self) -> Template<'gc> {
        Value(self.0.slots()[0].get()).get().expect("a closure begins with its template")
    }

    /// The expression that made it, with its name, properties, source and parameters.
    pub fn lambda(self) -> Lambda<'gc> {
        self.template().lambda()
    }

    /// One for each of the template's captures.
    pub fn free_slots(self) -> &'gc [Slot<'gc>] {
        &self.0.slots()[1..]
    }
}

/// Anything that can be called.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Procedure<'gc> {
    Closure(Closure<'gc>),
    Builtin(BuiltinProcedure<'gc>),
    Applicable(Applicable<'gc>),
}

impl<'gc> FromValue<'gc> for Procedure<'gc> {
    const EXPECTED: &'static str = "procedure";

    #[inline]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        let closure = value.get().map(Procedure::Closure);
        closure
            .or_else(|| value.get().map(Procedure::Builtin))
            .or_else(|| value.get().map(Procedure::Applicable))
    }
}

impl<'gc> From<Procedure<'gc>> for Value<'gc> {
    #[inline]
    fn from(procedure: Procedure<'gc>) -> Self {
        match procedure {
            Procedure::Closure(closure) => closure.into(),
            Procedure::Builtin(builtin) => builtin.into(),
            Procedure::Applicable(applicable) => applicable.into(),
        }
    }
}

impl<'gc> Procedure<'gc> {
    /// What a call ends up in, and how many arguments are put in front on the way.
    fn innermost(mut self) -> (Self, usize) {
        let mut added = 0;
        while let Procedure::Applicable(outer) = self
            && let Some(inner) = outer.procedure().get()
        {
            added += usize::from(outer.passes_data());
            self = inner;
        }
        (self, added)
    }

    /// The name that it was defined with.
    pub fn name(self, vm: Vm<'gc>) -> Option<Symbol<'gc>> {
        match self.innermost() {
            (Procedure::Closure(closure), 0) if vm.is_core_procedure(closure) => {
                Some(Symbol::intern(vm.gc, public_name(closure.lambda().name()?.name())))
            }
            (Procedure::Closure(closure), 0) => closure.lambda().name(),
            (Procedure::Builtin(builtin), 0) => {
                Some(Symbol::intern(vm.gc, builtin.definition(vm).public_name()))
            }
            (Procedure::Applicable(outer), 0) => Some(outer.host_procedure()?.name()),
            _ => None,
        }
    }

    /// The arity of each clause. Keyword parameters do not count.
    pub fn arities(self, vm: Vm<'gc>) -> Vec<Arity> {
        let (procedure, added) = self.innermost();
        let mut arities = match procedure {
            Procedure::Closure(closure) => {
                closure.lambda().clauses().each().map(clause_arity).collect()
            }
            Procedure::Builtin(builtin) => vec![builtin.definition(vm).arity],
            Procedure::Applicable(outer) => {
                outer.host_procedure().iter().map(|it| it.arity()).collect()
            }
        };
        arities.iter_mut().for_each(|arity| arity.required = arity.required.saturating_sub(added));
        arities
    }
}

pub fn clause_arity(clause: Clause<'_>) -> Arity {
    Arity {
        required: clause.required().len(),
        optional: clause.optional().len(),
        rest: clause.rest().is_some(),
    }
}

#[cold]
pub fn wrong_argument_count<'gc>(gc: Gc<'gc>, procedure: Value<'gc>) -> Error<'gc> {
    Error::new(gc, "wrong-number-of-args", "Wrong number of arguments to ~A", &[procedure])
}

/// The error for a call of `callee`, which is no procedure.
#[cold]
pub fn not_applicable<'gc>(gc: Gc<'gc>, callee: Value<'gc>) -> Error<'gc> {
    let message = if sleight_expander::is_macro(callee) {
        "Wrong type to apply: ~S is a macro, which works only by its top-level name, and only if \
         that held it when the calling procedure was entered"
    } else {
        "Wrong type to apply: ~S"
    };
    Error::with_data(gc, "wrong-type-arg", message, &[callee], Value::list(gc, &[callee]))
}
