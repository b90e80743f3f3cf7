//! Which registers hold a value that will be used again, at each place where a frame can be seen.
//!
//! The collector is shown only those. The others may hold anything, stale references included.

use crate::{Access, Instruction, Register};

/// Below this `base`, a `Resume` holds its set of live registers itself, as a mask.
pub const MAX_MASKED_BASE: Register = 32;

/// A set of registers: a mask if the frame fits in one, otherwise the root of a binary trie of
/// masks. Tries share structure, so a procedure with thousands of both registers and calls does not
/// cost their product. Zero is the empty set either way.
type Set = u64;

#[derive(Default)]
pub struct Sets {
    height: u32,
    /// A trie node is an index into this, plus one.
    nodes: Vec<[Set; 2]>,
    /// Later nodes belong to the set being worked on alone, so they are changed in place.
    shared_nodes: usize,
    /// Those of them that it has stopped using.
    spare_nodes: Vec<Set>,
    /// The set of each `Resume` that has no mask, by its `live`.
    wide: Vec<Set>,
}

impl Sets {
    fn children(&self, set: Set) -> [Set; 2] {
        if set == 0 { [0, 0] } else { self.nodes[set as usize - 1] }
    }

    /// A node with `children`: `like` itself if it has them.
    fn node(&mut self, like: Set, children: [Set; 2]) -> Set {
        if children == self.children(like) {
            like
        } else if children == [0, 0] {
            0
        } else if let Some(spare) = self.spare_nodes.pop() {
            self.nodes[spare as usize - 1] = children;
            spare
        } else {
            self.nodes.push(children);
            self.nodes.len() as Set
        }
    }

    #[inline]
    fn with(&mut self, set: Set, height: u32, register: Register, is_live: bool) -> Set {
        let Some(lower) = height.checked_sub(1) else {
            let bit = 1 << (register % 64);
            return if is_live { set | bit } else { set & !bit };
        };
        let mut children = self.children(set);
        let side = (register / 64) as usize >> lower & 1;
        children[side] = self.with(children[side], lower, register, is_live);
        if set as usize <= self.shared_nodes {
            return self.node(set, children);
        }
        if children == [0, 0] {
            self.spare_nodes.push(set);
            return 0;
        }
        self.nodes[set as usize - 1] = children;
        set
    }

    /// `a` itself if `b` adds nothing to it.
    #[inline]
    fn union(&mut self, a: Set, b: Set, height: u32) -> Set {
        if height == 0 || a == 0 || b == 0 || a == b {
            return a | b;
        }
        let ([a0, a1], [b0, b1]) = (self.children(a), self.children(b));
        let children = [self.union(a0, b0, height - 1), self.union(a1, b1, height - 1)];
        self.node(a, children)
    }

    fn each(&self, set: Set, height: u32, first: Register, visit: &mut impl FnMut(Register)) {
        if height == 0 {
            each_bit(set, |bit| visit(first + bit));
        } else if set != 0 {
            let [low, high] = self.children(set);
            self.each(low, height - 1, first, visit);
            self.each(high, height - 1, first + (32 << height), visit);
        }
    }

    fn highest(&self, set: Set, height: u32) -> Option<Register> {
        let Some(lower) = height.checked_sub(1) else { return set.checked_ilog2() };
        match self.children(set) {
            [low, 0] => self.highest(low, lower),
            [_, high] => Some((32 << height) + self.highest(high, lower)?),
        }
    }

    /// The live registers of a `Resume` whose `base` is too high for a mask.
    #[cold]
    pub fn live_registers(&self, live: u32) -> Vec<Register> {
        let mut registers = Vec::new();
        self.each(self.wide[live as usize], self.height, 0, &mut |it| registers.push(it));
        registers
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.wide[..])
    }
}

#[inline(always)]
pub fn each_bit(mut mask: u64, mut visit: impl FnMut(Register)) {
    while mask != 0 {
        visit(mask.trailing_zeros());
        mask &= mask - 1;
    }
}

/// The ways of arriving at an instruction other than from the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Landing {
    None,
    Forward,
    Backward,
}

fn landings(code: &mut [Instruction]) -> Vec<Landing> {
    let mut landings = vec![Landing::None; code.len()];
    landings[0] = Landing::Forward;
    for (index, instruction) in code.iter_mut().enumerate() {
        instruction.accesses(|access| {
            if let Access::JumpsTo(target) = access {
                let to = index.strict_add_signed(target.instructions());
                let landing = if to > index { Landing::Forward } else { Landing::Backward };
                landings[to] = landings[to].max(landing);
            }
        });
    }
    landings
}

/// Fills in the `live` of each `Resume`.
///
/// # Panics
/// If the code could read a register that it has not written, or that a call has overwritten. The
/// interpreter's safety rests on that never happening, so a faulty compiler must not get past here.
pub fn annotate(code: &mut [Instruction], frame_size: Register) -> Sets {
    let height = frame_size.div_ceil(64).next_power_of_two().ilog2();
    let mut sets = Sets { height, ..Sets::default() };
    let mut live_before: Vec<Set> = vec![0; code.len()];
    let landings = landings(code);

    let mut is_settled = false;
    while !is_settled {
        is_settled = true;
        let mut live = 0;
        for (index, instruction) in code.iter_mut().enumerate().rev() {
            if !instruction.falls_through() {
                live = 0;
            }
            instruction.accesses(|access| {
                if let Access::JumpsTo(target) = access {
                    let to = index.strict_add_signed(target.instructions());
                    live = sets.union(live, live_before[to], height);
                }
            });
            for is_read in [false, true] {
                instruction.accesses(|access| match (access, is_read) {
                    (Access::Writes(registers), false) | (Access::Reads(registers), true) => {
                        assert!(registers.end <= frame_size, "a register is outside its frame");
                        registers
                            .for_each(|register| live = sets.with(live, height, register, is_read));
                    }
                    _ => {}
                });
            }
            if landings[index] != Landing::None || matches!(instruction, Instruction::Resume { .. })
            {
                live = sets.union(live_before[index], live, height);
                is_settled &= landings[index] != Landing::Backward || live == live_before[index];
                live_before[index] = live;
                sets.shared_nodes = sets.nodes.len();
                sets.spare_nodes.clear();
            }
        }
    }

    assert_eq!(live_before[0], 0, "a register is read before it is written");
    for (instruction, &set) in code.iter_mut().zip(&live_before) {
        let Instruction::Resume { base, live, .. } = instruction else { continue };
        assert!(sets.highest(set, height) < Some(base.0), "a call overwrites a live register");
        if base.0 <= MAX_MASKED_BASE {
            sets.each(set, height, 0, &mut |register| *live |= 1 << register);
        } else {
            *live = sets.wide.len() as u32;
            sets.wide.push(set);
        }
    }
    if sets.wide.is_empty() {
        sets.nodes = Vec::new();
    }
    sets
}
