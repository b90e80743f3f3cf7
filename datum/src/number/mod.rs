//! The numeric tower.
//!
//! | Number | Representation |
//! |---|---|
//! | Exact integer | A fixnum if it fits, else limbs, with the sign in the object's kind |
//! | Exact fraction | Two exact integers in lowest terms, with a denominator above one |
//! | Inexact real | An `f64`, immediate unless its magnitude is extreme |
//! | Complex | Two `f64`s. As in Guile, no complex number is exact |
//!
//! Each exact number has one representation, so `eqv` never computes.

mod arithmetic;
mod compare;
mod division;
mod fraction;
mod integer;
mod parse;
mod print;
mod tower;

pub use arithmetic::{add, divide, multiply, negate, subtract};
pub use compare::{compare, equal, eqv, hash};
pub use division::{Rounding, modulo, quotient, remainder};
pub use fraction::Fraction;
pub use integer::{Integer, MAX_BITS, integer, product_time};
pub use num_complex::Complex64;
pub use parse::parse;
pub use print::{write, write_in_time};
pub use tower::{Integral, Number, Real, is_number};

use crate::{Error, FromValue, Gc, Result, Str, Value};

/// The error for a division by exact zero, or an integer of more than [`MAX_BITS`].
#[cold]
pub fn overflow(gc: Gc<'_>) -> Error<'_> {
    let message = Str::new(gc, "Numerical overflow").into();
    let arguments = [Value::FALSE, message, Value::FALSE, Value::FALSE];
    let error = Error::throw(gc, "numerical-overflow", &arguments);
    error.set_anonymous(gc, true);
    error
}

/// The operands of a binary operation as `T`s.
#[inline(always)]
fn operands<'gc, T: FromValue<'gc>>(
    gc: Gc<'gc>,
    a: Value<'gc>,
    b: Value<'gc>,
) -> Result<'gc, (T, T)> {
    match (a.get(), b.get()) {
        (Some(a), Some(b)) => Ok((a, b)),
        (None, _) => Err(wrong_operand(gc, 1, a)),
        (_, None) => Err(wrong_operand(gc, 2, b)),
    }
}

#[cold]
fn wrong_operand<'gc>(gc: Gc<'gc>, position: i64, value: Value<'gc>) -> Error<'gc> {
    let message = "Wrong type argument in position ~A: ~S";
    let irritants = [Value::fixnum(position), value];
    Error::with_data(gc, "wrong-type-arg", message, &irritants, Value::list(gc, &[value]))
}
