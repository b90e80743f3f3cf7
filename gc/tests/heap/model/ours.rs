//! The program's side on our heap.
//!
//! The registers are raw words, which have no barrier, so looking at the graph shades nothing.
//! A second mutator collects while their owner is blocked.

use sleight_gc::{Config, Gc, Heap, Mutator, Phase, Root, Slot, Word};

use super::{Graph, Id, Mutation, REGISTERS, Shape, graph};
use crate::support::{KIND, Machine, object, stats};

pub struct Ours {
    heap: Heap,
    machine: Machine,
    /// A weak reference to each node.
    born: Vec<Root>,
}

fn new_node<'gc>(gc: Gc<'gc>, shape: Shape, [first, id, last]: [Word<'gc>; 3]) -> Word<'gc> {
    match shape {
        Shape::Pairs => gc.pair(first, gc.pair(id, last).word()).word(),
        Shape::Vector(length) => {
            let slot = |index| match index {
                0 => first,
                _ if index == length - 1 => last,
                _ => id,
            };
            gc.object(KIND, length, slot).unwrap().word()
        }
        Shape::Callable => gc.callable(3, |index| [first, id, last][index]).word(),
        Shape::Pinned => gc.pinned(KIND, &[first, id, last]).word(),
        Shape::Foreign => gc.foreign(KIND, (), 0, &[first, id, last]).word(),
    }
}

/// The slots of a node's two fields and of its number.
fn parts<'gc>(node: Word<'gc>) -> [&'gc Slot<'gc>; 3] {
    if let Some(pair) = node.as_pair() {
        let [id, last] = pair.slots()[1].get().as_pair().unwrap().slots();
        return [&pair.slots()[0], last, id];
    }
    let slots = node.as_object().map_or_else(|| node.as_callable().unwrap().slots(), |o| o.slots());
    [&slots[0], &slots[slots.len() - 1], &slots[1]]
}

fn as_node(word: Word<'_>) -> Option<Word<'_>> {
    word.is_reference().then_some(word)
}

impl Ours {
    pub fn new(config: Config) -> Self {
        let heap = Heap::new(config);
        Ours { machine: Machine::new(&heap, REGISTERS), heap, born: Vec::new() }
    }

    pub fn mutate(&mut self, mutation: Mutation) {
        self.machine.enter(|gc, registers| match mutation {
            Mutation::New { to, shape, fields: [first, last] } => {
                let id = Word::int(self.born.len() as i64);
                registers[to] = new_node(gc, shape, [registers[first], id, registers[last]]);
                self.born.push(gc.root(gc.weak(KIND, registers[to], &[]).word()));
            }
            Mutation::Load { to, node, field } => {
                if let Some(node) = as_node(registers[node]) {
                    registers[to] = parts(node)[field].get();
                }
            }
            Mutation::Store { node, field, from } => {
                if let Some(node) = as_node(registers[node]) {
                    parts(node)[field].set(gc, registers[from]);
                }
            }
            Mutation::Clear { to } => registers[to] = Word::int(0),
        });
    }

    pub fn is_alive(&self, id: Id) -> bool {
        self.machine.mutator().enter(|gc| !object(gc, &self.born[id]).is_cleared())
    }

    pub fn revive(&mut self, to: usize, id: Id) -> bool {
        self.machine.enter(|gc, registers| {
            object(gc, &self.born[id]).weak_target(gc).map(|node| registers[to] = node).is_some()
        })
    }

    fn collect(&mut self, collect: impl FnOnce(&mut Mutator)) {
        self.machine.blocking(|| collect(&mut self.heap.attach()));
    }

    pub fn minor(&mut self) {
        self.collect(Mutator::collect_young);
    }

    pub fn step(&mut self, work: usize) {
        self.collect(|mutator| mutator.step(work));
    }

    /// Finishes the cycle under way, and runs another.
    pub fn settle(&mut self, in_steps: bool) {
        self.collect(|mutator| {
            if !in_steps {
                return mutator.collect();
            }
            for _ in 0..2 {
                mutator.step(100);
                while stats(mutator).phase != Phase::Idle {
                    mutator.step(100);
                }
            }
        });
    }

    pub fn graph(&mut self) -> Graph {
        self.machine.enter(|_, registers| {
            graph(
                registers.iter().copied().map(as_node).collect(),
                |node| parts(node)[2].get().as_int().unwrap() as Id,
                |node| [0, 1].map(|field| as_node(parts(node)[field].get())),
            )
        })
    }
}
