//! Sorting characters into *symbols*: classes whose members a program cannot tell apart.
//!
//! `[a-z]+x` has three: `x`, the other small letters, and the rest of Unicode. An automaton needs a
//! transition only for each symbol. A character is sorted when it is first met, so a pattern pays
//! only for the characters that it is used on.

use hashbrown::HashMap;

use super::interner::Interner;
use super::text::Input;
use crate::assertion::Side;
use crate::program::Program;

pub type Symbol = u32;

/// For a character that has not been sorted. No state has a transition on it.
const UNSORTED: Symbol = 0;
const EDGE: Symbol = 1;
const CUT: Symbol = 2;
const FIRST_OF_CHARACTERS: Symbol = 3;

pub struct Alphabet {
    latin1: [Symbol; 256],
    others: HashMap<char, Symbol>,
    /// For each symbol of characters: their side, the literal that they are, and their sets.
    signatures: Interner,
    signature: Vec<u32>,
}

impl Default for Alphabet {
    fn default() -> Self {
        Alphabet {
            latin1: [UNSORTED; 256],
            others: HashMap::new(),
            signatures: Interner::default(),
            signature: Vec::new(),
        }
    }
}

impl Alphabet {
    #[inline(always)]
    pub fn look_up(&self, input: Input) -> Symbol {
        match input {
            Input::Char(c) => match self.latin1.get(c as usize) {
                Some(&symbol) => symbol,
                None => self.others.get(&c).copied().unwrap_or(UNSORTED),
            },
            Input::Stop(Side::Edge) => EDGE,
            Input::Stop(_) => CUT,
        }
    }

    pub fn sort(&mut self, program: &Program, input: Input) -> Symbol {
        let known = self.look_up(input);
        let (Input::Char(c), UNSORTED) = (input, known) else { return known };
        let folded = program.folded(c);
        let literal = program.literals.binary_search(&folded).map_or(u32::MAX, |at| at as u32);
        self.signature.clear();
        self.signature.extend([program.side(c) as u32, literal]);
        for sets in program.sets.chunks(u32::BITS as usize) {
            let bits = sets.iter().fold(0, |bits, set| bits << 1 | u32::from(set.contains(folded)));
            self.signature.push(bits);
        }
        let symbol = FIRST_OF_CHARACTERS + self.signatures.intern(&self.signature);
        match self.latin1.get_mut(c as usize) {
            Some(entry) => *entry = symbol,
            None => _ = self.others.insert(c, symbol),
        }
        symbol
    }

    pub fn memory_usage(&self) -> usize {
        self.signatures.memory_usage() + self.others.len() * size_of::<(char, Symbol)>()
    }
}
