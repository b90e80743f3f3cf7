//! Sorting by a built-in comparison, which need never be called.
//!
//! The keys are copied out of the heap first. So no other thread can disturb their order, and a
//! long sort holds up no collection.

use sleight_datum::{Error, Str, Value, Vector};
use sleight_engine::{BuiltinProcedure, Control, InRuntime, Reply, Vm, builtins};

use super::strings::caseless;

/// Sorting this many keys takes about as long as a minor collection.
const MOST_SORTED_IN_HEAP: usize = 8192;

/// The key of each item, with its index.
enum Keys {
    Words(Vec<(i64, usize)>),
    /// The first eight bytes are repeated as a word, which settles most comparisons.
    Texts(Vec<((u64, String), usize)>),
}

/// A word that compares as `number` does with other flonums, if it is exactly a flonum.
fn real_key(number: Value<'_>) -> Option<i64> {
    let exact = || number.as_fixnum().filter(|n| n.unsigned_abs() <= 1 << 53).map(|n| n as f64);
    let x = number.as_flonum().or_else(exact).filter(|x| !x.is_nan())?;
    let magnitude = x.abs().to_bits() as i64;
    Some(if x < 0.0 { -magnitude } else { magnitude })
}

fn text_key(text: String) -> (u64, String) {
    let front = std::array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0));
    (u64::from_be_bytes(front), text)
}

fn indexed<'gc, K>(
    items: Vector<'gc>,
    key: impl Fn(Value<'gc>) -> Option<K>,
) -> Option<Vec<(K, usize)>> {
    items.iter().enumerate().map(|(index, item)| Some((key(item)?, index))).collect()
}

fn order_of<K: Ord>(mut keys: Vec<(K, usize)>, is_descending: bool) -> Vec<usize> {
    keys.sort_by(|(a, _), (b, _)| if is_descending { b.cmp(a) } else { a.cmp(b) });
    keys.into_iter().map(|(_, index)| index).collect()
}

impl Keys {
    /// `None` unless `comparison` is known and accepts all the items.
    fn of(items: Vector<'_>, comparison: &str) -> Option<Keys> {
        let text = |item: Value| item.get().map(Str::to_text);
        match comparison {
            "<" | ">" => indexed(items, Value::as_fixnum)
                .or_else(|| indexed(items, real_key))
                .map(Keys::Words),
            "char<?" | "char>?" => {
                indexed(items, |item| Some(item.as_char()? as i64)).map(Keys::Words)
            }
            "string<?" | "string>?" | "string<" | "string>" => {
                indexed(items, |item| text(item).map(text_key)).map(Keys::Texts)
            }
            "string-ci<?" | "string-ci>?" | "string-ci<" | "string-ci>" => {
                let key = |item| Some(text_key(text(item)?.chars().map(caseless).collect()));
                indexed(items, key).map(Keys::Texts)
            }
            _ => None,
        }
    }

    fn order(self, is_descending: bool) -> Vec<usize> {
        match self {
            Keys::Words(keys) => order_of(keys, is_descending),
            Keys::Texts(keys) => order_of(keys, is_descending),
        }
    }
}

fn arrange<'gc>(vm: Vm<'gc>, items: Value<'gc>, order: Vec<usize>) -> Control<'gc> {
    let items: Vector = items.expect(vm.gc)?;
    Ok(Reply::Value(
        Vector::from_fn(vm.gc, order.len(), |index| items.get(order[index]).into())?.into(),
    ))
}

builtins!(
    /// A sorted copy of `items`, or `#f` if sorting them means calling `is_less`.
    #[builtin(name("$sort-natively"), needs(Nothing))]
    fn sort_natively(vm: Vm<'gc>, items: Vector<'gc>, is_less: Value<'gc>) -> Control<'gc> {
        let comparison =
            is_less.get::<BuiltinProcedure>().map_or("", |builtin| builtin.definition(vm).name());
        if comparison.starts_with("string") {
            // One string may be there many times, and each gets a key.
            let lengths = items.iter().filter_map(Value::get).map(|text: Str| text.len());
            Error::unless_room_for(vm.gc, lengths.fold(0, usize::saturating_add), 1)?;
        }
        let Some(keys) = Keys::of(items, comparison) else { return Ok(Reply::Value(Value::FALSE)) };
        let is_descending = comparison.contains('>');
        if items.len() <= MOST_SORTED_IN_HEAP {
            return arrange(vm, items.into(), keys.order(is_descending));
        }
        vm.thread()
            .blocking_in_time(items.into(), move || keys.order(is_descending), arrange)
            .into()
    }
);
