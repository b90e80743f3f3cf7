//! Intrinsics: the built-ins whose meaning the engine knows.
//!
//! A built-in says in its definition which intrinsic it is. The optimiser may then fold its calls
//! or turn them into instructions, and the native tier may do its work in line. Both leave whatever
//! is unusual to the built-in itself, so that remains the one statement of what it does.

use std::cmp::Ordering;

use sleight_datum::gc::Kind;
use sleight_datum::{Element, Gc, Result, Value, number};

use crate::ExtentKind;

macro_rules! intrinsics {
    (
        unique { $($(#[$meta:meta])* $name:ident,)* }
        families { $($(#[$family_meta:meta])* $family:ident($($parameter:ty),*),)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Intrinsic {
            $($(#[$meta])* $name,)*
            $($(#[$family_meta])* $family($($parameter),*),)*
        }

        impl Intrinsic {
            /// Those that the library must have exactly one built-in for.
            pub const UNIQUE: &[Intrinsic] = &[$(Intrinsic::$name),*];
        }
    };
}

intrinsics! {
    unique {
        // Arithmetic.
        Add, Subtract, Multiply, Divide, Quotient, Remainder, Modulo, Increment, Decrement,
        BitAnd, BitOr, BitXor, Shift,
        Abs, Min, Max, Sqrt, Floor, Ceiling, Round, Truncate, Exact, Inexact,

        // Questions about numbers.
        NumberEqual, Less, Greater, AtMost, AtLeast, IsEven, IsOdd, IsZero, IsPositive, IsNegative,

        // Characters.
        CharEqual, CharLess, CharGreater, CharAtMost, CharAtLeast, CharToInteger, IntegerToChar,

        // Questions about any value.
        Not, Eq, Eqv, Equal, Memq, Memv, Member,
        IsNull, IsEof, IsPair, IsChar, IsBoolean, IsProcedure,
        IsNumber, IsReal, IsRational, IsInteger, IsExactInteger,

        // Data.
        Cons, Car, Cdr, SetCar, SetCdr, List,
        Vector, VectorLength, VectorRef, VectorSet, ByteRef, ByteSet,
        StringLength, StringRef, StringSet,

        // Records. Each takes the record type first.
        MakeRecord, IsRecord, RecordRef, RecordSet,

        // Control.
        Apply, Values, CallWithValues, CallCc, FluidRef,
        /// `(packed)`: returns the values that the body of an extent has.
        Unpack,
        /// `(procedure packed)`: calls a procedure with those, or with the values of an escape.
        ApplyToPacked,
        /// `(procedure)`: whether it is certain never to use its first argument.
        IgnoresFirst,
        /// What the procedure around a continuation calls.
        Resume,

        // What compiled code calls to reach the top level.
        /// `(module name value)`
        Define,
        /// `(template generation module name)`, for a variable that did not exist yet.
        LateRef,
        /// As `LateRef`, and then the value.
        LateSet,
        /// `(template generation)`, when the guard of an inlined procedure has failed.
        Outdate,
    }

    families {
        /// Whether a value is a heap object of this kind.
        IsKind(Kind),
        /// `(subject detail thunk)`: calls a thunk in a new extent, and gives its values packed.
        /// Only the compiler can carry this out.
        CallInExtent(ExtentKind),
        /// Two or more of `car` and `cdr`.
        FollowPath(PairPath),
        /// How many such elements a bytevector holds.
        ElementCount(Element),
        /// Reads a number from a bytevector, in the processor's byte order.
        ElementRef(Element, IndexUnit),
        /// Writes one.
        ElementSet(Element, IndexUnit),
    }
}

/// What an index into a bytevector counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexUnit {
    Bytes,
    Elements,
}

/// One bit for each step, the first lowest and set for a `car`, and then a one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PairPath(u8);

impl PairPath {
    /// The path that a name such as `cadr` spells, from right to left.
    pub const fn spelt(name: &str) -> PairPath {
        let (letters, mut bits, mut index) = (name.as_bytes(), 1, 1);
        while index + 1 < letters.len() {
            bits = bits << 1 | (letters[index] == b'a') as u8;
            index += 1;
        }
        PairPath(bits)
    }

    pub fn steps(self) -> impl Iterator<Item = Intrinsic> {
        let step =
            move |index| if self.0 >> index & 1 == 1 { Intrinsic::Car } else { Intrinsic::Cdr };
        (0..self.0.ilog2()).map(step)
    }
}

type Arithmetic = for<'gc> fn(Gc<'gc>, Value<'gc>, Value<'gc>) -> Result<'gc>;

impl Intrinsic {
    /// What it computes of any two numbers, if it is part of the numeric tower.
    #[inline]
    pub fn arithmetic(self) -> Option<Arithmetic> {
        Some(match self {
            Intrinsic::Add => number::add,
            Intrinsic::Subtract => number::subtract,
            Intrinsic::Multiply => number::multiply,
            Intrinsic::Divide => number::divide,
            Intrinsic::Quotient => number::quotient,
            Intrinsic::Remainder => number::remainder,
            Intrinsic::Modulo => number::modulo,
            _ => return None,
        })
    }

    /// What it asks of the order of two real numbers, if it compares them.
    #[inline]
    pub fn comparison(self) -> Option<fn(Ordering) -> bool> {
        Some(match self {
            Intrinsic::NumberEqual => Ordering::is_eq,
            Intrinsic::Less => Ordering::is_lt,
            Intrinsic::Greater => Ordering::is_gt,
            Intrinsic::AtMost => Ordering::is_le,
            Intrinsic::AtLeast => Ordering::is_ge,
            _ => return None,
        })
    }

    /// The intrinsic that gives the same result for two arguments in the other order.
    pub fn mirrored(self) -> Option<Intrinsic> {
        use Intrinsic::*;
        match self {
            Less => Some(Greater),
            Greater => Some(Less),
            AtMost => Some(AtLeast),
            AtLeast => Some(AtMost),
            Add | Multiply | BitAnd | NumberEqual | Eq => Some(self),
            _ => None,
        }
    }
}
