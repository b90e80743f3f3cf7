//! The code of a template, which has none until its first call.

use sleight_datum::{Gc, Value};
use sleight_expander::ir::{Lambda, Local};
use sleight_objects::{Closure, Entry, Template};

use crate::{Bound, Code, Instruction, no_native_entries};

/// An entry that accepts no call, which sends the caller to the slow path that compiles.
fn uncompiled_entry() -> Entry {
    static ENTER: Instruction =
        Instruction::Enter { required: Bound(u32::MAX), optional: 0, frame_size: 0 };
    Entry(std::ptr::from_ref(&ENTER) as usize)
}

/// The methods of [`Template`] that know what code is. Those that change it need the linker's lock.
pub trait TemplateCode<'gc>: Sized {
    fn uncompiled(
        gc: Gc<'gc>,
        lambda: Lambda<'gc>,
        captures: &[Local<'gc>],
        constants: Value<'gc>,
    ) -> Self;

    /// The template that `value` is, or is a closure of.
    fn within(value: Value<'gc>) -> Option<Self>;

    fn code(self) -> Option<Code<'gc>>;

    fn install(self, gc: Gc<'gc>, code: Code<'gc>);

    /// Makes the next call compile the procedure again. Running calls finish as they began.
    fn outdate(self, gc: Gc<'gc>);
}

impl<'gc> TemplateCode<'gc> for Template<'gc> {
    fn uncompiled(
        gc: Gc<'gc>,
        lambda: Lambda<'gc>,
        captures: &[Local<'gc>],
        constants: Value<'gc>,
    ) -> Self {
        let (entry, entries) = (uncompiled_entry(), no_native_entries());
        let captures = sleight_datum::Vector::new(gc, captures);
        Template::new(gc, entry, entries, Value::FALSE, lambda, captures, constants, false, 0)
    }

    fn within(value: Value<'gc>) -> Option<Self> {
        value.get().or_else(|| value.get().map(Closure::template))
    }

    fn code(self) -> Option<Code<'gc>> {
        self.owner_of_entries().get()
    }

    fn install(self, gc: Gc<'gc>, code: Code<'gc>) {
        self.set_owner_of_entries(gc, code.into());
        self.set_entry(gc, code.entry());
        self.set_native_entries(gc, code.body().native_entries());
    }

    fn outdate(self, gc: Gc<'gc>) {
        self.set_entry(gc, uncompiled_entry());
        self.set_native_entries(gc, no_native_entries());
        self.set_owner_of_entries(gc, Value::FALSE);
    }
}
