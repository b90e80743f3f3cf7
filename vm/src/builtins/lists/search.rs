//! Finding and deleting the elements of lists.

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use sleight_datum::Equivalence::{Eq, Equal, Eqv};
use sleight_datum::effort::pace;
use sleight_datum::{Equivalence, Gc, List, ListBuilder, Pair, Result, Value, hash, kind};
use sleight_engine::{BuiltinProcedure, Control, Optional, Reply, Vm, builtins};

use super::{find_map, for_each};

/// The equivalence that `predicate` computes, if it is a built-in one. The default is `equal?`.
pub(super) fn known<'gc>(vm: Vm<'gc>, predicate: Optional<Value<'gc>>) -> Option<Equivalence> {
    let Some(predicate) = predicate.0 else { return Some(Equal) };
    match predicate.get::<BuiltinProcedure>()?.definition(vm).name() {
        "eq?" => Some(Eq),
        "eqv?" => Some(Eqv),
        "equal?" => Some(Equal),
        _ => None,
    }
}

/// Whether nothing but `key` itself is the same as `key`, which makes for a tighter search.
#[inline(always)]
pub(super) fn goes_by_identity(same: Equivalence, key: Value<'_>) -> bool {
    same == Eq || !(key.0.is_reference() || key.is_nan()) || key.kind() == Some(kind::SYMBOL)
}

#[inline(always)]
fn find<'gc>(gc: Gc<'gc>, same: Equivalence, item: Value<'gc>, list: Value<'gc>) -> Result<'gc> {
    let found = if goes_by_identity(same, item) {
        find_map(gc, list, |pair| (pair.car() == item).then_some(pair))
    } else {
        find_map(gc, list, |pair| same.holds_in_time(gc, item, pair.car()).then_some(pair))
            .and_then(|found| pace(gc).and(Ok(found)))
    };
    found.map(Value::from)
}

fn without<'gc>(gc: Gc<'gc>, same: Equivalence, item: Value<'gc>, list: Value<'gc>) -> Result<'gc> {
    let mut kept = ListBuilder::new(gc);
    let keep = |pair: Pair<'gc>| {
        kept.extend(Some(pair.car()).filter(|&x| !same.holds_in_time(gc, item, x)))
    };
    for_each(gc, list, keep)?;
    pace(gc)?;
    Ok(kept.finish())
}

/// Unlinks the pairs of `list` whose elements are `doomed`, and returns what is left.
pub(super) fn unlink<'gc>(
    gc: Gc<'gc>,
    list: List<'gc>,
    mut doomed: impl FnMut(Value<'gc>) -> bool,
) -> Result<'gc> {
    let (mut head, mut last_kept) = (list.into(), None::<Pair>);
    for pair in list.pairs() {
        pace(gc)?;
        match last_kept {
            _ if !doomed(pair.car()) => last_kept = Some(pair),
            Some(last_kept) => last_kept.set_cdr(gc, pair.cdr()),
            None => head = pair.cdr(),
        }
    }
    Ok(head)
}

pub(super) fn unlink_first<'gc>(
    gc: Gc<'gc>,
    list: List<'gc>,
    doomed: impl Fn(Value<'gc>) -> bool,
) -> Result<'gc> {
    let mut is_done = false;
    unlink(gc, list, |item| !is_done && doomed(item) && !std::mem::replace(&mut is_done, true))
}

builtins!(
    /// The first tail of `list` that begins with something `eq?` to `item`, or `#f`.
    #[builtin(name("memq"), needs(Nothing), intrinsic(Memq))]
    fn memq(vm: Vm<'gc>, item: Value<'gc>, list: Value<'gc>) -> Result<'gc> {
        find(vm.gc, Eq, item, list)
    }

    /// The first tail of `list` that begins with something `eqv?` to `item`, or `#f`.
    #[builtin(name("memv"), needs(Nothing), intrinsic(Memv))]
    fn memv(vm: Vm<'gc>, item: Value<'gc>, list: Value<'gc>) -> Result<'gc> {
        find(vm.gc, Eqv, item, list)
    }

    /// The first tail of `list` that begins with something `same` (`equal?`) as `item`, or `#f`.
    #[builtin(name("member"), needs(Nothing), intrinsic(Member))]
    fn member(
        vm: Vm<'gc>,
        item: Value<'gc>,
        list: Value<'gc>,
        same: Optional<Value<'gc>>,
    ) -> Control<'gc> {
        match known(vm, same) {
            Some(same) => Ok(Reply::Value(find(vm.gc, same, item, list)?)),
            None => vm.tail_call_core("$member-by", &[item, list, same.0.into()]).into(),
        }
    }

    /// The index of the first element of `list` that is `eq?` to `item`, or `#f`.
    #[builtin(name("list-index"), needs(Nothing))]
    fn list_index(list: List<'gc>, item: Value<'gc>) -> Option<usize> {
        list.iter().position(|element| element == item)
    }

    /// A copy of `list` without the elements that are `eq?` to `item`.
    #[builtin(name("delq"), needs(Nothing))]
    fn delq(vm: Vm<'gc>, item: Value<'gc>, list: Value<'gc>) -> Result<'gc> {
        without(vm.gc, Eq, item, list)
    }

    /// A copy of `list` without the elements that are `eqv?` to `item`.
    #[builtin(name("delv"), needs(Nothing))]
    fn delv(vm: Vm<'gc>, item: Value<'gc>, list: Value<'gc>) -> Result<'gc> {
        without(vm.gc, Eqv, item, list)
    }

    /// A copy of `list` without the elements that are the `same` (`equal?`) as `item`.
    #[builtin(name("delete"), needs(Nothing))]
    fn delete(
        vm: Vm<'gc>,
        item: Value<'gc>,
        list: Value<'gc>,
        same: Optional<Value<'gc>>,
    ) -> Control<'gc> {
        match known(vm, same) {
            Some(same) => Ok(Reply::Value(without(vm.gc, same, item, list)?)),
            None => vm.tail_call_core("$delete-by", &[item, list, same.0.into()]).into(),
        }
    }

    /// As `delq`, but reuses the pairs of `list`.
    #[builtin(name("delq!"), needs(Nothing))]
    fn delq_in_place(vm: Vm<'gc>, item: Value<'gc>, list: List<'gc>) -> Result<'gc> {
        unlink(vm.gc, list, |element| element == item)
    }

    /// As `delv`, but reuses the pairs of `list`.
    #[builtin(name("delv!"), needs(Nothing))]
    fn delv_in_place(vm: Vm<'gc>, item: Value<'gc>, list: List<'gc>) -> Result<'gc> {
        unlink(vm.gc, list, |element| Eqv.holds(item, element))
    }

    /// As `delete`, but reuses the pairs of `list`.
    #[builtin(name("delete!"), needs(Nothing))]
    fn delete_in_place(
        vm: Vm<'gc>,
        item: Value<'gc>,
        list: List<'gc>,
        same: Optional<Value<'gc>>,
    ) -> Control<'gc> {
        match known(vm, same) {
            Some(same) => {
                Ok(Reply::Value(unlink(vm.gc, list, |element| same.holds(item, element))?))
            }
            None => vm.tail_call_core("$delete-by!", &[item, list.into(), same.0.into()]).into(),
        }
    }

    /// As `delq!`, for the first such element only.
    #[builtin(name("delq1!"), needs(Nothing))]
    fn delq_first(vm: Vm<'gc>, item: Value<'gc>, list: List<'gc>) -> Result<'gc> {
        unlink_first(vm.gc, list, |element| element == item)
    }

    /// As `delv!`, for the first such element only.
    #[builtin(name("delv1!"), needs(Nothing))]
    fn delv_first(vm: Vm<'gc>, item: Value<'gc>, list: List<'gc>) -> Result<'gc> {
        unlink_first(vm.gc, list, |element| Eqv.holds(item, element))
    }

    /// As `delete!`, for the first such element only.
    #[builtin(name("delete1!"), needs(Nothing))]
    fn delete_first(vm: Vm<'gc>, item: Value<'gc>, list: List<'gc>) -> Result<'gc> {
        unlink_first(vm.gc, list, |element| Equal.holds(item, element))
    }

    /// A copy of `list` without the elements that are the `same` (`equal?`) as an earlier one.
    #[builtin(name("delete-duplicates"), needs(Nothing), module("srfi srfi-1"))]
    fn delete_duplicates(vm: Vm<'gc>, list: List<'gc>, same: Optional<Value<'gc>>) -> Control<'gc> {
        let Some(same) = known(vm, same) else {
            return vm
                .tail_call_core("$delete-duplicates-by", &[list.into(), same.0.into()])
                .into();
        };
        let hash = |&item: &Value<'gc>| {
            let hash = hash::by_content(same, item).unwrap_or_else(|| hash::by_address(item));
            u64::from(hash) << 32 | u64::from(hash)
        };
        let mut seen = HashTable::new();
        let mut kept = ListBuilder::new(vm.gc);
        for item in list.iter() {
            pace(vm.gc)?;
            let entry = seen.entry(hash(&item), |&earlier| same.holds(earlier, item), hash);
            if let Entry::Vacant(entry) = entry {
                entry.insert(item);
                kept.push(item);
            }
        }
        Ok(Reply::Value(kept.finish()))
    }
);
