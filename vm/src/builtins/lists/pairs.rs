//! Pairs, and finding one's way in a list by position.

use sleight_datum::{Error, Gc, List, Pair, Result, Value};
use sleight_engine::{Vm, builtins};

use super::{Walk, circular, walk};

/// What follows `count` pairs of `list`, or else what ends it sooner.
fn skip(list: Value<'_>, count: usize) -> std::result::Result<Value<'_>, Value<'_>> {
    let (mut rest, mut left) = (list, count);
    let (mut landmark, mut left_at_landmark) = (list, count);
    while left > 0 {
        rest = rest.as_pair().ok_or(rest)?.cdr();
        left -= 1;
        if rest == landmark {
            // Whole turns of a circular list change nothing.
            left %= left_at_landmark - left;
        }
        if rest == landmark || (count - left).is_power_of_two() {
            (landmark, left_at_landmark) = (rest, left);
        }
    }
    Ok(rest)
}

fn pair_at<'gc>(gc: Gc<'gc>, list: Value<'gc>, index: usize) -> Result<'gc, Pair<'gc>> {
    match skip(list, index).unwrap_or_else(|end| end) {
        Value::NIL => Err(Error::out_of_range(gc, index.into())),
        rest => rest.as_pair().ok_or_else(|| Error::wrong_type(gc, "list", list)),
    }
}

/// The number of pairs in a list that is not circular, and what ends it.
pub(super) fn measure<'gc>(gc: Gc<'gc>, list: Value<'gc>) -> Result<'gc, (usize, Value<'gc>)> {
    list.measure().ok_or_else(|| Error::wrong_type(gc, "finite list", list))
}

builtins!(
    /// A new pair of `car` and `cdr`.
    #[builtin(name("cons"), needs(Nothing), intrinsic(Cons))]
    fn cons(vm: Vm<'gc>, car: Value<'gc>, cdr: Value<'gc>) -> Value<'gc> {
        Value::cons(vm.gc, car, cdr)
    }

    /// The first part of `pair`.
    #[builtin(name("car"), needs(Nothing), intrinsic(Car))]
    fn car(pair: Pair<'gc>) -> Value<'gc> {
        pair.car()
    }

    /// The second part of `pair`.
    #[builtin(name("cdr"), needs(Nothing), intrinsic(Cdr))]
    fn cdr(pair: Pair<'gc>) -> Value<'gc> {
        pair.cdr()
    }

    /// Makes `value` the first part of `pair`.
    #[builtin(name("set-car!"), needs(Nothing), intrinsic(SetCar))]
    fn set_car(vm: Vm<'gc>, pair: Pair<'gc>, value: Value<'gc>) {
        pair.set_car(vm.gc, value);
    }

    /// Makes `value` the second part of `pair`.
    #[builtin(name("set-cdr!"), needs(Nothing), intrinsic(SetCdr))]
    fn set_cdr(vm: Vm<'gc>, pair: Pair<'gc>, value: Value<'gc>) {
        pair.set_cdr(vm.gc, value);
    }

    /// Whether `value` is a pair.
    #[builtin(name("pair?"), needs(Nothing), intrinsic(IsPair))]
    fn is_pair(value: Value<'gc>) -> bool {
        value.is::<Pair>()
    }

    /// Whether `value` is the empty list.
    #[builtin(name("null?"), needs(Nothing), intrinsic(IsNull))]
    fn is_null(value: Value<'gc>) -> bool {
        value.is_nil()
    }

    /// Whether `value` is a chain of pairs that ends in the empty list.
    #[builtin(name("list?"), needs(Nothing))]
    fn is_list(value: Value<'gc>) -> bool {
        value.is::<List>()
    }

    /// Whether `value` is a chain of pairs that never ends.
    #[builtin(name("circular-list?"), needs(Nothing), module("srfi srfi-1"))]
    fn is_circular_list(value: Value<'gc>) -> bool {
        value.measure().is_none()
    }

    /// The number of elements in `list`.
    #[builtin(name("length"), needs(Nothing))]
    fn length(list: List<'gc>) -> usize {
        list.len()
    }

    /// The number of elements in `list`, or `#f` if it is circular.
    #[builtin(name("length+"), needs(Nothing), module("srfi srfi-1"))]
    fn length_or_false(vm: Vm<'gc>, list: Value<'gc>) -> Result<'gc, Option<usize>> {
        match list.measure() {
            Some((_, end)) if !end.is_nil() => {
                Err(Error::wrong_type(vm.gc, "proper or circular list", list))
            }
            measured => Ok(measured.map(|(length, _)| length)),
        }
    }

    /// The element of `list` at `index`, counting from 0.
    #[builtin(name("list-ref"), needs(Nothing))]
    fn list_ref(vm: Vm<'gc>, list: Value<'gc>, index: usize) -> Result<'gc> {
        Ok(pair_at(vm.gc, list, index)?.car())
    }

    /// Makes `value` the element of `list` at `index`, and returns it.
    #[builtin(name("list-set!"), needs(Nothing))]
    fn list_set(vm: Vm<'gc>, list: Value<'gc>, index: usize, value: Value<'gc>) -> Result<'gc> {
        pair_at(vm.gc, list, index)?.set_car(vm.gc, value);
        Ok(value)
    }

    /// Makes `value` what follows the element of `list` at `index`, and returns it.
    #[builtin(name("list-cdr-set!"), needs(Nothing))]
    fn list_cdr_set(vm: Vm<'gc>, list: Value<'gc>, index: usize, value: Value<'gc>) -> Result<'gc> {
        pair_at(vm.gc, list, index)?.set_cdr(vm.gc, value);
        Ok(value)
    }

    /// What follows the first `count` elements of `list`.
    #[builtin(name("list-tail", "list-cdr-ref"), needs(Nothing))]
    pub(super) fn list_tail(vm: Vm<'gc>, list: Value<'gc>, count: usize) -> Result<'gc> {
        skip(list, count).map_err(|end| Error::wrong_type(vm.gc, "pair", end))
    }

    /// The last `count` pairs of `list`.
    #[builtin(name("take-right"), needs(Nothing), module("srfi srfi-1"))]
    fn take_right(vm: Vm<'gc>, list: Value<'gc>, count: usize) -> Result<'gc> {
        list_tail(vm, list, count)?;
        list_tail(vm, list, measure(vm.gc, list)?.0.saturating_sub(count))
    }

    /// The last pair of `list`, or the empty list if it has none.
    #[builtin(name("last-pair"), needs(Nothing))]
    fn last_pair(vm: Vm<'gc>, list: Value<'gc>) -> Result<'gc> {
        match walk(list, |pair| (!pair.cdr().is::<Pair>()).then_some(pair)) {
            Walk::Found(last) => Ok(last.into()),
            Walk::Ended(Value::NIL) => Ok(Value::NIL),
            Walk::Ended(_) => Err(Error::wrong_type(vm.gc, "pair", list)),
            Walk::Circular => Err(circular(vm.gc, list)),
        }
    }
);
