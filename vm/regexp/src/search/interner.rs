//! Numbering sequences of words, so that equal ones have the same number.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

#[derive(Default)]
pub struct Interner {
    /// All the sequences, end to end.
    words: Vec<u32>,
    /// Where each ends.
    ends: Vec<u32>,
    /// Each one's hash and number.
    table: HashTable<(u64, u32)>,
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, number: u32) -> &[u32] {
        let start = number.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.words[start as usize..self.ends[number as usize] as usize]
    }

    /// Numbers are given out in order, from 0.
    pub fn intern(&mut self, sequence: &[u32]) -> u32 {
        let hash = FixedState::default().hash_one(sequence);
        if let Some(&(_, number)) = self.table.find(hash, |&(_, n)| self.get(n) == sequence) {
            return number;
        }
        if self.ends.is_empty() {
            // Most patterns need no more, and are spared growing in small steps.
            self.words.reserve(64);
            self.ends.reserve(14);
            self.table.reserve(14, |&(hash, _)| hash);
        }
        let number = self.len() as u32;
        self.words.extend_from_slice(sequence);
        self.ends.push(self.words.len() as u32);
        self.table.insert_unique(hash, (hash, number), |&(hash, _)| hash);
        number
    }

    pub fn memory_usage(&self) -> usize {
        size_of_val(&*self.words) + self.len() * size_of::<(u32, u64, u32)>()
    }
}
