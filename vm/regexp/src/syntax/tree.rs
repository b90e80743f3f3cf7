//! A parsed pattern.
//!
//! Nodes refer to each other by index, so that a deep tree is dropped without recursion. Each knows
//! how many instructions it will become, so too big a pattern is refused before any is made.

use super::{Fault, MAX_SIZE};
use crate::program::Instruction;
use crate::set::Set;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NodeId(u32);

/// Matches the empty string, and takes no instructions.
pub const EMPTY: NodeId = NodeId(0);

#[derive(Clone, Copy)]
pub enum Shape {
    Empty,
    /// A character, a set, an assertion or a back reference.
    Leaf(Instruction),
    Sequence(NodeId, NodeId),
    /// The first is preferred.
    Choice(NodeId, NodeId),
    Group(u32, NodeId),
    Repetition(NodeId, Count),
}

#[derive(Clone, Copy)]
pub struct Count {
    pub least: u32,
    pub most: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct Node {
    pub shape: Shape,
    /// In instructions.
    pub size: u32,
    /// Whether it might match the empty string.
    pub is_nullable: bool,
}

pub struct Tree {
    nodes: Vec<Node>,
    pub root: NodeId,
    pub sets: Vec<Set>,
    /// The whole match is group 0, and is counted.
    pub group_count: u32,
}

impl Tree {
    pub fn new() -> Tree {
        let mut nodes = Vec::with_capacity(32);
        nodes.push(Node { shape: Shape::Empty, size: 0, is_nullable: true });
        Tree { nodes, root: EMPTY, sets: Vec::new(), group_count: 1 }
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id.0 as usize]
    }

    pub fn add_set(&mut self, set: Set) -> Instruction {
        self.sets.push(set);
        Instruction::Set(self.sets.len() as u32 - 1)
    }

    /// The node for `shape`, or for something simpler that matches alike.
    pub fn add(&mut self, shape: Shape) -> Result<NodeId, Fault> {
        let size = |id| u64::from(self.node(id).size);
        let is_nullable = |id| self.node(id).is_nullable;
        let (size, is_nullable) = match shape {
            Shape::Empty
            | Shape::Repetition(EMPTY, _)
            | Shape::Repetition(_, Count { most: Some(0), .. }) => return Ok(EMPTY),
            Shape::Sequence(EMPTY, only)
            | Shape::Sequence(only, EMPTY)
            | Shape::Repetition(only, Count { least: 1, most: Some(1) }) => return Ok(only),
            Shape::Leaf(instruction) => (1, !instruction.takes_a_character()),
            Shape::Sequence(a, b) => (size(a) + size(b), is_nullable(a) && is_nullable(b)),
            Shape::Choice(a, b) => (size(a) + size(b) + 2, is_nullable(a) || is_nullable(b)),
            Shape::Group(_, body) => (size(body) + 2, is_nullable(body)),
            Shape::Repetition(body, Count { least, most }) => {
                let optional = match most {
                    Some(most) => u64::from(most - least) * (size(body) + 1),
                    None => size(body) + 2,
                };
                (u64::from(least) * size(body) + optional, least == 0 || is_nullable(body))
            }
        };
        if size > MAX_SIZE as u64 {
            return Err(Fault::TooBig);
        }
        self.nodes.push(Node { shape, size: size as u32, is_nullable });
        Ok(NodeId(self.nodes.len() as u32 - 1))
    }
}
