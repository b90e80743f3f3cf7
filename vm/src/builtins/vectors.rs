//! Vectors.

use std::ops::Range;

use sleight_datum::{Error, Gc, List, Result, Str, Value, Vector, kind};
use sleight_engine::{Control, Optional, Rest, Vm, builtins};

use super::filling::big_vector;
use super::range::{Bound, between, bounds, part, room};

/// The elements in a range that has been checked.
fn elements(
    vector: Vector<'_>,
    range: Range<usize>,
) -> impl DoubleEndedIterator<Item = Value<'_>> + ExactSizeIterator + Clone {
    range.map(move |index| vector.get(index).unwrap_or(Value::UNSPECIFIED))
}

/// A vector of the first `length` of `items`.
pub(super) fn collect<'gc>(
    gc: Gc<'gc>,
    length: usize,
    mut items: impl Iterator<Item = Value<'gc>>,
) -> Result<'gc, Vector<'gc>> {
    Vector::from_fn(gc, length, |_| items.next().unwrap_or(Value::UNSPECIFIED))
}

#[derive(Clone, Copy)]
enum Direction {
    LeftFirst,
    RightFirst,
}

fn transfer<'gc>(
    gc: Gc<'gc>,
    (from, source): (Vector<'gc>, Range<usize>),
    (to, at): (Vector<'gc>, usize),
    direction: Direction,
) -> Result<'gc, ()> {
    let moves = room(gc, to.len(), at, source.len())?.zip(elements(from, source));
    let store = |(index, item)| _ = to.set(gc, index, item);
    match direction {
        Direction::LeftFirst => moves.for_each(store),
        Direction::RightFirst => moves.rev().for_each(store),
    }
    Ok(())
}

builtins!(
    /// Whether `value` is a vector.
    #[builtin(name("vector?"), needs(Nothing), intrinsic(IsKind(kind::VECTOR)))]
    fn is_vector(value: Value<'gc>) -> bool {
        value.is::<Vector>()
    }

    /// A new vector of the arguments.
    #[builtin(name("vector"), needs(Nothing), intrinsic(Vector))]
    fn vector(vm: Vm<'gc>, items: Rest<'gc>) -> Vector<'gc> {
        Vector::new(vm.gc, &items)
    }

    /// A vector of `length` elements that are all `fill`.
    #[builtin(name("make-vector"), needs(Nothing))]
    fn make_vector(
        vm: Vm<'gc>,
        length: usize,
        fill: Optional<Value<'gc>>,
    ) -> Control<'gc, Vector<'gc>> {
        let fill = fill.or(Value::UNSPECIFIED);
        big_vector(vm, length, fill)?.try_map(|()| Vector::filled(vm.gc, length, fill))
    }

    /// The number of elements in `vector`.
    #[builtin(name("vector-length"), needs(Nothing), intrinsic(VectorLength))]
    fn vector_length(vector: Vector<'gc>) -> usize {
        vector.len()
    }

    /// The element of `vector` at `index`, counting from 0.
    #[builtin(name("vector-ref"), needs(Nothing), intrinsic(VectorRef))]
    fn vector_ref(vm: Vm<'gc>, vector: Vector<'gc>, index: usize) -> Result<'gc> {
        vector.get(index).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
    }

    /// Makes `value` the element of `vector` at `index`.
    #[builtin(name("vector-set!"), needs(Nothing), intrinsic(VectorSet))]
    fn vector_set(
        vm: Vm<'gc>,
        vector: Vector<'gc>,
        index: usize,
        value: Value<'gc>,
    ) -> Result<'gc, ()> {
        vector.set(vm.gc, index, value).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
    }

    /// A list of the elements of `vector` from `start` to `end`.
    #[builtin(name("vector->list"), needs(Nothing))]
    fn vector_to_list(vm: Vm<'gc>, vector: Vector<'gc>, start: Bound, end: Bound) -> Result<'gc> {
        let items = elements(vector, bounds(vm.gc, vector.len(), start, end)?);
        Ok(items.rfold(Value::NIL, |list, item| Value::cons(vm.gc, item, list)))
    }

    /// A vector of the elements of `list` from `start` to `end`.
    #[builtin(name("list->vector"), needs(Nothing))]
    fn list_to_vector(
        vm: Vm<'gc>,
        list: List<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Vector<'gc>> {
        let range = bounds(vm.gc, list.len(), start, end)?;
        collect(vm.gc, range.len(), list.iter().skip(range.start))
    }

    /// Makes `fill` every element of `vector` from `start` to `end`.
    #[builtin(name("vector-fill!"), needs(Nothing))]
    fn vector_fill(
        vm: Vm<'gc>,
        vector: Vector<'gc>,
        fill: Value<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, ()> {
        bounds(vm.gc, vector.len(), start, end)?
            .for_each(|index| _ = vector.set(vm.gc, index, fill));
        Ok(())
    }

    /// A new vector of the elements of `vector` from `start` to `end`.
    #[builtin(name("vector-copy"), needs(Nothing))]
    fn vector_copy(
        vm: Vm<'gc>,
        vector: Vector<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Vector<'gc>> {
        let range = bounds(vm.gc, vector.len(), start, end)?;
        collect(vm.gc, range.len(), elements(vector, range))
    }

    /// As `vector-copy`, last first.
    #[builtin(name("vector-reverse-copy"), needs(Nothing), module("srfi srfi-43"))]
    fn vector_reverse_copy(
        vm: Vm<'gc>,
        vector: Vector<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Vector<'gc>> {
        let range = bounds(vm.gc, vector.len(), start, end)?;
        collect(vm.gc, range.len(), elements(vector, range).rev())
    }

    /// Stores the elements of `from` from `start` to `end` in `to`, from `at` on. They may overlap.
    #[builtin(name("vector-copy!"), needs(Nothing))]
    fn vector_copy_into(
        vm: Vm<'gc>,
        to: Vector<'gc>,
        at: usize,
        from: Vector<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, ()> {
        let source = bounds(vm.gc, from.len(), start, end)?;
        let would_overwrite = to == from && at > source.start;
        let direction = if would_overwrite { Direction::RightFirst } else { Direction::LeftFirst };
        transfer(vm.gc, (from, source), (to, at), direction)
    }

    /// Stores the elements of `from` from `start` to `end` in `to`, from `at` on, leftmost first.
    #[builtin(name("vector-move-left!"), needs(Nothing))]
    fn vector_move_left(
        vm: Vm<'gc>,
        from: Vector<'gc>,
        start: usize,
        end: usize,
        to: Vector<'gc>,
        at: usize,
    ) -> Result<'gc, ()> {
        let source = between(vm.gc, from.len(), start, end)?;
        transfer(vm.gc, (from, source), (to, at), Direction::LeftFirst)
    }

    /// Stores the elements of `from` from `start` to `end` in `to`, from `at` on, rightmost first.
    #[builtin(name("vector-move-right!"), needs(Nothing))]
    fn vector_move_right(
        vm: Vm<'gc>,
        from: Vector<'gc>,
        start: usize,
        end: usize,
        to: Vector<'gc>,
        at: usize,
    ) -> Result<'gc, ()> {
        let source = between(vm.gc, from.len(), start, end)?;
        transfer(vm.gc, (from, source), (to, at), Direction::RightFirst)
    }

    /// A new vector of the elements of all the vectors in turn.
    #[builtin(name("vector-append"), needs(Nothing), module("scheme base"))]
    fn vector_append(vm: Vm<'gc>, vectors: Rest<'gc>) -> Result<'gc, Vector<'gc>> {
        let lengths = vectors.iter().map(|vector| vector.expect(vm.gc).map(Vector::len));
        let items = vectors.iter().filter_map(|vector| vector.get()).flat_map(Vector::iter);
        collect(vm.gc, lengths.sum::<Result<usize>>()?, items)
    }

    /// A vector of the characters of `text` from `start` to `end`.
    #[builtin(name("string->vector"), needs(Nothing), module("scheme base"))]
    fn string_to_vector(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Vector<'gc>> {
        let chars = part(vm.gc, text, start, end)?;
        collect(vm.gc, chars.len(), chars.iter().map(Value::from))
    }

    /// A string of the elements of `vector` from `start` to `end`.
    #[builtin(name("vector->string"), needs(Nothing), module("scheme base"))]
    fn vector_to_string(
        vm: Vm<'gc>,
        vector: Vector<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Str<'gc>> {
        let items = elements(vector, bounds(vm.gc, vector.len(), start, end)?);
        super::strings::string_of(vm.gc, items)
    }
);
