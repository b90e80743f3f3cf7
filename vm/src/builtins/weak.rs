//! Weak vectors, and the collector's side of guardians.

use sleight_datum::{Error, Pair, Result, Value, Vector, Weak, heap_struct};
use sleight_engine::{Optional, Vm, builtins};

use crate::kind;

heap_struct! {
    pub struct WeakVector(kind::WEAK_VECTOR, "weak vector") {
        /// An item is a `Weak`, or a value that is not on the heap.
        items: Vector<'gc>,
    }
}

fn weakly<'gc>(vm: Vm<'gc>, value: Value<'gc>) -> Value<'gc> {
    if value.0.is_reference() { Weak::new(vm.gc, value).into() } else { value }
}

builtins!(
    /// A vector of `length` items, all `fill`, that does not keep its items alive.
    #[builtin(name("make-weak-vector"), needs(Nothing), module("ice-9 weak-vector"))]
    fn make_weak_vector(
        vm: Vm<'gc>,
        length: usize,
        fill: Optional<Value<'gc>>,
    ) -> Result<'gc, WeakVector<'gc>> {
        Ok(WeakVector::new(
            vm.gc,
            Vector::filled(vm.gc, length, weakly(vm, fill.or(Value::UNSPECIFIED)))?,
        ))
    }

    /// Whether `value` is a weak vector.
    #[builtin(name("weak-vector?"), needs(Nothing), module("ice-9 weak-vector"))]
    fn is_weak_vector(value: Value<'gc>) -> bool {
        value.is::<WeakVector>()
    }

    /// The number of items in `vector`.
    #[builtin(name("weak-vector-length"), needs(Nothing), module("ice-9 weak-vector"))]
    fn weak_vector_length(vector: WeakVector<'gc>) -> usize {
        vector.items().len()
    }

    /// The item of `vector` at `index`, or `#f` if it has been collected.
    #[builtin(name("weak-vector-ref"), needs(Nothing), module("ice-9 weak-vector"))]
    fn weak_vector_ref(vm: Vm<'gc>, vector: WeakVector<'gc>, index: usize) -> Result<'gc> {
        let item =
            vector.items().get(index).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))?;
        Ok(item.get::<Weak>().map_or(item, |weak| weak.get(vm.gc).into()))
    }

    /// Makes `value` the item of `vector` at `index`.
    #[builtin(name("weak-vector-set!"), needs(Nothing), module("ice-9 weak-vector"))]
    fn weak_vector_set(
        vm: Vm<'gc>,
        vector: WeakVector<'gc>,
        index: usize,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        vector
            .items()
            .set(vm.gc, index, weakly(vm, value))
            .ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
    }

    /// Once `object` is unreachable, it joins the list in the car of `queue`.
    #[builtin(name("$guard!"), needs(Nothing))]
    fn guard(vm: Vm<'gc>, queue: Pair<'gc>, object: Value<'gc>) {
        if object.0.is_reference() {
            // A guardian that has died guards nothing.
            vm.gc.finalise_later(object.0, weakly(vm, queue.into()).0);
        }
    }

    /// Takes an object from `queue`, or returns `#f`.
    #[builtin(name("$next-guarded!"), needs(Nothing))]
    fn next_guarded(vm: Vm<'gc>, queue: Pair<'gc>) -> Value<'gc> {
        let gc = vm.gc;
        super::tables::in_turn(vm, || {
            while let Some((object, token)) = gc.next_finalised() {
                if let Some(owner) =
                    Value(token).get::<Weak>().and_then(|weak| weak.get(gc)?.as_pair())
                {
                    owner.set_car(gc, Value::cons(gc, Value(object), owner.car()));
                }
            }
            let first = queue.car().as_pair().inspect(|first| queue.set_car(gc, first.cdr()));
            first.map(Pair::car).into()
        })
    }
);
