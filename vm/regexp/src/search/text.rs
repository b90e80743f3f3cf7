//! What is searched.

use std::ops::Range;

use crate::assertion::Side;
use crate::program::Program;

/// Characters that can be reached by index, so that a search need not copy or encode them.
///
/// Another thread may be changing them. A search then gives some answer, which may be wrong.
pub trait Text: Copy {
    fn length(self) -> usize;

    fn at(self, index: usize) -> char;

    /// Where in `range` the first `wanted` is.
    fn find(self, wanted: char, mut range: Range<usize>) -> Option<usize> {
        range.find(|&index| self.at(index) == wanted)
    }
}

/// Bytes are Latin-1.
impl<T: Copy + Into<char>> Text for &[T] {
    fn length(self) -> usize {
        self.len()
    }

    fn at(self, index: usize) -> char {
        self[index].into()
    }
}

/// Whether the text is cut out of a line, which keeps `^` or `$` from matching at that edge.
#[derive(Clone, Copy, Debug, Default)]
pub struct Edges {
    pub begins_mid_line: bool,
    pub ends_mid_line: bool,
}

/// What an automaton reads: a character, or the `Edge` or `Cut` where the text stops.
#[derive(Clone, Copy)]
pub enum Input {
    Char(char),
    Stop(Side),
}

impl Input {
    fn stop(is_mid_line: bool) -> Input {
        Input::Stop(if is_mid_line { Side::Cut } else { Side::Edge })
    }

    #[inline]
    pub fn side(self, program: &Program) -> Side {
        match self {
            Input::Char(c) => program.side(c),
            Input::Stop(side) if program.has_assertions => side,
            Input::Stop(_) => Side::Other,
        }
    }

    pub fn folded(self, program: &Program) -> Option<char> {
        match self {
            Input::Char(c) => Some(program.folded(c)),
            Input::Stop(_) => None,
        }
    }
}

/// A text with the program that is run over it. A *position* is a place between two characters.
#[derive(Clone, Copy)]
pub struct Subject<'a, T> {
    pub program: &'a Program,
    pub text: T,
    pub edges: Edges,
}

impl<T: Text> Subject<'_, T> {
    #[inline(always)]
    pub fn before(&self, position: usize) -> Input {
        match position.checked_sub(1) {
            Some(index) => Input::Char(self.text.at(index)),
            None => Input::stop(self.edges.begins_mid_line),
        }
    }

    #[inline(always)]
    pub fn after(&self, position: usize) -> Input {
        if position < self.text.length() {
            Input::Char(self.text.at(position))
        } else {
            Input::stop(self.edges.ends_mid_line)
        }
    }

    #[inline]
    pub fn side_before(&self, position: usize) -> Side {
        self.before(position).side(self.program)
    }

    #[inline]
    pub fn side_after(&self, position: usize) -> Side {
        self.after(position).side(self.program)
    }
}
