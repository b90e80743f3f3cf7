//! Making lists, afresh or from the pairs of others.

use sleight_datum::effort::pace;
use sleight_datum::{Error, Gc, List, ListBuilder, Pair, Result, Value, number};
use sleight_engine::{Optional, Rest, Vm, builtins};

use super::pairs::{list_tail, measure};
use super::{circular, for_each};

const MAX_LENGTH: usize = 1 << 31;

/// Pairs are allocated one at a time, so nothing else would refuse an absurd list in time.
fn feasible(gc: Gc<'_>, length: usize) -> Result<'_, usize> {
    if length > MAX_LENGTH {
        return Err(Error::out_of_range(gc, length.into()));
    }
    Error::unless_room_for(gc, length, size_of::<[Value; 2]>()).map(|()| length)
}

fn append_all<'gc>(gc: Gc<'gc>, lists: &[Value<'gc>]) -> Result<'gc> {
    let Some((&last, others)) = lists.split_last() else { return Ok(Value::NIL) };
    // One list given many times makes far more than the heap holds already.
    if others.len() > 2 {
        let mut total = 0;
        for &list in others {
            pace(gc)?;
            total += measure(gc, list).map_or(0, |(length, _)| length);
        }
        feasible(gc, total)?;
    }
    let mut result = ListBuilder::new(gc);
    for &list in others {
        for_each(gc, list, |pair| result.push(pair.car()))?;
    }
    Ok(result.finish_onto(last))
}

builtins!(
    /// A new list of the arguments.
    #[builtin(name("list"), needs(Nothing), intrinsic(List))]
    fn list(vm: Vm<'gc>, items: Rest<'gc>) -> Value<'gc> {
        Value::list(vm.gc, &items)
    }

    /// The arguments but the last, in new pairs in front of the last.
    #[builtin(name("cons*"), needs(Nothing))]
    fn cons_star(vm: Vm<'gc>, first: Value<'gc>, others: Rest<'gc>) -> Value<'gc> {
        let Some((&tail, middle)) = others.split_last() else { return first };
        Value::cons(vm.gc, first, Value::list_onto(vm.gc, middle, tail))
    }

    /// `length`, unless no list could be so long.
    #[builtin(name("$feasible-length"), needs(Nothing))]
    fn feasible_length(vm: Vm<'gc>, length: usize) -> Result<'gc, usize> {
        feasible(vm.gc, length)
    }

    /// A list of `length` elements that are all `fill`, by default the empty list.
    #[builtin(name("make-list"), needs(Nothing))]
    fn make_list(vm: Vm<'gc>, length: usize, fill: Optional<Value<'gc>>) -> Result<'gc> {
        let fill = fill.or(Value::NIL);
        Ok((0..feasible(vm.gc, length)?).fold(Value::NIL, |list, _| Value::cons(vm.gc, fill, list)))
    }

    /// A list of `count` numbers that begins at `start` (0) and goes up by `step` (1).
    #[builtin(name("iota"), needs(Nothing))]
    fn iota(
        vm: Vm<'gc>,
        count: Value<'gc>,
        start: Optional<Value<'gc>>,
        step: Optional<Value<'gc>>,
    ) -> Result<'gc> {
        let gc = vm.gc;
        let inexact = count.as_flonum().filter(|count| count.fract() == 0.0 && *count >= 0.0);
        let length = count.get().or(inexact.map(|count| count.min(1e18) as usize));
        let length = length.ok_or_else(|| Error::wrong_type(gc, "non-negative integer", count))?;
        let (start, step) = (start.or(0.into()), step.or(1.into()));
        let mut indices = 0..feasible(gc, length)?;
        if let (None, Some(start), Some(step)) = (inexact, start.get::<i32>(), step.get::<i16>()) {
            let item = |index| Value::fixnum(i64::from(start) + index as i64 * i64::from(step));
            return Ok(indices.rfold(Value::NIL, |list, index| Value::cons(gc, item(index), list)));
        }
        indices.try_rfold(Value::NIL, |list, index| {
            pace(gc)?;
            let index = inexact.map_or(index.into(), |_| Value::flonum(gc, index as f64));
            Ok(Value::cons(gc, number::add(gc, start, number::multiply(gc, index, step)?)?, list))
        })
    }

    /// The elements of `list` in new pairs. What ends it is shared.
    #[builtin(name("list-copy"), needs(Nothing))]
    fn list_copy(vm: Vm<'gc>, list: Value<'gc>) -> Result<'gc> {
        let (length, end) = measure(vm.gc, list)?;
        let mut copy = ListBuilder::new(vm.gc);
        copy.extend(list.items().take(length));
        Ok(copy.finish_onto(end))
    }

    /// A new list of the first `count` elements of `list`.
    #[builtin(name("list-head"), needs(Nothing))]
    fn list_head(vm: Vm<'gc>, list: Value<'gc>, count: usize) -> Result<'gc> {
        list_tail(vm, list, count)?;
        Ok(ListBuilder::collect(vm.gc, list.items().take(feasible(vm.gc, count)?)))
    }

    /// A new list of all but the last `count` elements of `list`.
    #[builtin(name("drop-right"), needs(Nothing), module("srfi srfi-1"))]
    fn drop_right(vm: Vm<'gc>, list: Value<'gc>, count: usize) -> Result<'gc> {
        list_tail(vm, list, count)?;
        list_head(vm, list, measure(vm.gc, list)?.0.saturating_sub(count))
    }

    /// The elements of all the lists in turn. The last is shared, and need not be a list.
    #[builtin(name("append"), needs(Nothing))]
    fn append(vm: Vm<'gc>, lists: Rest<'gc>) -> Result<'gc> {
        append_all(vm.gc, &lists)
    }

    /// As `append`, given a list of the lists.
    #[builtin(name("concatenate"), needs(Nothing), module("srfi srfi-1"))]
    fn concatenate(vm: Vm<'gc>, lists: List<'gc>) -> Result<'gc> {
        append_all(vm.gc, &lists.iter().collect::<Vec<_>>())
    }

    /// As `append`, but links the lists together instead of copying them.
    #[builtin(name("append!"), needs(Nothing))]
    fn append_in_place(vm: Vm<'gc>, lists: Rest<'gc>) -> Result<'gc> {
        let Some((&last, others)) = lists.split_last() else { return Ok(Value::NIL) };
        others.iter().try_rfold(last, |tail, &list| {
            pace(vm.gc)?;
            let mut last_pair: Option<Pair> = None;
            for_each(vm.gc, list, |pair| last_pair = Some(pair))?;
            Ok(last_pair.map_or(tail, |pair| {
                pair.set_cdr(vm.gc, tail);
                list
            }))
        })
    }

    /// A new list of the elements of `list`, last first.
    #[builtin(name("reverse"), needs(Nothing))]
    fn reverse(vm: Vm<'gc>, list: Value<'gc>) -> Result<'gc> {
        append_reverse(vm, list, Value::NIL).map_err(|error| match list.measure() {
            Some(_) => error,
            None => circular(vm.gc, list),
        })
    }

    /// The elements of `list`, last first, in new pairs in front of `tail`.
    #[builtin(name("append-reverse"), needs(Nothing), module("srfi srfi-1"))]
    fn append_reverse(vm: Vm<'gc>, list: Value<'gc>, tail: Value<'gc>) -> Result<'gc> {
        let mut result = tail;
        for_each(vm.gc, list, |pair| result = Value::cons(vm.gc, pair.car(), result))?;
        Ok(result)
    }

    /// Relinks the pairs of `list`, last first, in front of `tail` (the empty list).
    #[builtin(name("reverse!"), needs(Nothing))]
    fn reverse_in_place(vm: Vm<'gc>, list: List<'gc>, tail: Optional<Value<'gc>>) -> Value<'gc> {
        list.pairs().fold(tail.or(Value::NIL), |reversed, pair| {
            pair.set_cdr(vm.gc, reversed);
            pair.into()
        })
    }

    /// The first elements of `lists`, in front of `tail`, or `#f` if one of them has none.
    #[builtin(name("$cars"), needs(Nothing))]
    fn cars(vm: Vm<'gc>, lists: List<'gc>, tail: Optional<Value<'gc>>) -> Result<'gc> {
        let mut cars = ListBuilder::new(vm.gc);
        for list in lists.iter() {
            if list.is_nil() {
                return Ok(Value::FALSE);
            }
            cars.push(list.expect::<Pair>(vm.gc)?.car());
        }
        Ok(cars.finish_onto(tail.or(Value::NIL)))
    }

    /// What follows the first element of each of `lists`.
    #[builtin(name("$cdrs"), needs(Nothing))]
    fn cdrs(vm: Vm<'gc>, lists: List<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, lists.iter().filter_map(Value::as_pair).map(Pair::cdr))
    }
);
