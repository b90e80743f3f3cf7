//! Parsing a pattern.

mod bracket;
mod fault;
mod token;
pub mod tree;

use std::mem;

pub use self::fault::Fault;
use self::token::{Scanner, Token};
use self::tree::{Count, EMPTY, NodeId, Shape, Tree};
use crate::program::Instruction;
use crate::set::Set;

/// POSIX's `RE_DUP_MAX`.
const MAX_COUNT: u32 = 0x7fff;
/// The most characters in a pattern, and the most instructions in its program.
const MAX_SIZE: usize = 1 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// Whether `( ) { } | + ?` are special only after a backslash, rather than only without one.
    pub is_basic: bool,
    pub ignores_case: bool,
    /// Whether `^` and `$` match around newlines, which `.` and `[^...]` then do not match.
    pub is_multi_line: bool,
}

/// What has been read of a group, or of the whole pattern.
struct Level {
    group: u32,
    /// The branches before the last `|`.
    branches: Option<NodeId>,
    /// The current branch, but for `operand`.
    sequence: NodeId,
    /// The last item, if a repetition may follow it.
    operand: Option<NodeId>,
    /// A bit for each group that a back reference may name at the start of a branch. A group of
    /// another branch cannot have matched, so it is not among them.
    closed_before: u16,
    /// A bit for each group of the earlier branches.
    closed_in_branches: u16,
}

impl Level {
    fn new(group: u32, closed_before: u16) -> Level {
        let (branches, operand) = (None, None);
        Level { group, branches, sequence: EMPTY, operand, closed_before, closed_in_branches: 0 }
    }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    tree: Tree,
    level: Level,
    outer_levels: Vec<Level>,
    /// A bit for each group that a back reference may name here.
    closed: u16,
    follows_repetition: bool,
}

pub fn parse(pattern: &str, dialect: Dialect) -> Result<Tree, Fault> {
    if pattern.len() > MAX_SIZE && pattern.chars().count() > MAX_SIZE {
        return Err(Fault::TooBig);
    }
    let mut parser = Parser {
        scanner: Scanner::new(pattern, dialect),
        tree: Tree::new(),
        level: Level::new(0, 0),
        outer_levels: Vec::new(),
        closed: 0,
        follows_repetition: false,
    };
    while let Some(token) = parser.scanner.token()? {
        parser.take(token)?;
    }
    if !parser.outer_levels.is_empty() {
        return Err(Fault::UnmatchedParenthesis);
    }
    parser.tree.root = parser.end_branch()?;
    Ok(parser.tree)
}

impl Parser<'_> {
    fn take(&mut self, token: Token) -> Result<(), Fault> {
        let Dialect { is_basic, is_multi_line, .. } = self.scanner.dialect;
        let follows_repetition = mem::take(&mut self.follows_repetition);
        match token {
            Token::Repeat('*') | Token::OpenCount if is_basic && follows_repetition => {
                Err(Fault::NothingToRepeat)
            }
            Token::Repeat(c) if is_basic && self.level.operand.is_none() => self.char(c),
            Token::Repeat(c) => {
                self.repeat(Count { least: (c == '+').into(), most: (c == '?').then_some(1) })
            }
            Token::OpenCount if self.level.operand.is_none() => Err(Fault::NothingToRepeat),
            Token::OpenCount => self.count().and_then(|count| self.repeat(count)),
            Token::CloseCount => self.char('}'),
            Token::Char(c) => self.char(c),
            Token::Dot => {
                let excluded = Vec::from_iter(is_multi_line.then_some('\n'..='\n'));
                self.set(Set::new(excluded, Vec::new(), true))
            }
            Token::Class { class, is_negated } => {
                self.set(Set::new(Vec::new(), vec![class], is_negated))
            }
            Token::OpenBracket => self.scanner.bracket().and_then(|set| self.set(set)),
            Token::Assert(assertion) => {
                self.item(Shape::Leaf(Instruction::Assert(assertion)))?;
                self.settle_operand()
            }
            Token::BackReference(group) if self.closed & 1 << group == 0 => {
                Err(Fault::InvalidBackReference)
            }
            Token::BackReference(group) => {
                self.item(Shape::Leaf(Instruction::BackReference(group)))
            }
            Token::Bar => {
                self.level.branches = Some(self.end_branch()?);
                self.level.closed_in_branches |= self.closed;
                self.closed = self.level.closed_before;
                Ok(())
            }
            Token::OpenGroup => {
                let inner = Level::new(self.tree.group_count, self.closed);
                self.tree.group_count += 1;
                self.outer_levels.push(mem::replace(&mut self.level, inner));
                Ok(())
            }
            Token::CloseGroup => match self.outer_levels.pop() {
                Some(outer) => self.close_group(outer),
                None if is_basic => Err(Fault::UnmatchedParenthesis),
                None => self.char(')'),
            },
        }
    }

    fn char(&mut self, c: char) -> Result<(), Fault> {
        self.item(Shape::Leaf(Instruction::Char(c)))
    }

    fn set(&mut self, set: Set) -> Result<(), Fault> {
        let instruction = self.tree.add_set(set);
        self.item(Shape::Leaf(instruction))
    }

    fn item(&mut self, shape: Shape) -> Result<(), Fault> {
        self.settle_operand()?;
        self.level.operand = Some(self.tree.add(shape)?);
        Ok(())
    }

    /// Puts the last item beyond the reach of repetitions.
    fn settle_operand(&mut self) -> Result<(), Fault> {
        let last = self.level.operand.take().unwrap_or(EMPTY);
        self.level.sequence = self.tree.add(Shape::Sequence(self.level.sequence, last))?;
        Ok(())
    }

    /// The choice among all of this level's branches so far.
    fn end_branch(&mut self) -> Result<NodeId, Fault> {
        self.settle_operand()?;
        let branch = mem::replace(&mut self.level.sequence, EMPTY);
        match self.level.branches {
            None => Ok(branch),
            // An empty first branch gives way to the second: `(|a)` is `(a|)`.
            Some(EMPTY) => self.tree.add(Shape::Choice(branch, EMPTY)),
            Some(earlier) => self.tree.add(Shape::Choice(earlier, branch)),
        }
    }

    fn close_group(&mut self, outer: Level) -> Result<(), Fault> {
        let body = self.end_branch()?;
        let Level { group, closed_in_branches, .. } = mem::replace(&mut self.level, outer);
        self.closed |= closed_in_branches | 1u16.unbounded_shl(group);
        self.item(Shape::Group(group, body))
    }

    fn repeat(&mut self, count: Count) -> Result<(), Fault> {
        let operand = self.level.operand.ok_or(Fault::NothingToRepeat)?;
        self.level.operand = Some(self.tree.add(Shape::Repetition(operand, count))?);
        self.follows_repetition = true;
        Ok(())
    }

    /// Reads what follows a `{`.
    fn count(&mut self) -> Result<Count, Fault> {
        let (mut numbers, mut commas, mut is_valid) = ([None::<u32>; 2], 0, true);
        loop {
            match self.scanner.token().ok().flatten().ok_or(Fault::UnmatchedBrace)? {
                Token::CloseCount => break,
                Token::Char(',') if commas == 0 => commas = 1,
                Token::Char(digit @ '0'..='9') => {
                    let tens = numbers[commas].unwrap_or(0).saturating_mul(10);
                    numbers[commas] = Some(tens.saturating_add(digit as u32 - '0' as u32));
                }
                _ => is_valid = false,
            }
        }
        let (least, most) = (numbers[0].unwrap_or(0), numbers[commas]);
        if !is_valid || most.map_or(commas == 0, |most| most < least) {
            return Err(Fault::InvalidCount);
        }
        if most.unwrap_or(least) > MAX_COUNT {
            return Err(Fault::CountTooBig);
        }
        Ok(Count { least, most })
    }
}
