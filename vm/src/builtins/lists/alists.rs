//! Association lists.

use sleight_datum::Equivalence::{Eq, Equal, Eqv};
use sleight_datum::effort::pace;
use sleight_datum::{Equivalence, Error, Gc, List, Pair, Result, Value};
use sleight_engine::{Control, Optional, Reply, Vm, builtins};

use super::search::{goes_by_identity, known, unlink_first};
use super::{Walk, walk};

/// Stops at the entry for `key`, or if `is_strict`, at an element that is no entry.
#[inline(always)]
fn search<'gc>(
    gc: Gc<'gc>,
    same: Equivalence,
    key: Value<'gc>,
    alist: Value<'gc>,
    is_strict: bool,
) -> Result<'gc, Walk<'gc, Value<'gc>>> {
    #[inline(always)]
    fn by<'gc>(
        alist: Value<'gc>,
        is_strict: bool,
        is_key: impl Fn(Value<'gc>) -> bool,
    ) -> Walk<'gc, Value<'gc>> {
        let stops = |element: &Value<'gc>| element.as_pair().map_or(is_strict, |e| is_key(e.car()));
        walk(alist, |pair| Some(pair.car()).filter(stops))
    }

    if goes_by_identity(same, key) {
        Ok(by(alist, is_strict, |other| other == key))
    } else {
        let outcome = by(alist, is_strict, |other| same.holds_in_time(gc, key, other));
        pace(gc).and(Ok(outcome))
    }
}

#[inline(always)]
fn entry<'gc>(gc: Gc<'gc>, same: Equivalence, key: Value<'gc>, alist: Value<'gc>) -> Result<'gc> {
    match search(gc, same, key, alist, true)? {
        Walk::Found(entry) if entry.is::<Pair>() => Ok(entry),
        Walk::Ended(Value::NIL) => Ok(Value::FALSE),
        _ => Err(Error::wrong_type(gc, "association list", alist)),
    }
}

/// Passes over whatever is not as it should be.
#[inline(always)]
fn sloppy_entry<'gc>(
    gc: Gc<'gc>,
    same: Equivalence,
    key: Value<'gc>,
    alist: Value<'gc>,
) -> Result<'gc, Option<Pair<'gc>>> {
    Ok(match search(gc, same, key, alist, false)? {
        Walk::Found(entry) => entry.as_pair(),
        _ => None,
    })
}

fn set<'gc>(
    vm: Vm<'gc>,
    same: Equivalence,
    alist: Value<'gc>,
    key: Value<'gc>,
    value: Value<'gc>,
) -> Result<'gc> {
    let Some(entry) = sloppy_entry(vm.gc, same, key, alist)? else {
        return Ok(acons(vm, key, value, alist));
    };
    entry.set_cdr(vm.gc, value);
    Ok(alist)
}

fn remove<'gc>(gc: Gc<'gc>, same: Equivalence, alist: List<'gc>, key: Value<'gc>) -> Result<'gc> {
    unlink_first(gc, alist, |entry| entry.as_pair().is_some_and(|e| same.holds(key, e.car())))
}

builtins!(
    /// `alist` with a new entry for `key` in front.
    #[builtin(name("acons"), needs(Nothing))]
    fn acons(vm: Vm<'gc>, key: Value<'gc>, value: Value<'gc>, alist: Value<'gc>) -> Value<'gc> {
        Value::cons(vm.gc, Value::cons(vm.gc, key, value), alist)
    }

    /// The first entry of `alist` whose key is `eq?` to `key`, or `#f`.
    #[builtin(name("assq"), needs(Nothing))]
    fn assq(vm: Vm<'gc>, key: Value<'gc>, alist: Value<'gc>) -> Result<'gc> {
        entry(vm.gc, Eq, key, alist)
    }

    /// The first entry of `alist` whose key is `eqv?` to `key`, or `#f`.
    #[builtin(name("assv"), needs(Nothing))]
    fn assv(vm: Vm<'gc>, key: Value<'gc>, alist: Value<'gc>) -> Result<'gc> {
        entry(vm.gc, Eqv, key, alist)
    }

    /// The first entry of `alist` whose key is the `same` (`equal?`) as `key`, or `#f`.
    #[builtin(name("assoc"), needs(Nothing))]
    fn assoc(
        vm: Vm<'gc>,
        key: Value<'gc>,
        alist: Value<'gc>,
        same: Optional<Value<'gc>>,
    ) -> Control<'gc> {
        match known(vm, same) {
            Some(same) => Ok(Reply::Value(entry(vm.gc, same, key, alist)?)),
            None => vm.tail_call_core("$assoc-by", &[key, alist, same.0.into()]).into(),
        }
    }

    /// As `assq`, but `alist` may be malformed.
    #[builtin(name("sloppy-assq"), needs(Nothing))]
    fn sloppy_assq(
        vm: Vm<'gc>,
        key: Value<'gc>,
        alist: Value<'gc>,
    ) -> Result<'gc, Option<Pair<'gc>>> {
        sloppy_entry(vm.gc, Eq, key, alist)
    }

    /// As `assv`, but `alist` may be malformed.
    #[builtin(name("sloppy-assv"), needs(Nothing))]
    fn sloppy_assv(
        vm: Vm<'gc>,
        key: Value<'gc>,
        alist: Value<'gc>,
    ) -> Result<'gc, Option<Pair<'gc>>> {
        sloppy_entry(vm.gc, Eqv, key, alist)
    }

    /// As `assoc`, but `alist` may be malformed.
    #[builtin(name("sloppy-assoc"), needs(Nothing))]
    fn sloppy_assoc(
        vm: Vm<'gc>,
        key: Value<'gc>,
        alist: Value<'gc>,
    ) -> Result<'gc, Option<Pair<'gc>>> {
        sloppy_entry(vm.gc, Equal, key, alist)
    }

    /// The value in `alist` for the key that is `eq?` to `key`, or `#f`.
    #[builtin(name("assq-ref"), needs(Nothing))]
    fn assq_ref(
        vm: Vm<'gc>,
        alist: Value<'gc>,
        key: Value<'gc>,
    ) -> Result<'gc, Option<Value<'gc>>> {
        Ok(sloppy_entry(vm.gc, Eq, key, alist)?.map(Pair::cdr))
    }

    /// The value in `alist` for the key that is `eqv?` to `key`, or `#f`.
    #[builtin(name("assv-ref"), needs(Nothing))]
    fn assv_ref(
        vm: Vm<'gc>,
        alist: Value<'gc>,
        key: Value<'gc>,
    ) -> Result<'gc, Option<Value<'gc>>> {
        Ok(sloppy_entry(vm.gc, Eqv, key, alist)?.map(Pair::cdr))
    }

    /// The value in `alist` for the key that is `equal?` to `key`, or `#f`.
    #[builtin(name("assoc-ref"), needs(Nothing))]
    fn assoc_ref(
        vm: Vm<'gc>,
        alist: Value<'gc>,
        key: Value<'gc>,
    ) -> Result<'gc, Option<Value<'gc>>> {
        Ok(sloppy_entry(vm.gc, Equal, key, alist)?.map(Pair::cdr))
    }

    /// Changes the entry that `assq` finds, or adds one in front. Returns the list.
    #[builtin(name("assq-set!"), needs(Nothing))]
    fn assq_set(vm: Vm<'gc>, alist: Value<'gc>, key: Value<'gc>, value: Value<'gc>) -> Result<'gc> {
        set(vm, Eq, alist, key, value)
    }

    /// Changes the entry that `assv` finds, or adds one in front. Returns the list.
    #[builtin(name("assv-set!"), needs(Nothing))]
    fn assv_set(vm: Vm<'gc>, alist: Value<'gc>, key: Value<'gc>, value: Value<'gc>) -> Result<'gc> {
        set(vm, Eqv, alist, key, value)
    }

    /// Changes the entry that `assoc` finds, or adds one in front. Returns the list.
    #[builtin(name("assoc-set!"), needs(Nothing))]
    fn assoc_set(
        vm: Vm<'gc>,
        alist: Value<'gc>,
        key: Value<'gc>,
        value: Value<'gc>,
    ) -> Result<'gc> {
        set(vm, Equal, alist, key, value)
    }

    /// Unlinks the entry that `assq` finds. Returns what is left.
    #[builtin(name("assq-remove!"), needs(Nothing))]
    fn assq_remove(vm: Vm<'gc>, alist: List<'gc>, key: Value<'gc>) -> Result<'gc> {
        remove(vm.gc, Eq, alist, key)
    }

    /// Unlinks the entry that `assv` finds. Returns what is left.
    #[builtin(name("assv-remove!"), needs(Nothing))]
    fn assv_remove(vm: Vm<'gc>, alist: List<'gc>, key: Value<'gc>) -> Result<'gc> {
        remove(vm.gc, Eqv, alist, key)
    }

    /// Unlinks the entry that `assoc` finds. Returns what is left.
    #[builtin(name("assoc-remove!"), needs(Nothing))]
    fn assoc_remove(vm: Vm<'gc>, alist: List<'gc>, key: Value<'gc>) -> Result<'gc> {
        remove(vm.gc, Equal, alist, key)
    }
);
