//! Hash tables and hash codes.

use parking_lot::Mutex;
use sleight_datum::Equivalence::{self, Eq, Equal, Eqv};
use sleight_datum::gc::Root;
use sleight_datum::{
    Error, HashTable, ListBuilder, Pair, Result, Symbol, Value, Vector, Weakness, hash,
};
use sleight_engine::{Builtin, InRuntime, Optional, Vm, builtins};

pub static GROUPS: &[&[Builtin]] =
    &[BUILTINS, by_eq::BUILTINS, by_eqv::BUILTINS, by_equal::BUILTINS];

/// Runs `operation`, which must not wait, while no other thread of the runtime is in such a turn.
pub fn in_turn<T>(vm: Vm<'_>, operation: impl FnOnce() -> T) -> T {
    #[derive(Default)]
    struct Turn(Mutex<()>);

    let turn = vm.runtime().attachment(Turn::default);
    let _held = turn.0.lock();
    operation()
}

/// The codes of the objects that were asked for one while they could still move.
struct Identities {
    codes: Root,
    next: u32,
}

/// A code that lasts as long as `object` does.
fn identity<'gc>(vm: Vm<'gc>, object: Value<'gc>) -> u32 {
    let gc = vm.gc;
    let new = || Identities {
        codes: gc.root(Value::from(HashTable::weak(gc, Weakness::Keys)).0),
        next: 0,
    };
    let identities = vm.runtime().attachment(|| Mutex::new(new()));
    let mut identities = identities.lock();
    let codes = identities.codes.get(gc).and_then(|codes| Value(codes).get::<HashTable>());
    let codes = codes.expect("the runtime's own root");
    codes.get(gc, Eq, object).and_then(Value::get).unwrap_or_else(|| {
        if !gc.is_young(object.0) {
            return hash::by_address(object);
        }
        identities.next = (identities.next + 1) % (1 << hash::BITS);
        codes.set(gc, Eq, object, identities.next.into());
        identities.next
    })
}

fn bucket<'gc>(
    vm: Vm<'gc>,
    by: Equivalence,
    key: Value<'gc>,
    size: Value<'gc>,
) -> Result<'gc, usize> {
    let code = hash::by_content(by, key).unwrap_or_else(|| identity(vm, key));
    (code as usize).checked_rem(size.expect(vm.gc)?).ok_or_else(|| Error::out_of_range(vm.gc, size))
}

fn has_weakness(value: Value<'_>, weakness: Weakness) -> bool {
    value.get().and_then(HashTable::weakness) == Some(weakness)
}

/// Defines the three families of procedures that differ only in their equivalence.
macro_rules! families {
    ($($module:ident, $by:ident, $predicate:literal:
        $hash:literal $ref:literal $set:literal $remove:literal $handle:literal $create:literal;
    )*) => {$(
        mod $module {
            use super::*;

            builtins!(
                /// A number below `size`, the same for keys that are the same by
                #[doc = $predicate]
                #[builtin(name($hash), needs(Nothing))]
                fn code(vm: Vm<'gc>, key: Value<'gc>, size: Value<'gc>) -> Result<'gc, usize> {
                    bucket(vm, $by, key, size)
                }

                /// The value of `key` in `table`, else `default`, else `#f`. Compares keys by
                #[doc = $predicate]
                #[builtin(name($ref), needs(Nothing))]
                fn get(
                    vm: Vm<'gc>,
                    table: HashTable<'gc>,
                    key: Value<'gc>,
                    default: Optional<Value<'gc>>,
                ) -> Value<'gc> {
                    table.get(vm.gc, $by, key).unwrap_or(default.or(Value::FALSE))
                }

                /// Makes `value` the value of `key` in `table`. Compares keys by
                #[doc = $predicate]
                #[builtin(name($set), needs(Nothing))]
                fn set(
                    vm: Vm<'gc>,
                    table: HashTable<'gc>,
                    key: Value<'gc>,
                    value: Value<'gc>,
                ) -> Value<'gc> {
                    table.set(vm.gc, $by, key, value);
                    value
                }

                /// Removes `key` from `table`; returns it and its value, or `#f`. Compares keys by
                #[doc = $predicate]
                #[builtin(name($remove), needs(Nothing))]
                fn remove(
                    vm: Vm<'gc>,
                    table: HashTable<'gc>,
                    key: Value<'gc>,
                ) -> Option<Pair<'gc>> {
                    table.remove(vm.gc, $by, key).map(|value| Pair::new(vm.gc, key, value))
                }

                /// The pair that holds `key` and its value in `table`, or `#f`. Compares keys by
                #[doc = $predicate]
                #[builtin(name($handle), needs(Nothing))]
                fn handle(
                    vm: Vm<'gc>,
                    table: HashTable<'gc>,
                    key: Value<'gc>,
                ) -> Option<Pair<'gc>> {
                    table.handle(vm.gc, $by, key)
                }

                /// The pair that holds `key` and its value, `initial` if it is new. Compares keys
                /// by
                #[doc = $predicate]
                #[builtin(name($create), needs(Nothing))]
                fn create_handle(
                    vm: Vm<'gc>,
                    table: HashTable<'gc>,
                    key: Value<'gc>,
                    initial: Value<'gc>,
                ) -> Option<Pair<'gc>> {
                    handle(vm, table, key).or_else(|| {
                        table.set(vm.gc, $by, key, initial);
                        handle(vm, table, key)
                    })
                }
            );
        }
    )*};
}

families! {
    by_eq, Eq, "`eq?`.":
        "hashq" "hashq-ref" "hashq-set!" "hashq-remove!" "hashq-get-handle" "hashq-create-handle!";
    by_eqv, Eqv, "`eqv?`.":
        "hashv" "hashv-ref" "hashv-set!" "hashv-remove!" "hashv-get-handle" "hashv-create-handle!";
    by_equal, Equal, "`equal?`.":
        "hash" "hash-ref" "hash-set!" "hash-remove!" "hash-get-handle" "hash-create-handle!";
}

builtins!(
    /// A new hash table. It grows as needed, whatever `size` is.
    #[builtin(name("make-hash-table"), needs(Nothing))]
    fn make_hash_table(vm: Vm<'gc>, _size: Optional<usize>) -> HashTable<'gc> {
        HashTable::new(vm.gc)
    }

    /// A new hash table that loses an entry once nothing else refers to its key.
    #[builtin(name("make-weak-key-hash-table"), needs(Nothing))]
    fn make_weak_key_hash_table(vm: Vm<'gc>, _size: Optional<usize>) -> HashTable<'gc> {
        HashTable::weak(vm.gc, Weakness::Keys)
    }

    /// A new hash table that loses an entry once nothing else refers to its value.
    #[builtin(name("make-weak-value-hash-table"), needs(Nothing))]
    fn make_weak_value_hash_table(vm: Vm<'gc>, _size: Optional<usize>) -> HashTable<'gc> {
        HashTable::weak(vm.gc, Weakness::Values)
    }

    /// A new hash table that loses an entry once nothing else refers to its key, or to its value.
    #[builtin(name("make-doubly-weak-hash-table"), needs(Nothing))]
    fn make_doubly_weak_hash_table(vm: Vm<'gc>, _size: Optional<usize>) -> HashTable<'gc> {
        HashTable::weak(vm.gc, Weakness::Both)
    }

    /// Whether `value` is a hash table, weak or not.
    #[builtin(name("hash-table?"), needs(Nothing))]
    fn is_hash_table(value: Value<'gc>) -> bool {
        value.is::<HashTable>()
    }

    /// Whether `value` is a hash table with weak keys only.
    #[builtin(name("weak-key-hash-table?"), needs(Nothing))]
    fn is_weak_key_hash_table(value: Value<'gc>) -> bool {
        has_weakness(value, Weakness::Keys)
    }

    /// Whether `value` is a hash table with weak values only.
    #[builtin(name("weak-value-hash-table?"), needs(Nothing))]
    fn is_weak_value_hash_table(value: Value<'gc>) -> bool {
        has_weakness(value, Weakness::Values)
    }

    /// Whether `value` is a hash table with weak keys and values.
    #[builtin(name("doubly-weak-hash-table?"), needs(Nothing))]
    fn is_doubly_weak_hash_table(value: Value<'gc>) -> bool {
        has_weakness(value, Weakness::Both)
    }

    /// Removes all the entries of `table`.
    #[builtin(name("hash-clear!"), needs(Nothing))]
    fn hash_clear(vm: Vm<'gc>, table: HashTable<'gc>) {
        table.clear(vm.gc);
    }

    /// A code for `symbol` that depends on its name alone.
    #[builtin(name("symbol-hash"), needs(Nothing))]
    fn symbol_hash(symbol: Symbol<'gc>, _size: Optional<usize>) -> u32 {
        symbol.hash()
    }

    /// As `hashq-ref`, for a table that threads share without knowing it.
    #[builtin(name("$shared-table-ref"), needs(Nothing))]
    fn shared_table_ref(vm: Vm<'gc>, table: HashTable<'gc>, key: Value<'gc>) -> Option<Value<'gc>> {
        in_turn(vm, || table.get(vm.gc, Eq, key))
    }

    #[builtin(name("$shared-table-set!"), needs(Nothing))]
    fn shared_table_set(
        vm: Vm<'gc>,
        table: HashTable<'gc>,
        key: Value<'gc>,
        value: Value<'gc>,
    ) -> Value<'gc> {
        in_turn(vm, || table.set(vm.gc, Eq, key, value));
        value
    }

    #[builtin(name("$hash-size"), needs(Nothing))]
    fn hash_size(table: HashTable<'gc>) -> usize {
        table.len()
    }

    #[builtin(name("$hash-copy"), needs(Nothing))]
    fn hash_copy(vm: Vm<'gc>, table: HashTable<'gc>) -> HashTable<'gc> {
        table.copy(vm.gc)
    }

    /// A vector of keys and values by turns, which stays as it is while the table changes.
    #[builtin(name("$hash-entries"), needs(Nothing))]
    fn hash_entries(vm: Vm<'gc>, table: HashTable<'gc>) -> Vector<'gc> {
        let mut items = Vec::with_capacity(2 * table.len());
        table.entries(vm.gc).for_each(|(key, value)| items.extend([key, value]));
        Vector::new(vm.gc, &items)
    }

    #[builtin(name("$hash-handles"), needs(Nothing))]
    fn hash_handles(vm: Vm<'gc>, table: HashTable<'gc>) -> Value<'gc> {
        ListBuilder::collect(vm.gc, table.handles(vm.gc))
    }

    /// The association list of the keys that a program's own hash function gave `code`.
    #[builtin(name("$hash-bucket"), needs(Nothing))]
    fn hash_bucket(vm: Vm<'gc>, table: HashTable<'gc>, code: i64) -> Value<'gc> {
        table.handles_with_code(vm.gc, code as u32)
    }

    #[builtin(name("$hash-bucket-set!"), needs(Nothing))]
    fn hash_bucket_set(
        vm: Vm<'gc>,
        table: HashTable<'gc>,
        code: i64,
        key: Value<'gc>,
        value: Value<'gc>,
    ) {
        table.set_with_code(vm.gc, code as u32, key, value);
    }

    #[builtin(name("$hash-bucket-remove!"), needs(Nothing))]
    fn hash_bucket_remove(vm: Vm<'gc>, table: HashTable<'gc>, code: i64, key: Value<'gc>) {
        table.remove_with_code(vm.gc, code as u32, key);
    }
);
