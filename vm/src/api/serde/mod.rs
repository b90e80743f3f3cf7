//! Conversions by way of serde.

mod de;
mod ser;

use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{Error, FromScheme, IntoScheme, Local, Result, Scope};

/// Converts any type that serde can.
///
/// | Rust | Scheme |
/// |---|---|
/// | Struct | Association list with symbols for keys, as the fields are named |
/// | Map | Association list |
/// | Sequence, tuple | List |
/// | `None`, `()` | `#f`, and `()` also from the empty list or an unspecified value |
/// | Unit variant | Symbol |
/// | Other variant | Pair of a symbol and the contents, such as `(circle (radius . 2))` |
/// | Bytes | Bytevector |
///
/// From Scheme, a vector is as good as a list, a hash table as an association list, and a symbol or
/// a keyword as a string. A type that takes anything gets a map from a hash table, or from a list
/// of pairs whose cars are all symbols. Data that nests more than 128 deep, or that unfolds to more
/// than 16 million parts, is an error.
///
/// ```
/// use sleight::{Runtime, Serde};
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Order {
///     item: String,
///     count: u32,
/// }
///
/// let runtime = Runtime::new();
/// runtime.define("order", Serde(Order { item: "tea".into(), count: 2 }))?;
/// let Serde(Order { item, count }) = runtime.eval("(acons 'count 3 order)")?;
/// assert_eq!((item.as_str(), count), ("tea", 3));
/// # Ok::<(), sleight::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T: Serialize> IntoScheme for Serde<T> {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        self.0.serialize(ser::Serializer(scope))
    }
}

impl<T: DeserializeOwned> FromScheme for Serde<T> {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        de::deserialize(value).map(Serde)
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Error {
        Error::new("misc-error", message.to_string())
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Error {
        Error::new("wrong-type-arg", message.to_string())
    }
}
