//! The three sorts of procedure.

use sleight_datum::gc::{Callable, Gc};
use sleight_datum::{FromValue, Symbol, Value, Vector, heap_struct, value_view};
use sleight_expander::ir::{Clause, Lambda, Local};

use crate::builtin::public_name;
use crate::bytecode::{Code, Entry};
use crate::compiler::analysis::Usage;
use crate::{Arity, BuiltinProcedure, Vm, kind};

heap_struct! {
    /// What the closures made at one place in one piece of code have in common.
    pub(crate) struct Template(kind::TEMPLATE, "template", from_parts) {
        /// Where a call begins. It comes first because the interpreter reads it by position.
        entry / set_entry: Entry,
        /// Where a call from native code looks for more, by position too.
        native_entries / set_native_entries: Entry,
        /// What keeps both alive.
        code / set_code: Option<Code<'gc>>,
        lambda: Lambda<'gc>,
        /// The [`Local`] that each slot of a closure stands for.
        captures: Vector<'gc>,
        /// Pairs of a [`Local`] and its value, for the free variables that need no slot.
        constants: Value<'gc>,
        /// Counts compilations, so that code can tell whether it is still the current one.
        generation / set_generation: usize,
    }

    /// Holds an assigned variable that a closure or a continuation may share.
    pub(crate) struct Boxed(kind::BOXED, "box") {
        value / set_value: Value<'gc>,
    }

    /// A procedure that stands for another and carries something: a parameter, a continuation, a
    /// procedure with a setter.
    pub struct Applicable(kind::APPLICABLE, "procedure") {
        procedure: Value<'gc>,
        /// What sort it is, such as `parameter`.
        role: Symbol<'gc>,
        data: Value<'gc>,
        /// Whether `procedure` gets `data` before the arguments.
        passes_data: bool,
    }
}

impl<'gc> Template<'gc> {
    pub fn new(
        gc: Gc<'gc>,
        lambda: Lambda<'gc>,
        captures: &[Local<'gc>],
        constants: Value<'gc>,
    ) -> Self {
        Template::from_parts(
            gc,
            Entry::uncompiled(),
            Entry::no_native_code(),
            None,
            lambda,
            Vector::new(gc, captures),
            constants,
            0,
        )
    }

    /// Makes the next call compile the procedure again. Running calls finish as they began.
    /// The linker's lock must be held.
    pub fn outdate(self, gc: Gc<'gc>) {
        self.set_entry(gc, Entry::uncompiled());
        self.set_native_entries(gc, Entry::no_native_code());
        self.set_code(gc, None);
    }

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
    /// `template` must capture nothing.
    pub(crate) fn closed(gc: Gc<'gc>, template: Template<'gc>) -> Self {
        debug_assert!(template.captures().is_empty());
        Closure(gc.callable(1, |_| Value::from(template).0))
    }

    #[inline]
    pub(crate) fn template(self) -> Template<'gc> {
        Value(self.0.slots()[0].get()).get().expect("a closure begins with its template")
    }

    /// The expression that made it, with its name, properties, source and parameters.
    pub fn lambda(self) -> Lambda<'gc> {
        self.template().lambda()
    }

    /// Every lexical variable from outside that the closure mentions.
    pub fn captured(self) -> impl Iterator<Item = Captured<'gc>> {
        let template = self.template();
        let slots = template.captures().each().enumerate().map(move |(index, local)| {
            let contents = Value(self.0.slots()[1 + index].get());
            let is_boxed = Usage::of(local).is_shared_box();
            let place = contents
                .get()
                .filter(|_| is_boxed)
                .map_or(Place::Slot(self, 1 + index), Place::Box);
            Captured { local, place }
        });
        let own = crate::compiler::analysis::LambdaNotes::of(self.lambda()).own_name();
        let constants = template.known_constants().chain(own.map(|local| (local, self.into())));
        slots.chain(
            constants.map(|(local, value)| Captured { local, place: Place::Constant(value) }),
        )
    }
}

/// A variable that a closure mentions.
#[derive(Clone, Copy)]
pub struct Captured<'gc> {
    pub local: Local<'gc>,
    place: Place<'gc>,
}

#[derive(Clone, Copy)]
enum Place<'gc> {
    Box(Boxed<'gc>),
    Slot(Closure<'gc>, usize),
    Constant(Value<'gc>),
}

impl<'gc> Captured<'gc> {
    /// `None` for a `letrec` variable that has no value yet.
    pub fn get(self) -> Option<Value<'gc>> {
        let value = match self.place {
            Place::Box(boxed) => boxed.value(),
            Place::Slot(closure, index) => Value(closure.0.slots()[index].get()),
            Place::Constant(value) => value,
        };
        Some(value).filter(|&value| value != Value::ABSENT)
    }

    /// Assigns the variable: for all that share it if the source assigns it too, otherwise for
    /// this closure alone. `None` if it was compiled in as a constant.
    pub fn set(self, gc: Gc<'gc>, value: Value<'gc>) -> Option<()> {
        match self.place {
            Place::Box(boxed) => boxed.set_value(gc, value),
            Place::Slot(closure, index) => closure.0.slots()[index].set(gc, value.0),
            Place::Constant(_) => return None,
        }
        Some(())
    }

    pub(crate) fn is_boxed(self) -> bool {
        matches!(self.place, Place::Box(_))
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
            (Procedure::Applicable(outer), 0) => {
                Some(Symbol::intern(vm.gc, outer.host_code()?.name()))
            }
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
            Procedure::Applicable(outer) => outer.host_code().iter().map(|it| it.arity()).collect(),
        };
        arities.iter_mut().for_each(|arity| arity.required = arity.required.saturating_sub(added));
        arities
    }
}

pub(crate) fn clause_arity(clause: Clause<'_>) -> Arity {
    Arity {
        required: clause.required().len(),
        optional: clause.optional().len(),
        rest: clause.rest().is_some(),
    }
}
