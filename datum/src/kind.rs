//! The kinds of heap object, and the share of the numbering that each crate has.

use sleight_gc::Kind;

/// Numbers a list of kinds from `$first`, and fails to compile if they reach `$end`.
#[macro_export]
macro_rules! kinds {
    ($first:expr, $end:expr; $($name:ident),* $(,)?) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Ordinal { $($name,)* Count }
        $(pub const $name: $crate::gc::Kind = $crate::gc::Kind($first.0 + Ordinal::$name as u8);)*
        const _: () = assert!($first.0 as usize + Ordinal::Count as usize <= $end.0 as usize);
    };
}

/// The expander's syntax objects, which `equal?` looks into: the first slot of a wrapper, and the
/// first two of an alias.
pub const SYNTAX: Kind = Kind(46);
pub const ALIAS: Kind = Kind(47);

pub const FIRST_OF_EXPANDER: Kind = Kind(48);
pub const FIRST_OF_ENGINE: Kind = Kind(140);
pub const FIRST_OF_LIBRARY: Kind = Kind(200);
pub const END: Kind = Kind(255);

kinds! {
    Kind(1), SYNTAX;
    // Numbers that are not immediate.
    BOXED_FLONUM, POSITIVE_BIGNUM, NEGATIVE_BIGNUM, RATIONAL, COMPLEX,
    // Text.
    STRING, STRING_STORAGE, SYMBOL, SYMBOL_NAME, SYMBOL_ENTRY, KEYWORD, CHAR_SET, CHAR_SET_STORAGE,
    // Containers.
    VECTOR, BITVECTOR, RECORD, RECORD_TYPE, WEAK, HASH_TABLE, HASH_TABLE_PART,
    // Bytevectors, which are told from all else by this range.
    BYTEVECTOR, U8_VECTOR, S8_VECTOR, U16_VECTOR, S16_VECTOR, U32_VECTOR, S32_VECTOR, U64_VECTOR,
    S64_VECTOR, F32_VECTOR, F64_VECTOR, C32_VECTOR, C64_VECTOR,
    // Diagnostics.
    SPAN, ERROR,
}
