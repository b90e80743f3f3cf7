//! From Scheme to Rust. The data is a script's, so it may be circular, or share without bound.

use std::cell::Cell;

use hashbrown::HashSet;
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{self, DeserializeOwned, DeserializeSeed, IntoDeserializer, Visitor};
use sleight_datum::number::{Integer, Real};
use sleight_datum::{Bytevector, HashTable, Keyword, Str};

use crate::api::Raw;
use crate::api::convert::entries;
use crate::{Error, Local, Result};

const MAX_DEPTH: usize = 128;
const MAX_PARTS: usize = 1 << 24;
/// So much of a string or a bytevector counts as one part.
const BYTES_PER_PART: usize = 32;

pub fn deserialize<T: DeserializeOwned>(value: Local<'_>) -> Result<T> {
    T::deserialize(Deserializer { value, depth: 0, parts: &Cell::new(0) })
}

#[derive(Clone, Copy)]
struct Deserializer<'a, 's> {
    value: Local<'s>,
    depth: usize,
    /// How many have been seen in all.
    parts: &'a Cell<usize>,
}

impl<'s> Deserializer<'_, 's> {
    fn count(self, parts: usize) -> Result<()> {
        self.parts.set(self.parts.get() + parts);
        if self.depth > MAX_DEPTH || self.parts.get() > MAX_PARTS {
            return Err(Error::new("out-of-range", "The data is circular, too deep or too large"));
        }
        Ok(())
    }

    fn part(self, value: Local<'s>) -> Self {
        Deserializer { value, depth: self.depth + 1, ..self }
    }

    fn name(self) -> Option<&'s str> {
        let keyword = || self.value.raw.get().map(|keyword: Keyword| keyword.symbol().name());
        self.value.as_symbol().or_else(keyword)
    }

    fn looks_like_a_map(self) -> bool {
        let is_entry =
            |item: &Local| item.as_pair().is_some_and(|(key, _)| key.as_symbol().is_some());
        let is_list_of_entries =
            || self.value.items().is_ok_and(|items| items.iter().all(is_entry));
        self.value.raw.is::<HashTable>() || self.value.as_pair().is_some() && is_list_of_entries()
    }
}

impl<'de> IntoDeserializer<'de, Error> for Deserializer<'_, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// Methods that do what another does, whatever else they are told.
macro_rules! like {
    ($other:ident: $($method:ident($($type:ty),*)),*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $type,)* visitor: V) -> Result<V::Value> {
            self.$other(visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for Deserializer<'_, '_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let (value, raw) = (self.value, self.value.raw);
        if raw.is_boolean() {
            visitor.visit_bool(raw.is_true())
        } else if let Some(n) = raw.get::<Integer>() {
            match (n.to(), n.to(), n.to()) {
                (Some(n), _, _) => visitor.visit_i64(n),
                (_, Some(n), _) => visitor.visit_u64(n),
                (_, _, Some(n)) => visitor.visit_i128(n),
                _ => visitor.visit_u128(value.get()?),
            }
        } else if let Some(x) = raw.get::<Real>() {
            visitor.visit_f64(x.to_f64())
        } else if let Some(c) = raw.as_char() {
            visitor.visit_char(c)
        } else if let Some(text) = raw.get::<Str>() {
            self.count(text.len() / BYTES_PER_PART)?;
            visitor.visit_string(text.to_text())
        } else if let Some(name) = self.name() {
            self.count(name.len() / BYTES_PER_PART)?;
            visitor.visit_str(name)
        } else if let Some(bytes) = raw.get::<Bytevector>() {
            self.count(bytes.bytes().len() / BYTES_PER_PART)?;
            visitor.visit_byte_buf(bytes.to_vec())
        } else if raw == Raw::UNSPECIFIED {
            visitor.visit_unit()
        } else if self.looks_like_a_map() {
            self.deserialize_map(visitor)
        } else {
            self.deserialize_seq(visitor)
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_f64(self.value.get()?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.count(0)?;
        if self.value.is_true() {
            visitor.visit_some(self.part(self.value))
        } else {
            visitor.visit_none()
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.value.raw {
            Raw::FALSE | Raw::NIL | Raw::UNSPECIFIED => visitor.visit_unit(),
            _ => Err(self.value.wrong_type("#f")),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let items = self.value.items()?;
        self.count(items.len())?;
        SeqDeserializer::new(items.into_iter().map(|item| self.part(item))).deserialize_any(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let entries = entries(self.value)?;
        self.count(entries.len())?;
        // A field that an earlier entry hides is no duplicate.
        let mut seen = HashSet::new();
        let mut visible: Vec<_> =
            entries.iter().rev().filter(|(key, _)| seen.insert(key.raw)).collect();
        // Of keys that are only equal, the one that a map is given last wins.
        if visible.iter().any(|(key, _)| key.as_symbol().is_none()) {
            visible.reverse();
        }
        let parts = visible.into_iter().map(|&(key, value)| (self.part(key), self.part(value)));
        MapDeserializer::new(parts).deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        self.count(1)?;
        visitor.visit_enum(self)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    like!(deserialize_f64: deserialize_f32());
    like!(deserialize_unit: deserialize_unit_struct(&str));
    like!(deserialize_seq: deserialize_tuple(usize), deserialize_tuple_struct(&str, usize));
    like!(deserialize_map: deserialize_struct(&str, &[&str]));

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char str string bytes byte_buf identifier
    }
}

impl<'de> de::EnumAccess<'de> for Deserializer<'_, '_> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let (name, contents) =
            self.value.as_pair().unwrap_or((self.value, self.value.scope().list([])));
        Ok((seed.deserialize(self.part(name))?, self.part(contents)))
    }
}

impl<'de> de::VariantAccess<'de> for Deserializer<'_, '_> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        de::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_seq(self, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, _: &[&str], visitor: V) -> Result<V::Value> {
        de::Deserializer::deserialize_map(self, visitor)
    }
}
