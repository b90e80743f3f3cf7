//! One piece of work for the compiler, and how control and values flow through its bytecode.
//!
//! This pass finds the live registers, the places where paths meet, and the loops. It *peels* each
//! small innermost loop: the first turn gets a copy of its own, so that what that checks is known
//! in all the others.
//!
//! ```text
//! L: check x; add; loop L     →     check x; add;  L: add; loop L
//! ```

use std::ops::{Range, RangeInclusive};

use sleight_bytecode::Instruction::{self, *};
use sleight_bytecode::{Access, Body, Register, START};
use sleight_objects::Intrinsic;

use crate::snapshot::HeapSnapshot;

/// An innermost loop of at most this many instructions has its first turn compiled apart. The
/// other turns then start from what that one checked, with their flonums unboxed.
const MAX_PEELED: usize = 150;
/// The interpreter runs about this many in the time that it takes to enter native code and exit.
const FEW_INSTRUCTIONS: usize = 24;

/// A set of a frame's registers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Registers(u128);

impl Registers {
    pub fn of(range: Range<Register>) -> Registers {
        Registers(range.fold(0, |set, register| set | 1 << register))
    }

    pub fn below(self, end: Register) -> Registers {
        Registers(self.0 & Registers::of(0..end).0)
    }
}

impl Iterator for Registers {
    type Item = Register;

    fn next(&mut self) -> Option<Register> {
        let lowest = (self.0 != 0).then(|| self.0.trailing_zeros())?;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

/// An instruction, or one of the two copies of an instruction in a peeled loop. Points are compiled
/// in their order, which has both copies of a loop before what follows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// The head of the peeled loop, or else the same as `index`.
    head: usize,
    is_later_turn: bool,
    pub index: usize,
}

/// An intrinsic predicate that native code can often answer without calling it.
#[derive(Clone, Copy)]
pub enum Predicate {
    Number,
    Integer,
    Boolean,
    Procedure,
    Equal,
}

impl Predicate {
    pub fn of(instruction: &Instruction) -> Option<Predicate> {
        let CallBuiltin { arguments, builtin, .. } = *instruction else { return None };
        Some(match (builtin.intrinsic?, arguments.count) {
            (Intrinsic::IsNumber | Intrinsic::IsReal, 1) => Predicate::Number,
            (Intrinsic::IsInteger | Intrinsic::IsExactInteger | Intrinsic::IsRational, 1) => {
                Predicate::Integer
            }
            (Intrinsic::IsBoolean, 1) => Predicate::Boolean,
            (Intrinsic::IsProcedure, 1) => Predicate::Procedure,
            (Intrinsic::Equal, 2) => Predicate::Equal,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Default)]
pub struct Notes {
    pub reads: Registers,
    writes: Registers,
    pub live_before: Registers,
    jumps_to: Option<usize>,
    pub is_landing: bool,
    /// The head of the peeled loop that the instruction is in.
    peeled: Option<usize>,
}

/// A procedure, and the place from which it is to be compiled.
pub struct Unit {
    /// A copy, so that the feedback in it stands still.
    pub code: Box<[Instruction]>,
    pub notes: Vec<Notes>,
    pub snapshot: HeapSnapshot,
    pub start: usize,
    /// The number of arguments, if `start` is that of the procedure.
    pub count: Option<u32>,
    pub frame_size: Register,
    pub may_speculate: bool,
    /// The address of the procedure's own table of native code.
    pub entries: u64,
    base: u64,
}

impl Unit {
    pub fn new(
        body: &Body,
        snapshot: HeapSnapshot,
        start: usize,
        count: Option<u32>,
        may_speculate: bool,
    ) -> Unit {
        let code = body.instructions.clone();
        let Enter { frame_size, .. } = code[START - 1] else { unreachable!("code has an entry") };
        let mut unit = Unit {
            code,
            notes: Vec::new(),
            snapshot,
            start,
            count,
            frame_size: frame_size.max(count.unwrap_or(0) + 1),
            may_speculate,
            entries: body.native_entries().0 as u64,
            base: body.instructions.as_ptr() as u64,
        };
        unit.notes = (0..unit.code.len()).map(|index| unit.read_operands(index)).collect();
        unit.find_liveness();
        unit.find_landings_and_loops();
        unit
    }

    /// The address of the real instruction at `index`.
    pub fn address(&self, index: usize) -> u64 {
        self.base + (index * size_of::<Instruction>()) as u64
    }

    /// Whether the instruction is a tail call that probably begins the procedure again.
    pub fn is_restart(&self, instruction: &Instruction) -> bool {
        let (TailCallGlobal { arguments, callee }, Enter { required, .. }, TierUp { .. }) =
            (instruction, &self.code[START - 1], &self.code[START])
        else {
            return false;
        };
        Register::from(arguments.0) == required.0 && self.snapshot.itself.contains(callee)
    }

    pub fn point(&self, index: usize) -> Point {
        Point { head: self.notes[index].peeled.unwrap_or(index), is_later_turn: false, index }
    }

    /// Where control comes when it goes from `from` to the instruction at `index`.
    pub fn successor(&self, from: Point, index: usize) -> Point {
        let is_same_loop = self.notes[index].peeled == Some(from.head);
        let is_later_turn = is_same_loop && (from.is_later_turn || index <= from.index);
        Point { is_later_turn, ..self.point(index) }
    }

    /// Whether every call of the procedure, or turn of the loop, comes to a call of the host within
    /// a few instructions. Native code exits there, so it would cost more than it saved.
    pub fn soon_calls_host(&self) -> bool {
        let repeats = |&index: &usize| match self.code[index] {
            Loop { .. } => self.notes[index].jumps_to == Some(self.start),
            ref other => self.start == START && self.is_restart(other),
        };
        let last_of_loop = (self.start..self.code.len()).rfind(repeats);
        let (mut waiting, mut calls_host) = (vec![self.start], false);
        for _ in 0..FEW_INSTRUCTIONS {
            let Some(index) = waiting.pop() else { return calls_host };
            match &self.code[index] {
                _ if last_of_loop.is_some_and(|last| index > last) => {}
                CallGlobal { callee, .. } | TailCallGlobal { callee, .. }
                    if self.snapshot.hosts.contains(callee) =>
                {
                    calls_host = true;
                }
                Return { .. } | ReturnImmediate { .. } if last_of_loop.is_some() => {}
                Jump { .. } => waiting.extend(self.notes[index].jumps_to),
                Loop { .. } | Call { .. } | CallGlobal { .. } | CallFree { .. } => return false,
                other if !other.falls_through() => return false,
                _ => waiting.extend(self.notes[index].jumps_to.into_iter().chain([index + 1])),
            }
        }
        false
    }

    fn read_operands(&self, index: usize) -> Notes {
        let mut notes = Notes::default();
        self.code[index].clone().accesses(|access| match access {
            Access::Reads(range) => notes.reads.0 |= Registers::of(range).0,
            Access::Writes(range) => notes.writes.0 |= Registers::of(range).0,
            Access::JumpsTo(to) => {
                notes.jumps_to = Some(index.strict_add_signed(to.instructions()))
            }
            Access::Refers(_) => {}
        });
        // Until they are bound, the arguments have no parameters to stand for them.
        if let JumpUnlessArity { .. }
        | JumpIfMorePositional { .. }
        | BindOptional { .. }
        | BindRest { .. }
        | BindKeys { .. } = self.code[index]
        {
            notes.reads = Registers::of(0..self.count.unwrap_or(0) + 1);
        }
        notes
    }

    fn find_liveness(&mut self) {
        let mut is_settled = false;
        while !is_settled {
            is_settled = true;
            let mut live = 0;
            for index in (START..self.code.len()).rev() {
                let Notes { reads, writes, jumps_to, live_before, .. } = self.notes[index];
                live = if self.code[index].falls_through() { live } else { 0 };
                live |= jumps_to.map_or(0, |to| self.notes[to].live_before.0);
                live = live & !writes.0 | reads.0;
                is_settled &= live == live_before.0;
                self.notes[index].live_before = Registers(live);
            }
        }
    }

    fn find_landings_and_loops(&mut self) {
        let mut loops: Vec<RangeInclusive<usize>> = Vec::new();
        for index in START..self.code.len() {
            if Predicate::of(&self.code[index]).is_some() {
                self.notes[index + 2].is_landing = true;
            }
            let is_restart = self.is_restart(&self.code[index]);
            let Some(to) = self.notes[index].jumps_to.or(is_restart.then_some(START)) else {
                continue;
            };
            self.notes[to].is_landing = true;
            if is_restart || matches!(self.code[index], Loop { .. }) {
                loops.retain(|known| *known.start() != to);
                loops.push(to..=index);
            }
        }
        for index in START..self.code.len() {
            // A jump to one of these may go straight through it.
            if self.notes[index].is_landing && matches!(self.code[index], JumpIfEqSmall { .. }) {
                self.notes[index + 1].is_landing = true;
            }
        }
        for range in &loops {
            let overlaps = |other: &RangeInclusive<usize>| {
                other != range && (range.contains(other.start()) || range.contains(other.end()))
            };
            if range.end() - range.start() < MAX_PEELED && !loops.iter().any(overlaps) {
                self.notes[range.clone()]
                    .iter_mut()
                    .for_each(|it| it.peeled = Some(*range.start()));
            }
        }
    }
}
