//! A growing list of instructions, with marks for jumps and a table of constants.

use hashbrown::{HashMap, HashSet};
use sleight_bytecode::Instruction::{self, *};
use sleight_bytecode::{
    Access, Bound, Cell, Hotness, In, Listing, NativeEntry, Out, Receive, Register, START, ShortIn,
    ShortOut, Target,
};
use sleight_datum::Value;
use sleight_expander::ir::{Lambda, Origin};
use sleight_objects::Variable;

/// A place in the code, which may be jumped to before it is known.
#[derive(Clone, Copy)]
pub struct Mark(usize);

impl Mark {
    pub fn target(self) -> Target {
        Target(self.0 as i32)
    }
}

#[derive(Clone, Copy, Default)]
struct MarkState {
    position: Option<usize>,
    is_used: bool,
    is_loop: bool,
}

/// The numbers of arguments that a call may have.
#[derive(Clone, Copy)]
pub struct Acceptance {
    pub required: u32,
    pub optional: u32,
}

pub struct Assembler<'gc> {
    instructions: Vec<Instruction>,
    marks: Vec<MarkState>,
    constants: Vec<Value<'gc>>,
    constant_indices: HashMap<Value<'gc>, usize>,
    origins: Vec<(u32, Origin<'gc>)>,
    frame_size: Register,
    /// Whether anything can get to the next instruction. If not, it is left out.
    is_reachable: bool,
    /// Nothing jumps past this position, so the instructions from here on may be merged.
    last_mark: usize,
    /// How many passes make code hot, if the native tier is on.
    passes: Option<u16>,
}

impl<'gc> Assembler<'gc> {
    pub fn new(passes: Option<u16>) -> Self {
        Assembler {
            // Room for `Header` and `Enter`.
            instructions: vec![Header { code: 0 }; START],
            marks: Vec::new(),
            constants: Vec::new(),
            constant_indices: HashMap::default(),
            origins: Vec::new(),
            frame_size: 1,
            is_reachable: true,
            last_mark: 0,
            passes,
        }
    }

    pub fn emit(&mut self, mut instruction: Instruction) {
        if !self.is_reachable {
            return;
        }
        instruction.accesses(|access| match access {
            Access::Reads(registers) | Access::Writes(registers) => {
                self.frame_size = self.frame_size.max(registers.end)
            }
            Access::JumpsTo(target) => self.marks[target.0 as usize].is_used = true,
            Access::Refers(_) => {}
        });
        self.is_reachable = instruction.falls_through();
        self.instructions.push(instruction);
    }

    pub fn emit_at(&mut self, instruction: Instruction, origin: Origin<'gc>) {
        if self.is_reachable && origin.is_true() {
            self.origins.push((self.instructions.len() as u32, origin));
        }
        self.emit(instruction);
    }

    /// Ends a call whose frame begins after `base`.
    pub fn resume(&mut self, receive: Receive, base: Register) {
        self.frame_size = self.frame_size.max(base + 2);
        self.emit(Resume {
            receive,
            base: Out(base),
            index: self.instructions.len() as u32,
            live: 0,
        });
    }

    /// Begins a procedure of fixed arity, or what may turn out to be a loop.
    pub fn tier_up(&mut self) {
        if let Some(passes) = self.passes {
            self.emit(TierUp { hotness: Hotness::new(passes), entry: NativeEntry::none() });
        }
    }

    pub fn tier_up_by_count(&mut self) {
        if let Some(passes) = self.passes {
            self.emit(TierUpByCount { hotness: Hotness::new(passes), entries: 0 });
        }
    }

    /// Jumps back to `mark`, with the registers below `base` in use.
    pub fn repeat(&mut self, mark: Mark, base: Register, origin: Origin<'gc>) {
        self.marks[mark.0].is_loop |= self.is_reachable;
        self.emit_at(Loop { target: mark.target() }, origin);
        self.resume(Receive::Many, base);
    }

    pub fn load(&mut self, to: Out, value: Value<'gc>) {
        let load = if value.0.is_reference() {
            LoadConstant { to, constant: self.cell(value) }
        } else {
            LoadImmediate { to, bits: value.bits() }
        };
        self.emit(load);
    }

    pub fn copy(&mut self, to: Register, from: Register) {
        if to == from || !self.is_reachable {
            return;
        }
        let merged = self.instructions[self.last_mark..]
            .last()
            .and_then(|previous| merge_move(previous, to, from));
        if merged.is_some() {
            self.instructions.pop();
        }
        self.emit(merged.unwrap_or(Move { to: Out(to), from: In(from) }));
    }

    pub fn mark(&mut self) -> Mark {
        self.marks.push(MarkState::default());
        Mark(self.marks.len() - 1)
    }

    /// Puts `mark` here. All the jumps to it have been emitted.
    pub fn place(&mut self, mark: Mark) {
        if self.marks[mark.0].is_used {
            self.place_for_later(mark);
        }
    }

    /// Puts `mark` here, for jumps that may be still to come.
    pub fn place_for_later(&mut self, mark: Mark) {
        self.is_reachable |= self.marks[mark.0].is_used;
        self.last_mark = self.instructions.len();
        self.marks[mark.0].position = Some(self.last_mark);
    }

    /// Says that the code at `detour`, which is still to come, will jump to `mark`.
    pub fn promise_jump(&mut self, detour: Mark, mark: Mark) {
        self.marks[mark.0].is_used |= self.marks[detour.0].is_used;
    }

    pub fn assume_reachable(&mut self) {
        self.is_reachable = true;
    }

    pub fn is_placed(&self, mark: Mark) -> bool {
        self.marks[mark.0].position.is_some()
    }

    pub fn jump(&mut self, mark: Mark) {
        self.emit(Jump { target: mark.target() });
    }

    fn constant_index(&mut self, value: Value<'gc>) -> usize {
        *self.constant_indices.entry(value).or_insert_with(|| {
            self.constants.push(value);
            self.constants.len() - 1
        })
    }

    pub fn cell(&mut self, value: Value<'gc>) -> Cell {
        Cell::of_constant(self.constant_index(value))
    }

    /// The first of two cells that follow each other.
    pub fn adjacent_cells(&mut self, values: [Value<'gc>; 2]) -> Cell {
        self.constants.extend(values);
        Cell::of_constant(self.constants.len() - 2)
    }

    pub fn variable(&mut self, variable: Variable<'gc>) -> Cell {
        self.constant_index(variable.into());
        Cell::of_variable(variable)
    }

    pub fn finish<'a>(
        mut self,
        lambda: Lambda<'gc>,
        acceptance: Acceptance,
        dependencies: &'a [Value<'gc>],
    ) -> Listing<'a, 'gc> {
        assert!(!self.is_reachable, "the code runs off its end");
        let loops: HashSet<usize> = self
            .marks
            .iter()
            .filter(|mark| mark.is_loop)
            .filter_map(|mark| mark.position)
            .collect();
        for (index, instruction) in self.instructions.iter_mut().enumerate() {
            if matches!(instruction, TierUp { .. }) && index != START && !loops.contains(&index) {
                *instruction = Jump { target: Target(size_of::<Instruction>() as i32) };
                continue;
            }
            instruction.accesses(|access| {
                if let Access::JumpsTo(target) = access {
                    let position =
                        self.marks[target.0 as usize].position.expect("a used mark is placed");
                    let distance =
                        (position as isize - index as isize) * size_of::<Instruction>() as isize;
                    *target = Target(
                        distance
                            .try_into()
                            .expect("code is smaller than its IR, which fits in memory"),
                    );
                }
            });
        }
        let Acceptance { required, optional } = acceptance;
        let frame_size = self.frame_size.max(required + 1);
        self.instructions[1] = Enter { required: Bound(required), optional, frame_size };
        let Assembler { instructions, constants, origins, .. } = self;
        Listing { lambda, instructions, frame_size, constants, origins, dependencies }
    }
}

/// One instruction that does `previous` and then moves `from` to `to`.
fn merge_move(previous: &Instruction, to: Register, from: Register) -> Option<Instruction> {
    let short = |register: Register| u16::try_from(register).ok();
    let (to, from) = (ShortOut(short(to)?), ShortIn(short(from)?));
    // The moves of one instruction all read before any writes.
    let source = |earlier: &[(ShortOut, ShortIn)]| {
        earlier.iter().rfind(|(to, _)| to.0 == from.0).map_or(from, |&(_, from)| from)
    };
    match *previous {
        Move { to: Out(to1), from: In(from1) } => {
            let (to1, from1) = (ShortOut(short(to1)?), ShortIn(short(from1)?));
            Some(Move2 { to1, from1, to2: to, from2: source(&[(to1, from1)]) })
        }
        Move2 { to1, from1, to2, from2 } => Some(Move3 {
            to1,
            from1,
            to2,
            from2,
            to3: to,
            from3: source(&[(to1, from1), (to2, from2)]),
        }),
        _ => None,
    }
}
