//! Bitvectors.

use sleight_datum::{Bitvector, Error, Gc, List, ListBuilder, Result, Value};
use sleight_engine::{Optional, Rest, Vm, builtins};

use crate::builtins::range::{Bound, bounds};

builtins!(
    /// Whether `value` is a bitvector.
    #[builtin(name("bitvector?"), needs(Nothing))]
    fn is_bitvector(value: Value<'gc>) -> bool {
        value.is::<Bitvector>()
    }

    /// A new bitvector of `length` bits, which are set if `fill` is true.
    #[builtin(name("make-bitvector"), needs(Nothing))]
    fn make(vm: Vm<'gc>, length: usize, fill: Optional<bool>) -> Result<'gc, Bitvector<'gc>> {
        Bitvector::filled(vm.gc, length, fill.or(false))
    }

    /// A new bitvector with a bit for each argument, which is set unless that is `#f`.
    #[builtin(name("bitvector"), needs(Nothing))]
    fn bitvector(vm: Vm<'gc>, bits: Rest<'gc>) -> Result<'gc, Bitvector<'gc>> {
        Bitvector::from_bits(vm.gc, bits.iter().map(|bit| bit.is_true()))
    }

    /// A new bitvector with a bit for each item of `bits`, which is set unless that is `#f`.
    #[builtin(name("list->bitvector"), needs(Nothing))]
    fn from_list(vm: Vm<'gc>, bits: List<'gc>) -> Result<'gc, Bitvector<'gc>> {
        Bitvector::from_bits(vm.gc, bits.iter().map(Value::is_true))
    }

    /// The bits of `vector` as booleans.
    #[builtin(name("bitvector->list"), needs(Nothing))]
    fn to_list(vm: Vm<'gc>, vector: Bitvector<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, vector.iter())
    }

    /// A new bitvector of the bits of `vector` from `start` up to `end`.
    #[builtin(name("bitvector-copy"), needs(Nothing))]
    fn copy(
        vm: Vm<'gc>,
        vector: Bitvector<'gc>,
        start: Bound,
        end: Bound,
    ) -> Result<'gc, Bitvector<'gc>> {
        let indices = bounds(vm.gc, vector.length(), start, end)?;
        Bitvector::from_bits(vm.gc, indices.filter_map(|index| vector.get(index)))
    }

    /// The number of bits in `vector`.
    #[builtin(name("bitvector-length"), needs(Nothing))]
    fn length(vector: Bitvector<'gc>) -> usize {
        vector.length()
    }

    /// Whether the bit at `index` is set.
    #[builtin(name("bitvector-bit-set?", "bitvector-ref"), needs(Nothing))]
    fn is_set(vm: Vm<'gc>, vector: Bitvector<'gc>, index: usize) -> Result<'gc, bool> {
        vector.get(index).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
    }

    /// Whether the bit at `index` is clear.
    #[builtin(name("bitvector-bit-clear?"), needs(Nothing))]
    fn is_clear(vm: Vm<'gc>, vector: Bitvector<'gc>, index: usize) -> Result<'gc, bool> {
        is_set(vm, vector, index).map(|bit| !bit)
    }

    /// Sets the bit at `index` if `bit` is true, and clears it otherwise.
    #[builtin(name("bitvector-set!"), needs(Nothing))]
    fn store(vm: Vm<'gc>, vector: Bitvector<'gc>, index: usize, bit: bool) -> Result<'gc, ()> {
        vector.set(index, bit).ok_or_else(|| Error::out_of_range(vm.gc, index.into()))
    }

    /// Sets the bit at `index`.
    #[builtin(name("bitvector-set-bit!"), needs(Nothing))]
    fn set_bit(vm: Vm<'gc>, vector: Bitvector<'gc>, index: usize) -> Result<'gc, ()> {
        store(vm, vector, index, true)
    }

    /// Clears the bit at `index`.
    #[builtin(name("bitvector-clear-bit!"), needs(Nothing))]
    fn clear_bit(vm: Vm<'gc>, vector: Bitvector<'gc>, index: usize) -> Result<'gc, ()> {
        store(vm, vector, index, false)
    }

    /// Sets every bit if `bit` is true, and clears every bit otherwise.
    #[builtin(name("bitvector-fill!"), needs(Nothing))]
    fn fill(vector: Bitvector<'gc>, bit: bool) {
        vector.update_bytes(|_| if bit { u8::MAX } else { 0 });
    }

    /// Sets every bit.
    #[builtin(name("bitvector-set-all-bits!"), needs(Nothing))]
    fn set_all(vector: Bitvector<'gc>) {
        fill(vector, true);
    }

    /// Clears every bit.
    #[builtin(name("bitvector-clear-all-bits!"), needs(Nothing))]
    fn clear_all(vector: Bitvector<'gc>) {
        fill(vector, false);
    }

    /// Flips every bit.
    #[builtin(name("bitvector-flip-all-bits!", "bit-invert!"), needs(Nothing))]
    fn flip_all(vector: Bitvector<'gc>) {
        vector.update_bytes(|byte| !byte);
    }

    /// Sets the bits of `vector` that are set in `mask`.
    #[builtin(name("bitvector-set-bits!"), needs(Nothing))]
    fn set_bits(vm: Vm<'gc>, vector: Bitvector<'gc>, mask: Bitvector<'gc>) -> Result<'gc, ()> {
        store_masked(vm, vector, mask, true)
    }

    /// Clears the bits of `vector` that are set in `mask`.
    #[builtin(name("bitvector-clear-bits!"), needs(Nothing))]
    fn clear_bits(vm: Vm<'gc>, vector: Bitvector<'gc>, mask: Bitvector<'gc>) -> Result<'gc, ()> {
        store_masked(vm, vector, mask, false)
    }

    /// Stores `bit` in the bits of `vector` that are set in `mask`.
    #[builtin(name("bit-set*!"), needs(Nothing))]
    fn store_masked(
        vm: Vm<'gc>,
        vector: Bitvector<'gc>,
        mask: Bitvector<'gc>,
        bit: bool,
    ) -> Result<'gc, ()> {
        selected(vm.gc, vector, mask)?.try_for_each(|index| store(vm, vector, index, bit))
    }

    /// How many bits of `vector` are set.
    #[builtin(name("bitvector-count"), needs(Nothing))]
    fn count(vector: Bitvector<'gc>) -> usize {
        count_equal(true, vector)
    }

    /// How many bits of `vector` are `bit`.
    #[builtin(name("bit-count"), needs(Nothing))]
    fn count_equal(bit: bool, vector: Bitvector<'gc>) -> usize {
        vector.iter().filter(|&each| each == bit).count()
    }

    /// How many bits are set in both `vector` and `mask`.
    #[builtin(name("bitvector-count-bits"), needs(Nothing))]
    fn count_bits(vm: Vm<'gc>, vector: Bitvector<'gc>, mask: Bitvector<'gc>) -> Result<'gc, usize> {
        count_masked(vm, vector, mask, true)
    }

    /// How many of the bits that are set in `mask` are `bit` in `vector`.
    #[builtin(name("bit-count*"), needs(Nothing))]
    fn count_masked(
        vm: Vm<'gc>,
        vector: Bitvector<'gc>,
        mask: Bitvector<'gc>,
        bit: bool,
    ) -> Result<'gc, usize> {
        Ok(selected(vm.gc, vector, mask)?.filter(|&index| vector.get(index) == Some(bit)).count())
    }

    /// The first index from `start` on whose bit is `bit`, or `#f`.
    #[builtin(name("bitvector-position"), needs(Nothing))]
    fn position(
        vm: Vm<'gc>,
        vector: Bitvector<'gc>,
        bit: bool,
        start: Bound,
    ) -> Result<'gc, Option<usize>> {
        let mut indices = bounds(vm.gc, vector.length(), start, Optional(None))?;
        Ok(indices.find(|&index| vector.get(index) == Some(bit)))
    }

    /// `bitvector-position`, with its arguments in an older order.
    #[builtin(name("bit-position"), needs(Nothing))]
    fn bit_position(
        vm: Vm<'gc>,
        bit: bool,
        vector: Bitvector<'gc>,
        start: usize,
    ) -> Result<'gc, Option<usize>> {
        position(vm, vector, bit, Optional(Some(start)))
    }
);

/// The indices of the bits that are set in `mask`.
fn selected<'gc>(
    gc: Gc<'gc>,
    vector: Bitvector<'gc>,
    mask: Bitvector<'gc>,
) -> Result<'gc, impl Iterator<Item = usize>> {
    if mask.length() > vector.length() {
        let message = "the mask has ~A bits, but the bitvector only ~A";
        return Err(Error::misc(gc, message, &[mask.length().into(), vector.length().into()]));
    }
    Ok(mask.iter().enumerate().filter_map(|(index, bit)| bit.then_some(index)))
}
