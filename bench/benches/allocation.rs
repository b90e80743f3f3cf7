//! Allocation, promotion and marking, with gc-arena beside Sleight's heap.

use std::hint::black_box;
use std::thread;
use std::time::Duration;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use gc_arena::lock::Lock;
use gc_arena::{Arena, Collect, Rootable};
use sleight_gc::{Config, Gc, Heap, Kind, Mutator, Root, Word};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const LIST_LENGTH: i64 = 100;
const TABLE_SLOTS: usize = 100_000;
const KIND: Kind = Kind(1);

/// A heap with a table, in which a list that is kept takes the place of an older one.
trait Lists {
    fn new() -> Self;
    fn build(&mut self, keep_in: Option<usize>);
}

struct Ours(Mutator, Root);

fn list(gc: Gc<'_>) -> Word<'_> {
    (0..LIST_LENGTH).fold(Word::int(0), |rest, n| gc.pair(Word::int(n), rest).word())
}

impl Lists for Ours {
    fn new() -> Self {
        let mutator = Heap::new(Config::default()).attach();
        let table = mutator
            .enter(|gc| gc.root(gc.object(KIND, TABLE_SLOTS, |_| Word::int(0)).unwrap().word()));
        Ours(mutator, table)
    }

    fn build(&mut self, keep_in: Option<usize>) {
        self.0.enter(|gc| {
            let list = black_box(list(gc));
            if let Some(slot) = keep_in {
                self.1.get(gc).and_then(Word::as_object).unwrap().slots()[slot].set(gc, list);
            }
        });
        self.0.safepoint();
    }
}

#[derive(Collect)]
#[collect(no_drop)]
struct ArenaPair<'gc>(i64, ArenaList<'gc>);

type ArenaList<'gc> = Option<gc_arena::Gc<'gc, ArenaPair<'gc>>>;
/// Each slot has a barrier of its own, which spares gc-arena tracing the table again and again.
type ArenaTable<'gc> = Vec<gc_arena::Gc<'gc, Lock<ArenaList<'gc>>>>;

struct GcArena(Arena<Rootable![ArenaTable<'_>]>);

impl Lists for GcArena {
    fn new() -> Self {
        GcArena(Arena::new(|context| {
            (0..TABLE_SLOTS).map(|_| gc_arena::Gc::new(context, Lock::new(None))).collect()
        }))
    }

    fn build(&mut self, keep_in: Option<usize>) {
        self.0.mutate(|context, table| {
            let prepend = |rest, n| Some(gc_arena::Gc::new(context, ArenaPair(n, rest)));
            let list = black_box((0..LIST_LENGTH).fold(None, prepend));
            if let Some(slot) = keep_in {
                table[slot].set(context, list);
            }
        });
        self.0.collect_debt();
    }
}

/// The time to build one list, collection included, once the table is full.
fn lists<L: Lists>(criterion: &mut Criterion, heap: &str) {
    let mut group = criterion.benchmark_group("lists");
    group.throughput(Throughput::Elements(LIST_LENGTH as u64));
    for (kept, period) in [("none", None), ("1-in-20", Some(20)), ("1-in-2", Some(2))] {
        let (mut lists, mut count) = (None, 0usize);
        group.sampling_mode(SamplingMode::Flat).bench_function(BenchmarkId::new(heap, kept), |b| {
            let lists = lists.get_or_insert_with(|| {
                let mut lists = L::new();
                (0..TABLE_SLOTS).for_each(|slot| lists.build(period.and(Some(slot))));
                lists
            });
            b.iter(|| {
                count += 1;
                let period = period.filter(|&period| count.is_multiple_of(period));
                lists.build(period.map(|period| count / period * 7919 % TABLE_SLOTS));
            });
        });
    }
}

fn allocation(criterion: &mut Criterion) {
    lists::<Ours>(criterion, "sleight");
    lists::<GcArena>(criterion, "gc-arena");
}

fn tree(gc: Gc<'_>, depth: u32) -> Word<'_> {
    let child = || if depth == 1 { Word::int(0) } else { tree(gc, depth - 1) };
    gc.pair(child(), child()).word()
}

fn records(gc: Gc<'_>, depth: u32) -> Word<'_> {
    let child = || if depth == 1 { Word::int(0) } else { records(gc, depth - 1) };
    gc.fixed(KIND, [Word::int(0), child(), child()]).word()
}

/// Records whose order in a vector has nothing to do with their order in memory.
fn scattered(gc: Gc<'_>, depth: u32) -> Word<'_> {
    let mut records: Vec<Word> = (0..1 << depth).map(|_| records(gc, 1)).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut records);
    gc.object(KIND, records.len(), |index| records[index]).unwrap().word()
}

type Shape = for<'gc> fn(Gc<'gc>, u32) -> Word<'gc>;

/// A minor collection that everything survives, and a whole cycle that everything survives.
fn collection(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("collection");
    for (name, shape) in [("tree", tree as Shape), ("records", records), ("scattered", scattered)] {
        let mut mutator = Heap::new(Config::default()).attach();
        group.throughput(Throughput::Elements(1 << 15));
        group.bench_function(BenchmarkId::new("build-and-promote", name), |b| {
            b.iter(|| {
                let _root = mutator.enter(|gc| gc.root(shape(gc, 15)));
                mutator.collect_young();
            });
        });
        let _root = mutator.enter(|gc| gc.root(shape(gc, 21)));
        group.throughput(Throughput::Elements(1 << 21));
        group.bench_function(BenchmarkId::new("mark", name), |b| b.iter(|| mutator.collect()));
    }
}

/// A fixed amount of allocation, shared among threads.
fn threads(criterion: &mut Criterion) {
    const TREES: usize = 12_800;
    let mut group = criterion.benchmark_group("threads");
    for count in [1, 2, 64] {
        let heap = Heap::new(Config::default());
        let work = || {
            let mut mutator = heap.attach();
            for _ in 0..TREES / count {
                mutator.enter(|gc| _ = black_box(tree(gc, 11)));
                mutator.safepoint();
            }
        };
        group.bench_function(BenchmarkId::from_parameter(count), |b| {
            b.iter(|| thread::scope(|scope| (0..count).for_each(|_| _ = scope.spawn(work))));
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_secs(1));
    targets = allocation, collection, threads
}
criterion_main!(benches);
