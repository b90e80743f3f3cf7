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
    #[builtin(name("make-atomic-box"), needs(Nothing), module("ice-9 atomic"))]
    fn make_atomic_box(vm: Vm<'gc>, value: Value<'gc>) -> AtomicBox<'gc> {
        AtomicBox::new(vm.gc, value)
    }

    /// Whether `value` is an atomic box.
    #[builtin(name("atomic-box?"), needs(Nothing), module("ice-9 atomic"))]
    fn is_atomic_box(value: Value<'gc>) -> bool {
        value.is::<AtomicBox>()
    }

    /// What `cell` holds.
    #[builtin(name("atomic-box-ref"), needs(Nothing), module("ice-9 atomic"))]
    fn atomic_box_ref(cell: AtomicBox<'gc>) -> Value<'gc> {
        cell.value()
    }

    /// Stores `value` in `cell`.
    #[builtin(name("atomic-box-set!"), needs(Nothing), module("ice-9 atomic"))]
    fn atomic_box_set(vm: Vm<'gc>, cell: AtomicBox<'gc>, value: Value<'gc>) {
        // A plain store could be overtaken by the thread's next load.
        atomic_box_swap(vm, cell, value);
    }

    /// Stores `value` in `cell`, and returns what it held.
    #[builtin(name("atomic-box-swap!"), needs(Nothing), module("ice-9 atomic"))]
    fn atomic_box_swap(vm: Vm<'gc>, cell: AtomicBox<'gc>, value: Value<'gc>) -> Value<'gc> {
        loop {
            let held = cell.value();
            if cell.exchange(vm.gc, held, value) == held {
                return held;
            }
        }
    }

    /// Stores `value` in `cell` if what it holds is `eq?` to `expected`. Returns what it held.
    #[builtin(name("atomic-box-compare-and-swap!"), needs(Nothing), module("ice-9 atomic"))]
    fn atomic_box_compare_and_swap(
        vm: Vm<'gc>,
        cell: AtomicBox<'gc>,
        expected: Value<'gc>,
        value: Value<'gc>,
    ) -> Value<'gc> {
        cell.exchange(vm.gc, expected, value)
    }
);
