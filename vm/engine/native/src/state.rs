//! What the compiler knows of a frame's registers at one place, and where paths meet.

use cranelift_codegen::ir::Value;
use sleight_bytecode::Cell;
use sleight_datum::gc::{Kind, Word, raw};

/// What a value is certain to be. None of this ever changes, so it outlasts calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Known {
    #[default]
    Nothing,
    /// These very bits: an immediate, or an object that never moves.
    Constant(u64),
    Fixnum,
    Char,
    Pair,
    Closure,
    Object(Kind),
    /// A record of the type in this cell or of a descendant.
    Record(Cell),
}

impl Known {
    fn constant<'gc>(self) -> Option<sleight_datum::Value<'gc>> {
        let Known::Constant(bits) = self else { return None };
        Word::unless_reference(bits).map(sleight_datum::Value)
    }

    /// The same, with the identity of a constant forgotten.
    pub fn sort(self) -> Known {
        let Known::Constant(bits) = self else { return self };
        match (self.constant(), bits & raw::TAG_MASK) {
            (Some(value), _) if value.0.is_int() => Known::Fixnum,
            (Some(value), _) if value.as_char().is_some() => Known::Char,
            (None, raw::PAIR_TAG) => Known::Pair,
            (None, raw::CALLABLE_TAG) => Known::Closure,
            _ => Known::Nothing,
        }
    }

    pub fn fixnum(self) -> Option<i64> {
        self.constant()?.as_fixnum()
    }

    pub fn flonum(self) -> Option<f64> {
        self.constant()?.0.as_float()
    }

    pub fn is_immediate(self) -> bool {
        self.constant().is_some() || matches!(self, Known::Fixnum | Known::Char)
    }

    fn meet(self, other: Known) -> Known {
        match self {
            _ if self == other => self,
            _ if self.sort() == other.sort() => self.sort(),
            _ => Known::Nothing,
        }
    }
}

/// Where the value of a register is. It may be in several places, and a constant in none.
#[derive(Clone, Copy, Default)]
pub struct Held {
    pub known: Known,
    pub word: Option<Value>,
    pub flonum: Option<Value>,
    /// Whether the frame is behind.
    pub is_dirty: bool,
}

impl Held {
    pub fn word(word: Value, known: Known) -> Held {
        Held { known, word: Some(word), flonum: None, is_dirty: true }
    }

    pub fn flonum(flonum: Value) -> Held {
        Held { flonum: Some(flonum), is_dirty: true, ..Held::default() }
    }

    pub fn constant(bits: u64) -> Held {
        Held { known: Known::Constant(bits), is_dirty: true, ..Held::default() }
    }

    pub fn is_flonum(self) -> bool {
        self.flonum.is_some() || self.known.flonum().is_some()
    }

    pub fn shape(self) -> Shape {
        Shape {
            known: self.known,
            is_flonum: self.is_flonum(),
            is_loaded: self.word.is_some() || matches!(self.known, Known::Constant(_)),
            is_dirty: self.is_dirty,
        }
    }
}

/// What all the paths into a block agree on about a register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Shape {
    pub known: Known,
    pub is_flonum: bool,
    pub is_loaded: bool,
    pub is_dirty: bool,
}

impl Shape {
    pub fn meet(self, other: Shape) -> Shape {
        Shape {
            is_loaded: self.is_loaded && other.is_loaded,
            is_dirty: self.is_dirty || other.is_dirty,
            ..self.admit(other)
        }
    }

    /// Knows no more than `other` does, but still has the value where it was. Any path can put it
    /// there.
    pub fn admit(self, other: Shape) -> Shape {
        Shape {
            known: self.known.meet(other.known),
            is_flonum: self.is_flonum && other.is_flonum,
            ..self
        }
    }

    pub fn passing(self) -> Passing {
        match self.known {
            Known::Constant(_) => Passing::Nothing,
            _ if self.is_flonum => Passing::Flonum,
            _ if self.is_loaded || self.is_dirty => Passing::Word,
            _ => Passing::Nothing,
        }
    }
}

/// What a block takes as a parameter for a register.
pub enum Passing {
    Nothing,
    Word,
    Flonum,
}

/// The checks that need not be made again.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Checked {
    /// That the frame is within the bound of the stack buffer, which is also a poll.
    pub bound: bool,
    pub native_stack: bool,
    /// The guards of inlined procedures that have held since the last call or poll, each as a
    /// variable and the identity of its procedure.
    pub guards: Vec<(Cell, u64)>,
}

impl Checked {
    pub fn meet(&mut self, other: &Checked) {
        self.bound &= other.bound;
        self.native_stack &= other.native_stack;
        self.guards.retain(|guard| other.guards.contains(guard));
    }
}

#[derive(Clone)]
pub struct State {
    pub frame: Value,
    pub registers: Vec<Held>,
    pub checked: Checked,
}
