//! Collecting the addresses that threads can reach without taking a character.

use crate::program::{Address, Program};

/// A set of addresses that keeps their order of arrival, and so is also the queue of those whose
/// successors have yet to be added.
#[derive(Default)]
pub struct Closure {
    members: Vec<Address>,
    is_member: Vec<bool>,
}

impl Closure {
    pub fn clear(&mut self, program: &Program) {
        self.members.drain(..).for_each(|address| self.is_member[address as usize] = false);
        self.is_member.resize(program.code.len(), false);
    }

    #[inline]
    pub fn add(&mut self, address: Address) {
        if !std::mem::replace(&mut self.is_member[address as usize], true) {
            self.members.push(address);
        }
    }

    pub fn contains(&self, address: Address) -> bool {
        self.is_member[address as usize]
    }

    pub fn members(&self) -> &[Address] {
        &self.members
    }

    /// Adds `seeds`, and calls `visit` once on each new member, those that it adds included.
    pub fn grow(&mut self, seeds: &[Address], mut visit: impl FnMut(&mut Closure, Address)) {
        let mut next = self.members.len();
        seeds.iter().for_each(|&seed| self.add(seed));
        while let Some(&address) = self.members.get(next) {
            visit(self, address);
            next += 1;
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.is_member.len()
    }
}
