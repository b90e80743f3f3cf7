//! A pattern as the instructions of a nondeterministic automaton, after Thompson.
//!
//! A *thread* begins at address 0 and goes on to the next address unless told otherwise. The text
//! matches if some thread comes to `Match`, which is the last instruction.

mod layout;

use crate::assertion::{Assertion, Side};
use crate::set::{Set, fold_case};
use crate::syntax::Dialect;
use crate::syntax::tree::Tree;

pub type Address = u32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Instruction {
    /// Takes this character.
    Char(char),
    /// Takes a character of the set with this index.
    Set(u32),
    /// Takes the characters that this group last matched.
    BackReference(u32),
    /// Ends the thread unless the assertion holds.
    Assert(Assertion),
    /// Notes that this group begins here.
    Open(u32),
    /// Notes that this group ends here.
    Close(u32),
    /// As `Close`, for a repetition that could be left out. If it was empty, an earlier one stands.
    CloseOptional(u32),
    /// Goes both on and to the address. Going on is preferred.
    Fork(Address),
    /// As `Fork`, at the head of a loop that a thread might go round without taking a character.
    NullableLoop(Address),
    Jump(Address),
    Match,
}

impl Instruction {
    pub fn takes_a_character(self) -> bool {
        matches!(self, Instruction::Char(_) | Instruction::Set(_))
    }

    /// Where a thread may go from here other than to the next address.
    pub fn target(self) -> Option<Address> {
        match self {
            Instruction::Fork(to) | Instruction::NullableLoop(to) | Instruction::Jump(to) => {
                Some(to)
            }
            _ => None,
        }
    }

    /// Whether a thread goes on to the next address without taking anything, if the assertions
    /// that `holds` is true of hold.
    pub fn falls_through(self, holds: impl FnOnce(Assertion) -> bool) -> bool {
        match self {
            Instruction::Assert(assertion) => holds(assertion),
            Instruction::Open(_) | Instruction::Close(_) | Instruction::CloseOptional(_) => true,
            Instruction::Fork(_) | Instruction::NullableLoop(_) => true,
            _ => false,
        }
    }
}

/// Where a match can begin, apart from at the start of the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Beginning {
    Nowhere,
    At(char),
    Anywhere,
}

pub struct Program {
    pub code: Vec<Instruction>,
    pub sets: Vec<Set>,
    /// The operands of `Char`, in order and each once.
    pub literals: Vec<char>,
    /// The whole match is group 0, and is counted.
    pub group_count: usize,
    /// The operands of `BackReference`, each once.
    pub referenced_groups: Vec<u32>,
    pub has_assertions: bool,
    pub has_optional_groups: bool,
    pub has_nullable_loops: bool,
    pub beginning: Beginning,
    ignores_case: bool,
}

impl Program {
    pub fn new(tree: Tree, dialect: Dialect) -> Program {
        let code = layout::lay_out(&tree);
        let (mut literals, mut referenced_groups) = (Vec::new(), Vec::new());
        let [mut has_assertions, mut has_optional_groups, mut has_nullable_loops] = [false; 3];
        for &instruction in &code {
            match instruction {
                Instruction::Char(c) => literals.push(c),
                Instruction::BackReference(group) if !referenced_groups.contains(&group) => {
                    referenced_groups.push(group);
                }
                Instruction::Assert(_) => has_assertions = true,
                Instruction::CloseOptional(_) => has_optional_groups = true,
                Instruction::NullableLoop(_) => has_nullable_loops = true,
                _ => {}
            }
        }
        literals.sort_unstable();
        literals.dedup();
        literals.shrink_to_fit();
        Program {
            beginning: beginning(&code, dialect),
            code,
            sets: tree.sets,
            literals,
            group_count: tree.group_count as usize,
            referenced_groups,
            has_assertions,
            has_optional_groups,
            has_nullable_loops,
            ignores_case: dialect.ignores_case,
        }
    }

    #[inline]
    pub fn at(&self, address: Address) -> Instruction {
        self.code[address as usize]
    }

    /// A character of the text as the instructions know it.
    #[inline]
    pub fn folded(&self, c: char) -> char {
        if self.ignores_case { fold_case(c) } else { c }
    }

    /// Whether the instruction at `address` takes `c`, which has been folded.
    #[inline]
    pub fn takes(&self, address: Address, c: char) -> bool {
        match self.at(address) {
            Instruction::Char(wanted) => c == wanted,
            Instruction::Set(index) => self.sets[index as usize].contains(c),
            _ => false,
        }
    }

    /// Sides that no assertion will look at are all alike, which makes for fewer states.
    #[inline]
    pub fn side(&self, c: char) -> Side {
        if self.has_assertions { Side::of(c) } else { Side::Other }
    }

    pub fn memory_usage(&self) -> usize {
        let sets: usize = self.sets.iter().map(Set::memory_usage).sum();
        size_of_val(&*self.code) + size_of_val(&*self.literals) + sets
    }
}

/// Looks at what a thread can come to before it has taken anything.
fn beginning(code: &[Instruction], dialect: Dialect) -> Beginning {
    let (mut pending, mut is_seen) = (vec![0], vec![false; code.len()]);
    let mut found = Beginning::Nowhere;
    while let Some(address) = pending.pop() {
        if std::mem::replace(&mut is_seen[address as usize], true) {
            continue;
        }
        match code[address as usize] {
            Instruction::Char(c)
                if !dialect.ignores_case
                    && [Beginning::Nowhere, Beginning::At(c)].contains(&found) =>
            {
                found = Beginning::At(c);
            }
            Instruction::Assert(Assertion::Start | Assertion::TextStart) => {}
            Instruction::Jump(to) => pending.push(to),
            other if other.falls_through(|_| true) => {
                pending.push(address + 1);
                pending.extend(other.target());
            }
            _ => return Beginning::Anywhere,
        }
    }
    found
}
