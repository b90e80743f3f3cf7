//! The numeric vectors of SRFI 4. As in Guile, the procedures of each type take any bytevector.

use std::sync::atomic::AtomicU8;

use sleight_datum::{Bytevector, Element, Endianness, Error, Gc, List, ListBuilder};
use sleight_datum::{Result, Symbol, Value};
use sleight_engine::{Control, Optional, Rest, Vm, builtins};

use crate::builtins::filling::big_bytevector;

builtins!(
    /// A new numeric vector of `length` elements of the type `tag`, such as `f64`, each `fill`.
    #[name("$make-srfi-4-vector")]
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
    #[name("$element-tag")]
    fn element_tag(vm: Vm<'gc>, vector: Bytevector<'gc>) -> Symbol<'gc> {
        Symbol::intern(vm.gc, vector.element().tag())
    }

    /// The number of bytes in each element of `vector`.
    #[name("$srfi-4-vector-type-size")]
    fn element_size(vector: Bytevector<'gc>) -> usize {
        vector.element().size()
    }

    /// The element at `index`, of whatever type `vector` has.
    #[name("$element-ref")]
    fn element_ref(vm: Vm<'gc>, vector: Bytevector<'gc>, index: usize) -> Result<'gc> {
        get(vm.gc, vector.element(), vector, index)
    }

    /// Stores `n` at `index`, as whatever type `vector` has.
    #[name("$element-set!")]
    fn element_set(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        index: usize,
        n: Value<'gc>,
    ) -> Result<'gc, ()> {
        set(vm.gc, vector.element(), vector, index, n)
    }
);

/// Defines a module of eight built-ins for each type. `$privacy` begins their names.
macro_rules! vector_types {
    ($($module:ident: $element:ident, $privacy:literal, $name:literal;)*) => {$(
        pub mod $module {
            use super::*;

            const ELEMENT: Element = Element::$element;

            builtins!(
                #[doc = concat!("Whether `value` is a `", $name, "`.")]
                #[name(concat!($privacy, $name, "?"))]
                fn is_vector(value: Value<'gc>) -> bool {
                    value.get().map(Bytevector::element) == Some(ELEMENT)
                }

                #[doc = concat!("A new `", $name, "` of `length` elements, each `fill`.")]
                #[name(concat!($privacy, "make-", $name))]
                fn make_vector(
                    vm: Vm<'gc>,
                    length: usize,
                    fill: Optional<Value<'gc>>,
                ) -> Control<'gc, Bytevector<'gc>> {
                    make(vm, ELEMENT, length, fill)
                }

                #[doc = concat!("A new `", $name, "` of the arguments.")]
                #[name(concat!($privacy, $name))]
                fn vector(vm: Vm<'gc>, items: Rest<'gc>) -> Result<'gc, Bytevector<'gc>> {
                    Bytevector::from_items(vm.gc, ELEMENT, &items)
                }

                #[doc = concat!("A new `", $name, "` of the items of `list`.")]
                #[name(concat!($privacy, "list->", $name))]
                fn from_list(vm: Vm<'gc>, list: List<'gc>) -> Result<'gc, Bytevector<'gc>> {
                    Bytevector::from_items(vm.gc, ELEMENT, &list.iter().collect::<Vec<_>>())
                }

                /// The elements of `vector` as a list.
                #[name(concat!($privacy, $name, "->list"))]
                fn to_list(vm: Vm<'gc>, vector: Bytevector<'gc>) -> Result<'gc> {
                    list(vm.gc, ELEMENT, vector)
                }

                /// The number of elements in `vector`.
                #[name(concat!($privacy, $name, "-length"))]
                fn length(vm: Vm<'gc>, vector: Bytevector<'gc>) -> Result<'gc, usize> {
                    count(vm.gc, ELEMENT, vector)
                }

                /// The element of `vector` at `index`.
                #[name(concat!($privacy, $name, "-ref"))]
                fn vector_ref(vm: Vm<'gc>, vector: Bytevector<'gc>, index: usize) -> Result<'gc> {
                    get(vm.gc, ELEMENT, vector, index)
                }

                /// Stores `n` in `vector` at `index`.
                #[name(concat!($privacy, $name, "-set!"))]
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
    of_u8: U8, "", "u8vector";
    of_s8: S8, "", "s8vector";
    of_u16: U16, "", "u16vector";
    of_s16: S16, "", "s16vector";
    of_u32: U32, "", "u32vector";
    of_s32: S32, "", "s32vector";
    of_u64: U64, "", "u64vector";
    of_s64: S64, "", "s64vector";
    of_f32: F32, "", "f32vector";
    of_f64: F64, "", "f64vector";
    of_c32: C32, "$", "c32vector";
    of_c64: C64, "$", "c64vector";
}

fn make<'gc>(
    vm: Vm<'gc>,
    element: Element,
    length: usize,
    fill: Optional<Value<'gc>>,
) -> Control<'gc, Bytevector<'gc>> {
    let Some(fill) = fill.0 else {
        big_bytevector(vm, element, length, &[0])?;
        return Ok(Bytevector::build_of(vm.gc, element, length, |_| ())?);
    };
    let pattern = Bytevector::from_items(vm.gc, element, &[fill])?.to_vec();
    big_bytevector(vm, element, length, &pattern)?;
    Ok(Bytevector::build_of(vm.gc, element, length, |bytes| {
        bytes.chunks_exact_mut(pattern.len()).for_each(|each| each.copy_from_slice(&pattern));
    })?)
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
