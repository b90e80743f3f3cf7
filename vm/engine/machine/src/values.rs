//! The instructions that gather a range of registers: into multiple values, a list or an object.
//!
//! Every function here must be given an instruction of trusted code and the top frame, which is
//! running it.

use std::hint::unreachable_unchecked;
use std::ptr;

use sleight_bytecode::{InRange, Instruction, Receive, Register};
use sleight_datum::gc::Kind;
use sleight_datum::{Error, Value};
use sleight_objects::Values;

use crate::Execution;
use crate::frame::{Frame, Next, Pc};
use crate::transfer::{Task, callee_frame};

impl<'gc> Execution<'_, 'gc> {
    /// # Safety
    /// See above.
    #[inline(never)]
    pub(crate) unsafe fn call_with_values(
        &mut self,
        frame: Frame<'gc>,
        pc: Pc,
        callee: Value<'gc>,
        values: Value<'gc>,
    ) -> Next<'gc> {
        // SAFETY: a `Resume` follows the call (trusted code, 2), so the callee's frame is the top
        // one.
        unsafe { self.apply_to_values(callee_frame(frame, pc), pc, callee, values) }
    }

    /// # Safety
    /// As for `call_generally`; `pc` is the call.
    #[inline(always)]
    pub(crate) unsafe fn apply_to_values(
        &mut self,
        frame: Frame<'gc>,
        pc: Pc,
        callee: Value<'gc>,
        values: Value<'gc>,
    ) -> Next<'gc> {
        // SAFETY: it is the top frame, and `spread` makes room for all that it writes.
        unsafe {
            let (frame, task) = match Values::within(values) {
                Some(values) => self.spread(frame, callee, values.iter().len(), values.iter()),
                None => self.spread(frame, callee, 1, [values].into_iter()),
            };
            self.transfer(frame, task, pc)
        }
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(crate) unsafe fn return_range(
        &mut self,
        frame: Frame<'gc>,
        pc: Pc,
        values: InRange,
    ) -> Next<'gc> {
        // SAFETY: the values are live, and the caller's registers that they go to are inside its
        // frame (trusted code, 1).
        unsafe {
            let (address, count) = (frame.return_address(), values.count as usize);
            // A caller that would only unpack the values gets them straight in its registers.
            if let Instruction::UnpackValues { has_rest: false, values: packed, to } =
                *address.pc().add(1)
                && (packed.0, to.count) == (address.base(), values.count)
                && address.receive() == Receive::Many
            {
                let caller = frame.below(address.base() as usize + 1);
                ptr::copy(
                    frame.above(values.first as usize).0,
                    caller.above(to.first as usize).0,
                    count,
                );
                return Next { frame: caller, pc: address.pc().add(2) };
            }
            let values = Values::pack(self.vm.gc, frame.registers(values.first, count));
            match address.receive() {
                Receive::Many => frame.finish(values),
                _ => self.transfer(frame, Task::Perform(values), pc),
            }
        }
    }

    /// # Safety
    /// See above.
    #[inline(never)]
    pub(crate) unsafe fn unpack_values(&mut self, frame: Frame<'gc>, pc: Pc) -> Next<'gc> {
        let gc = self.vm.gc;
        // SAFETY: `values` is live, and each register of `to` is written and no other (trusted
        // code, 1).
        unsafe {
            let Instruction::UnpackValues { has_rest, values, to } = *pc else {
                unreachable_unchecked()
            };
            let received = frame.get(values.0);
            let several = received.get::<Values>();
            let count = several.map_or(1, |values| values.iter().len());
            let value =
                |index: usize| several.and_then(|values| values.get(index)).unwrap_or(received);
            let required = to.count as usize - usize::from(has_rest);
            if count < required || (count > required && !has_rest) {
                let message = "Wrong number of values returned to continuation (expected ~A)";
                let error = Error::new(gc, "wrong-number-of-args", message, &[required.into()]);
                return self.transfer(frame, error.into(), pc);
            }
            (0..required).for_each(|index| frame.set(to.first + index as Register, value(index)));
            if has_rest {
                let rest = (required..count)
                    .rfold(Value::NIL, |list, index| Value::cons(gc, value(index), list));
                frame.set(to.first + required as Register, rest);
            }
            Next { frame, pc: pc.add(1) }
        }
    }

    /// # Safety
    /// `items` must be live.
    #[inline(never)]
    pub(crate) unsafe fn make_list(&self, frame: Frame<'gc>, items: InRange) -> Value<'gc> {
        // SAFETY: the items are live registers (trusted code, 1).
        Value::list(self.vm.gc, unsafe { frame.registers(items.first, items.count as usize) })
    }

    /// # Safety
    /// `items` must be live.
    #[inline(never)]
    pub(crate) unsafe fn make_object(
        &self,
        kind: Kind,
        frame: Frame<'gc>,
        items: InRange,
    ) -> Value<'gc> {
        // SAFETY: the items are live registers (trusted code, 1).
        let items = unsafe { frame.registers(items.first, items.count as usize) };
        let object = self.vm.gc.object(kind, items.len(), |index| items[index].0);
        Value(object.unwrap_or_else(|error| error.abort()).word())
    }
}
