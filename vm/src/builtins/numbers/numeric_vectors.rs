//! The numeric vectors of SRFI 4. As in Guile, the procedures of each type take any bytevector.

use std::sync::atomic::AtomicU8;

use sleight_datum::{
    Bytevector, Element, Endianness, Error, Gc, List, ListBuilder, Result, Symbol, Value,
};
use sleight_engine::{Control, IndexUnit, Optional, Rest, Vm, builtins};

use crate::builtins::filling::big_bytevector;

builtins!(
    /// A new numeric vector of `length` elements of the type `tag`, such as `f64`, each `fill`.
    #[builtin(name("make-srfi-4-vector"), needs(Nothing), module("srfi srfi-4 gnu"))]
    fn make_any(
        vm: Vm<'gc>,
        tag: Symbol<'gc>,
        length: usize,
        fill: Optional<Value<'gc>>,
    ) -> Control<'gc, Bytevector<'gc>> {
        let unknown = || Error::wrong_type(vm.gc, "type of numeric vector", tag.into());
        make(vm, Element::from_tag(tag.name()).ok_or_else(unknown)?, length, fill)
    }

    /// The type of the elements of `vector`, such as `f64`.
    #[builtin(name("$element-tag"), needs(Nothing))]
    fn element_tag(vm: Vm<'gc>, vector: Bytevector<'gc>) -> Symbol<'gc> {
        Symbol::intern(vm.gc, vector.element().tag())
    }

    /// The number of bytes in each element of `vector`.
    #[builtin(name("srfi-4-vector-type-size"), needs(Nothing), module("srfi srfi-4 gnu"))]
    fn element_size(vector: Bytevector<'gc>) -> usize {
        vector.element().size()
    }

    /// The element at `index`, of whatever type `vector` has.
    #[builtin(name("$element-ref"), needs(Nothing))]
    fn element_ref(vm: Vm<'gc>, vector: Bytevector<'gc>, index: usize) -> Result<'gc> {
        get(vm.gc, vector.element(), vector, index)
    }

    /// Stores `n` at `index`, as whatever type `vector` has.
    #[builtin(name("$element-set!"), needs(Nothing))]
    fn element_set(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        index: usize,
        n: Value<'gc>,
    ) -> Result<'gc, ()> {
        set(vm.gc, vector.element(), vector, index, n)
    }
);

/// Defines a module of eight built-ins for each type. Those that `(guile)` lacks say who has them.
macro_rules! vector_types {
    ($($module:ident: $element:ident, $name:literal $(, $home:literal)?;)*) => {$(
        pub mod $module {
            use super::*;

            const ELEMENT: Element = Element::$element;

            builtins!(
                #[doc = concat!("Whether `value` is a `", $name, "`.")]
                #[builtin(name(concat!($name, "?")), needs(Nothing), $(module($home),)?)]
                fn is_vector(value: Value<'gc>) -> bool {
                    value.get().map(Bytevector::element) == Some(ELEMENT)
                }

                #[doc = concat!("A new `", $name, "` of `length` elements, each `fill`.")]
                #[builtin(name(concat!("make-", $name)), needs(Nothing), $(module($home),)?)]
                fn make_vector(
                    vm: Vm<'gc>,
                    length: usize,
                    fill: Optional<Value<'gc>>,
                ) -> Control<'gc, Bytevector<'gc>> {
                    make(vm, ELEMENT, length, fill)
                }

                #[doc = concat!("A new `", $name, "` of the arguments.")]
                #[builtin(name($name), needs(Nothing), $(module($home),)?)]
                fn vector(vm: Vm<'gc>, items: Rest<'gc>) -> Result<'gc, Bytevector<'gc>> {
                    Bytevector::from_items(vm.gc, ELEMENT, &items)
                }

                #[doc = concat!("A new `", $name, "` of the items of `list`.")]
                #[builtin(name(concat!("list->", $name)), needs(Nothing), $(module($home),)?)]
                fn from_list(vm: Vm<'gc>, list: List<'gc>) -> Result<'gc, Bytevector<'gc>> {
                    Bytevector::from_items(vm.gc, ELEMENT, &list.iter().collect::<Vec<_>>())
                }

                /// The elements of `vector` as a list.
                #[builtin(name(concat!($name, "->list")), needs(Nothing), $(module($home),)?)]
                fn to_list(vm: Vm<'gc>, vector: Bytevector<'gc>) -> Result<'gc> {
                    list(vm.gc, ELEMENT, vector)
                }

                /// The number of elements in `vector`.
                #[builtin(
                    name(concat!($name, "-length")),
                    needs(Nothing),
                    $(module($home),)?
                    intrinsic(ElementCount(ELEMENT))
                )]
                fn length(vm: Vm<'gc>, vector: Bytevector<'gc>) -> Result<'gc, usize> {
                    count(vm.gc, ELEMENT, vector)
                }

                /// The element of `vector` at `index`.
                #[builtin(
                    name(concat!($name, "-ref")),
                    needs(Nothing),
                    $(module($home),)?
                    intrinsic(ElementRef(ELEMENT, IndexUnit::Elements))
                )]
                fn vector_ref(vm: Vm<'gc>, vector: Bytevector<'gc>, index: usize) -> Result<'gc> {
                    get(vm.gc, ELEMENT, vector, index)
                }

                /// Stores `n` in `vector` at `index`.
                #[builtin(
                    name(concat!($name, "-set!")),
                    needs(Nothing),
                    $(module($home),)?
                    intrinsic(ElementSet(ELEMENT, IndexUnit::Elements))
                )]
                fn vector_set(
                    vm: Vm<'gc>,
                    vector: Bytevector<'gc>,
                    index: usize,
                    n: Value<'gc>,
                ) -> Result<'gc, ()> {
                    set(vm.gc, ELEMENT, vector, index, n)
                }
            );
        }
    )*};
}

vector_types! {
    of_u8: U8, "u8vector";
    of_s8: S8, "s8vector";
    of_u16: U16, "u16vector";
    of_s16: S16, "s16vector";
    of_u32: U32, "u32vector";
    of_s32: S32, "s32vector";
    of_u64: U64, "u64vector";
    of_s64: S64, "s64vector";
    of_f32: F32, "f32vector";
    of_f64: F64, "f64vector";
    of_c32: C32, "c32vector", "srfi srfi-4 gnu";
    of_c64: C64, "c64vector", "srfi srfi-4 gnu";
}

fn make<'gc>(
    vm: Vm<'gc>,
    element: Element,
    length: usize,
    fill: Optional<Value<'gc>>,
) -> Control<'gc, Bytevector<'gc>> {
    let Some(fill) = fill.0 else {
        let big = big_bytevector(vm, element, length, &[0])?;
        return big.try_map(|()| Bytevector::build_of(vm.gc, element, length, |_| ()));
    };
    let pattern = Bytevector::from_items(vm.gc, element, &[fill])?.to_vec();
    big_bytevector(vm, element, length, &pattern)?.try_map(|()| {
        Bytevector::build_of(vm.gc, element, length, |bytes| {
            bytes.chunks_exact_mut(pattern.len()).for_each(|each| each.copy_from_slice(&pattern));
        })
    })
}

#[inline(always)]
fn count<'gc>(gc: Gc<'gc>, element: Element, vector: Bytevector<'gc>) -> Result<'gc, usize> {
    let (length, size) = (vector.bytes().len(), element.size());
    if length % size != 0 {
        let message = "~A bytes are not a whole number of ~A-byte elements";
        return Err(Error::misc(gc, message, &[length.into(), size.into()]));
    }
    Ok(length / size)
}

fn list<'gc>(gc: Gc<'gc>, element: Element, vector: Bytevector<'gc>) -> Result<'gc> {
    let indices = 0..count(gc, element, vector)?;
    Ok(ListBuilder::collect(gc, indices.filter_map(|index| get(gc, element, vector, index).ok())))
}

#[inline(always)]
fn from_index<'gc>(element: Element, vector: Bytevector<'gc>, index: usize) -> &'gc [AtomicU8] {
    vector.bytes().get(index.saturating_mul(element.size())..).unwrap_or_default()
}

#[inline(always)]
fn get<'gc>(gc: Gc<'gc>, element: Element, vector: Bytevector<'gc>, index: usize) -> Result<'gc> {
    let item = element.load(gc, from_index(element, vector, index), Endianness::NATIVE);
    item.ok_or_else(|| Error::out_of_range(gc, index.into()))
}

#[inline(always)]
fn set<'gc>(
    gc: Gc<'gc>,
    element: Element,
    vector: Bytevector<'gc>,
    index: usize,
    n: Value<'gc>,
) -> Result<'gc, ()> {
    let stored = element.store(gc, from_index(element, vector, index), Endianness::NATIVE, n)?;
    stored.ok_or_else(|| Error::out_of_range(gc, index.into()))
}
