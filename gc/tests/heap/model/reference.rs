//! The program's side on gc-arena.

use gc_arena::lock::Lock;
use gc_arena::{Arena, Collect, Gc, GcWeak, Rootable};

use super::{FIELDS, Graph, Id, Mutation, REGISTERS, graph};

#[derive(Clone, Copy, Collect)]
#[collect(no_drop)]
struct Node<'gc> {
    id: Id,
    fields: [Option<Link<'gc>>; FIELDS],
}

type Link<'gc> = Gc<'gc, Lock<Node<'gc>>>;

#[derive(Collect, Default)]
#[collect(no_drop)]
struct State<'gc> {
    registers: [Option<Link<'gc>>; REGISTERS],
    born: Vec<GcWeak<'gc, Lock<Node<'gc>>>>,
}

pub struct Reference(Arena<Rootable![State<'_>]>);

impl Reference {
    pub fn new() -> Self {
        Reference(Arena::new(|_| State::default()))
    }

    pub fn mutate(&mut self, mutation: Mutation) {
        self.0.mutate_root(|context, State { registers, born }| match mutation {
            Mutation::New { to, fields, .. } => {
                let node = Node { id: born.len(), fields: fields.map(|from| registers[from]) };
                let link = Gc::new(context, Lock::new(node));
                born.push(Gc::downgrade(link));
                registers[to] = Some(link);
            }
            Mutation::Load { to, node, field } => {
                if let Some(link) = registers[node] {
                    registers[to] = link.get().fields[field];
                }
            }
            Mutation::Store { node, field, from } => {
                if let Some(link) = registers[node] {
                    let mut node = link.get();
                    node.fields[field] = registers[from];
                    link.set(context, node);
                }
            }
            Mutation::Clear { to } => registers[to] = None,
        });
    }

    pub fn is_alive(&self, id: Id) -> bool {
        self.0.mutate(|context, state| state.born[id].upgrade(context).is_some())
    }

    pub fn revive(&mut self, to: usize, id: Id) {
        self.0.mutate_root(|context, state| state.registers[to] = state.born[id].upgrade(context));
    }

    pub fn step(&mut self, work: usize) {
        self.0.metrics().adjust_debt(work as f64 / 8.0);
        self.0.collect_debt();
    }

    pub fn settle(&mut self) {
        self.0.finish_cycle();
        self.0.finish_cycle();
    }

    pub fn graph(&self) -> Graph {
        self.0.mutate(|_, state| {
            graph(state.registers.to_vec(), |link| link.get().id, |link| link.get().fields)
        })
    }
}
