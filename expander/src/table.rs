//! A persistent map from identifiers to bindings.
//!
//! It is a digital search tree: every node holds one entry, and two more bits of the hash choose a
//! child at each level. An addition copies one path, so a scope shares its table with the scope
//! around it, and a look-up never walks through the enclosing scopes.

use sleight_datum::{Gc, Value, heap_struct};

use crate::identifier::Id;
use crate::kind;
use crate::scope::Binding;
use crate::support::deeper;

heap_struct! {
    pub struct Node(kind::TABLE, "binding table") {
        id: Id<'gc>,
        binding: Binding<'gc>,
        child_0: Table<'gc>,
        child_1: Table<'gc>,
        child_2: Table<'gc>,
        child_3: Table<'gc>,
    }
}

pub type Table<'gc> = Option<Node<'gc>>;

const BINDING: usize = 1;
const FIRST_CHILD: usize = 2;

impl<'gc> Node<'gc> {
    #[inline(always)]
    fn slot(self, index: usize) -> Value<'gc> {
        Value(self.0.slots()[index].get())
    }

    #[inline(always)]
    fn with_slot(self, gc: Gc<'gc>, index: usize, value: Value<'gc>) -> Self {
        let mut slots = self.0.slots().each_ref().map(|slot| slot.get());
        slots[index] = value.0;
        Node(gc.fixed(kind::TABLE, slots))
    }
}

#[inline(always)]
fn branch(hash: u32) -> usize {
    FIRST_CHILD + (hash & 3) as usize
}

#[inline]
pub fn find<'gc>(table: Table<'gc>, id: Id<'gc>) -> Option<Binding<'gc>> {
    let (mut node, mut hash) = (table?, id.hash());
    while !id.is_same(node.id()) {
        node = node.slot(branch(hash)).get()?;
        hash = hash.rotate_right(2);
    }
    Some(node.binding())
}

/// `table` with `id` bound to `binding`, in place of any binding it had.
#[inline]
pub fn with<'gc>(gc: Gc<'gc>, table: Table<'gc>, id: Id<'gc>, binding: Binding<'gc>) -> Table<'gc> {
    let leaf = Node::new(gc, id, binding, None, None, None, None);
    Some(table.map_or(leaf, |root| graft(gc, root, leaf, id.hash(), 0)))
}

fn graft<'gc>(gc: Gc<'gc>, node: Node<'gc>, leaf: Node<'gc>, hash: u32, depth: usize) -> Node<'gc> {
    if leaf.id().is_same(node.id()) {
        return node.with_slot(gc, BINDING, leaf.slot(BINDING));
    }
    let child = match node.slot(branch(hash)).get() {
        Some(child) => deeper(depth, || graft(gc, child, leaf, hash.rotate_right(2), depth + 1)),
        None => leaf,
    };
    node.with_slot(gc, branch(hash), child.into())
}

pub fn entries(table: Table<'_>) -> impl Iterator<Item = (Id<'_>, Binding<'_>)> {
    let mut unvisited = Vec::from_iter(table);
    std::iter::from_fn(move || {
        let node = unvisited.pop()?;
        let children = [node.child_0(), node.child_1(), node.child_2(), node.child_3()];
        unvisited.extend(children.into_iter().flatten());
        Some((node.id(), node.binding()))
    })
}
