//! Moving a table's entries to a new store, which makes room and drops what was removed.
//!
//! A small table does that all at once. A big one prepares a [`Successor`] over the last sixteenth
//! of the additions that its store has room for. Searches know nothing of this: the old store stays
//! complete until the new one takes its place, and a change to an entry that has been copied is
//! made to the copy too.

use sleight_gc::Gc;

use super::HashTable;
use super::store::{Entry, Link, Store};
use crate::{heap_struct, kind};

const MIN_CAPACITY: usize = 4;
const BIG_CAPACITY: usize = 16 << 10;
/// The work of one addition. Twice the buckets at this rate and then all the entries at that take
/// fewer additions than a sixteenth of the capacity.
const BUCKETS_PER_STEP: usize = 256;
const ENTRIES_PER_STEP: usize = 24;

heap_struct! {
    pub(super) struct Successor(kind::HASH_TABLE_PART, "hash table storage") {
        store: Store<'gc>,
        /// Buckets are used in no order, so their pages are first touched in order, a few at a
        /// time.
        touched_buckets / set_touched_buckets: usize,
        /// How many entries of the old store have been seen, and how many of the new one are used.
        copied / set_copied: usize,
        used / set_used: usize,
    }
}

/// From this many used entries on, each addition has to make room.
#[inline(always)]
pub(super) fn high_water(store: Store<'_>) -> usize {
    let capacity = store.capacity();
    capacity - if capacity >= BIG_CAPACITY { capacity / 16 } else { 0 }
}

fn capacity_for(count: usize) -> usize {
    (count + count / 2).next_power_of_two().max(MIN_CAPACITY)
}

impl<'gc> HashTable<'gc> {
    #[cold]
    pub(super) fn make_room(self, gc: Gc<'gc>) {
        let (table, capacity) = (self.0, self.capacity());
        if table.used() >= capacity {
            return self.rebuild(gc);
        }
        let Some(successor) = table.successor() else {
            let most = table.count().min(capacity) + capacity / 16;
            let store = Store::untouched(gc, capacity_for(most));
            return table.set_successor(gc, store.map(|store| Successor::new(gc, store, 0, 0, 0)));
        };
        let (store, touched) = (successor.store(), successor.touched_buckets());
        if touched < store.capacity() {
            store.empty_bucket(gc, touched);
            successor.set_touched_buckets(gc, touched + BUCKETS_PER_STEP);
        } else {
            self.copy_some(gc, successor);
        }
    }

    fn copy_some(self, gc: Gc<'gc>, successor: Successor<'gc>) {
        let (table, store, mut used) = (self.0, successor.store(), successor.used());
        let end = table.used().min(successor.copied() + ENTRIES_PER_STEP);
        for entry in table.store().occupied(successor.copied()..end) {
            if self.has_died(entry) {
                self.vacate(gc, entry);
            } else if store.copy_in(gc, entry, used) {
                used += 1;
            }
        }
        successor.set_copied(gc, end);
        successor.set_used(gc, used);
        if end == table.used() {
            // The order is kept, so the moving keys are no further from the end than they were.
            let first_moving = used.saturating_sub(end.saturating_sub(table.first_moving()));
            self.replace_store(gc, store, used, first_moving);
        }
    }

    fn rebuild(self, gc: Gc<'gc>) {
        let store = Store::new(gc, capacity_for(self.len().min(self.capacity())));
        let (mut used, mut first_moving) = (0, None);
        for entry in self.occupied().filter(|&entry| !self.has_died(entry)) {
            if !store.copy_in(gc, entry, used) {
                break;
            }
            first_moving = first_moving.or(entry.link().is_moving().then_some(used));
            used += 1;
        }
        self.0.set_count(gc, used);
        self.replace_store(gc, store, used, first_moving.unwrap_or(used));
    }

    /// A reader that sees the new store also sees how much of it is used.
    pub(super) fn replace_store(
        self,
        gc: Gc<'gc>,
        store: Store<'gc>,
        used: usize,
        first_moving: usize,
    ) {
        self.0.set_successor(gc, None);
        self.0.set_used(gc, used);
        self.0.set_store(gc, store);
        self.0.set_first_moving(gc, first_moving);
    }

    /// Makes `change` to the copy of `entry`, if it has one, and then to `entry`.
    #[inline(always)]
    pub(super) fn change(self, entry: Entry<'gc>, change: impl Fn(Store<'gc>, Entry<'gc>)) {
        if let Some((store, copy)) = self.copy_of(entry) {
            change(store, copy);
        }
        change(self.0.store(), entry);
    }

    #[inline(always)]
    pub(super) fn copy_of(self, entry: Entry<'gc>) -> Option<(Store<'gc>, Entry<'gc>)> {
        self.0.successor()?.find(entry)
    }
}

impl<'gc> Successor<'gc> {
    #[cold]
    fn find(self, entry: Entry<'gc>) -> Option<(Store<'gc>, Entry<'gc>)> {
        let (store, code) = (self.store(), entry.link().code());
        let is_copy =
            |copy: Entry<'gc>, link: Link| link.code() == code && copy.key() == entry.key();
        (entry.number < self.copied())
            .then(|| store.search(code, is_copy))?
            .map(|copy| (store, copy))
    }
}
