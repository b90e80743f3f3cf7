//! A persistent map from identifiers to bindings.
//!
//! It is a digital search tree: every node holds one entry, and two more bits of the hash choose a
//! child at each level. An addition copies one path, so a scope shares its table with the scope
//! around it, and a look-up never walks through the enclosing scopes. Nodes that a scope has copied
//! already are its own to change, so a body with many definitions makes no garbage.

use sleight_datum::{Gc, Value, heap_struct};

use crate::identifier::Id;
use crate::kind;
use crate::scope::Binding;
use crate::support::deeper;

heap_struct! {
    pub struct Node(kind::TABLE, "binding table") {
        /// The owner above, and the hash of `id` in the low 32 bits.
        stamp: usize,
        id: Id<'gc>,
        binding: Binding<'gc>,
        child_0: Table<'gc>,
        child_1: Table<'gc>,
        child_2: Table<'gc>,
        child_3: Table<'gc>,
    }
}

pub type Table<'gc> = Option<Node<'gc>>;

const STAMP: usize = 0;
const BINDING: usize = 2;
const FIRST_CHILD: usize = 3;

#[inline(always)]
fn stamp(owner: usize, hash: u32) -> usize {
    owner << 32 | hash as usize
}

#[inline(always)]
fn branch(path: u32) -> usize {
    FIRST_CHILD + (path & 3) as usize
}

impl<'gc> Node<'gc> {
    #[inline(always)]
    fn slot(self, index: usize) -> Value<'gc> {
        Value(self.0.slots()[index].get())
    }

    #[inline(always)]
    fn hash(self) -> u32 {
        self.stamp() as u32
    }

    #[inline(always)]
    fn owner(self) -> usize {
        self.stamp() >> 32
    }

    #[inline(always)]
    fn holds(self, id: Id<'gc>, hash: u32) -> bool {
        self.hash() == hash && id.is_same(self.id())
    }

    /// This node or, if it is not `owner`'s, a copy that is.
    #[inline(always)]
    fn with_slot(self, gc: Gc<'gc>, owner: usize, index: usize, value: Value<'gc>) -> Self {
        if self.owner() == owner {
            if self.slot(index) != value {
                self.0.slots()[index].set(gc, value.0);
            }
            return self;
        }
        let mut slots = self.0.slots().each_ref().map(|slot| slot.get());
        slots[STAMP] = Value::from(stamp(owner, self.hash())).0;
        slots[index] = value.0;
        Node(gc.fixed(kind::TABLE, slots))
    }

    fn graft(self, gc: Gc<'gc>, leaf: Self, path: u32, depth: usize) -> Self {
        if leaf.hash() == self.hash() && leaf.id().is_same(self.id()) {
            return self.with_slot(gc, leaf.owner(), BINDING, leaf.slot(BINDING));
        }
        let descend =
            |child: Self| deeper(depth, || child.graft(gc, leaf, path.rotate_right(2), depth + 1));
        let child = self.slot(branch(path)).get().map_or(leaf, descend);
        self.with_slot(gc, leaf.owner(), branch(path), child.into())
    }
}

#[inline(always)]
pub fn find<'gc>(table: Table<'gc>, id: Id<'gc>) -> Option<Binding<'gc>> {
    let (mut node, hash) = (table?, id.hash());
    let mut path = hash;
    while !node.holds(id, hash) {
        node = node.slot(branch(path)).get()?;
        path = path.rotate_right(2);
    }
    Some(node.binding())
}

/// `table` with `id` bound to `binding`, in place of any binding it had. `owner` is a number that
/// no table it shares nodes with was given: for a scope, its depth.
#[inline]
pub fn with<'gc>(
    gc: Gc<'gc>,
    table: Table<'gc>,
    owner: usize,
    id: Id<'gc>,
    binding: Binding<'gc>,
) -> Table<'gc> {
    let hash = id.hash();
    let leaf = Node::new(gc, stamp(owner, hash), id, binding, None, None, None, None);
    Some(table.map_or(leaf, |root| root.graft(gc, leaf, hash, 0)))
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
