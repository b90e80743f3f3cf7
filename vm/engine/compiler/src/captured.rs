//! Finding the variables of a closure again, wherever compiling has put them.

use sleight_datum::gc::Slot;
use sleight_datum::{Gc, Value};
use sleight_expander::ir::Local;
use sleight_objects::{Boxed, Closure};

use crate::analysis::{LambdaNotes, Usage};

/// A variable that a closure mentions.
#[derive(Clone, Copy)]
pub struct Captured<'gc> {
    pub local: Local<'gc>,
    storage: Storage<'gc>,
}

#[derive(Clone, Copy)]
enum Storage<'gc> {
    Box(Boxed<'gc>),
    Slot(&'gc Slot<'gc>),
    Constant(Value<'gc>),
}

impl<'gc> Captured<'gc> {
    /// Every lexical variable from outside that `closure` mentions.
    pub fn all(closure: Closure<'gc>) -> impl Iterator<Item = Captured<'gc>> {
        let template = closure.template();
        let slots = template.captures().each().zip(closure.free_slots()).map(|(local, slot)| {
            let boxed = Value(slot.get()).get().filter(|_| Usage::of(local).is_shared_box());
            Captured { local, storage: boxed.map_or(Storage::Slot(slot), Storage::Box) }
        });
        let own = LambdaNotes::of(closure.lambda()).own_name().map(|it| (it, closure.into()));
        let constant = |(local, value)| Captured { local, storage: Storage::Constant(value) };
        slots.chain(template.known_constants().chain(own).map(constant))
    }

    /// `None` for a `letrec` variable that has no value yet.
    pub fn get(self) -> Option<Value<'gc>> {
        let value = match self.storage {
            Storage::Box(boxed) => boxed.value(),
            Storage::Slot(slot) => Value(slot.get()),
            Storage::Constant(value) => value,
        };
        Some(value).filter(|&value| value != Value::ABSENT)
    }

    /// Assigns the variable: for all that share it if the source assigns it too, otherwise for
    /// this closure alone. `None` if it was compiled in as a constant.
    pub fn set(self, gc: Gc<'gc>, value: Value<'gc>) -> Option<()> {
        match self.storage {
            Storage::Box(boxed) => boxed.set_value(gc, value),
            Storage::Slot(slot) => slot.set(gc, value.0),
            Storage::Constant(_) => return None,
        }
        Some(())
    }

    pub(crate) fn is_boxed(self) -> bool {
        matches!(self.storage, Storage::Box(_))
    }
}
