//! Hash tables against a model, across collections and threads.

use std::collections::BTreeMap;

use sleight_datum::gc::{Config, Heap, Mutator, Root};
use sleight_datum::{
    Equivalence, FromValue, Gc, HashTable, Pair, Str, Symbol, Value, Vector, Weakness,
};

fn held<'gc, T: FromValue<'gc>>(gc: Gc<'gc>, root: &Root) -> T {
    Value(root.get(gc).unwrap()).get().unwrap()
}

fn hold<'gc>(gc: Gc<'gc>, value: impl Into<Value<'gc>>) -> Root {
    gc.root(value.into().0)
}

const KEY_COUNT: usize = 300;

/// The key numbered `n`. Those that go by identity are made at first use and kept in `objects`.
fn key<'gc>(gc: Gc<'gc>, objects: Vector<'gc>, n: usize) -> (Equivalence, Value<'gc>) {
    match n % 6 {
        0 => (Equivalence::Eq, (n * 64).into()),
        1 => (Equivalence::Eqv, Value::flonum(gc, n as f64 * 1e200)),
        2 => (Equivalence::Equal, Value::cons(gc, Str::new(gc, &n.to_string()), n)),
        3 => (Equivalence::Eq, Symbol::intern(gc, &n.to_string()).into()),
        _ => {
            if objects.get(n) == Some(Value::FALSE) {
                let object =
                    if n % 6 == 4 { Value::cons(gc, 0, 0) } else { HashTable::new(gc).into() };
                objects.set(gc, n, object);
            }
            (if n % 6 == 4 { Equivalence::Eq } else { Equivalence::Equal }, objects.get(n).unwrap())
        }
    }
}

#[test]
fn agrees_with_a_model_across_collections() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut mutator = Heap::new(Config::default()).attach();
        let table = mutator.enter(|gc| hold(gc, HashTable::new(gc)));
        let objects = mutator.enter(|gc| hold(gc, Vector::new(gc, &[false; KEY_COUNT])));
        let mut model = BTreeMap::new();
        for step in 0..3000usize {
            if random.u8(..) < 4 {
                mutator.collect();
            }
            mutator.enter(|gc| {
                let (table, objects): (HashTable, _) = (held(gc, &table), held(gc, &objects));
                if random.u16(..400) == 0 {
                    table.clear(gc);
                    model.clear();
                }
                let n = random.usize(..KEY_COUNT);
                let (by, key) = key(gc, objects, n);
                assert_eq!(table.get(gc, by, key).and_then(Value::get), model.get(&n).copied());
                match (random.u8(..4), table.get(gc, by, key)) {
                    (0, _) => {
                        assert_eq!(
                            table.remove(gc, by, key).and_then(Value::get),
                            model.remove(&n)
                        );
                        objects.set(gc, n, Value::FALSE);
                        return;
                    }
                    (1, Some(_)) => table.handle(gc, by, key).unwrap().set_cdr(gc, step.into()),
                    _ => table.set(gc, by, key, step.into()),
                }
                model.insert(n, step);
                assert_eq!((table.len(), table.entries(gc).count()), (model.len(), model.len()));
            });
        }
    }
}

/// Every sort of change meets entries that a growing table has copied and entries that it has not.
#[test]
fn a_big_table_agrees_with_a_model_while_it_moves_to_new_stores() {
    const KEYS: usize = 45_000;
    for weakness in [None, Some(Weakness::Keys)] {
        let mut random = fastrand::Rng::with_seed(7);
        let mut mutator = Heap::new(Config::default()).attach();
        let [table, keys, handles] = mutator.enter(|gc| {
            let table =
                weakness.map_or(HashTable::new(gc), |weakness| HashTable::weak(gc, weakness));
            let vector = || hold(gc, Vector::filled(gc, KEYS, Value::FALSE).unwrap());
            [hold(gc, table), vector(), vector()]
        });
        let mut model = vec![None; KEYS];
        for step in 0..600_000usize {
            match random.u32(..30_000) {
                0 => mutator.collect(),
                1..100 => mutator.collect_young(),
                _ => {}
            }
            mutator.enter(|gc| {
                let table: HashTable = held(gc, &table);
                let (keys, handles): (Vector, Vector) = (held(gc, &keys), held(gc, &handles));
                let n = random.usize(..KEYS);
                if model[n].is_none() {
                    keys.set(gc, n, Value::cons(gc, n, n));
                    handles.set(gc, n, Value::FALSE);
                }
                let (by, key) = (Equivalence::Eq, keys.get(n).unwrap());
                assert_eq!(table.get(gc, by, key).and_then(Value::get), model[n]);
                model[n] = Some(step);
                match (random.u8(..4), weakness, handles.get(n).unwrap().as_pair()) {
                    (0, ..) => model[n] = table.remove(gc, by, key).and(None),
                    (1, Some(_), _) => model[n] = keys.set(gc, n, Value::FALSE).and(None),
                    (1, None, Some(handle)) => handle.set_cdr(gc, step.into()),
                    (1, None, None) => {
                        table.set(gc, by, key, step.into());
                        handles.set(gc, n, table.handle(gc, by, key).into());
                    }
                    _ => table.set(gc, by, key, step.into()),
                }
            });
        }
        mutator.collect();
        mutator.enter(|gc| {
            let (table, count): (HashTable, _) = (held(gc, &table), model.iter().flatten().count());
            assert_eq!((table.len(), table.entries(gc).count()), (count, count));
        });
    }
}

#[test]
fn a_big_table_keeps_the_order_of_insertion() {
    Heap::new(Config::default()).attach().enter(|gc| {
        let table = HashTable::new(gc);
        (0..100_000).for_each(|n| table.set(gc, Equivalence::Eq, n.into(), Value::NIL));
        assert!(table.entries(gc).map(|(key, _)| key.as_fixnum()).eq((0..100_000).map(Some)));
    });
}

#[test]
fn weak_entries_go_with_their_objects() {
    for (weakness, survivors) in [(Weakness::Keys, 2), (Weakness::Values, 2), (Weakness::Both, 1)] {
        let mut mutator = Heap::new(Config::default()).attach();
        let [table, kept] = mutator.enter(|gc| {
            let table = HashTable::weak(gc, weakness);
            let [a, b, c, d, e, f] = [(); 6].map(|()| Value::cons(gc, 0, 0));
            for (key, value) in [(a, a), (b, c), (d, a), (e, f)] {
                table.set(gc, Equivalence::Eq, key, value);
            }
            [hold(gc, table), hold(gc, Value::list(gc, &[a, b]))]
        });
        mutator.collect();
        mutator.enter(|gc| {
            let table: HashTable = held(gc, &table);
            let a = held::<Value>(gc, &kept).items().next().unwrap();
            assert_eq!(table.len(), survivors);
            assert_eq!(table.get(gc, Equivalence::Eq, a), Some(a));
        });
    }
}

fn on_four_threads(heap: &Heap, mutator: &mut Mutator, work: impl Fn(&mut Mutator) + Sync) {
    mutator.blocking(|| {
        std::thread::scope(|scope| {
            (0..4).for_each(|_| _ = scope.spawn(|| work(&mut heap.attach())))
        })
    });
}

#[test]
fn readers_share_a_table_whose_keys_have_moved() {
    let heap = Heap::new(Config::default());
    let mut mutator = heap.attach();
    let table = mutator.enter(|gc| {
        let table = HashTable::new(gc);
        (0..20_000).for_each(|n| table.set(gc, Equivalence::Eq, Value::cons(gc, n, n), n.into()));
        hold(gc, table)
    });
    mutator.collect();
    on_four_threads(&heap, &mut mutator, |mutator| {
        mutator.enter(|gc| {
            let table: HashTable = held(gc, &table);
            for (key, value) in table.entries(gc) {
                assert_eq!(key.as_pair().map(Pair::car), Some(value));
                assert_eq!(table.handle(gc, Equivalence::Eq, key).map(Pair::cdr), Some(value));
            }
        })
    });
}

#[test]
fn racing_writers_leave_a_table_that_works() {
    let heap = Heap::new(Config::default());
    let mut mutator = heap.attach();
    let table = mutator.enter(|gc| hold(gc, HashTable::new(gc)));
    on_four_threads(&heap, &mut mutator, |mutator| {
        for n in 0..20_000 {
            mutator.enter(|gc| {
                let table: HashTable = held(gc, &table);
                table.set(gc, Equivalence::Eq, Value::cons(gc, n, n), n.into());
                table.set(gc, Equivalence::Eq, (n % 97).into(), n.into());
                table.handle(gc, Equivalence::Eq, (n % 83).into());
                table.remove(gc, Equivalence::Eq, (n % 89).into());
                if n % 500 == 0 {
                    table.clear(gc);
                }
            });
            mutator.safepoint();
        }
    });
    mutator.enter(|gc| {
        let table: HashTable = held(gc, &table);
        table.set(gc, Equivalence::Eq, Value::TRUE, Value::NIL);
        assert_eq!(table.get(gc, Equivalence::Eq, Value::TRUE), Some(Value::NIL));
    });
}
