//! What the tests share.

// Raw stacks are part of the interface under test.
#![allow(unsafe_code)]

use std::iter::successors;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::test_runner::RngSeed;
use sleight_gc::{Config, Gc, Heap, Kind, Mutator, Object, Phase, Root, Slot, Stats, Trace, Word};

pub const KIND: Kind = Kind(7);
pub const MEGABYTE: usize = 1 << 20;

pub fn attach() -> Mutator {
    Heap::new(Config::default()).attach()
}

pub fn stress() -> Config {
    Config { stress: true, ..Config::default() }
}

pub fn stats(mutator: &Mutator) -> Stats {
    mutator.enter(|gc| gc.stats())
}

pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = RngSeed::Fixed(0x5eed);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// The integers `0..length`.
pub fn list(gc: Gc<'_>, length: i64) -> Word<'_> {
    (0..length).rev().fold(Word::immediate(0), |rest, n| gc.pair(Word::int(n), rest).word())
}

#[track_caller]
pub fn assert_list(word: Word<'_>, length: i64) {
    let pairs = successors(word.as_pair(), |pair| pair.slots()[1].get().as_pair());
    assert!(pairs.map(|pair| pair.slots()[0].get().as_int()).eq((0..length).map(Some)));
}

pub fn vector<'gc>(gc: Gc<'gc>, length: usize, fill: Word<'gc>) -> Word<'gc> {
    gc.object(KIND, length, |_| fill).unwrap().word()
}

pub fn rooted(mutator: &Mutator, make: impl for<'gc> FnOnce(Gc<'gc>) -> Word<'gc>) -> Root {
    mutator.enter(|gc| gc.root(make(gc)))
}

pub fn object<'gc>(gc: Gc<'gc>, root: &Root) -> Object<'gc> {
    root.get(gc).unwrap().as_object().unwrap()
}

pub fn slots<'gc>(gc: Gc<'gc>, root: &Root) -> &'gc [Slot<'gc>] {
    object(gc, root).slots()
}

/// Tells whether an object has died, without affecting that.
pub struct Probe(Root);

impl Probe {
    pub fn new<'gc>(gc: Gc<'gc>, target: Word<'gc>) -> Probe {
        Probe(gc.root(gc.weak(KIND, target, &[]).word()))
    }

    pub fn is_dead(&self, mutator: &Mutator) -> bool {
        mutator.enter(|gc| object(gc, &self.0).is_cleared())
    }
}

/// Counts how often its clones have been dropped.
#[derive(Clone, Default)]
pub struct Drops(Arc<AtomicUsize>);

impl Drops {
    pub fn count(&self) -> usize {
        self.0.load(Relaxed)
    }
}

impl Drop for Drops {
    fn drop(&mut self) {
        self.0.fetch_add(1, Relaxed);
    }
}

/// Creeps through the cycle, so that no phase with any work in it is passed over.
#[track_caller]
pub fn step_until(mutator: &mut Mutator, phase: Phase) {
    let reached = (0..1_000_000).any(|_| {
        mutator.step(1);
        stats(mutator).phase == phase
    });
    assert!(reached, "the cycle never came to {phase:?}");
}

/// Takes over the cells of dead lists, so that a list freed by mistake no longer looks intact.
pub fn reuse_free_memory(mutator: &mut Mutator) {
    let _filler = rooted(mutator, |gc| {
        (0..20_000).fold(Word::int(-1), |rest, _| gc.pair(Word::int(-1), rest).word())
    });
    mutator.collect_young();
}

/// A mutator with raw words, as an interpreter has. All its safepoints go through here.
pub struct Machine {
    mutator: Mutator,
    stack: Stack,
}

struct Stack(Vec<u64>);

impl Trace for Stack {
    fn trace(&mut self, visit: &mut dyn FnMut(&mut u64)) {
        self.0.iter_mut().for_each(visit);
    }
}

impl Machine {
    pub fn new(heap: &Heap, registers: usize) -> Machine {
        Machine { mutator: heap.attach(), stack: Stack(vec![0; registers]) }
    }

    pub fn mutator(&self) -> &Mutator {
        &self.mutator
    }

    pub fn enter<R>(&mut self, scope: impl for<'gc> FnOnce(Gc<'gc>, &mut [Word<'gc>]) -> R) -> R {
        self.mutator.enter(|gc| {
            // SAFETY: the words came from this heap and were shown at every safepoint.
            let word = |&bits: &u64| unsafe { Word::from_bits(bits) };
            let mut words: Vec<Word> = self.stack.0.iter().map(word).collect();
            let result = scope(gc, &mut words);
            self.stack.0 = words.iter().map(|word| word.bits()).collect();
            result
        })
    }

    pub fn safepoint(&mut self) {
        // SAFETY: as in `enter`, and tracing only walks a vector.
        unsafe { self.mutator.safepoint_with(&mut self.stack) }
    }

    pub fn blocking<R>(&mut self, wait: impl FnOnce() -> R) -> R {
        // SAFETY: as in `safepoint`.
        unsafe { self.mutator.blocking_with(&mut self.stack, wait) }
    }
}

/// Breaks the heap.
pub fn store_without_barrier<'gc>(slot: &Slot<'gc>, word: Word<'gc>) {
    // SAFETY: a slot is an atomic word. Callers let only the verifier see the damage.
    unsafe { std::ptr::from_ref(slot).cast::<u64>().cast_mut().write(word.bits()) }
}
