//! From Rust to Scheme.

use serde::ser::{self, Serialize};

use crate::{Bytes, Error, Local, Result, Scope};

#[derive(Clone, Copy)]
pub struct Serializer<'s>(pub Scope<'s>);

/// A list that is being filled.
pub struct Items<'s> {
    scope: Scope<'s>,
    items: Vec<Local<'s>>,
}

impl<'s> Serializer<'s> {
    fn list(self, variant: Option<&str>) -> Result<Items<'s>> {
        Ok(Items { scope: self.0, items: Vec::from_iter(variant.map(|name| self.0.symbol(name))) })
    }
}

macro_rules! scalars {
    ($($method:ident: $type:ty),* $(,)?) => {$(
        fn $method(self, value: $type) -> Result<Local<'s>> {
            self.0.value(value)
        }
    )*};
}

impl<'s> ser::Serializer for Serializer<'s> {
    type Ok = Local<'s>;
    type Error = Error;
    type SerializeSeq = Items<'s>;
    type SerializeTuple = Items<'s>;
    type SerializeTupleStruct = Items<'s>;
    type SerializeTupleVariant = Items<'s>;
    type SerializeMap = Items<'s>;
    type SerializeStruct = Items<'s>;
    type SerializeStructVariant = Items<'s>;

    scalars! {
        serialize_bool: bool, serialize_char: char, serialize_str: &str,
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
        serialize_i128: i128, serialize_u128: u128, serialize_f32: f32, serialize_f64: f64,
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Local<'s>> {
        self.0.value(Bytes(bytes.into()))
    }

    fn serialize_none(self) -> Result<Local<'s>> {
        self.0.value(false)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Local<'s>> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<Local<'s>> {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Local<'s>> {
        self.serialize_none()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Local<'s>> {
        Ok(self.0.symbol(variant))
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &str,
        value: &T,
    ) -> Result<Local<'s>> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Result<Local<'s>> {
        Ok(self.0.cons(self.0.symbol(variant), value.serialize(self)?))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Items<'s>> {
        self.list(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Items<'s>> {
        self.list(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Items<'s>> {
        self.list(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<Items<'s>> {
        self.list(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Items<'s>> {
        self.list(None)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Items<'s>> {
        self.list(None)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &str,
        _: usize,
    ) -> Result<Items<'s>> {
        self.list(Some(variant))
    }
}

impl Items<'_> {
    fn push(&mut self, item: &(impl Serialize + ?Sized)) -> Result<()> {
        self.items.push(item.serialize(Serializer(self.scope))?);
        Ok(())
    }

    /// Makes the last item the key of an entry for `value`.
    fn pair_with(&mut self, value: &(impl Serialize + ?Sized)) -> Result<()> {
        let key =
            self.items.last_mut().ok_or_else(|| Error::new("misc-error", "A key is missing"))?;
        *key = self.scope.cons(*key, value.serialize(Serializer(self.scope))?);
        Ok(())
    }

    fn push_field(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Result<()> {
        self.items.push(self.scope.symbol(name));
        self.pair_with(value)
    }
}

/// Each of serde's traits for a compound has methods that add a part, and the same end.
macro_rules! compounds {
    ($($trait:ident { $($method:ident($($name:ident)?) => $add:ident),* })*) => {$(
        impl<'s> ser::$trait for Items<'s> {
            type Ok = Local<'s>;
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($name: &'static str,)?
                part: &T,
            ) -> Result<()> {
                self.$add($($name,)? part)
            })*

            fn end(self) -> Result<Local<'s>> {
                Ok(self.scope.list(self.items))
            }
        }
    )*};
}

compounds! {
    SerializeSeq { serialize_element() => push }
    SerializeTuple { serialize_element() => push }
    SerializeTupleStruct { serialize_field() => push }
    SerializeTupleVariant { serialize_field() => push }
    SerializeMap { serialize_key() => push, serialize_value() => pair_with }
    SerializeStruct { serialize_field(name) => push_field }
    SerializeStructVariant { serialize_field(name) => push_field }
}
