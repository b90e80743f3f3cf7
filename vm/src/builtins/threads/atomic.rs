//! Atomic boxes.

use sleight_datum::{Gc, Value, heap_struct};
use sleight_engine::{Vm, builtins};

use crate::kind;

heap_struct! {
    struct AtomicBox(kind::ATOMIC_BOX, "atomic box") {
        value: Value<'gc>,
    }
}

impl<'gc> AtomicBox<'gc> {
    #[inline]
    fn exchange(self, gc: Gc<'gc>, expected: Value<'gc>, value: Value<'gc>) -> Value<'gc> {
        Value(self.0.slots()[0].compare_and_swap(gc, expected.0, value.0))
    }
}

builtins!(
    /// A new atomic box that holds `value`.
    #[name("$make-atomic-box")]
    fn make_atomic_box(vm: Vm<'gc>, value: Value<'gc>) -> AtomicBox<'gc> {
        AtomicBox::new(vm.gc, value)
    }

    /// Whether `value` is an atomic box.
    #[name("$atomic-box?")]
    fn is_atomic_box(value: Value<'gc>) -> bool {
        value.is::<AtomicBox>()
    }

    /// What `cell` holds.
    #[name("$atomic-box-ref")]
    fn atomic_box_ref(cell: AtomicBox<'gc>) -> Value<'gc> {
        cell.value()
    }

    /// Stores `value` in `cell`.
    #[name("$atomic-box-set!")]
    fn atomic_box_set(vm: Vm<'gc>, cell: AtomicBox<'gc>, value: Value<'gc>) {
        // A plain store could be overtaken by the thread's next load.
        atomic_box_swap(vm, cell, value);
    }

    /// Stores `value` in `cell`, and returns what it held.
    #[name("$atomic-box-swap!")]
    fn atomic_box_swap(vm: Vm<'gc>, cell: AtomicBox<'gc>, value: Value<'gc>) -> Value<'gc> {
        loop {
            let held = cell.value();
            if cell.exchange(vm.gc, held, value) == held {
                return held;
            }
        }
    }

    /// Stores `value` in `cell` if what it holds is `eq?` to `expected`. Returns what it held.
    #[name("$atomic-box-compare-and-swap!")]
    fn atomic_box_compare_and_swap(
        vm: Vm<'gc>,
        cell: AtomicBox<'gc>,
        expected: Value<'gc>,
        value: Value<'gc>,
    ) -> Value<'gc> {
        cell.exchange(vm.gc, expected, value)
    }
);
