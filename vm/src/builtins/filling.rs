//! Making a big object without holding up other threads: it is filled outside the heap.

use sleight_datum::gc::{Gc, Object, Plan};
use sleight_datum::{Bytevector, Element, Error, Str, Value, kind};
use sleight_engine::{Control, Reply, Vm};

type Wrap = for<'gc> fn(Gc<'gc>, Object<'gc>) -> Value<'gc>;

fn itself<'gc>(_: Gc<'gc>, object: Object<'gc>) -> Value<'gc> {
    Value(object.word())
}

#[inline(always)]
fn is_big(length: usize, element_bytes: usize) -> bool {
    length.saturating_mul(element_bytes) >= Plan::MIN_BYTES
}

/// Ends the built-in with the object of `plan`, if there is one.
fn build(vm: Vm<'_>, plan: Option<Plan>, wrap: Wrap) -> Control<'_, ()> {
    let Some(plan) = plan else { return Ok(Reply::Value(())) };
    vm.blocking(
        Value::FALSE,
        move || (plan.build(), wrap),
        |vm, _, (blank, wrap)| {
            let object = blank.ok().and_then(|blank| vm.gc.adopt(blank));
            Ok(Reply::Value(wrap(vm.gc, object.ok_or_else(|| Error::out_of_memory(vm.gc))?)))
        },
    )
    .into()
}

/// A signal that makes the vector, if that is big. Otherwise it is left to the caller.
#[inline]
pub fn big_vector<'gc>(vm: Vm<'gc>, length: usize, fill: Value<'gc>) -> Control<'gc, ()> {
    if !is_big(length, size_of::<Value>()) {
        return Ok(Reply::Value(()));
    }
    if vm.gc.is_young(fill.0) {
        // Once it is old, its address will do for every slot, and no slot has to be remembered.
        vm.gc.request_minor_collection();
        return Err(vm.retry_after_safepoint());
    }
    Error::unless_room_for(vm.gc, length, size_of::<Value>())?;
    build(vm, vm.gc.plan_slots(kind::VECTOR, length, fill.0), itself)
}

/// As [`big_vector`].
#[inline]
pub fn big_string(vm: Vm<'_>, length: usize, fill: char) -> Control<'_, ()> {
    if !is_big(length, size_of::<char>()) {
        return Ok(Reply::Value(()));
    }
    build(vm, Str::plan(vm.gc, length, fill)?, |gc, storage| Str::around(gc, storage).into())
}

/// As [`big_vector`]. `fill` is the bytes of one element.
#[inline]
pub fn big_bytevector<'gc>(
    vm: Vm<'gc>,
    element: Element,
    length: usize,
    fill: &[u8],
) -> Control<'gc, ()> {
    if !is_big(length, element.size()) {
        return Ok(Reply::Value(()));
    }
    build(vm, Bytevector::plan(vm.gc, element, length, fill)?, itself)
}
