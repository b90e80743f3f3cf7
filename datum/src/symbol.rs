//! Symbols and keywords, and the table that interns them without keeping them alive.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use parking_lot::Mutex;
use sleight_gc::{Fixed, Gc, Object, Root};

use crate::{Value, Vector, heap_struct, kind, value_view};

const NAME: usize = 0;
const HASH: usize = 1;
const KEYWORD: usize = 2;

/// A name, its hash, and the keyword of that name once there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol<'gc>(Fixed<'gc, 3>);

value_view!(Symbol, "symbol", |value| value.0.as_fixed(kind::SYMBOL));

heap_struct! {
    pub struct Keyword(kind::KEYWORD, "keyword", uninterned) {
        symbol: Symbol<'gc>,
    }
}

impl<'gc> Symbol<'gc> {
    /// The [`hash`](Self::hash) that a symbol of this name has.
    #[inline]
    pub fn hash_of(name: &str) -> u32 {
        FixedState::default().hash_one(name) as u32
    }

    /// A symbol that is `eq?` to no other.
    pub fn uninterned(gc: Gc<'gc>, name: &str) -> Self {
        let slots = [
            Value(gc.text(kind::SYMBOL_NAME, name).word()),
            Symbol::hash_of(name).into(),
            Value::FALSE,
        ];
        Symbol(gc.fixed(kind::SYMBOL, slots.map(|slot| slot.0)))
    }

    pub fn intern(gc: Gc<'gc>, name: &str) -> Self {
        let mut table = SymbolTable::of(gc).lock();
        table.find(gc, name).unwrap_or_else(|| table.add(gc, Symbol::uninterned(gc, name)))
    }

    pub fn is_interned(self, gc: Gc<'gc>) -> bool {
        SymbolTable::of(gc).lock().find(gc, self.name()) == Some(self)
    }

    #[inline(always)]
    pub fn name(self) -> &'gc str {
        self.0.slots()[NAME].get().as_object().and_then(Object::text).unwrap_or_default()
    }

    /// Depends on the name alone, so it is the same after the symbol has moved.
    #[inline(always)]
    pub fn hash(self) -> u32 {
        self.0.slots()[HASH].get().as_int().unwrap_or_default() as u32
    }

    pub fn keyword(self, gc: Gc<'gc>) -> Keyword<'gc> {
        let slot = &self.0.slots()[KEYWORD];
        loop {
            if let Some(keyword) = Value(slot.get()).get() {
                return keyword;
            }
            slot.compare_and_swap(gc, Value::FALSE.0, Value::from(Keyword::uninterned(gc, self)).0);
        }
    }
}

impl<'gc> Keyword<'gc> {
    pub fn intern(gc: Gc<'gc>, name: &str) -> Self {
        Symbol::intern(gc, name).keyword(gc)
    }
}

/// A link in a chain: a weak reference to a symbol, the symbol's hash, and the next link.
#[derive(Clone, Copy)]
struct Entry<'gc>(Object<'gc>);

value_view!(Entry, "symbol table entry", |value| value.as_object(kind::SYMBOL_ENTRY));

impl<'gc> Entry<'gc> {
    fn new(gc: Gc<'gc>, symbol: Symbol<'gc>) -> Self {
        let slots = [Value::from(symbol.hash()).0, Value::FALSE.0];
        Entry(gc.weak(kind::SYMBOL_ENTRY, Value::from(symbol).0, &slots))
    }

    fn hash(self) -> u32 {
        Value(self.0.slots()[0].get()).get().unwrap_or_default()
    }

    fn next(self) -> Option<Self> {
        Value(self.0.slots()[1].get()).get()
    }

    fn set_next(self, gc: Gc<'gc>, next: Value<'gc>) {
        self.0.slots()[1].set(gc, next.0);
    }
}

const BUCKETS_PER_PAGE: usize = 1024;

/// Linear hashing: each addition splits at most one bucket and prunes two, so that none is slow
/// however many symbols there are. The buckets are in pages on the heap.
struct SymbolTable {
    pages: Vec<Root>,
    bucket_count: usize,
    /// Includes dead entries that are not yet pruned.
    entry_count: usize,
    next_to_prune: usize,
}

impl SymbolTable {
    fn of(gc: Gc<'_>) -> &Mutex<SymbolTable> {
        let new = || {
            let pages = vec![SymbolTable::new_page(gc)];
            Mutex::new(SymbolTable {
                pages,
                bucket_count: BUCKETS_PER_PAGE,
                entry_count: 0,
                next_to_prune: 0,
            })
        };
        gc.extension(new).expect("the symbol table is the only extension of a heap")
    }

    fn new_page(gc: Gc<'_>) -> Root {
        gc.root(Value::from(Vector::new(gc, &[false; BUCKETS_PER_PAGE])).0)
    }

    fn bucket_of(&self, hash: u32) -> usize {
        let span = self.bucket_count.next_power_of_two();
        let bucket = hash as usize & (span - 1);
        if bucket < self.bucket_count { bucket } else { bucket - span / 2 }
    }

    fn page<'gc>(&self, gc: Gc<'gc>, bucket: usize) -> Vector<'gc> {
        let page = self.pages[bucket / BUCKETS_PER_PAGE].get(gc);
        page.and_then(|word| Value(word).get()).expect("a page is a vector of this heap")
    }

    fn first<'gc>(&self, gc: Gc<'gc>, bucket: usize) -> Option<Entry<'gc>> {
        self.page(gc, bucket).get(bucket % BUCKETS_PER_PAGE)?.get()
    }

    fn set_first<'gc>(&self, gc: Gc<'gc>, bucket: usize, entry: Option<Entry<'gc>>) {
        self.page(gc, bucket).set(gc, bucket % BUCKETS_PER_PAGE, entry.into());
    }

    fn find<'gc>(&self, gc: Gc<'gc>, name: &str) -> Option<Symbol<'gc>> {
        let hash = Symbol::hash_of(name);
        std::iter::successors(self.first(gc, self.bucket_of(hash)), |entry| entry.next())
            .filter(|entry| entry.hash() == hash)
            .filter_map(|entry| Value(entry.0.weak_target(gc)?).get::<Symbol>())
            .find(|symbol| symbol.name() == name)
    }

    fn link<'gc>(&self, gc: Gc<'gc>, entry: Entry<'gc>) {
        let bucket = self.bucket_of(entry.hash());
        entry.set_next(gc, self.first(gc, bucket).into());
        self.set_first(gc, bucket, Some(entry));
    }

    fn add<'gc>(&mut self, gc: Gc<'gc>, symbol: Symbol<'gc>) -> Symbol<'gc> {
        self.link(gc, Entry::new(gc, symbol));
        self.entry_count += 1;
        for _ in 0..2 {
            self.next_to_prune = (self.next_to_prune + 1) % self.bucket_count;
            self.prune(gc, self.next_to_prune);
        }
        if self.entry_count > self.bucket_count {
            self.split(gc);
        }
        symbol
    }

    fn prune(&mut self, gc: Gc<'_>, bucket: usize) {
        let mut previous: Option<Entry> = None;
        for entry in std::iter::successors(self.first(gc, bucket), |entry| entry.next()) {
            if !entry.0.is_cleared() {
                previous = Some(entry);
                continue;
            }
            self.entry_count -= 1;
            match previous {
                Some(previous) => previous.set_next(gc, entry.next().into()),
                None => self.set_first(gc, bucket, entry.next()),
            }
        }
    }

    fn split(&mut self, gc: Gc<'_>) {
        if self.bucket_count.is_multiple_of(BUCKETS_PER_PAGE) {
            self.pages.push(SymbolTable::new_page(gc));
        }
        let bucket = self.bucket_count - (1 << self.bucket_count.ilog2());
        self.bucket_count += 1;
        let mut next = self.first(gc, bucket);
        self.set_first(gc, bucket, None);
        while let Some(entry) = next {
            next = entry.next();
            self.link(gc, entry);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use sleight_gc::{Config, Heap, Mutator, Phase};

    use super::*;
    use crate::{Weak, with_heap};

    fn intern_all(mutator: &mut Mutator, prefix: &str, count: usize) -> Vec<Root> {
        let intern = |n| {
            mutator.safepoint();
            mutator.enter(|gc| gc.root(Value::from(Symbol::intern(gc, &format!("{prefix}{n}"))).0))
        };
        (0..count).map(intern).collect()
    }

    fn assert_same(mutator: &Mutator, these: &[Root], those: &[Root]) {
        mutator.enter(|gc| {
            assert!(
                these.iter().map(|root| root.get(gc)).eq(those.iter().map(|root| root.get(gc)))
            );
        });
    }

    #[test]
    fn a_name_has_one_interned_symbol_and_one_keyword() {
        with_heap(|gc| {
            for name in ["", "car", "λ x"] {
                let (symbol, other) = (Symbol::intern(gc, name), Symbol::uninterned(gc, name));
                assert_eq!((symbol.name(), symbol.hash()), (name, Symbol::hash_of(name)));
                assert_eq!(Symbol::intern(gc, name), symbol);
                assert!(symbol.is_interned(gc) && !other.is_interned(gc));
                assert_eq!(Keyword::intern(gc, name), symbol.keyword(gc));
                assert_ne!(other.keyword(gc), symbol.keyword(gc));
            }
        });
    }

    #[test]
    fn symbols_are_found_again_after_growth_and_collection() {
        let mut mutator = Heap::new(Config::default()).attach();
        let first = intern_all(&mut mutator, "s", 20 * BUCKETS_PER_PAGE);
        mutator.collect();
        let second = intern_all(&mut mutator, "s", first.len());
        assert_same(&mutator, &first, &second);
        mutator.enter(|gc| assert_eq!(SymbolTable::of(gc).lock().entry_count, first.len()));
    }

    #[test]
    fn a_keyword_keeps_its_symbol_interned() {
        let mut mutator = Heap::new(Config::default()).attach();
        let keyword = |gc: Gc<'_>| gc.root(Value::from(Keyword::intern(gc, "key")).0);
        let before = mutator.enter(keyword);
        mutator.collect();
        assert_same(&mutator, &[before], &[mutator.enter(keyword)]);
    }

    #[test]
    fn dead_symbols_are_pruned_and_the_table_stops_growing() {
        let mut mutator = Heap::new(Config::default()).attach();
        let weak = mutator
            .enter(|gc| gc.root(Value::from(Weak::new(gc, Symbol::intern(gc, "doomed").into())).0));
        for round in 0..30 {
            intern_all(&mut mutator, &format!("round-{round}-"), 2_000);
            mutator.collect();
        }
        mutator.enter(|gc| {
            assert!(Value(weak.get(gc).unwrap()).get::<Weak>().unwrap().is_cleared());
            let table = SymbolTable::of(gc).lock();
            assert!(table.entry_count < 6_000 && table.bucket_count < 6_000);
        });
    }

    #[test]
    fn a_dying_symbol_interned_in_any_phase_is_unique() {
        for phase in [Phase::Marking, Phase::Clearing, Phase::Sweeping] {
            let mut mutator = Heap::new(Config::default()).attach();
            intern_all(&mut mutator, "s", 100);
            while mutator.enter(|gc| gc.stats().phase) != phase {
                mutator.step(1);
            }
            let first = intern_all(&mut mutator, "s", 100);
            mutator.collect();
            let second = intern_all(&mut mutator, "s", 100);
            assert_same(&mutator, &first, &second);
        }
    }

    #[test]
    fn threads_that_race_to_intern_agree() {
        let heap = Heap::new(Config { stress: true, ..Config::default() });
        let intern = || intern_all(&mut heap.attach(), "s", BUCKETS_PER_PAGE + 200);
        let (first, second) = thread::scope(|scope| {
            let other = scope.spawn(intern);
            (intern(), other.join().unwrap())
        });
        assert_same(&heap.attach(), &first, &second);
    }
}
