//! Two small tools: recursion that cannot overflow, and enums that fit in a heap slot.

/// Runs one level of a recursion that is as deep as its input, on a new stack segment if need be.
#[inline(always)]
pub(crate) fn deeper<R>(depth: usize, level: impl FnOnce() -> R) -> R {
    const LEVELS_PER_CHECK: usize = 16;
    if depth % LEVELS_PER_CHECK == LEVELS_PER_CHECK - 1 { with_room(level) } else { level() }
}

#[cold]
#[inline(never)]
fn with_room<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(384 << 10, 4 << 20, level)
}

/// Declares a plain enum that is stored as a fixnum.
macro_rules! fixnum_enum {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident),* $(,)? }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $visibility enum $name { $($(#[$variant_meta])* $variant),* }

        impl<'gc> sleight_datum::FromValue<'gc> for $name {
            const EXPECTED: &'static str = stringify!($name);

            #[inline]
            fn from_value(value: sleight_datum::Value<'gc>) -> Option<Self> {
                const ALL: &[$name] = &[$($name::$variant),*];
                ALL.get(value.get::<usize>()?).copied()
            }
        }

        impl From<$name> for sleight_datum::Value<'_> {
            #[inline]
            fn from(variant: $name) -> Self {
                (variant as usize).into()
            }
        }
    };
}

pub(crate) use fixnum_enum;
