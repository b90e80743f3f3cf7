//! Numbers, and the vectors that hold only numbers or bits.

mod arithmetic;
mod bits;
mod bitvectors;
mod bytevectors;
mod conversion;
mod division;
mod fields;
mod numeric_vectors;
mod powers;
mod predicates;
mod random;
mod trigonometry;

use sleight_engine::Builtin;

pub(super) static GROUPS: &[&[Builtin]] = &[
    arithmetic::BUILTINS,
    bits::BUILTINS,
    bitvectors::BUILTINS,
    bytevectors::BUILTINS,
    conversion::BUILTINS,
    division::BUILTINS,
    division::floor::BUILTINS,
    division::ceiling::BUILTINS,
    division::truncate::BUILTINS,
    division::round::BUILTINS,
    division::euclidean::BUILTINS,
    division::centered::BUILTINS,
    fields::BUILTINS,
    fields::unsigned_16::BUILTINS,
    fields::signed_16::BUILTINS,
    fields::unsigned_32::BUILTINS,
    fields::signed_32::BUILTINS,
    fields::unsigned_64::BUILTINS,
    fields::signed_64::BUILTINS,
    fields::single::BUILTINS,
    fields::double::BUILTINS,
    numeric_vectors::BUILTINS,
    numeric_vectors::of_u8::BUILTINS,
    numeric_vectors::of_s8::BUILTINS,
    numeric_vectors::of_u16::BUILTINS,
    numeric_vectors::of_s16::BUILTINS,
    numeric_vectors::of_u32::BUILTINS,
    numeric_vectors::of_s32::BUILTINS,
    numeric_vectors::of_u64::BUILTINS,
    numeric_vectors::of_s64::BUILTINS,
    numeric_vectors::of_f32::BUILTINS,
    numeric_vectors::of_f64::BUILTINS,
    numeric_vectors::of_c32::BUILTINS,
    numeric_vectors::of_c64::BUILTINS,
    powers::BUILTINS,
    predicates::BUILTINS,
    random::BUILTINS,
    trigonometry::BUILTINS,
];
