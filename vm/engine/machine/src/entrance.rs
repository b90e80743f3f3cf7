//! The way into a closure's bytecode.

use std::hint::{black_box, cold_path, unreachable_unchecked};

use sleight_bytecode::Instruction;
use sleight_datum::Value;
use sleight_datum::gc::{Gc, Slot, Word};
use sleight_objects::{Closure, Entry};

use crate::frame::{Pc, slot_at};

/// The `Enter` instruction of a closure.
#[derive(Clone, Copy)]
pub(crate) struct Entrance {
    pc: Pc,
    required: u32,
    optional: u32,
    pub frame_size: u32,
}

impl Entrance {
    #[inline(always)]
    pub fn of(closure: Closure<'_>) -> Entrance {
        // SAFETY: a closure begins with its template, and that with the address of an `Enter`.
        // Outdated code lives on until a safepoint.
        unsafe {
            let template = Value(slot_at(closure.into(), Word::CALLABLE_TAG, 0).get());
            let pc = slot_at(template, Word::OBJECT_TAG, 0).get().bits() as Pc;
            let Instruction::Enter { required, optional, frame_size } = *pc else {
                unreachable_unchecked()
            };
            Entrance { pc, required: required.0, optional, frame_size }
        }
    }

    /// Too few arguments wrap round to more than any procedure takes.
    #[inline(always)]
    pub fn accepts(self, count: u32) -> bool {
        count.wrapping_sub(self.required) <= self.optional
    }

    pub fn is_uncompiled(self) -> bool {
        self.required == u32::MAX
    }

    /// The same entrance, by way of an inline cache, which is corrected if it leads elsewhere. The
    /// processor predicts that it does not, and so starts on the callee two loads sooner.
    #[inline(always)]
    pub fn cached<'gc>(self, gc: Gc<'gc>, cache: &Slot<'gc>) -> Entrance {
        let pc = cache.get().bits() as Pc;
        // Hidden, or the compiler would see that the two are equal and use the slower.
        if black_box(pc) == self.pc {
            return Entrance { pc, ..self };
        }
        cold_path();
        cache.set(gc, Value::from(Entry(self.pc as usize)).0);
        self
    }

    #[inline(always)]
    pub fn body(self) -> Pc {
        self.pc.wrapping_add(1)
    }
}
