//! The heap object that owns a procedure's bytecode.

use std::sync::Arc;

use sleight_datum::gc::{Gc, Object, Slot};
use sleight_datum::{FromValue, Value, Vector, value_view};
use sleight_expander::ir::Lambda;
use sleight_objects::{Entry, Site, Variable, kind};

use crate::{Access, Cell, Instruction, Register, START, Tier, liveness};

/// The part of a procedure's code that is outside the heap.
pub struct Body {
    pub instructions: Box<[Instruction]>,
    pub tier: Option<Box<Tier>>,
    live_sets: liveness::Sets,
    /// The index of each instruction that has an origin, in order.
    located: Box<[u32]>,
}

/// What the code generator makes.
pub struct Listing<'a, 'gc> {
    pub lambda: Lambda<'gc>,
    /// Beginning with `Header` and `Enter`, with jumps resolved.
    pub instructions: Vec<Instruction>,
    pub frame_size: Register,
    /// What the instructions refer to, variables included.
    pub constants: Vec<Value<'gc>>,
    pub origins: Vec<(u32, Value<'gc>)>,
    pub dependencies: &'a [Value<'gc>],
}

const BODY: usize = 0;
const LAMBDA: usize = 1;
const ORIGINS: usize = 2;
const DEPENDENCIES: usize = 3;
const FIRST_CONSTANT: usize = 4;

/// It never moves, so instructions hold the addresses of its constants. It is kept alive by its
/// template until that is outdated, and by each frame that returns into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code<'gc>(Object<'gc>);

value_view!(Code, "code", |value| value.as_object(kind::CODE));

impl Cell {
    pub fn of(slot: &Slot<'_>) -> Cell {
        Cell(std::ptr::from_ref(slot) as usize)
    }

    pub fn of_variable(variable: Variable<'_>) -> Cell {
        Cell::of(variable.value_slot())
    }
}

impl<'gc> Code<'gc> {
    pub fn assemble(gc: Gc<'gc>, listing: Listing<'_, 'gc>) -> Self {
        let Listing { lambda, mut instructions, frame_size, constants, origins, dependencies } =
            listing;
        let (located, origins): (Vec<u32>, Vec<Value>) = origins.into_iter().unzip();
        let head: [Value; FIRST_CONSTANT] = [
            Value::FALSE,
            lambda.into(),
            Vector::new(gc, &origins).into(),
            Vector::new(gc, dependencies).into(),
        ];
        let slots: Vec<_> = head.iter().chain(&constants).map(|value| value.0).collect();
        let code = gc.pinned(kind::CODE, &slots);

        for instruction in &mut instructions {
            instruction.accesses(|access| {
                if let Access::Refers(cell) = access
                    && let Some(index) = cell.unresolved_constant()
                {
                    *cell = Cell::of(&code.slots()[FIRST_CONSTANT + index]);
                }
            });
        }
        instructions[0] = Instruction::Header { code: code.word().bits() };
        let tier: Option<Box<Tier>> = instructions[START].hotness().map(|_| Box::default());
        if let (Instruction::TierUpByCount { entries, .. }, Some(tier)) =
            (&mut instructions[START], &tier)
        {
            *entries = tier.by_count.as_ptr() as u64;
        }
        let live_sets = liveness::annotate(&mut instructions, frame_size);

        let bytes = size_of_val(&instructions[..]) + size_of_val(&located[..]) + live_sets.bytes();
        let (instructions, located) = (instructions.into(), located.into());
        let body = Arc::new(Body { instructions, tier, live_sets, located });
        code.slots()[BODY].set(
            gc,
            gc.foreign(kind::CODE_BODY, body, bytes + size_of::<(Body, Tier)>(), &[]).word(),
        );
        Code(code)
    }

    fn slot<T: FromValue<'gc>>(self, index: usize) -> Option<T> {
        Value(self.0.slots()[index].get()).get()
    }

    pub fn body(self) -> &'gc Arc<Body> {
        let body = self.0.slots()[BODY].get().as_object();
        body.and_then(Object::payload).expect("assembled code has a body")
    }

    /// Counts memory that the body has come to own.
    pub fn note_growth(self, gc: Gc<'gc>, bytes: usize) {
        self.0.slots()[BODY]
            .get()
            .as_object()
            .inspect(|&body| gc.note_external_growth(body, bytes));
    }

    /// What the instructions refer to, and where each is.
    pub fn constants(self) -> impl Iterator<Item = (Cell, Value<'gc>)> {
        self.0.slots()[FIRST_CONSTANT..].iter().map(|slot| (Cell::of(slot), Value(slot.get())))
    }

    pub fn entry(self) -> Entry {
        Entry(self.body().instructions.as_ptr().wrapping_add(1) as usize)
    }

    pub fn live_sets(self) -> &'gc liveness::Sets {
        &self.body().live_sets
    }

    pub fn relies_on(self, dependency: Value<'gc>) -> bool {
        self.slot::<Vector>(DEPENDENCIES).is_some_and(|all| all.iter().any(|one| one == dependency))
    }

    /// Where the instruction at `index` came from. A `Resume` is where its call is.
    pub fn site(self, mut index: u32) -> Site<'gc> {
        let body = self.body();
        if let Some(Instruction::Resume { .. }) = body.instructions.get(index as usize) {
            index -= 1;
        }
        let position = body.located.binary_search(&index).ok();
        let origin = position.and_then(|position| self.slot::<Vector>(ORIGINS)?.get(position));
        Site::new(self.slot(LAMBDA), origin.into())
    }
}
