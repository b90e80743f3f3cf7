//! Bytevectors. As in Guile, a numeric vector of SRFI 4 is a bytevector that remembers what its
//! elements are, and the kind of the object is where it remembers.

use std::array;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use sleight_gc::{Gc, Kind, Object, Plan};

use crate::number::{Complex64, Integer, Number};
use crate::{Error, FromValue, IntoValue, Result, Symbol, Value, kind, value_view};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bytevector<'gc>(Object<'gc>);

value_view!(Bytevector, "bytevector", |value| value
    .0
    .as_object()
    .filter(|object| { (kind::BYTEVECTOR.0..=kind::C64_VECTOR.0).contains(&object.kind().0) }));

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Endianness {
    Little,
    Big,
}

impl Endianness {
    pub const NATIVE: Self = if cfg!(target_endian = "big") { Self::Big } else { Self::Little };

    /// Converts between this order and little-endian, either way.
    #[inline(always)]
    pub fn reorder(self, bytes: &mut [u8]) {
        if self == Endianness::Big {
            bytes.reverse();
        }
    }
}

impl<'gc> FromValue<'gc> for Endianness {
    const EXPECTED: &'static str = "`big' or `little'";

    fn from_value(value: Value<'gc>) -> Option<Self> {
        match value.get::<Symbol>()?.name() {
            "big" => Some(Endianness::Big),
            "little" => Some(Endianness::Little),
            _ => None,
        }
    }
}

/// Defines [`Element`] from one table of tags, kinds and the Rust types that hold the elements.
macro_rules! elements {
    ($($element:ident: $tag:literal, $kind:ident, $type:ty;)*) => {
        /// A way to store a number in a few bytes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Element { $($element),* }

        impl Element {
            pub const ALL: &[Element] = &[$(Element::$element),*];

            /// What comes between `#` and `(` in the written form.
            pub const fn tag(self) -> &'static str {
                match self { $(Element::$element => $tag),* }
            }

            /// In bytes.
            #[inline(always)]
            pub const fn size(self) -> usize {
                match self { $(Element::$element => size_of::<$type>()),* }
            }

            #[inline(always)]
            const fn kind(self) -> Kind {
                match self { $(Element::$element => kind::$kind),* }
            }

            /// Reads the start of `bytes`. `None` if they are too few.
            #[inline(always)]
            pub fn load<'gc>(
                self,
                gc: Gc<'gc>,
                bytes: &[AtomicU8],
                order: Endianness,
            ) -> Option<Value<'gc>> {
                match self { $(Element::$element => <$type>::load(gc, bytes, order)),* }
            }

            /// Writes the start of `bytes`. `None` if they are too few.
            #[inline(always)]
            pub fn store<'gc>(
                self,
                gc: Gc<'gc>,
                bytes: &[AtomicU8],
                order: Endianness,
                value: Value<'gc>,
            ) -> Result<'gc, Option<()>> {
                match self { $(Element::$element => <$type>::store(gc, bytes, order, value)),* }
            }
        }
    };
}

elements! {
    Byte: "vu8", BYTEVECTOR, u8;
    U8: "u8", U8_VECTOR, u8;
    S8: "s8", S8_VECTOR, i8;
    U16: "u16", U16_VECTOR, u16;
    S16: "s16", S16_VECTOR, i16;
    U32: "u32", U32_VECTOR, u32;
    S32: "s32", S32_VECTOR, i32;
    U64: "u64", U64_VECTOR, u64;
    S64: "s64", S64_VECTOR, i64;
    F32: "f32", F32_VECTOR, f32;
    F64: "f64", F64_VECTOR, f64;
    C32: "c32", C32_VECTOR, [f32; 2];
    C64: "c64", C64_VECTOR, [f64; 2];
}

impl Element {
    pub fn from_tag(tag: &str) -> Option<Self> {
        Element::ALL.iter().copied().find(|element| element.tag() == tag)
    }
}

/// The two halves of [`Element`]'s work, for one Rust type.
trait Stored {
    fn load<'gc>(gc: Gc<'gc>, bytes: &[AtomicU8], order: Endianness) -> Option<Value<'gc>>;

    fn store<'gc>(
        gc: Gc<'gc>,
        bytes: &[AtomicU8],
        order: Endianness,
        value: Value<'gc>,
    ) -> Result<'gc, Option<()>>;
}

/// `$wide` is what the types convert to on their way to a value, and `$narrow` is the way back.
macro_rules! stored {
    ($($type:ty),* => $wide:ty, $narrow:ident) => {$(
        impl Stored for $type {
            #[inline(always)]
            fn load<'gc>(gc: Gc<'gc>, bytes: &[AtomicU8], order: Endianness) -> Option<Value<'gc>> {
                let cells = bytes.get(..size_of::<Self>())?;
                let mut raw = array::from_fn(|index| cells[index].load(Relaxed));
                order.reorder(&mut raw);
                Some(<$wide>::from(Self::from_le_bytes(raw)).into_value(gc))
            }

            #[inline(always)]
            fn store<'gc>(
                gc: Gc<'gc>,
                bytes: &[AtomicU8],
                order: Endianness,
                value: Value<'gc>,
            ) -> Result<'gc, Option<()>> {
                let mut raw = $narrow!(gc, value).to_le_bytes();
                order.reorder(&mut raw);
                Ok(bytes.get(..raw.len()).map(|cells| store_bytes(cells, &raw)))
            }
        }
    )*};
}

macro_rules! in_range {
    ($gc:ident, $value:ident) => {
        $value
            .expect::<Integer>($gc)?
            .to::<Self>()
            .ok_or_else(|| Error::out_of_range($gc, $value))?
    };
}

macro_rules! rounded {
    ($gc:ident, $value:ident) => {
        ($value.expect::<f64>($gc)? as Self)
    };
}

stored!(u8, i8, u16, i16, u32, i32, i64 => i64, in_range);
stored!(u64 => u64, in_range);
stored!(f32, f64 => f64, rounded);

/// A complex number is its two parts.
impl<T: Stored> Stored for [T; 2] {
    fn load<'gc>(gc: Gc<'gc>, bytes: &[AtomicU8], order: Endianness) -> Option<Value<'gc>> {
        let part = |offset| T::load(gc, bytes.get(offset..)?, order)?.as_flonum();
        Some(Complex64::new(part(0)?, part(size_of::<T>())?).into_value(gc))
    }

    fn store<'gc>(
        gc: Gc<'gc>,
        bytes: &[AtomicU8],
        order: Endianness,
        value: Value<'gc>,
    ) -> Result<'gc, Option<()>> {
        let z = value.expect::<Number>(gc)?.to_complex();
        let Some(cells) = bytes.get(..size_of::<Self>()) else { return Ok(None) };
        T::store(gc, cells, order, z.re.into_value(gc))?;
        T::store(gc, &cells[size_of::<T>()..], order, z.im.into_value(gc))
    }
}

#[inline(always)]
fn store_bytes(cells: &[AtomicU8], bytes: &[u8]) {
    cells.iter().zip(bytes).for_each(|(cell, &byte)| cell.store(byte, Relaxed));
}

impl<'gc> Bytevector<'gc> {
    pub fn new(gc: Gc<'gc>, bytes: &[u8]) -> Self {
        let object = gc.bytes(kind::BYTEVECTOR, bytes.len(), |body| body.copy_from_slice(bytes));
        Bytevector(object.unwrap_or_else(|error| error.abort()))
    }

    /// Zero until `init` writes it.
    pub fn build(gc: Gc<'gc>, length: usize, init: impl FnOnce(&mut [u8])) -> Result<'gc, Self> {
        Bytevector::build_of(gc, Element::Byte, length, init)
    }

    /// Room for `count` elements, zero until `init` writes it.
    pub fn build_of(
        gc: Gc<'gc>,
        element: Element,
        count: usize,
        init: impl FnOnce(&mut [u8]),
    ) -> Result<'gc, Self> {
        Error::unless_room_for(gc, count, element.size())?;
        gc.bytes(element.kind(), count.saturating_mul(element.size()), init)
            .map(Bytevector)
            .map_err(|_| Error::out_of_memory(gc))
    }

    /// For `count` elements whose bytes are `fill` over and over, if that is big and `fill` is
    /// short.
    pub fn plan(
        gc: Gc<'gc>,
        element: Element,
        count: usize,
        fill: &[u8],
    ) -> Result<'gc, Option<Plan>> {
        Error::unless_room_for(gc, count, element.size())?;
        let pattern =
            8usize.is_multiple_of(fill.len()).then(|| array::from_fn(|n| fill[n % fill.len()]));
        let length = count.saturating_mul(element.size());
        Ok(pattern.and_then(|pattern| gc.plan_bytes(element.kind(), length, pattern)))
    }

    /// Fails on an item that `element` cannot hold.
    pub fn from_items(gc: Gc<'gc>, element: Element, items: &[Value<'gc>]) -> Result<'gc, Self> {
        let vector = Bytevector::build_of(gc, element, items.len(), |_| ())?;
        for (cells, &item) in vector.bytes().chunks(element.size()).zip(items) {
            element.store(gc, cells, Endianness::NATIVE, item)?;
        }
        Ok(vector)
    }

    #[inline(always)]
    pub fn bytes(self) -> &'gc [AtomicU8] {
        self.0.bytes().unwrap_or_default()
    }

    pub fn to_vec(self) -> Vec<u8> {
        self.bytes().iter().map(|byte| byte.load(Relaxed)).collect()
    }

    pub fn element(self) -> Element {
        let has_our_kind = |element: &Element| element.kind() == self.0.kind();
        Element::ALL.iter().copied().find(has_our_kind).unwrap_or(Element::Byte)
    }

    /// The elements as numbers.
    pub fn items(self, gc: Gc<'gc>) -> impl Iterator<Item = Value<'gc>> {
        let element = self.element();
        let load = move |cells| element.load(gc, cells, Endianness::NATIVE);
        self.bytes().chunks(element.size()).filter_map(load)
    }

    /// Scheme's `equal?`, to which a `u8vector` is the same as a plain bytevector.
    pub fn equals(self, other: Self) -> bool {
        let element = |vector: Self| match vector.element() {
            Element::U8 => Element::Byte,
            element => element,
        };
        let bytes = |vector: Self| vector.bytes().iter().map(|byte| byte.load(Relaxed));
        element(self) == element(other) && bytes(self).eq(bytes(other))
    }
}
