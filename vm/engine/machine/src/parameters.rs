//! Turning the arguments of a call into optional, rest and keyword parameters.
//!
//! Every function here must be given an instruction of trusted code and the top frame, which is
//! running it.

use std::hint::unreachable_unchecked;
use std::slice;

use sleight_bytecode::{Instruction, Register};
use sleight_datum::Value;
use sleight_objects::KeySignature;

use crate::Execution;
use crate::frame::{Frame, Next, Pc, slot_of};

/// Keyword parameters up to this many are matched without allocating.
const FEW_KEYS: usize = 8;

impl<'gc> Execution<'_, 'gc> {
    /// # Safety
    /// See above.
    #[inline(always)]
    pub(crate) unsafe fn bind_optional(&self, frame: Frame<'gc>, parameters: Register) {
        // SAFETY: the parameters are inside the frame.
        (self.argument_count..parameters)
            .for_each(|index| unsafe { frame.set(index + 1, Value::ABSENT) });
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(crate) unsafe fn bind_rest(&self, frame: Frame<'gc>, rest: Register) {
        // SAFETY: the arguments follow register 0, and the parameters are inside the frame.
        unsafe {
            let others =
                frame.registers(rest, (self.argument_count + 1).saturating_sub(rest) as usize);
            frame.set(rest, Value::list(self.vm.gc, others));
            self.bind_optional(frame, rest - 1);
        }
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(crate) unsafe fn bind_keys(&mut self, frame: Frame<'gc>, pc: Pc) -> Next<'gc> {
        // SAFETY: the arguments follow register 0, and the other parameters are filled in first.
        unsafe {
            let Instruction::BindKeys { parameters, signature } = *pc else {
                unreachable_unchecked()
            };
            let signature: KeySignature = Value(slot_of(signature).get()).get().unwrap_unchecked();
            self.bind_optional(frame, parameters.0);
            let count = self.argument_count as usize;
            let registers =
                slice::from_raw_parts_mut(frame.above(1).0, count.max(parameters.0 as usize));
            let bound = match signature.keywords().len() {
                keys @ ..=FEW_KEYS => signature.bind(
                    self.vm.gc,
                    registers,
                    count,
                    &mut [Value::ABSENT; FEW_KEYS][..keys],
                ),
                keys => {
                    signature.bind(self.vm.gc, registers, count, &mut vec![Value::ABSENT; keys])
                }
            };
            match bound {
                Ok(()) => Next { frame, pc: pc.add(1) },
                Err(error) => self.transfer(frame, error.into(), pc),
            }
        }
    }
}
