//! Conversions between one Scheme value and one Rust value.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use dashu_int::IBig;
use sleight_datum::number::{Integer, Real};
use sleight_datum::{Bytevector, Equivalence, HashTable, ListBuilder, Str};

use super::{Error, Local, Raw, Result, Scope};

/// A Rust type that a Scheme value can be converted to.
///
/// | Rust | Takes |
/// |---|---|
/// | `bool` | Anything: all but `#f` is true |
/// | Integers | An exact integer that fits |
/// | `f64`, `f32` | A real number |
/// | `char`, `String`, [`Symbol`], [`Keyword`], [`Bytes`] | A character, string, symbol, keyword, bytevector |
/// | `Option<T>` | `#f` or an omitted argument as `None`. An `Option<bool>` is `None` only if omitted |
/// | `Vec<T>`, `[T; N]` | A list or a vector |
/// | [`Pair<A, B>`] | A pair |
/// | `HashMap<K, V>`, `BTreeMap<K, V>` | A hash table or an association list |
/// | [`Value`](super::Value), [`Procedure`](super::Procedure), [`Object<T>`](super::Object) | The value itself, rooted |
///
/// ```
/// use sleight::{FromScheme, Local, Result, Runtime};
///
/// struct Point(f64, f64);
///
/// impl FromScheme for Point {
///     fn from_scheme(value: Local<'_>) -> Result<Point> {
///         let (x, y) = value.as_pair().ok_or_else(|| value.wrong_type("point"))?;
///         Ok(Point(x.get()?, y.get()?))
///     }
/// }
///
/// let Point(x, y) = Runtime::new().eval("(cons 1/2 3)")?;
/// assert_eq!((x, y), (0.5, 3.0));
/// # Ok::<(), sleight::Error>(())
/// ```
pub trait FromScheme: Sized {
    /// Converts `value`, or says why it cannot be.
    fn from_scheme(value: Local<'_>) -> Result<Self>;

    /// What an omitted argument is, if one of this type may be omitted.
    #[doc(hidden)]
    const OMITTED: Option<fn() -> Self> = None;

    /// Whether `#f` is a value of this type rather than the lack of one.
    #[doc(hidden)]
    const HAS_FALSE: bool = false;
}

/// A Rust type that can be converted to a Scheme value.
///
/// The types are those of [`FromScheme`], with `&str` and slices. `None` becomes `#f`, a sequence a
/// list, and a map a hash table that compares with `equal?`.
pub trait IntoScheme {
    /// Makes the value in `scope`.
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>>;
}

/// A symbol, by its name.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub String);

/// A keyword, by its name without the `#:`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Keyword(pub String);

/// The contents of a bytevector. (A `Vec<u8>` is a list.)
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bytes(pub Vec<u8>);

/// The car and the cdr of a pair. (A tuple is several values.)
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pair<A, B>(pub A, pub B);

/// Converts a type by way of one view of a value.
macro_rules! conversions {
    ($($type:ty: $expected:literal,
        |$view:ident: $kind:ty| $from:expr,
        |$it:pat_param, $gc:pat_param| $into:expr;)*
    ) => {$(
        impl FromScheme for $type {
            #[inline]
            fn from_scheme(value: Local<'_>) -> Result<Self> {
                value.raw.get().map(|$view: $kind| $from).ok_or_else(|| value.wrong_type($expected))
            }
        }

        impl IntoScheme for $type {
            #[inline]
            fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
                let ($it, $gc) = (self, scope.vm.gc);
                Ok(scope.wrap($into))
            }
        }
    )*};
}

conversions! {
    char: "character", |c: char| c, |c, _| c;
    f64: "real number", |x: Real| x.to_f64(), |x, gc| Raw::flonum(gc, x);
    f32: "real number", |x: Real| x.to_f64() as f32, |x, gc| Raw::flonum(gc, x.into());
    String: "string", |text: Str| text.to_text(), |text, gc| Str::new(gc, &text);
    Bytes: "bytevector",
        |bytes: Bytevector| Bytes(bytes.to_vec()),
        |Bytes(bytes), gc| Bytevector::new(gc, &bytes);
    Symbol: "symbol",
        |symbol: sleight_datum::Symbol| Symbol(symbol.name().into()),
        |Symbol(name), gc| sleight_datum::Symbol::intern(gc, &name);
    Keyword: "keyword",
        |keyword: sleight_datum::Keyword| Keyword(keyword.symbol().name().into()),
        |Keyword(name), gc| sleight_datum::Keyword::intern(gc, &name);
}

impl FromScheme for bool {
    const HAS_FALSE: bool = true;

    #[inline]
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        Ok(value.is_true())
    }
}

impl IntoScheme for bool {
    #[inline]
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        Ok(scope.wrap(self))
    }
}

#[cold]
fn large_integer<T: TryFrom<IBig>>(value: Local<'_>, name: &str) -> Result<T> {
    let n = value.raw.get::<Integer>().ok_or_else(|| value.wrong_type("exact integer"))?;
    let fitting = (n.bit_length() <= u128::BITS.into()).then(|| n.to_big().try_into().ok());
    fitting.flatten().ok_or_else(|| value.out_of_range(name))
}

macro_rules! integer_conversions {
    ($($type:ident)*) => {$(
        impl FromScheme for $type {
            #[inline]
            fn from_scheme(value: Local<'_>) -> Result<Self> {
                let small = value.raw.as_fixnum().and_then(|n| n.try_into().ok());
                small.map_or_else(|| large_integer(value, stringify!($type)), Ok)
            }
        }

        impl IntoScheme for $type {
            #[inline]
            fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
                let large = || Integer::from_big(scope.vm.gc, &self.into()).into();
                let small = self.try_into().ok().and_then(Raw::checked_fixnum);
                Ok(scope.wrap(small.unwrap_or_else(large)))
            }
        }
    )*};
}

integer_conversions!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl IntoScheme for &str {
    #[inline]
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        Ok(scope.wrap(Str::new(scope.vm.gc, self)))
    }
}

impl IntoScheme for &String {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        self.as_str().into_scheme(scope)
    }
}

impl<T: FromScheme> FromScheme for Option<T> {
    const OMITTED: Option<fn() -> Self> = Some(|| None);

    #[inline]
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        (T::HAS_FALSE || value.is_true()).then(|| value.get()).transpose()
    }
}

impl<T: IntoScheme> IntoScheme for Option<T> {
    #[inline]
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        self.map_or(Ok(scope.wrap(false)), |value| value.into_scheme(scope))
    }
}

impl<A: FromScheme, B: FromScheme> FromScheme for Pair<A, B> {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        let (car, cdr) = value.as_pair().ok_or_else(|| value.wrong_type("pair"))?;
        Ok(Pair(car.get()?, cdr.get()?))
    }
}

impl<A: IntoScheme, B: IntoScheme> IntoScheme for Pair<A, B> {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        Ok(scope.cons(scope.value(self.0)?, scope.value(self.1)?))
    }
}

fn list_of(scope: Scope<'_>, items: impl IntoIterator<Item: IntoScheme>) -> Result<Local<'_>> {
    let mut list = ListBuilder::new(scope.vm.gc);
    for item in items {
        list.push(scope.value(item)?.raw);
    }
    Ok(scope.wrap(list.finish()))
}

impl<T: FromScheme> FromScheme for Vec<T> {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        value.items()?.into_iter().map(Local::get).collect()
    }
}

impl<T: FromScheme, const N: usize> FromScheme for [T; N] {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        value.get::<Vec<T>>()?.try_into().map_err(|_| value.wrong_type(&format!("list of {N}")))
    }
}

impl<T: IntoScheme> IntoScheme for Vec<T> {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        list_of(scope, self)
    }
}

impl<T: IntoScheme, const N: usize> IntoScheme for [T; N] {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        list_of(scope, self)
    }
}

impl<T: IntoScheme + Clone> IntoScheme for &[T] {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        list_of(scope, self.iter().cloned())
    }
}

/// The keys and values of a hash table, or of an association list with its hidden entries first.
pub(super) fn entries(value: Local<'_>) -> Result<Vec<(Local<'_>, Local<'_>)>> {
    let scope = value.scope();
    if let Some(table) = value.raw.get::<HashTable>() {
        let entries = table.entries(scope.vm.gc);
        return Ok(entries.map(|(key, value)| (scope.wrap(key), scope.wrap(value))).collect());
    }
    let pairs = |items: Vec<_>| items.into_iter().rev().map(Local::as_pair).collect();
    let entries: Option<_> = value.items().ok().and_then(pairs);
    entries.ok_or_else(|| value.wrong_type("association list or hash table"))
}

fn map_from<K: FromScheme, V: FromScheme, M: Default + Extend<(K, V)>>(
    value: Local<'_>,
) -> Result<M> {
    entries(value)?.into_iter().try_fold(M::default(), |mut map, (key, value)| {
        map.extend([(key.get()?, value.get()?)]);
        Ok::<_, Error>(map)
    })
}

fn table_of<K: IntoScheme, V: IntoScheme>(
    scope: Scope<'_>,
    entries: impl IntoIterator<Item = (K, V)>,
) -> Result<Local<'_>> {
    let table = HashTable::new(scope.vm.gc);
    for (key, value) in entries {
        table.set(scope.vm.gc, Equivalence::Equal, scope.value(key)?.raw, scope.value(value)?.raw);
    }
    Ok(scope.wrap(table))
}

impl<K: FromScheme + Eq + Hash, V: FromScheme, S: BuildHasher + Default> FromScheme
    for HashMap<K, V, S>
{
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        map_from::<K, V, _>(value)
    }
}

impl<K: FromScheme + Ord, V: FromScheme> FromScheme for BTreeMap<K, V> {
    fn from_scheme(value: Local<'_>) -> Result<Self> {
        map_from::<K, V, _>(value)
    }
}

impl<K: IntoScheme, V: IntoScheme, S> IntoScheme for HashMap<K, V, S> {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        table_of(scope, self)
    }
}

impl<K: IntoScheme, V: IntoScheme> IntoScheme for BTreeMap<K, V> {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        table_of(scope, self)
    }
}
