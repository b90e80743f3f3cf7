//! Numbers at any offset in a bytevector and in either byte order, as in R6RS.

use std::sync::atomic::Ordering::Relaxed;

use dashu_int::{IBig, UBig};
use sleight_datum::number::{Integer, MAX_BITS};
use sleight_datum::{Bytevector, Element, Endianness, Error, Gc, Result, Symbol, Value};
use sleight_engine::{IndexUnit, Vm, builtins};

use super::bits::integer_length;
use super::bytevectors::{field, values};

builtins!(
    /// The byte at `offset`, from 0 to 255.
    #[builtin(
        name("bytevector-u8-ref"),
        needs(Nothing),
        module("rnrs bytevectors"),
        intrinsic(ByteRef)
    )]
    fn u8_ref(vm: Vm<'gc>, vector: Bytevector<'gc>, offset: usize) -> Result<'gc> {
        load(vm.gc, Element::U8, vector, offset, Endianness::NATIVE)
    }

    /// Stores `n`, from 0 to 255, in the byte at `offset`.
    #[builtin(
        name("bytevector-u8-set!"),
        needs(Nothing),
        module("rnrs bytevectors"),
        intrinsic(ByteSet)
    )]
    fn u8_set(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        offset: usize,
        n: Value<'gc>,
    ) -> Result<'gc, ()> {
        store(vm.gc, Element::U8, vector, offset, Endianness::NATIVE, n)
    }

    /// The byte at `offset`, from -128 to 127.
    #[builtin(name("bytevector-s8-ref"), needs(Nothing), module("rnrs bytevectors"))]
    fn s8_ref(vm: Vm<'gc>, vector: Bytevector<'gc>, offset: usize) -> Result<'gc> {
        load(vm.gc, Element::S8, vector, offset, Endianness::NATIVE)
    }

    /// Stores `n`, from -128 to 127, in the byte at `offset`.
    #[builtin(name("bytevector-s8-set!"), needs(Nothing), module("rnrs bytevectors"))]
    fn s8_set(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        offset: usize,
        n: Value<'gc>,
    ) -> Result<'gc, ()> {
        store(vm.gc, Element::S8, vector, offset, Endianness::NATIVE, n)
    }

    /// The unsigned integer of `size` bytes at `offset`.
    #[builtin(name("bytevector-uint-ref"), needs(Nothing), module("rnrs bytevectors"))]
    fn uint_ref(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        offset: usize,
        order: Endianness,
        size: usize,
    ) -> Result<'gc, Integer<'gc>> {
        let bytes = load_wide(vm.gc, vector, offset, order, size)?;
        Ok(Integer::from_big(vm.gc, UBig::from_le_bytes(&bytes).as_ibig()))
    }

    /// The signed integer of `size` bytes at `offset`.
    #[builtin(name("bytevector-sint-ref"), needs(Nothing), module("rnrs bytevectors"))]
    fn sint_ref(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        offset: usize,
        order: Endianness,
        size: usize,
    ) -> Result<'gc, Integer<'gc>> {
        let bytes = load_wide(vm.gc, vector, offset, order, size)?;
        Ok(Integer::from_big(vm.gc, &IBig::from_le_bytes(&bytes)))
    }

    /// Stores `n` at `offset` as an unsigned integer of `size` bytes.
    #[builtin(name("bytevector-uint-set!"), needs(Nothing), module("rnrs bytevectors"))]
    fn uint_set(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        offset: usize,
        n: Integer<'gc>,
        order: Endianness,
        size: usize,
    ) -> Result<'gc, ()> {
        let bits = (!n.is_negative()).then(|| n.bit_length());
        store_wide(vm.gc, vector, offset, (n, bits), order, size)
    }

    /// Stores `n` at `offset` as a signed integer of `size` bytes.
    #[builtin(name("bytevector-sint-set!"), needs(Nothing), module("rnrs bytevectors"))]
    fn sint_set(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        offset: usize,
        n: Integer<'gc>,
        order: Endianness,
        size: usize,
    ) -> Result<'gc, ()> {
        store_wide(vm.gc, vector, offset, (n, Some(integer_length(vm, n) + 1)), order, size)
    }

    /// The byte order of this machine: `little` or `big`.
    #[builtin(name("native-endianness"), needs(Nothing), module("rnrs bytevectors"))]
    fn native_endianness(vm: Vm<'gc>) -> Symbol<'gc> {
        Symbol::intern(vm.gc, if Endianness::NATIVE == Endianness::Big { "big" } else { "little" })
    }
);

/// Defines a module of four built-ins for each type of field.
macro_rules! fields {
    ($($module:ident: $element:ident, $name:literal;)*) => {$(
        pub mod $module {
            use super::*;

            builtins!(
                #[doc = concat!("The ", $name, " at `offset`, in the byte order `order`.")]
                #[builtin(
                    name(concat!("bytevector-", $name, "-ref")),
                    needs(Nothing),
                    module("rnrs bytevectors")
                )]
                fn get(
                    vm: Vm<'gc>,
                    vector: Bytevector<'gc>,
                    offset: usize,
                    order: Endianness,
                ) -> Result<'gc> {
                    load(vm.gc, Element::$element, vector, offset, order)
                }

                #[doc = concat!("Stores the ", $name, " `n` at `offset`, in `order`.")]
                #[builtin(
                    name(concat!("bytevector-", $name, "-set!")),
                    needs(Nothing),
                    module("rnrs bytevectors")
                )]
                fn set(
                    vm: Vm<'gc>,
                    vector: Bytevector<'gc>,
                    offset: usize,
                    n: Value<'gc>,
                    order: Endianness,
                ) -> Result<'gc, ()> {
                    store(vm.gc, Element::$element, vector, offset, order, n)
                }

                #[doc = concat!("The ", $name, " at `offset`, in the machine's byte order.")]
                #[builtin(
                    name(concat!("bytevector-", $name, "-native-ref")),
                    needs(Nothing),
                    module("rnrs bytevectors"),
                    intrinsic(ElementRef(Element::$element, IndexUnit::Bytes))
                )]
                fn get_native(vm: Vm<'gc>, vector: Bytevector<'gc>, offset: usize) -> Result<'gc> {
                    get(vm, vector, offset, Endianness::NATIVE)
                }

                #[doc = concat!("Stores the ", $name, " `n` at `offset`, in the machine's order.")]
                #[builtin(
                    name(concat!("bytevector-", $name, "-native-set!")),
                    needs(Nothing),
                    module("rnrs bytevectors"),
                    intrinsic(ElementSet(Element::$element, IndexUnit::Bytes))
                )]
                fn set_native(
                    vm: Vm<'gc>,
                    vector: Bytevector<'gc>,
                    offset: usize,
                    n: Value<'gc>,
                ) -> Result<'gc, ()> {
                    set(vm, vector, offset, n, Endianness::NATIVE)
                }
            );
        }
    )*};
}

fields! {
    unsigned_16: U16, "u16";
    signed_16: S16, "s16";
    unsigned_32: U32, "u32";
    signed_32: S32, "s32";
    unsigned_64: U64, "u64";
    signed_64: S64, "s64";
    single: F32, "ieee-single";
    double: F64, "ieee-double";
}

#[inline(always)]
fn load<'gc>(
    gc: Gc<'gc>,
    element: Element,
    vector: Bytevector<'gc>,
    offset: usize,
    order: Endianness,
) -> Result<'gc> {
    let bytes = vector.bytes().get(offset..).unwrap_or_default();
    element.load(gc, bytes, order).ok_or_else(|| Error::out_of_range(gc, offset.into()))
}

#[inline(always)]
fn store<'gc>(
    gc: Gc<'gc>,
    element: Element,
    vector: Bytevector<'gc>,
    offset: usize,
    order: Endianness,
    value: Value<'gc>,
) -> Result<'gc, ()> {
    let bytes = vector.bytes().get(offset..).unwrap_or_default();
    element.store(gc, bytes, order, value)?.ok_or_else(|| Error::out_of_range(gc, offset.into()))
}

fn checked_size(gc: Gc<'_>, size: usize) -> Result<'_, usize> {
    let is_possible = (1..=MAX_BITS / 8).contains(&(size as u64));
    if is_possible { Ok(size) } else { Err(Error::out_of_range(gc, size.into())) }
}

/// The bytes of an integer of any size, little-endian.
fn load_wide<'gc>(
    gc: Gc<'gc>,
    vector: Bytevector<'gc>,
    offset: usize,
    order: Endianness,
    size: usize,
) -> Result<'gc, Vec<u8>> {
    let mut bytes: Vec<u8> = values(field(gc, vector, offset, checked_size(gc, size)?)?).collect();
    order.reorder(&mut bytes);
    Ok(bytes)
}

/// `bits` is the room that `n` needs, if any is enough.
fn store_wide<'gc>(
    gc: Gc<'gc>,
    vector: Bytevector<'gc>,
    offset: usize,
    (n, bits): (Integer<'gc>, Option<u64>),
    order: Endianness,
    size: usize,
) -> Result<'gc, ()> {
    let cells = field(gc, vector, offset, checked_size(gc, size)?)?;
    if bits.is_none_or(|bits| bits > 8 * size as u64) {
        return Err(Error::out_of_range(gc, n.into()));
    }
    let mut bytes = n.to_big().to_le_bytes().into_vec();
    bytes.resize(size, if n.is_negative() { u8::MAX } else { 0 });
    order.reorder(&mut bytes);
    cells.iter().zip(bytes).for_each(|(cell, byte)| cell.store(byte, Relaxed));
    Ok(())
}
