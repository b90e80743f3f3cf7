//! Conversions between values and Rust types.

use sleight_gc::Gc;

use crate::{Error, Str, Value};

/// A type that some values are.
pub trait FromValue<'gc>: Sized {
    /// Completes "expecting ..." in an error message.
    const EXPECTED: &'static str;

    fn from_value(value: Value<'gc>) -> Option<Self>;

    /// The error for a value that `from_value` refused.
    #[cold]
    fn mismatch(gc: Gc<'gc>, value: Value<'gc>) -> Error<'gc> {
        Error::wrong_type(gc, Self::EXPECTED, value)
    }
}

/// A type that becomes a value, perhaps by allocating. Those that need not also convert by `From`.
pub trait IntoValue<'gc> {
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc>;
}

impl<'gc> FromValue<'gc> for Value<'gc> {
    const EXPECTED: &'static str = "any value";

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        Some(value)
    }
}

/// Scheme's truth: anything but `#f`.
impl<'gc> FromValue<'gc> for bool {
    const EXPECTED: &'static str = "any value";

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        Some(value.is_true())
    }
}

impl<'gc> FromValue<'gc> for char {
    const EXPECTED: &'static str = "character";

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        value.as_char()
    }
}

/// `#f` is `None`.
impl<'gc, T: FromValue<'gc>> FromValue<'gc> for Option<T> {
    const EXPECTED: &'static str = T::EXPECTED;

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        if value.is_true() { T::from_value(value).map(Some) } else { Some(None) }
    }

    fn mismatch(gc: Gc<'gc>, value: Value<'gc>) -> Error<'gc> {
        T::mismatch(gc, value)
    }
}

/// Rust's integers take fixnums. Another exact integer is out of range, not of the wrong type.
macro_rules! integer_from_value {
    ($($integer:ty),*) => {$(
        impl<'gc> FromValue<'gc> for $integer {
            const EXPECTED: &'static str = "exact integer";

            #[inline(always)]
            fn from_value(value: Value<'gc>) -> Option<Self> {
                value.as_fixnum()?.try_into().ok()
            }

            fn mismatch(gc: Gc<'gc>, value: Value<'gc>) -> Error<'gc> {
                integer_mismatch(gc, value)
            }
        }
    )*};
}

integer_from_value!(u8, u16, u32, usize, i8, i16, i32, i64);

#[cold]
fn integer_mismatch<'gc>(gc: Gc<'gc>, value: Value<'gc>) -> Error<'gc> {
    use crate::kind::{NEGATIVE_BIGNUM, POSITIVE_BIGNUM};
    if value.0.is_int() || matches!(value.kind(), Some(POSITIVE_BIGNUM | NEGATIVE_BIGNUM)) {
        Error::out_of_range(gc, value)
    } else {
        Error::wrong_type(gc, "exact integer", value)
    }
}

macro_rules! immediate_into_value {
    ($($type:ty => |$argument:pat_param| $value:expr;)*) => {$(
        impl From<$type> for Value<'_> {
            #[inline(always)]
            fn from($argument: $type) -> Self {
                $value
            }
        }

        impl<'gc> IntoValue<'gc> for $type {
            #[inline(always)]
            fn into_value(self, _: Gc<'gc>) -> Value<'gc> {
                self.into()
            }
        }
    )*};
}

immediate_into_value! {
    () => |_| Value::UNSPECIFIED;
    bool => |truth| Value::boolean(truth);
    char => |c| Value::character(c);
    u8 => |n| Value::fixnum(n.into());
    u16 => |n| Value::fixnum(n.into());
    u32 => |n| Value::fixnum(n.into());
    i32 => |n| Value::fixnum(n.into());
    // For lengths and indices, which are far below the largest fixnum.
    usize => |n| Value::fixnum(n as i64);
}

impl<'gc, T: Into<Value<'gc>>> From<Option<T>> for Value<'gc> {
    #[inline(always)]
    fn from(option: Option<T>) -> Self {
        option.map_or(Value::FALSE, Into::into)
    }
}

impl<'gc, T: IntoValue<'gc>> IntoValue<'gc> for Option<T> {
    #[inline(always)]
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        self.map_or(Value::FALSE, |value| value.into_value(gc))
    }
}

impl<'gc> IntoValue<'gc> for Value<'gc> {
    #[inline(always)]
    fn into_value(self, _: Gc<'gc>) -> Value<'gc> {
        self
    }
}

impl<'gc> IntoValue<'gc> for f64 {
    #[inline(always)]
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        Value::flonum(gc, self)
    }
}

impl<'gc> IntoValue<'gc> for &str {
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        Str::new(gc, self).into()
    }
}

impl<'gc> IntoValue<'gc> for String {
    fn into_value(self, gc: Gc<'gc>) -> Value<'gc> {
        self.as_str().into_value(gc)
    }
}
