//! Bytevectors as wholes, and as text. `(rnrs bytevectors)` and `(scheme base)` name these.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use sleight_datum::{
    Bytevector, Element, Endianness, Error, Gc, List, ListBuilder, Result, Str, Value,
};
use sleight_engine::{Control, Optional, Rest, Vm, builtins};

use crate::builtins::filling::big_bytevector;
use crate::builtins::range::{self, Bound, bounds};

builtins!(
    /// Whether `value` is a bytevector, which any numeric vector is.
    #[builtin(name("bytevector?"), needs(Nothing), module("rnrs bytevectors"))]
    fn is_bytevector(value: Value<'gc>) -> bool {
        value.is::<Bytevector>()
    }

    /// A new bytevector of `length` bytes, each `fill`, which is from -128 to 255.
    #[builtin(name("make-bytevector"), needs(Nothing), module("rnrs bytevectors"))]
    fn make(vm: Vm<'gc>, length: usize, fill: Optional<i32>) -> Control<'gc, Bytevector<'gc>> {
        let fill = signed_or_not(vm.gc, fill.or(0))?;
        let big = big_bytevector(vm, Element::Byte, length, &[fill])?;
        big.try_map(|()| Bytevector::build(vm.gc, length, |bytes| bytes.fill(fill)))
    }

    /// A new bytevector of the arguments.
    #[builtin(name("bytevector"), needs(Nothing), module("scheme base"))]
    fn bytevector(vm: Vm<'gc>, bytes: Rest<'gc>) -> Result<'gc, Bytevector<'gc>> {
        from_bytes(vm.gc, bytes.iter().copied())
    }

    /// A new bytevector of the items of `bytes`.
    #[builtin(name("u8-list->bytevector"), needs(Nothing), module("rnrs bytevectors"))]
    fn from_list(vm: Vm<'gc>, bytes: List<'gc>) -> Result<'gc, Bytevector<'gc>> {
        from_bytes(vm.gc, bytes.iter())
    }

    /// The bytes of `vector` as a list.
    #[builtin(name("bytevector->u8-list"), needs(Nothing), module("rnrs bytevectors"))]
    fn to_list(vm: Vm<'gc>, vector: Bytevector<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, values(vector.bytes()))
    }

    /// The number of bytes in `vector`.
    #[builtin(
        name("bytevector-length"),
        needs(Nothing),
        module("rnrs bytevectors"),
        intrinsic(ElementCount(Element::U8))
    )]
    fn length(vector: Bytevector<'gc>) -> usize {
        vector.bytes().len()
    }

    /// Whether `a` and `b` have the same type of element and the same bytes.
    #[builtin(name("bytevector=?"), needs(Nothing), module("rnrs bytevectors"))]
    fn are_equal(a: Bytevector<'gc>, b: Bytevector<'gc>) -> bool {
        a.element() == b.element() && a.equals(b)
    }

    /// Stores `fill`, which is from -128 to 255, in the bytes from `start` up to `end`.
    #[builtin(name("bytevector-fill!"), needs(Nothing), module("rnrs bytevectors"))]
    fn fill(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        fill: i32,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, ()> {
        let fill = signed_or_not(vm.gc, fill)?;
        part(vm.gc, vector, start, end)?.iter().for_each(|byte| byte.store(fill, Relaxed));
        Ok(())
    }

    /// A new bytevector of the bytes of `vector` from `start` up to `end`.
    #[builtin(name("bytevector-copy"), needs(Nothing), module("rnrs bytevectors"))]
    fn copy(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Bytevector<'gc>> {
        join(vm.gc, &[part(vm.gc, vector, start, end)?])
    }

    /// A new bytevector of the bytes of all the arguments.
    #[builtin(name("bytevector-append"), needs(Nothing), module("scheme base"))]
    fn append(vm: Vm<'gc>, vectors: Rest<'gc>) -> Result<'gc, Bytevector<'gc>> {
        let parts = vectors.iter().map(|vector| vector.expect(vm.gc).map(Bytevector::bytes));
        join(vm.gc, &parts.collect::<Result<Vec<_>>>()?)
    }

    /// Copies `count` bytes of `source`, from `start`, into `target` at `at`. They may overlap.
    #[builtin(name("bytevector-copy!"), needs(Nothing), module("rnrs bytevectors"))]
    fn copy_count(
        vm: Vm<'gc>,
        source: Bytevector<'gc>,
        start: usize,
        target: Bytevector<'gc>,
        at: usize,
        count: usize,
    ) -> Result<'gc, ()> {
        let (from, to) = (field(vm.gc, source, start, count)?, field(vm.gc, target, at, count)?);
        let copy = |(from, to): (&AtomicU8, &AtomicU8)| to.store(from.load(Relaxed), Relaxed);
        let pairs = from.iter().zip(to);
        if source == target && start < at {
            pairs.rev().for_each(copy)
        } else {
            pairs.for_each(copy)
        }
        Ok(())
    }

    /// Copies the bytes of `source` from `start` up to `end` into `target` at `at`.
    #[builtin(name("$r7rs:bytevector-copy!"), needs(Nothing))]
    fn copy_range(
        vm: Vm<'gc>,
        target: Bytevector<'gc>,
        at: usize,
        source: Bytevector<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, ()> {
        let range = bounds(vm.gc, source.bytes().len(), start, end)?;
        copy_count(vm, source, range.start, target, at, range.len())
    }

    /// The characters of `text` from `start` up to `end`, in UTF-8.
    #[builtin(name("string->utf8"), needs(Nothing), module("rnrs bytevectors"))]
    fn to_utf8(
        vm: Vm<'gc>,
        text: Str<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Bytevector<'gc>> {
        let mut encoded = String::new();
        range::part(vm.gc, text, start, end)?.append_to(&mut encoded);
        Ok(Bytevector::new(vm.gc, encoded.as_bytes()))
    }

    /// The string whose UTF-8 is the bytes of `vector` from `start` up to `end`.
    #[builtin(name("utf8->string"), needs(Nothing), module("rnrs bytevectors"))]
    fn from_utf8(
        vm: Vm<'gc>,
        vector: Bytevector<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, String> {
        let gc = vm.gc;
        String::from_utf8(values(part(gc, vector, start, end)?).collect()).map_err(|error| {
            let offset = start.or(0) + error.utf8_error().valid_up_to();
            let message = "invalid UTF-8 at byte ~A";
            Error::with_data(gc, "decoding-error", message, &[offset.into()], vector.into())
        })
    }

    /// `text` in UTF-16, big-endian by default.
    #[builtin(name("string->utf16"), needs(Nothing), module("rnrs bytevectors"))]
    fn to_utf16(vm: Vm<'gc>, text: Str<'gc>, order: Optional<Endianness>) -> Bytevector<'gc> {
        encode(vm.gc, text.to_text().encode_utf16().map(u16::to_le_bytes), order)
    }

    /// `text` in UTF-32, big-endian by default.
    #[builtin(name("string->utf32"), needs(Nothing), module("rnrs bytevectors"))]
    fn to_utf32(vm: Vm<'gc>, text: Str<'gc>, order: Optional<Endianness>) -> Bytevector<'gc> {
        encode(vm.gc, text.chars().iter().map(|c| u32::from(c).to_le_bytes()), order)
    }

    /// The string whose UTF-16 is `vector`, with `?` for what is not a character.
    #[builtin(name("utf16->string"), needs(Nothing), module("rnrs bytevectors"))]
    fn from_utf16(vector: Bytevector<'gc>, order: Optional<Endianness>) -> String {
        let units = decode(vector, order).map(u16::from_le_bytes);
        char::decode_utf16(units).map(|c| c.unwrap_or('?')).collect()
    }

    /// The string whose UTF-32 is `vector`, with `?` for what is not a character.
    #[builtin(name("utf32->string"), needs(Nothing), module("rnrs bytevectors"))]
    fn from_utf32(vector: Bytevector<'gc>, order: Optional<Endianness>) -> String {
        let units = decode(vector, order).map(u32::from_le_bytes);
        units.map(|unit| char::from_u32(unit).unwrap_or('?')).collect()
    }
);

fn part<'gc>(
    gc: Gc<'gc>,
    vector: Bytevector<'gc>,
    start: Bound,
    end: Bound,
) -> Result<'gc, &'gc [AtomicU8]> {
    Ok(&vector.bytes()[bounds(gc, vector.bytes().len(), start, end)?])
}

/// The `count` bytes from `start` on.
pub(super) fn field<'gc>(
    gc: Gc<'gc>,
    vector: Bytevector<'gc>,
    start: usize,
    count: usize,
) -> Result<'gc, &'gc [AtomicU8]> {
    Ok(&vector.bytes()[range::room(gc, vector.bytes().len(), start, count)?])
}

pub(super) fn values(bytes: &[AtomicU8]) -> impl Iterator<Item = u8> {
    bytes.iter().map(|byte| byte.load(Relaxed))
}

fn signed_or_not(gc: Gc<'_>, byte: i32) -> Result<'_, u8> {
    match byte {
        -128..=255 => Ok(byte as u8),
        _ => Err(Error::out_of_range(gc, byte.into())),
    }
}

fn from_bytes<'gc>(
    gc: Gc<'gc>,
    items: impl Iterator<Item = Value<'gc>>,
) -> Result<'gc, Bytevector<'gc>> {
    let bytes = items.map(|item| item.get().ok_or_else(|| Error::wrong_type(gc, "byte", item)));
    Ok(Bytevector::new(gc, &bytes.collect::<Result<Vec<u8>>>()?))
}

fn join<'gc>(gc: Gc<'gc>, parts: &[&[AtomicU8]]) -> Result<'gc, Bytevector<'gc>> {
    Bytevector::build(gc, parts.iter().map(|part| part.len()).sum(), |mut room| {
        for part in parts {
            let filled = room.split_off_mut(..part.len()).unwrap_or_default();
            filled.iter_mut().zip(values(part)).for_each(|(to, byte)| *to = byte);
        }
    })
}

/// Joins code units, which come little-endian.
fn encode<const N: usize>(
    gc: Gc<'_>,
    units: impl Iterator<Item = [u8; N]>,
    order: Optional<Endianness>,
) -> Bytevector<'_> {
    let mut units: Vec<_> = units.collect();
    units.iter_mut().for_each(|unit| order.or(Endianness::Big).reorder(unit));
    Bytevector::new(gc, units.as_flattened())
}

/// The whole code units of `vector`, little-endian.
fn decode<const N: usize>(
    vector: Bytevector<'_>,
    order: Optional<Endianness>,
) -> impl Iterator<Item = [u8; N]> {
    vector.bytes().as_chunks::<N>().0.iter().map(move |cells| {
        let mut unit = cells.each_ref().map(|byte| byte.load(Relaxed));
        order.or(Endianness::Big).reorder(&mut unit);
        unit
    })
}
