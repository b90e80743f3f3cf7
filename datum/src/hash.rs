//! Hash codes that agree with each [`Equivalence`].

use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use crate::equality::parts;
use crate::{
    Bitvector, Bytevector, Chars, Equivalence, Keyword, RecordType, Str, Symbol, Value, number,
};

/// Codes have this many bits.
pub const BITS: u32 = 29;
const MASK: u64 = (1 << BITS) - 1;

/// How many values inside a key count towards its code. This also bounds the recursion.
const PART_BUDGET: u32 = 64;

#[inline(always)]
pub(crate) fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// Leaves small numbers as they are, so that neighbouring keys get neighbouring codes.
#[inline(always)]
fn shorten(word: u64) -> u32 {
    (mix(0, word >> BITS).wrapping_add(word) & MASK) as u32
}

/// The code of `key`, or `None` if nothing but its address tells it from other objects.
#[inline(always)]
pub fn by_content(equivalence: Equivalence, key: Value<'_>) -> Option<u32> {
    if !key.0.is_reference() {
        return Some(shorten(of_immediate(key) >> 2));
    }
    if let Some(symbol) = key.get::<Symbol>() {
        return Some(symbol.hash() & MASK as u32);
    }
    match equivalence {
        Equivalence::Eq => None,
        Equivalence::Eqv => number::is_number(key).then(|| shorten(number::hash(key))),
        Equivalence::Equal => of_structure(key, &mut { PART_BUDGET }).map(shorten),
    }
}

#[inline(always)]
fn of_immediate(value: Value<'_>) -> u64 {
    if value.is_nan() { u64::MAX } else { value.bits() }
}

/// Good for as long as the object stays where it is.
#[inline(always)]
pub fn by_address(key: Value<'_>) -> u32 {
    shorten(key.bits() >> 4)
}

/// The code that a string of these characters has under `equal?`.
pub fn of_chars(chars: Chars<'_>) -> u32 {
    shorten(of_text(chars))
}

fn of_structure(value: Value<'_>, budget: &mut u32) -> Option<u64> {
    if let Some(string) = value.get::<Str>() {
        Some(of_text(string.chars()))
    } else if let Some(parts) = parts(value) {
        let mut state = mix(1, parts.len() as u64);
        for part in parts.iter().map(|slot| Value(slot.get())) {
            let Some(rest) = budget.checked_sub(1) else { break };
            *budget = rest;
            // An address may change, so an object that has only that adds nothing.
            let is_immediate = !part.0.is_reference();
            let code =
                if is_immediate { Some(of_immediate(part)) } else { of_structure(part, budget) };
            state = mix(state.rotate_left(23), code.unwrap_or_default());
        }
        Some(state)
    } else if let Some(bytevector) = value.get::<Bytevector>() {
        Some(of_bytes(bytevector.bytes()))
    } else if let Some(bits) = value.get::<Bitvector>() {
        Some(bits.iter().fold(3, |state, bit| mix(state, bit.into())))
    } else if number::is_number(value) {
        Some(number::hash(value))
    } else {
        let name = (value.get::<Symbol>())
            .or_else(|| value.get().map(Keyword::symbol))
            .or_else(|| value.get().map(RecordType::name))?;
        Some(name.hash().into())
    }
}

/// The same for the same characters, however they are stored.
#[inline]
fn of_text(chars: Chars<'_>) -> u64 {
    match chars {
        Chars::Narrow(bytes) => of_bytes(bytes),
        Chars::Wide(units) => of_units(units, |unit| unit.load(Relaxed).into()),
    }
}

#[inline]
fn of_bytes(bytes: &[AtomicU8]) -> u64 {
    of_units(bytes, |byte| byte.load(Relaxed).into())
}

#[inline(always)]
fn of_units<T>(units: &[T], load: impl Fn(&T) -> u64) -> u64 {
    let pack = |chunk: &[T]| chunk.iter().fold(0, |word: u64, u| word.rotate_left(8) ^ load(u));
    let (chunks, rest) = units.as_chunks::<8>();
    let seed = mix(2, units.len() as u64);
    mix(chunks.iter().fold(seed, |state, chunk| mix(state, pack(chunk))), pack(rest))
}
