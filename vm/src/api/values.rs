//! Several values at once: the arguments of a call, and its results.

use super::sealed;
use super::{Error, FromScheme, IntoScheme, Raw, Result, Scope};

/// Any number of values of one type: the remaining parameters of a host function, arguments that
/// are counted at run time, or all the results of a call.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rest<T>(pub Vec<T>);

impl<T> std::ops::Deref for Rest<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> IntoIterator for Rest<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// What a call may be given, and a host function may return: one [`IntoScheme`], a tuple of up to
/// twelve, or a [`Rest`]. A host function that returns `()` gives an unspecified value.
pub trait IntoValues: sealed::IntoValues {
    /// Converts each value, and gives them all to `receive`.
    #[doc(hidden)]
    fn with_values<'s, R>(
        self,
        scope: Scope<'s>,
        receive: impl FnOnce(&[Raw<'s>]) -> R,
    ) -> Result<R>;
}

/// What the results of a call may be converted to: one [`FromScheme`], a tuple of up to twelve for
/// multiple values, or a [`Rest`]. Results beyond those asked for are dropped, so `()` drops all.
pub trait FromValues: sealed::FromValues + Sized {
    /// Converts the results.
    #[doc(hidden)]
    fn from_values<'s>(scope: Scope<'s>, values: &[Raw<'s>]) -> Result<Self>;
}

#[inline]
fn result_at<'s, T: FromScheme>(scope: Scope<'s>, values: &[Raw<'s>], index: usize) -> Result<T> {
    match (values.get(index), T::OMITTED) {
        (Some(&value), _) => scope.wrap(value).get(),
        (None, Some(omitted)) => Ok(omitted()),
        (None, None) => Err(Error::new("misc-error", "Too few values returned to the host")),
    }
}

impl<T: IntoScheme> sealed::IntoValues for T {}

impl<T: IntoScheme> IntoValues for T {
    #[inline]
    fn with_values<'s, R>(
        self,
        scope: Scope<'s>,
        receive: impl FnOnce(&[Raw<'s>]) -> R,
    ) -> Result<R> {
        Ok(receive(&[scope.value(self)?.raw]))
    }
}

impl<T: FromScheme> sealed::FromValues for T {}

impl<T: FromScheme> FromValues for T {
    #[inline]
    fn from_values<'s>(scope: Scope<'s>, values: &[Raw<'s>]) -> Result<Self> {
        result_at(scope, values, 0)
    }
}

impl<T: IntoScheme> sealed::IntoValues for Rest<T> {}

impl<T: IntoScheme> IntoValues for Rest<T> {
    fn with_values<'s, R>(
        self,
        scope: Scope<'s>,
        receive: impl FnOnce(&[Raw<'s>]) -> R,
    ) -> Result<R> {
        let values = self.into_iter().map(|value| Ok(scope.value(value)?.raw));
        Ok(receive(&values.collect::<Result<Vec<_>>>()?))
    }
}

impl<T: FromScheme> sealed::FromValues for Rest<T> {}

impl<T: FromScheme> FromValues for Rest<T> {
    fn from_values<'s>(scope: Scope<'s>, values: &[Raw<'s>]) -> Result<Self> {
        values.iter().map(|&value| scope.wrap(value).get()).collect::<Result<_>>().map(Rest)
    }
}

/// Calls `$implement!` with the element types and indices of each size of tuple.
macro_rules! each_tuple {
    ($implement:ident) => {
        each_tuple!($implement [] A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);
    };
    ($implement:ident [$($done:tt)*]) => {
        $implement!($($done)*);
    };
    ($implement:ident [$($done:tt)*] $type:ident $index:tt $($rest:tt)*) => {
        $implement!($($done)*);
        each_tuple!($implement [$($done)* $type $index] $($rest)*);
    };
}

pub(super) use each_tuple;

macro_rules! tuple_values {
    ($($type:ident $index:tt)*) => {
        impl<$($type: IntoScheme),*> sealed::IntoValues for ($($type,)*) {}

        impl<$($type: IntoScheme),*> IntoValues for ($($type,)*) {
            #[inline]
            fn with_values<'s, R>(
                self,
                _scope: Scope<'s>,
                receive: impl FnOnce(&[Raw<'s>]) -> R,
            ) -> Result<R> {
                Ok(receive(&[$(_scope.value(self.$index)?.raw),*]))
            }
        }

        impl<$($type: FromScheme),*> sealed::FromValues for ($($type,)*) {}

        impl<$($type: FromScheme),*> FromValues for ($($type,)*) {
            #[inline]
            fn from_values<'s>(_scope: Scope<'s>, _values: &[Raw<'s>]) -> Result<Self> {
                Ok(($(result_at::<$type>(_scope, _values, $index)?,)*))
            }
        }
    };
}

each_tuple!(tuple_values);
