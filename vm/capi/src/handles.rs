//! What an `SCM` is, and how long it lasts.
//!
//! The collector moves objects, so C is never given an address. A number, a character or a constant
//! is its own word. Anything else is a handle into a table, and has only one, so `==` is `eq?`.
//!
//! ```text
//! | MARK: 16 | generation: 16 | index: 29 | 001 |
//! ```
//!
//! A thread *holds* each handle that passes between it and Scheme. Now and then it searches its own
//! stack and the static data of the process for words that look like handles, and lets go of the
//! rest. A handle that nobody holds or protects is freed, and using it after that is an error.

use std::cell::RefCell;
use std::ffi::c_void;

use hashbrown::HashSet;
use parking_lot::Mutex;
use sleight::{Error, FromScheme, IntoScheme, Local, Result, Scope, Value};
use sleight_datum::gc::Word;
use sleight_datum::{Equivalence::Eq, Gc, HashTable, Value as Raw};

use crate::RUNTIME;
use crate::calls::scoped;

const MARK: u64 = 0x5c3e;
const HANDLE_TAG: u64 = 0b001;
const MAX_HANDLES: usize = 1 << 29;

/// A sweep is due after this many new handles, or more if the last had much to do,
const HANDLES_PER_SWEEP: usize = 8192;
const WORDS_SEARCHED_PER_HANDLE: usize = 32;
/// or after this much allocation, since a few handles can keep a great deal.
const BYTES_PER_SWEEP: u64 = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Scm(u64);

impl Scm {
    pub const FALSE: Scm = Scm(Raw::FALSE.bits());
    pub const UNDEFINED: Scm = Scm(Raw::ABSENT.bits());
    pub const FAILED: Scm = Scm(Raw::ABSENT.bits() + 8);

    fn handle(index: usize, generation: u16) -> Scm {
        Scm(MARK << 48 | u64::from(generation) << 32 | (index as u64) << 3 | HANDLE_TAG)
    }

    fn is_handle(self) -> bool {
        self.0 >> 48 == MARK && self.0 & 0b111 == HANDLE_TAG
    }

    fn index(self) -> usize {
        self.0 as u32 as usize >> 3
    }

    /// The value, if this is one that needs no heap.
    fn immediate<'s>(self) -> Option<Raw<'s>> {
        if self.0 & 1 == 0 {
            // SAFETY: such a word is a number, and no reference.
            return Some(sleight_datum::Value(unsafe { Word::from_bits(self.0) }));
        }
        let character = char::from_u32((self.0 >> 3) as u32).map(Raw::character);
        let constants = [Raw::FALSE, Raw::TRUE, Raw::NIL, Raw::UNSPECIFIED, Raw::EOF];
        let known = character.into_iter().chain(constants).find(|it| it.bits() == self.0);
        known.or((self == Scm::UNDEFINED).then_some(Raw::UNSPECIFIED))
    }
}

// The headers spell these out.
const _: () = assert!(Scm::FALSE.0 == 0x880007 && Scm::UNDEFINED.0 == 0x88002f);

#[derive(Default)]
struct Entry {
    /// `None` if the entry is free.
    value: Option<Value>,
    generation: u16,
    holders: u32,
    protections: usize,
}

/// Locked only inside a scope, or for a moment.
struct Table {
    entries: Vec<Entry>,
    free: Vec<usize>,
    /// A hash table from each object to its index.
    indices: Option<Value>,
    /// Held by threads that have ended, until the next to sweep takes them over.
    orphans: Vec<Scm>,
}

static TABLE: Mutex<Table> =
    Mutex::new(Table { entries: Vec::new(), free: Vec::new(), indices: None, orphans: Vec::new() });

/// One thread's handles.
#[derive(Default)]
struct Held {
    handles: HashSet<Scm>,
    /// What the search that is under way has found, and how many words it has seen.
    found: HashSet<Scm>,
    searched: usize,
    /// How many may be held, less the usual allowance, before the next sweep.
    quota: usize,
    allocated_at_sweep: u64,
    is_sweep_due: bool,
}

thread_local! {
    static HELD: RefCell<Held> = RefCell::default();
}

impl Drop for Held {
    fn drop(&mut self) {
        TABLE.lock().orphans.extend(self.handles.drain());
    }
}

fn heap(scope: Scope<'_>) -> Gc<'_> {
    // SAFETY: this file makes and changes one hash table, and nothing else.
    unsafe { scope.gc() }
}

impl Table {
    fn indices<'s>(&mut self, scope: Scope<'s>) -> Result<HashTable<'s>> {
        let indices =
            self.indices.get_or_insert_with(|| scope.wrap(HashTable::new(heap(scope))).root());
        Ok(scope.value(&*indices)?.raw().get().expect("it was made a table"))
    }

    fn entry(&mut self, scm: Scm) -> Result<&mut Entry> {
        let is_current = |entry: &&mut Entry| {
            entry.value.is_some() && Scm::handle(scm.index(), entry.generation) == scm
        };
        self.entries.get_mut(scm.index()).filter(is_current).ok_or_else(|| {
            let advice = "One that is in no local or static variable needs scm_gc_protect_object";
            Error::new("misc-error", format!("The SCM {:#x} is not valid. {advice}", scm.0))
        })
    }

    fn handle_for(&mut self, value: Local<'_>) -> Result<Scm> {
        let (gc, indices) = (heap(value.scope()), self.indices(value.scope())?);
        let index = match indices.get(gc, Eq, value.raw()).and_then(Raw::get) {
            Some(index) => index,
            None => {
                let index = self.vacancy()?;
                self.entries[index].value = Some(value.root());
                indices.set(gc, Eq, value.raw(), index.into());
                index
            }
        };
        Ok(Scm::handle(index, self.entries[index].generation))
    }

    fn vacancy(&mut self) -> Result<usize> {
        if self.free.is_empty() && self.entries.len() < MAX_HANDLES {
            self.free.push(self.entries.len());
            self.entries.push(Entry::default());
        }
        self.free.pop().ok_or_else(|| Error::new("out-of-memory", "C holds too many values"))
    }

    /// Has this thread hold `scm`, which must be valid.
    fn hold(&mut self, scope: Scope<'_>, scm: Scm) {
        let allocated = heap(scope).allocated_bytes();
        let is_new = HELD.try_with(|held| {
            let held = &mut *held.borrow_mut();
            held.is_sweep_due = held.handles.len() >= held.quota + HANDLES_PER_SWEEP
                || allocated.abs_diff(held.allocated_at_sweep) > BYTES_PER_SWEEP;
            held.handles.insert(scm)
        });
        if is_new.is_err() {
            self.orphans.push(scm);
        }
        self.entries[scm.index()].holders += u32::from(is_new.unwrap_or(true));
    }

    fn release(&mut self, scope: Scope<'_>, scm: Scm) -> Result<()> {
        let (gc, indices) = (heap(scope), self.indices(scope)?);
        let entry = self.entry(scm)?;
        entry.holders -= 1;
        if entry.holders == 0 && entry.protections == 0 {
            indices.remove(gc, Eq, scope.value(entry.value.take())?.raw());
            entry.generation = entry.generation.wrapping_add(1);
            self.free.push(scm.index());
        }
        Ok(())
    }
}

impl FromScheme for Scm {
    fn from_scheme(value: Local<'_>) -> Result<Scm> {
        if !value.raw().0.is_reference() {
            return Ok(Scm(value.raw().bits()));
        }
        let mut table = TABLE.lock();
        let scm = table.handle_for(value)?;
        table.hold(value.scope(), scm);
        Ok(scm)
    }
}

impl IntoScheme for Scm {
    fn into_scheme(self, scope: Scope<'_>) -> Result<Local<'_>> {
        if let Some(value) = self.immediate() {
            return Ok(scope.wrap(value));
        }
        let mut table = TABLE.lock();
        let value = scope.value(table.entry(self)?.value.as_ref());
        table.hold(scope, self);
        value
    }
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_protect(scm: Scm, is_protected: bool) -> Scm {
    scoped(|scope| {
        // This holds it, so it is a sweep that frees it.
        scope.value(scm)?;
        if scm.is_handle() {
            let mut table = TABLE.lock();
            let count = &mut table.entry(scm)?.protections;
            *count = (count.checked_add_signed(if is_protected { 1 } else { -1 }))
                .ok_or_else(|| Error::new("misc-error", "The object is not protected"))?;
        }
        Ok(scm)
    })
}

#[unsafe(no_mangle)]
extern "C" fn sleight_rs_is_sweep_due() -> bool {
    HELD.try_with(|held| held.borrow().is_sweep_due).unwrap_or(false)
}

/// # Safety
/// The memory from `start` up to `end` must be readable.
#[unsafe(no_mangle)]
unsafe extern "C" fn sleight_rs_note_words(start: *const c_void, end: *const c_void) {
    let addresses = (start as usize).next_multiple_of(8)..end as usize & !7;
    // SAFETY: the address is aligned and between `start` and `end`. The memory is C's, and any bits
    // will do.
    let read = |address: usize| Scm(unsafe { (address as *const u64).read_volatile() });
    let _ = HELD.try_with(|held| {
        let held = &mut *held.borrow_mut();
        held.searched += addresses.len() / 8;
        held.found.extend(addresses.step_by(8).map(read).filter(|word| word.is_handle()));
    });
}

/// Makes the thread hold just the handles that were found.
#[unsafe(no_mangle)]
extern "C" fn sleight_rs_sweep() {
    let sweep = |held: &mut Held, scope: Scope<'_>| {
        let mut table = TABLE.lock();
        let mut found = std::mem::take(&mut held.found);
        found.retain(|&scm| table.entry(scm).map(|entry| entry.holders += 1).is_ok());
        let before = std::mem::replace(&mut held.handles, found);
        held.quota =
            2 * held.handles.len() + std::mem::take(&mut held.searched) / WORDS_SEARCHED_PER_HANDLE;
        held.allocated_at_sweep = heap(scope).allocated_bytes();
        held.is_sweep_due = false;
        let orphans = std::mem::take(&mut table.orphans);
        before.into_iter().chain(orphans).try_for_each(|scm| table.release(scope, scm))
    };
    // If it fails, the handles only last longer.
    let _ = HELD.try_with(|held| RUNTIME.scope(|scope| sweep(&mut held.borrow_mut(), scope)));
}
