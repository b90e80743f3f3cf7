//! Top-level variables.

use sleight_datum::gc::{Fixed, Gc, Slot};
use sleight_datum::{Error, Pair, Result, Symbol, Value, value_view};

use crate::{Vm, kind};

/// First, as in every cell that bytecode reads.
const VALUE: usize = 0;
/// The slot between is where calls through the variable remember the entry of its procedure.
/// A symbol or `#f`. For a stand-in, a pair that says what it stands for.
const NAME: usize = 2;
/// For a procedure of the core library, that procedure. For a definition of the core library that
/// has not been evaluated yet, its number. Otherwise `#f`.
const ORIGINAL: usize = 3;
/// Whether compiled code may `set!` the variable, in which case no code relies on its value.
const IS_ASSIGNED: usize = 4;

/// A variable never moves, so bytecode holds its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable<'gc>(Fixed<'gc, 5>);

value_view!(Variable, "variable", |value| value.0.as_fixed(kind::VARIABLE));

impl<'gc> Variable<'gc> {
    fn from_parts(
        gc: Gc<'gc>,
        value: Value<'gc>,
        name: Option<Symbol<'gc>>,
        original: Value<'gc>,
    ) -> Self {
        let slots =
            [value, Value::fixnum(0), name.into(), original, Value::FALSE].map(|slot| slot.0);
        Value(gc.pinned(kind::VARIABLE, &slots).word()).get().expect("it was just made")
    }

    /// An unbound variable if `value` is `None`. The name is only for messages.
    pub fn new(gc: Gc<'gc>, name: Option<Symbol<'gc>>, value: Option<Value<'gc>>) -> Self {
        Variable::from_parts(gc, value.unwrap_or(Value::ABSENT), name, Value::FALSE)
    }

    /// A variable that the core library's definition number `definition` will fill when needed.
    pub fn pending(gc: Gc<'gc>, name: Symbol<'gc>, definition: usize) -> Self {
        Variable::from_parts(gc, Value::ABSENT, Some(name), definition.into())
    }

    /// A variable that holds `value` in the place of another, whose module is not loaded yet.
    /// `target` is a pair of that module's name and the other's name.
    pub fn stand_in(gc: Gc<'gc>, target: Pair<'gc>, value: Value<'gc>) -> Self {
        let variable = Variable::new(gc, None, Some(value));
        variable.set_slot(gc, NAME, target.into());
        variable
    }

    /// The target of a [stand-in](Self::stand_in).
    pub fn stands_for(self) -> Option<Pair<'gc>> {
        self.slot(NAME).as_pair()
    }

    #[inline(always)]
    fn slot(self, index: usize) -> Value<'gc> {
        Value(self.0.slots()[index].get())
    }

    fn set_slot(self, gc: Gc<'gc>, index: usize, value: Value<'gc>) {
        self.0.slots()[index].set(gc, value.0);
    }

    pub fn name(self) -> Option<Symbol<'gc>> {
        self.slot(NAME).get()
    }

    /// `ABSENT` if the variable is unbound or pending.
    #[inline(always)]
    pub fn raw_value(self) -> Value<'gc> {
        self.slot(VALUE)
    }

    /// Where the value is.
    pub fn value_slot(self) -> &'gc Slot<'gc> {
        &self.0.slots()[VALUE]
    }

    pub fn pending_definition(self) -> Option<usize> {
        self.slot(ORIGINAL).get()
    }

    pub fn original(self) -> Option<Value<'gc>> {
        Some(self.slot(ORIGINAL)).filter(|original| original.0.is_reference())
    }

    pub fn set_original(self, gc: Gc<'gc>, original: Option<Value<'gc>>) {
        self.set_slot(gc, ORIGINAL, original.into());
    }

    /// `None` if the variable is unbound.
    #[inline]
    pub fn get(self, vm: Vm<'gc>) -> Result<'gc, Option<Value<'gc>>> {
        if self.raw_value() == Value::ABSENT {
            vm.evaluate_if_pending(self)?;
        }
        Ok(Some(self.raw_value()).filter(|&value| value != Value::ABSENT))
    }

    /// Unbinds the variable if `value` is `None`.
    pub fn set(self, vm: Vm<'gc>, value: Option<Value<'gc>>) -> Result<'gc, ()> {
        let _linker = vm.link();
        // The library goes on using its own definition, so that has to exist.
        vm.evaluate_if_pending(self)?;
        let was_trusted = self.trusted_value().is_some();
        self.set_slot(vm.gc, VALUE, value.unwrap_or(Value::ABSENT));
        if was_trusted && self.trusted_value().is_none() {
            vm.outdate_code_that_relies_on(self.into());
        }
        Ok(())
    }

    /// The value, if it is a procedure of the core library that no program has tampered with.
    /// Code may rely on that without a guard, because it is recompiled if that changes.
    pub fn trusted_value(self) -> Option<Value<'gc>> {
        self.original().filter(|&original| original == self.raw_value() && !self.is_assigned())
    }

    pub fn is_assigned(self) -> bool {
        self.slot(IS_ASSIGNED).is_true()
    }

    /// Lets bytecode store into the variable without telling anyone.
    pub fn allow_assignment(self, vm: Vm<'gc>) {
        if self.trusted_value().is_some() {
            vm.outdate_code_that_relies_on(self.into());
        }
        self.set_slot(vm.gc, IS_ASSIGNED, Value::TRUE);
    }

    pub fn unbound_error(self, gc: Gc<'gc>) -> Error<'gc> {
        unbound_error(gc, self.name().map_or(self.into(), Value::from))
    }
}

#[cold]
pub fn unbound_error<'gc>(gc: Gc<'gc>, name: Value<'gc>) -> Error<'gc> {
    Error::new(gc, "unbound-variable", "Unbound variable: ~S", &[name]).in_no_procedure(gc)
}
