//! References from outside the heap.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::Gc;
use crate::word::{Word, is_pointer};

/// The collector shares each cell with its handles, and forgets it once it is the only owner.
pub(crate) type RootCell = Arc<AtomicU64>;

/// Keeps a word alive across safepoints and carries it between threads.
#[derive(Clone)]
pub struct Root {
    cell: RootCell,
    /// Owning this keeps its address, the identity of the heap, from being used again.
    heap: Arc<()>,
}

impl Root {
    /// `None` if the root belongs to another heap.
    #[inline]
    pub fn get<'gc>(&self, gc: Gc<'gc>) -> Option<Word<'gc>> {
        let local = gc.local;
        if !Arc::ptr_eq(&self.heap, &local.heap.identity) {
            return None;
        }
        let bits = self.cell.load(Relaxed);
        // Roots are marked in slices, and this one may be dropped before its turn.
        if local.heap.is_marking() && is_pointer(bits) && !local.young.contains(bits) {
            local.shade(bits);
        }
        // SAFETY: the collector keeps the word alive and up to date while a handle exists.
        Some(unsafe { Word::from_bits(bits) })
    }
}

impl<'gc> Gc<'gc> {
    pub fn root(self, word: Word<'gc>) -> Root {
        let cell = Arc::new(AtomicU64::new(word.bits()));
        if word.is_reference() {
            self.local.log.borrow_mut().roots.push(cell.clone());
            self.local.charge(ROOT_BYTES);
        }
        Root { cell, heap: self.local.heap.identity.clone() }
    }
}

/// Roughly what a root costs until the collector notices that it was dropped.
const ROOT_BYTES: usize = 40;

/// A thread's own store of raw words, such as an interpreter's stack, which is too hot for handles.
pub trait Trace {
    /// Shows the collector each word that will be used again. The collector may rewrite it.
    fn trace(&mut self, visit: &mut dyn FnMut(&mut u64));
}

impl Trace for () {
    fn trace(&mut self, _: &mut dyn FnMut(&mut u64)) {}
}
