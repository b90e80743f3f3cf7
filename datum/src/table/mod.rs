//! Hash tables. As in Guile, each operation says which equivalence it goes by.
//!
//! Keys and values lie side by side in a [`Store`], so adding one allocates nothing. An entry gets
//! a handle, a real pair of its key and value, only when a program asks for one.
//!
//! # Keys that move
//!
//! The code of some keys is their address, which changes once, when they leave the nursery. Entries
//! are in order of insertion, so all such keys are among those added since the last minor
//! collection, and the first operation after the next one rehashes just those.
//!
//! # Threads
//!
//! Any number of threads may read a table, also while one adds keys that do not move. Writers that
//! do not take turns may lose or repeat entries, and nothing worse.

mod growth;
mod store;

use sleight_gc::Gc;

use crate::{Equivalence, Pair, Value, Weak, hash, heap_struct, kind};
use growth::{Successor, high_water};
use store::{Entry, Link, Store};

/// Which side of an entry does not keep its object alive. The entry goes when that object does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weakness {
    Keys = 1,
    Values = 2,
    Both = 3,
}

heap_struct! {
    struct Table(kind::HASH_TABLE, "hash table") {
        /// `#f`; or the count of minor collections when young keys were hashed; or `#t` while a
        /// thread rehashes them. It comes first so that `settle` can swap it.
        epoch / set_epoch: Value<'gc>,
        store / set_store: Store<'gc>,
        successor / set_successor: Option<Successor<'gc>>,
        /// How many entries of the store have been handed out, removed ones included.
        used / set_used: usize,
        /// Includes weak entries that have died and are not yet pruned.
        count / set_count: usize,
        /// No entry before this one has a moving key.
        first_moving / set_first_moving: usize,
        next_to_prune / set_next_to_prune: usize,
        /// A `Weakness`, or zero.
        weakness: u8,
    }

    /// Takes the place of a value once a program has asked for the pair of its entry.
    struct Handle(kind::HASH_TABLE_PART, "hash table handle") {
        pair: Pair<'gc>,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HashTable<'gc>(Table<'gc>);

impl<'gc> Table<'gc> {
    #[inline(always)]
    fn word(self) -> sleight_gc::Word<'gc> {
        self.0.word()
    }
}

crate::value_view!(HashTable, "hash table", |value| value.get());

#[inline(always)]
fn link_for<'gc>(gc: Gc<'gc>, equivalence: Equivalence, key: Value<'gc>) -> Link {
    match hash::by_content(equivalence, key) {
        Some(code) => Link::new(code, false),
        None => Link::new(hash::by_address(key), gc.is_young(key.0)),
    }
}

impl<'gc> HashTable<'gc> {
    pub fn new(gc: Gc<'gc>) -> Self {
        HashTable(Table::new(gc, Value::FALSE, Store::new(gc, 0), None, 0, 0, 0, 0, 0))
    }

    pub fn weak(gc: Gc<'gc>, weakness: Weakness) -> Self {
        HashTable(Table::new(gc, Value::FALSE, Store::new(gc, 0), None, 0, 0, 0, 0, weakness as u8))
    }

    pub fn weakness(self) -> Option<Weakness> {
        let all = [Weakness::Keys, Weakness::Values, Weakness::Both];
        all.into_iter().find(|&weakness| weakness as u8 == self.0.weakness())
    }

    /// Takes time in proportion to the size if the table is weak.
    pub fn len(self) -> usize {
        match self.weakness() {
            None => self.0.count(),
            Some(_) => self.occupied().filter(|&entry| !self.has_died(entry)).count(),
        }
    }

    pub fn is_empty(self) -> bool {
        self.0.count() == 0 || self.occupied().all(|entry| self.has_died(entry))
    }

    pub fn capacity(self) -> usize {
        self.0.store().capacity()
    }

    #[inline(always)]
    pub fn get(self, gc: Gc<'gc>, equivalence: Equivalence, key: Value<'gc>) -> Option<Value<'gc>> {
        let entry = self.find(gc, equivalence, key, link_for(gc, equivalence, key))?;
        self.value_of(gc, entry)
    }

    #[inline(always)]
    pub fn set(self, gc: Gc<'gc>, equivalence: Equivalence, key: Value<'gc>, value: Value<'gc>) {
        let link = link_for(gc, equivalence, key);
        match self.find(gc, equivalence, key, link) {
            Some(entry) => self.assign(gc, entry, value),
            None => self.add(gc, link, key, value),
        }
    }

    /// Returns the value that `key` had.
    #[inline]
    pub fn remove(
        self,
        gc: Gc<'gc>,
        equivalence: Equivalence,
        key: Value<'gc>,
    ) -> Option<Value<'gc>> {
        let entry = self.find(gc, equivalence, key, link_for(gc, equivalence, key))?;
        let value = self.value_of(gc, entry);
        self.vacate(gc, entry);
        value
    }

    pub fn clear(self, gc: Gc<'gc>) {
        self.replace_store(gc, Store::new(gc, 0), 0, 0);
        self.0.set_count(gc, 0);
    }

    /// The keys and their values, the oldest first.
    pub fn entries(self, gc: Gc<'gc>) -> impl DoubleEndedIterator<Item = (Value<'gc>, Value<'gc>)> {
        self.occupied().filter_map(move |e| Some((self.key_of(gc, e)?, self.value_of(gc, e)?)))
    }

    /// The pair whose cdr is the value of `key`. In a weak table it is only a copy.
    pub fn handle(
        self,
        gc: Gc<'gc>,
        equivalence: Equivalence,
        key: Value<'gc>,
    ) -> Option<Pair<'gc>> {
        self.handle_of(gc, self.find(gc, equivalence, key, link_for(gc, equivalence, key))?)
    }

    pub fn handles(self, gc: Gc<'gc>) -> impl DoubleEndedIterator<Item = Pair<'gc>> {
        self.settle(gc);
        self.occupied().filter_map(move |entry| self.handle_of(gc, entry))
    }

    /// The handles of the keys that have `code`, for callers that hash and compare by themselves.
    pub fn handles_with_code(self, gc: Gc<'gc>, code: u32) -> Value<'gc> {
        let mut handles = Value::NIL;
        self.find_by(gc, code, |entry| {
            handles = self.handle_of(gc, entry).map_or(handles, |h| Value::cons(gc, h, handles));
            false
        });
        handles
    }

    /// As `set`, for a key with a `code` of the caller's, compared by `eq?`.
    pub fn set_with_code(self, gc: Gc<'gc>, code: u32, key: Value<'gc>, value: Value<'gc>) {
        match self.find(gc, Equivalence::Eq, key, Link::new(code, false)) {
            Some(entry) => self.assign(gc, entry, value),
            None => self.add(gc, Link::new(code, false), key, value),
        }
    }

    /// As `remove`, for a key with a `code` of the caller's, compared by `eq?`.
    pub fn remove_with_code(self, gc: Gc<'gc>, code: u32, key: Value<'gc>) {
        if let Some(entry) = self.find(gc, Equivalence::Eq, key, Link::new(code, false)) {
            self.vacate(gc, entry);
        }
    }

    /// A table of the same weakness and entries, each under the code that it has here.
    pub fn copy(self, gc: Gc<'gc>) -> Self {
        self.settle(gc);
        let copy = self.weakness().map_or_else(|| HashTable::new(gc), |w| HashTable::weak(gc, w));
        for entry in self.occupied() {
            if let Some((key, value)) = self.key_of(gc, entry).zip(self.value_of(gc, entry)) {
                copy.add(gc, entry.link().with_handle(false), key, value);
            }
        }
        copy
    }
}

/// Entries.
impl<'gc> HashTable<'gc> {
    #[inline(always)]
    fn is_weak_in(self, side: Weakness) -> bool {
        self.0.weakness() & side as u8 != 0
    }

    /// What a slot on `side` holds to stand for `value`.
    #[inline(always)]
    fn wrap(self, gc: Gc<'gc>, side: Weakness, value: Value<'gc>) -> Value<'gc> {
        if self.is_weak_in(side) && value.0.is_reference() {
            Weak::new(gc, value).into()
        } else {
            value
        }
    }

    #[inline(always)]
    fn unwrap(self, gc: Gc<'gc>, side: Weakness, held: Value<'gc>) -> Option<Value<'gc>> {
        if self.is_weak_in(side)
            && let Some(weak) = held.get::<Weak>()
        {
            return weak.get(gc);
        }
        (held != Value::ABSENT).then_some(held)
    }

    #[inline(always)]
    fn key_of(self, gc: Gc<'gc>, entry: Entry<'gc>) -> Option<Value<'gc>> {
        self.unwrap(gc, Weakness::Keys, entry.key())
    }

    #[inline(always)]
    fn value_of(self, gc: Gc<'gc>, entry: Entry<'gc>) -> Option<Value<'gc>> {
        let held = entry.value();
        match as_handle(entry, held) {
            Some(pair) => Some(pair.cdr()),
            None => self.unwrap(gc, Weakness::Values, held),
        }
    }

    #[inline(always)]
    fn assign(self, gc: Gc<'gc>, entry: Entry<'gc>, value: Value<'gc>) {
        match as_handle(entry, entry.value()) {
            Some(handle) => handle.set_cdr(gc, value),
            None => {
                let held = self.wrap(gc, Weakness::Values, value);
                entry.set_value(gc, held);
                if let Some((_, copy)) = self.copy_of(entry) {
                    copy.set_value(gc, held);
                }
            }
        }
    }

    /// Readers get here too, so the link is marked first and the handle goes in by one swap.
    fn handle_of(self, gc: Gc<'gc>, entry: Entry<'gc>) -> Option<Pair<'gc>> {
        loop {
            let held = entry.value();
            if let Some(pair) = as_handle(entry, held) {
                return Some(pair);
            }
            let pair =
                Pair::new(gc, self.key_of(gc, entry)?, self.unwrap(gc, Weakness::Values, held)?);
            if self.weakness().is_some() {
                return Some(pair);
            }
            let handle = Handle::new(gc, pair).into();
            self.change(entry, |_, entry| entry.set_link(gc, entry.link().with_handle(true)));
            if entry.replace_value(gc, held, handle) {
                self.copy_of(entry).inspect(|(_, copy)| copy.set_value(gc, handle));
                return Some(pair);
            }
        }
    }

    /// Does not read the targets, which would keep them alive through the current cycle.
    fn has_died(self, entry: Entry<'gc>) -> bool {
        let is_cleared = |held: Value| held.get().is_some_and(Weak::is_cleared);
        self.is_weak_in(Weakness::Keys) && is_cleared(entry.key())
            || self.is_weak_in(Weakness::Values) && is_cleared(entry.value())
    }

    fn occupied(self) -> impl DoubleEndedIterator<Item = Entry<'gc>> {
        self.0.store().occupied(0..self.0.used())
    }
}

/// Searching, adding and removing.
impl<'gc> HashTable<'gc> {
    #[inline(always)]
    fn find(
        self,
        gc: Gc<'gc>,
        equivalence: Equivalence,
        key: Value<'gc>,
        link: Link,
    ) -> Option<Entry<'gc>> {
        self.find_by(gc, link.code(), |entry| {
            entry.key() == key
                || self.key_of(gc, entry).is_some_and(|found| equivalence.holds(found, key))
        })
    }

    #[inline(always)]
    fn find_by(
        self,
        gc: Gc<'gc>,
        code: u32,
        mut accept: impl FnMut(Entry<'gc>) -> bool,
    ) -> Option<Entry<'gc>> {
        self.settle(gc);
        self.0.store().search(code, |entry, link| link.code() == code && accept(entry))
    }

    #[inline]
    fn add(self, gc: Gc<'gc>, link: Link, key: Value<'gc>, value: Value<'gc>) {
        let table = self.0;
        if table.weakness() != 0 {
            self.prune_some(gc);
        }
        let (mut store, mut number) = (table.store(), table.used());
        if number >= high_water(store) {
            self.make_room(gc);
            (store, number) = (table.store(), table.used());
        }
        let Some(entry) = store.entry(number) else { return };
        entry.fill(gc, self.wrap(gc, Weakness::Keys, key), self.wrap(gc, Weakness::Values, value));
        store.chain(gc, entry, link);
        table.set_used(gc, number + 1);
        table.set_count(gc, table.count() + 1);
        if link.is_moving() && !table.epoch().is_true() {
            table.set_first_moving(gc, number);
            table.set_epoch(gc, epoch_now(gc));
        }
    }

    fn vacate(self, gc: Gc<'gc>, entry: Entry<'gc>) {
        self.change(entry, |store, entry| {
            store.unchain(gc, entry);
            entry.fill(gc, Value::ABSENT, Value::ABSENT);
        });
        self.0.set_count(gc, self.0.count().saturating_sub(1));
    }

    /// Looks at a few entries, so that dead ones let go of their other halves.
    fn prune_some(self, gc: Gc<'gc>) {
        const STEP: usize = 4;
        let first = Some(self.0.next_to_prune()).filter(|&n| n < self.0.used()).unwrap_or(0);
        self.0.set_next_to_prune(gc, first + STEP);
        (first..first + STEP)
            .filter_map(|number| self.0.store().entry(number))
            .filter(|&entry| self.has_died(entry))
            .for_each(|entry| self.vacate(gc, entry));
    }

    /// Makes sure that every code is up to date.
    #[inline(always)]
    fn settle(self, gc: Gc<'gc>) {
        let epoch = self.0.epoch();
        if epoch.is_true() && epoch != epoch_now(gc) {
            self.rehash_moved(gc);
        }
    }

    /// Readers get here too, so one of them does the work while the others wait. None is in the
    /// middle of a search, since there has just been a collection.
    #[cold]
    fn rehash_moved(self, gc: Gc<'gc>) {
        let slot = &self.0.0.slots()[0];
        loop {
            match self.0.epoch() {
                Value::TRUE => std::thread::yield_now(),
                epoch if !epoch.is_true() || epoch == epoch_now(gc) => return,
                stale if slot.compare_and_swap(gc, stale.0, Value::TRUE.0) == stale.0 => break,
                _ => {}
            }
        }
        let store = self.0.store();
        for entry in (self.0.first_moving()..self.0.used()).filter_map(|n| store.entry(n)) {
            let link = entry.link();
            if let Some(key) = link.is_moving().then(|| self.key_of(gc, entry)).flatten() {
                let settled = Link::new(hash::by_address(key), false);
                self.change(entry, |store, entry| {
                    store.unchain(gc, entry);
                    store.chain(gc, entry, settled.with_handle(link.has_handle()));
                });
            }
        }
        self.0.set_epoch(gc, Value::FALSE);
    }
}

/// `held` is what the entry's value slot held. The mark on the link saves looking at most values.
#[inline(always)]
fn as_handle<'gc>(entry: Entry<'gc>, held: Value<'gc>) -> Option<Pair<'gc>> {
    entry.link().has_handle().then(|| held.get().map(Handle::pair)).flatten()
}

#[inline(always)]
fn epoch_now(gc: Gc<'_>) -> Value<'_> {
    Value::fixnum(gc.minor_collections() as i64)
}
