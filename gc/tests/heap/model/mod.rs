//! Random programs run on this heap and on gc-arena, which must leave the same survivors.
//!
//! Both collectors creep through their cycles while the program runs. After every operation the
//! two graphs are the same and nothing reachable has died; once both have settled, exactly the
//! same nodes are alive.

mod ours;
mod reference;

use std::collections::BTreeMap;

use proptest::prelude::*;
use sleight_gc::Config;

use self::{ours::Ours, reference::Reference};
use crate::support::{seeded, stress};

const REGISTERS: usize = 6;
const FIELDS: usize = 2;

/// Nodes are numbered in order of birth.
type Id = usize;
/// The nodes in the registers, and the fields of all that they reach.
type Graph = (Vec<Option<Id>>, BTreeMap<Id, [Option<Id>; FIELDS]>);

/// How a node is laid out on our heap.
#[derive(Clone, Copy, Debug)]
enum Shape {
    Pairs,
    Vector(usize),
    Callable,
    Pinned,
    Foreign,
}

/// Operands are registers, except for `field`. An operation on an empty register does nothing.
#[derive(Clone, Copy, Debug)]
enum Mutation {
    New { to: usize, shape: Shape, fields: [usize; FIELDS] },
    Load { to: usize, node: usize, field: usize },
    Store { node: usize, field: usize, from: usize },
    Clear { to: usize },
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Mutate(Mutation),
    /// Reads the weak reference to an earlier node, which may bring it back from the dead.
    Revive {
        to: usize,
        age: usize,
    },
    Minor,
    Step(usize),
    Settle {
        in_steps: bool,
    },
}

fn operation() -> impl Strategy<Value = Operation> {
    use {Mutation::*, Operation::*};
    let (register, field) = (|| 0..REGISTERS, || 0..FIELDS);
    let shape = prop_oneof![
        6 => Just(Shape::Pairs),
        4 => (3..12usize).prop_map(Shape::Vector),
        1 => prop::sample::select(&[70, 300, 4100][..]).prop_map(Shape::Vector),
        1 => prop::sample::select(&[Shape::Callable, Shape::Pinned, Shape::Foreign][..]),
    ];
    prop_oneof![
        40 => (register(), shape, [register(), register()])
            .prop_map(|(to, shape, fields)| Mutate(New { to, shape, fields })),
        40 => (register(), register(), field())
            .prop_map(|(to, node, field)| Mutate(Load { to, node, field })),
        40 => (register(), field(), register())
            .prop_map(|(node, field, from)| Mutate(Store { node, field, from })),
        8 => register().prop_map(|to| Mutate(Clear { to })),
        12 => (register(), 0..40usize).prop_map(|(to, age)| Revive { to, age }),
        6 => Just(Minor),
        50 => prop_oneof![1..12usize, 1..12usize, 50..600usize].prop_map(Step),
        1 => any::<bool>().prop_map(|in_steps| Settle { in_steps }),
    ]
}

fn run(config: Config, program: Vec<Operation>) {
    let (mut ours, mut reference) = (Ours::new(config), Reference::new());
    let mut born: usize = 0;
    for operation in program.into_iter().chain([Operation::Settle { in_steps: true }]) {
        match operation {
            Operation::Mutate(mutation) => {
                ours.mutate(mutation);
                reference.mutate(mutation);
                born += usize::from(matches!(mutation, Mutation::New { .. }));
            }
            Operation::Revive { to, age } => {
                // Either collector may have noticed the death first.
                let id = born.checked_sub(age + 1);
                if let Some(id) = id.filter(|&id| reference.is_alive(id) && ours.revive(to, id)) {
                    reference.revive(to, id);
                }
            }
            Operation::Minor => ours.minor(),
            Operation::Step(work) => {
                ours.step(work);
                reference.step(work);
            }
            Operation::Settle { in_steps } => {
                ours.settle(in_steps);
                reference.settle();
                let survivors = |is_alive: &dyn Fn(Id) -> bool| -> Vec<Id> {
                    (0..born).filter(|&id| is_alive(id)).collect()
                };
                let expected = survivors(&|id| reference.is_alive(id));
                assert_eq!(survivors(&|id| ours.is_alive(id)), expected);
            }
        }
        let graph = reference.graph();
        assert!(graph.1.keys().all(|&id| ours.is_alive(id)), "a reachable node has died");
        assert_eq!(ours.graph(), graph);
    }
}

/// Walks from `registers`, given the number and fields of a node.
fn graph<Node: Copy>(
    registers: Vec<Option<Node>>,
    id: impl Fn(Node) -> Id,
    fields: impl Fn(Node) -> [Option<Node>; FIELDS],
) -> Graph {
    let mut edges = BTreeMap::new();
    let mut pending: Vec<Node> = registers.iter().flatten().copied().collect();
    while let Some(node) = pending.pop() {
        if edges.insert(id(node), fields(node).map(|field| field.map(&id))).is_none() {
            pending.extend(fields(node).into_iter().flatten());
        }
    }
    (registers.into_iter().map(|node| node.map(&id)).collect(), edges)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_same_nodes_survive(program in prop::collection::vec(operation(), 0..600)) {
        run(Config::default(), program);
    }

    #[test]
    fn the_same_nodes_survive_stress(program in prop::collection::vec(operation(), 0..300)) {
        run(stress(), program);
    }
}
