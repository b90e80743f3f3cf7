//! A generational, incremental heap shared by threads. Internal to Sleight: no stability promise.
//!
//! A thread [attaches](Heap::attach) to a [`Heap`] and works inside [`Mutator::enter`], which hands
//! it a [`Gc`] and brands every [`Word`] with the lifetime of that scope. Collection happens only
//! at a [safepoint](Mutator::safepoint), which needs the mutator exclusively, so code inside a
//! scope allocates freely without rooting. A [`Root`] carries a word from one scope to another.
//!
//! ```
//! use sleight_gc::{Config, Heap, Word};
//!
//! let mut mutator = Heap::new(Config::default()).attach();
//! let root = mutator.enter(|gc| gc.root(gc.pair(Word::int(1), Word::int(2)).word()));
//! mutator.collect();
//! mutator.enter(|gc| {
//!     let pair = root.get(gc).and_then(Word::as_pair).unwrap();
//!     assert_eq!(pair.slots()[1].get().as_int(), Some(2));
//! });
//! ```
//!
//! # What the brand forbids
//!
//! A word cannot leave its scope,
//!
//! ```compile_fail
//! # use sleight_gc::{Config, Heap, Word};
//! let mutator = Heap::new(Config::default()).attach();
//! let word = mutator.enter(|gc| gc.pair(Word::int(1), Word::int(2)).word());
//! ```
//!
//! nor can anything borrowed from an object.
//!
//! ```compile_fail,E0521
//! # use sleight_gc::{Config, Heap, Kind};
//! let mutator = Heap::new(Config::default()).attach();
//! let mut text = None;
//! mutator.enter(|gc| text = gc.text(Kind(1), "moves").text());
//! ```
//!
//! There is no safepoint inside a scope.
//!
//! ```compile_fail,E0502
//! # use sleight_gc::{Config, Heap};
//! let mut mutator = Heap::new(Config::default()).attach();
//! mutator.enter(|_| mutator.safepoint());
//! ```
//!
//! The words of two heaps do not mix.
//!
//! ```compile_fail,E0521
//! # use sleight_gc::{Config, Heap, Word};
//! let [one, other] = [(); 2].map(|()| Heap::new(Config::default()).attach());
//! one.enter(|gc| {
//!     let word = gc.pair(Word::int(1), Word::int(2)).word();
//!     other.enter(|other_gc| drop(other_gc.root(word)));
//! });
//! ```
//!
//! A word cannot reach another thread,
//!
//! ```compile_fail,E0277
//! # use sleight_gc::{Config, Heap, Word};
//! Heap::new(Config::default()).attach().enter(|gc| {
//!     let word = gc.pair(Word::int(1), Word::int(2)).word();
//!     std::thread::scope(|threads| drop(threads.spawn(move || word.bits())));
//! });
//! ```
//!
//! or hide from the collector in a foreign object.
//!
//! ```compile_fail,E0277
//! # use sleight_gc::{Config, Heap, Kind, Word};
//! Heap::new(Config::default()).attach().enter(|gc| {
//!     gc.foreign(Kind(1), gc.pair(Word::int(1), Word::int(2)), 0, &[]);
//! });
//! ```
//!
//! # Invariants
//!
//! 1. **Remembered.** Every slot outside the nursery that points into it is in the log of some
//!    thread.
//! 2. **Snapshot.** A major cycle marks all that was reachable when it began. It begins with an
//!    empty nursery; a thread's stack is shaded before the thread next runs; the barrier shades
//!    what a store overwrites; reading a weak reference or a root shades what it finds; and
//!    whatever enters the old generation meanwhile is born marked.
//! 3. **Stopped.** Objects move, and memory is freed, only while no thread is inside a scope.

// This crate is where the project's memory unsafety is meant to live.
#![allow(unsafe_code)]

mod allocate;
mod barrier;
mod blank;
pub mod bulk;
mod chunked_stack;
mod client;
mod collector;
mod doorbell;
mod header;
mod heap;
mod limit;
mod major;
mod mark;
mod minor;
mod mutator;
mod nursery;
mod object;
mod old;
mod pacer;
pub mod raw;
mod root;
mod safepoint;
mod stats;
mod verify;
mod word;

pub use allocate::OutOfMemory;
pub use barrier::Slot;
pub use blank::{Blank, Plan};
pub use client::ThreadClient;
pub use doorbell::Doorbell;
pub use header::Kind;
pub use heap::{Config, Heap, Phase};
pub use limit::Shortage;
pub use mutator::{Gc, Mutator};
pub use object::{Callable, Fixed, Object, Pair};
pub use root::{Root, Trace};
pub use safepoint::PollWord;
pub use stats::{Pauses, Stats};
pub use word::Word;
