//! Macros that declare typed views of heap objects.
//!
//! An object describes its own slots to the collector, so a type declared here is traced without
//! any code of its own.

/// Gives `$name<'gc>`, a wrapper of something with a `word()`, its conversions from and to values.
#[macro_export]
macro_rules! value_view {
    ($name:ident, $expected:expr, |$value:ident| $inner:expr) => {
        impl<'gc> $crate::FromValue<'gc> for $name<'gc> {
            const EXPECTED: &'static str = $expected;

            #[inline(always)]
            fn from_value($value: $crate::Value<'gc>) -> Option<Self> {
                $inner.map($name)
            }
        }

        impl<'gc> From<$name<'gc>> for $crate::Value<'gc> {
            #[inline(always)]
            fn from(view: $name<'gc>) -> Self {
                $crate::Value(view.0.word())
            }
        }

        impl<'gc> $crate::IntoValue<'gc> for $name<'gc> {
            #[inline(always)]
            fn into_value(self, _: $crate::Gc<'gc>) -> $crate::Value<'gc> {
                self.into()
            }
        }
    };
}

/// Declares a heap object with named, typed fields.
///
/// ```
/// use sleight_datum::{Symbol, Value, gc::Kind, heap_struct, with_heap};
///
/// heap_struct! {
///     /// A name and its count.
///     pub struct Tally(Kind(254), "tally") {
///         name: Symbol<'gc>,
///         count / set_count: usize,
///     }
/// }
///
/// with_heap(|gc| {
///     let tally = Tally::new(gc, Symbol::intern(gc, "sheep"), 1);
///     tally.set_count(gc, tally.count() + 1);
///     assert_eq!(Value::from(tally).get::<Tally>().map(Tally::count), Some(2));
/// });
/// ```
///
/// A field's type is any that is both `FromValue` and `Into<Value>`. The constructor takes the
/// fields in order, and is called `new` unless a third item in the parentheses names it.
#[macro_export]
macro_rules! heap_struct {
    ($(
        $(#[$meta:meta])*
        $visibility:vis struct $name:ident($kind:expr, $expected:literal $(, $new:ident)?)
        $fields:tt
    )*) => {$(
        $crate::heap_struct!(
            @one [$(#[$meta])*] $visibility $name $kind, $expected [$($new)? new] $fields
        );
    )*};

    (
        @one [$($meta:tt)*] $visibility:vis $name:ident $kind:expr, $expected:literal
        [$new:ident $($_default:ident)?]
        { $($(#[$field_meta:meta])* $field:ident $(/ $setter:ident)?: $type:ty),* $(,)? }
    ) => {
        $($meta)*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility struct $name<'gc>($crate::gc::Fixed<'gc, { [$(stringify!($field)),*].len() }>);

        $crate::value_view!($name, $expected, |value| value.0.as_fixed($kind));

        const _: () = {
            #[allow(non_camel_case_types)]
            enum Field { $($field),* }

            #[allow(clippy::too_many_arguments)]
            impl<'gc> $name<'gc> {
                #[inline(always)]
                $visibility fn $new(gc: $crate::Gc<'gc>, $($field: $type),*) -> Self {
                    $name(gc.fixed($kind, [$($crate::Value::from($field).0),*]))
                }

                $(
                    $(#[$field_meta])*
                    #[inline(always)]
                    $visibility fn $field(self) -> $type {
                        let value = $crate::Value(self.0.slots()[Field::$field as usize].get());
                        value.get().expect("a field holds what its setter takes")
                    }

                    $crate::heap_struct!(@setter $visibility [$($setter)?] Field::$field, $type);
                )*
            }
        };
    };

    (@setter $visibility:vis [] $index:expr, $type:ty) => {};
    (@setter $visibility:vis [$setter:ident] $index:expr, $type:ty) => {
        #[inline(always)]
        $visibility fn $setter(self, gc: $crate::Gc<'gc>, value: $type) {
            self.0.slots()[$index as usize].set(gc, $crate::Value::from(value).0);
        }
    };
}

/// Declares an enum of views, each named as its variant, that is itself a view.
#[macro_export]
macro_rules! heap_enum {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $name:ident($expected:literal) {
            $($variant:ident = $kind:path),* $(,)?
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $name<'gc> { $($variant($variant<'gc>)),* }

        impl<'gc> $crate::FromValue<'gc> for $name<'gc> {
            const EXPECTED: &'static str = $expected;

            #[inline]
            fn from_value(value: $crate::Value<'gc>) -> Option<Self> {
                match value.kind()? {
                    $($kind => value.get().map($name::$variant),)*
                    _ => None,
                }
            }
        }

        impl<'gc> From<$name<'gc>> for $crate::Value<'gc> {
            #[inline(always)]
            fn from(view: $name<'gc>) -> Self {
                match view { $($name::$variant(inner) => inner.into()),* }
            }
        }

        impl<'gc> $crate::IntoValue<'gc> for $name<'gc> {
            #[inline(always)]
            fn into_value(self, _: $crate::Gc<'gc>) -> $crate::Value<'gc> {
                self.into()
            }
        }

        $(impl<'gc> From<$variant<'gc>> for $name<'gc> {
            #[inline(always)]
            fn from(inner: $variant<'gc>) -> Self {
                $name::$variant(inner)
            }
        })*
    };
}
