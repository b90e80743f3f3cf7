//! Putting the arguments of a tail call or a jump into registers that they may still be reading.
//!
//! This is the problem of parallel moves. An argument goes straight to its register if no later one
//! reads that, and a cycle is broken with one temporary.
//!
//! ```text
//! (loop b a)   →   Move r3 r1; Move r1 r2; Move r2 r3
//! ```

use hashbrown::HashMap;
use sleight_bytecode::Register;

use super::{Destination, Generator};
use crate::optimiser::tree::{Node, Step, Tree, Trees};

/// How many nodes are looked through for a use of a register before assuming that there is one.
const SEARCH_LIMIT: usize = 64;

impl<'a, 'gc> Generator<'a, 'gc> {
    /// Evaluates `arguments` into the registers from `first` on.
    pub(super) fn shuffle(&mut self, first: Register, arguments: Trees<'a, 'gc>) {
        self.top = self.top.max(first + arguments.len() as Register);
        // Variables and constants wait until the end, and then need no temporary.
        let is_late = |this: &Self, tree: Tree<'a, 'gc>| {
            tree.as_constant().is_some() || this.held_for_good(tree).is_some()
        };
        let mut moves = Vec::new();
        for (index, (to, argument)) in (first..).zip(arguments).enumerate() {
            if let Some(from) = self.held_for_good(argument) {
                moves.push((to, from));
            } else if !is_late(self, argument) {
                let mut budget = SEARCH_LIMIT;
                let is_needed = moves.len() > SEARCH_LIMIT
                    || moves.iter().any(|&(_, from)| from == to)
                    || arguments[index + 1..]
                        .iter()
                        .any(|later| self.may_use(later, to, &mut budget));
                if is_needed {
                    moves.push((to, self.push(argument)));
                } else {
                    self.compile(argument, Destination::Register(to));
                }
            }
        }
        self.move_all(moves);
        for (to, argument) in
            (first..).zip(arguments).filter(|(_, argument)| argument.as_constant().is_some())
        {
            self.compile(argument, Destination::Register(to));
        }
    }

    /// Makes moves, each `(to, from)`, as if all at once.
    fn move_all(&mut self, moves: Vec<(Register, Register)>) {
        let mut sources: HashMap<Register, Register> =
            moves.iter().copied().filter(|(to, from)| to != from).collect();
        let mut readers: HashMap<Register, usize> = HashMap::default();
        sources.values().for_each(|&from| *readers.entry(from).or_default() += 1);
        // Overwrite what nothing still reads, which may free its source in turn.
        for &(mut to, _) in &moves {
            while readers.get(&to).is_none_or(|&count| count == 0)
                && let Some(from) = sources.remove(&to)
            {
                self.out.copy(to, from);
                readers.entry(from).and_modify(|count| *count -= 1);
                to = from;
            }
        }
        // Only cycles are left.
        for &(start, _) in &moves {
            if sources.contains_key(&start) {
                self.out.copy(self.top, start);
            }
            let mut to = start;
            while let Some(from) = sources.remove(&to) {
                self.out.copy(to, if from == start { self.top } else { from });
                to = from;
            }
        }
    }

    /// Whether `tree` may read or assign a variable that is in `register` now.
    fn may_use(&self, tree: Tree<'a, 'gc>, register: Register, budget: &mut usize) -> bool {
        let Some(left) = budget.checked_sub(1) else { return true };
        *budget = left;
        // A variable that is yet to be bound has register 0, which is never asked about.
        let is_there = |var| self.register_of(var) == Some(register);
        let mut any =
            |trees: &[Tree<'a, 'gc>]| trees.iter().any(|tree| self.may_use(tree, register, budget));
        match *tree {
            Node::Constant(_) | Node::Global(..) => false,
            Node::Get(var) | Node::GetHome(var) | Node::GetEarly(var, ..) => is_there(var),
            Node::Closure(recipe) => recipe.captures.iter().copied().any(is_there),
            Node::If(test, consequent, alternative) => any(&[test, consequent, alternative]),
            Node::Or(first, second) => any(&[first, second]),
            Node::Guard { inlined, fallback, .. } => any(&[inlined, fallback]),
            Node::Call { callee, arguments, .. } => any(&[callee]) || any(arguments),
            Node::Builtin(_, arguments, _)
            | Node::Operation(_, arguments, _)
            | Node::Test(_, arguments, _) => any(arguments),
            Node::Block(steps, result) => {
                let uses = |step: &Step<'a, 'gc>| match *step {
                    Step::Effect(tree) | Step::Bind(_, tree) => any(&[tree]),
                    _ => true,
                };
                steps.iter().any(uses) || self.may_use(result, register, budget)
            }
            _ => true,
        }
    }
}
