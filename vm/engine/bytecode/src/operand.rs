//! The types of operand. An operand's type says what the instruction does with it, which is all
//! that jump resolution, liveness analysis and the disassembler need to know.

use std::fmt;
use std::ops::Range;

use sleight_objects::{Builtin, ExtentKind};

pub type Register = u32;

/// What an instruction does with an operand.
pub enum Access<'a> {
    Reads(Range<Register>),
    /// An instruction reads all that it reads before it writes.
    Writes(Range<Register>),
    JumpsTo(&'a mut Target),
    Refers(&'a mut Cell),
}

pub trait Operand: Clone + fmt::Debug {
    #[inline(always)]
    fn accesses(&mut self, _visit: &mut impl FnMut(Access<'_>)) {}
}

impl Operand for bool {}
impl Operand for u8 {}
impl Operand for u32 {}
impl Operand for u64 {}
impl Operand for ExtentKind {}
impl Operand for Receive {}
impl Operand for Small {}
impl Operand for SmallInt {}
impl Operand for &'static Builtin {}

macro_rules! register_operands {
    ($(
        $(#[$meta:meta])*
        $name:ident($width:ty) $access:ident |$n:ident| $range:expr, $format:literal;
    )*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub struct $name(pub $width);

        impl Operand for $name {
            #[inline(always)]
            fn accesses(&mut self, visit: &mut impl FnMut(Access<'_>)) {
                let $n = Register::from(self.0);
                visit(Access::$access($range));
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, $format, self.0)
            }
        }
    )*};
}

register_operands! {
    In(u32) Reads |n| n..n + 1, "r{}";
    Out(u32) Writes |n| n..n + 1, "r{}";
    /// For instructions that have no room for a whole register number.
    ShortIn(u16) Reads |n| n..n + 1, "r{}";
    ShortOut(u16) Writes |n| n..n + 1, "r{}";
    /// The procedure and this many parameters, which have their values after the instruction.
    Bound(u32) Writes |n| 0..n + 1, "{}";
    /// The arguments of a tail call, which are in place already.
    InPlace(u16) Reads |n| 1..n + 1, "{}";
    /// A slot of the running closure, which is in register 0.
    Free(u32) Reads |_n| 0..1, "free{}";
}

/// Adjacent registers that are read.
#[derive(Clone, Copy)]
#[repr(C, packed(2))]
pub struct ShortRange {
    pub count: u16,
    pub first: Register,
}

/// As [`ShortRange`], of any length.
#[derive(Clone, Copy)]
pub struct InRange {
    pub first: Register,
    pub count: u32,
}

/// Adjacent registers that are written.
#[derive(Clone, Copy)]
pub struct OutRange {
    pub first: Register,
    pub count: u32,
}

macro_rules! range_operands {
    ($($name:ident $access:ident),*) => {$(
        impl $name {
            #[inline(always)]
            pub fn range(self) -> Range<Register> {
                self.first..self.first + Register::from(self.count)
            }
        }

        impl Operand for $name {
            #[inline(always)]
            fn accesses(&mut self, visit: &mut impl FnMut(Access<'_>)) {
                visit(Access::$access(self.range()));
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "r{:?}", self.range())
            }
        }
    )*};
}

range_operands!(ShortRange Reads, InRange Reads, OutRange Writes);

/// Where a captured value comes from: a register, or with the top bit set, a slot of the running
/// closure.
#[derive(Clone, Copy, Debug)]
pub struct Source(u32);

impl Source {
    const FREE: u32 = 1 << 31;
    /// Fills the end of a list, and stands for a closure that does not exist yet.
    pub const NOTHING: Source = Source(u32::MAX);

    pub fn register(register: Register) -> Source {
        Source(register)
    }

    pub fn free(Free(index): Free) -> Source {
        Source(Source::FREE | index)
    }

    #[inline(always)]
    pub fn as_register(self) -> Option<In> {
        (self.0 & Source::FREE == 0).then_some(In(self.0))
    }

    #[inline(always)]
    pub fn as_free(self) -> Option<Free> {
        (self.0 & Source::FREE != 0 && self.0 != u32::MAX).then_some(Free(self.0 & !Source::FREE))
    }
}

impl Operand for [Source; 3] {
    fn accesses(&mut self, visit: &mut impl FnMut(Access<'_>)) {
        for source in self {
            source.as_register().iter_mut().for_each(|register| register.accesses(visit));
            source.as_free().iter_mut().for_each(|free| free.accesses(visit));
        }
    }
}

/// A distance in bytes from the instruction; until jumps are resolved, the number of a label.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Target(pub i32);

impl Target {
    pub fn instructions(self) -> isize {
        self.0 as isize / size_of::<crate::Instruction>() as isize
    }
}

impl Operand for Target {
    #[inline(always)]
    fn accesses(&mut self, visit: &mut impl FnMut(Access<'_>)) {
        visit(Access::JumpsTo(self));
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:+}", self.instructions())
    }
}

/// The address of a slot that never moves: the value of a variable, or a constant of the code.
/// Until the code is assembled, a constant's is its number, doubled, plus one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell(pub usize);

impl Cell {
    pub fn of_constant(index: usize) -> Cell {
        Cell(index << 1 | 1)
    }

    pub fn unresolved_constant(self) -> Option<usize> {
        (self.0 & 1 == 1).then_some(self.0 >> 1)
    }
}

impl Operand for Cell {
    #[inline(always)]
    fn accesses(&mut self, visit: &mut impl FnMut(Access<'_>)) {
        visit(Access::Refers(self));
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{:#x}]", self.0)
    }
}

/// The bits of a value that is no reference and fits, sign-extended, in half a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Small(pub i32);

impl Small {
    pub fn of(value: sleight_datum::Value<'_>) -> Option<Small> {
        i32::try_from(value.bits() as i64).ok().filter(|_| !value.0.is_reference()).map(Small)
    }

    #[inline(always)]
    pub fn bits(self) -> i64 {
        self.0.into()
    }
}

/// A [`Small`] that is a fixnum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SmallInt(pub i32);

impl SmallInt {
    #[inline(always)]
    pub fn bits(self) -> i64 {
        self.0.into()
    }
}

/// What the caller does with the values of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Receive {
    /// Takes the first; it is an error if there is none.
    One,
    /// Takes any number, or ignores them.
    Many,
    /// Returns them. If the built-in that was called signals, the caller's frame is dropped first.
    Tail,
}
