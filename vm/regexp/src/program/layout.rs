//! Laying a tree out as instructions.
//!
//! Every node knows its size, so every address is known in advance and nodes can be done in any
//! order, from a list.
//!
//! ```text
//! x|y         Fork 1;  x;  Jump 2;  1: y;  2:
//! x*          1: Fork 2;  x;  Jump 1;  2:
//! x{2,}       x;  x;  x*
//! (x){0,3}    Fork 3;  Fork 2;  Fork 1;  (x);  1: (x);  2: (x);  3:
//! c{0,3}      Fork 1;  c;  Fork 1;  c;  Fork 1;  c;  1:
//! ```
//!
//! The forks of `(x){0,3}` come first because Guile prefers more repetitions to longer ones: on
//! `aa`, `(aa|a){0,2}` repeats twice. For a single character `c` that comes to the same, and the
//! last layout keeps one thread alive instead of one for each count.

use super::{Address, Instruction};
use crate::syntax::tree::{Count, NodeId, Shape, Tree};

#[derive(Clone, Copy)]
struct Task {
    node: NodeId,
    address: Address,
    /// Whether it is, or is inside, a copy of a repeated item other than the first.
    is_copy: bool,
    /// Whether it ends in `CloseOptional`, if it is a group. Guile treats so only the first
    /// optional repetition, and none that is inside a copy.
    is_optional: bool,
}

struct Layout<'a> {
    tree: &'a Tree,
    code: Vec<Instruction>,
    tasks: Vec<Task>,
}

pub fn lay_out(tree: &Tree) -> Vec<Instruction> {
    let code = vec![Instruction::Match; tree.node(tree.root).size as usize + 1];
    let whole = Task { node: tree.root, address: 0, is_copy: false, is_optional: false };
    let mut layout = Layout { tree, code, tasks: vec![whole] };
    while let Some(task) = layout.tasks.pop() {
        layout.node(task);
    }
    layout.code
}

impl Layout<'_> {
    fn put(&mut self, address: Address, instruction: Instruction) {
        self.code[address as usize] = instruction;
    }

    /// Has `task` done, sooner or later, and returns the address after it.
    fn place(&mut self, task: Task) -> Address {
        let node = self.tree.node(task.node);
        match node.shape {
            Shape::Leaf(instruction) => self.put(task.address, instruction),
            _ => self.tasks.push(task),
        }
        task.address + node.size
    }

    fn node(&mut self, task: Task) {
        let node = self.tree.node(task.node);
        let (start, end) = (task.address, task.address + node.size);
        let part = |node, address| Task { node, address, is_optional: false, ..task };
        match node.shape {
            Shape::Empty => {}
            Shape::Leaf(instruction) => self.put(start, instruction),
            Shape::Sequence(first, second) => {
                let middle = self.place(part(first, start));
                self.place(part(second, middle));
            }
            Shape::Choice(first, second) => {
                let middle = self.place(part(first, start + 1));
                self.put(start, Instruction::Fork(middle + 1));
                self.put(middle, Instruction::Jump(end));
                self.place(part(second, middle + 1));
            }
            Shape::Group(group, body) => {
                let is_optional = task.is_optional && node.is_nullable;
                let close =
                    if is_optional { Instruction::CloseOptional } else { Instruction::Close };
                self.put(start, Instruction::Open(group));
                self.place(part(body, start + 1));
                self.put(end - 1, close(group));
            }
            Shape::Repetition(body, count) => self.repetition(part(body, start), count, end),
        }
    }

    fn repetition(&mut self, first: Task, Count { least, most }: Count, end: Address) {
        let body = self.tree.node(first.node);
        let copy = |index, address| Task {
            node: first.node,
            address,
            is_copy: first.is_copy || index > 0,
            is_optional: !first.is_copy && index == least,
        };
        let start = (0..least).fold(first.address, |at, index| self.place(copy(index, at)));
        match (most, body.shape) {
            (None, _) => {
                let head =
                    if body.is_nullable { Instruction::NullableLoop } else { Instruction::Fork };
                self.put(start, head(end));
                self.place(copy(least, start + 1));
                self.put(end - 1, Instruction::Jump(start));
            }
            (Some(_), Shape::Leaf(instruction)) if instruction.takes_a_character() => {
                for address in (start..end).step_by(2) {
                    self.put(address, Instruction::Fork(end));
                    self.put(address + 1, instruction);
                }
            }
            (Some(most), _) => {
                let mut address = start + (most - least);
                for index in least..most {
                    address = self.place(copy(index, address));
                    self.put(start + (most - 1 - index), Instruction::Fork(address));
                }
            }
        }
    }
}
