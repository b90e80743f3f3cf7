//! Running native code, and the functions that it calls. The convention is described in
//! [`sleight_native`]; the code is trusted as bytecode is.

use std::mem;

use sleight_bytecode::liveness::each_bit;
use sleight_bytecode::{Access, ByCount, Cell, Instruction, TypeFeedback};
use sleight_datum::{Pair, Record, Value};
use sleight_native::convention::{Client, GOES_ON, Helpers, Stepped, UNWINDING};
use sleight_objects::{
    Arguments, Builtin, BuiltinProcedure, Capture, Closure, Reply, TailCall, Values,
};

use crate::Execution;
use crate::frame::{Frame, Next, Pc, code_of, native_entry, slot_of, value_of};
use crate::transfer::Task;

/// The most of the thread's own stack that native frames may fill before they are unwound.
const MAX_NATIVE_STACK_BYTES: usize = 512 << 10;

/// What passes between native code and the functions here.
#[derive(Default)]
pub(crate) struct Exchange<'gc> {
    /// The lowest that the stack pointer may be at a call, or zero before native code has run.
    stack_floor: usize,
    /// Where the interpreter goes on once the native frames have been unwound.
    resumption: Option<Next<'gc>>,
    /// What a built-in has just signalled.
    task: Option<Task<'gc>>,
}

#[inline(always)]
fn stack_pointer() -> usize {
    let marker = 0u8;
    std::hint::black_box(&raw const marker) as usize
}

impl<'gc> Execution<'_, 'gc> {
    #[inline(always)]
    fn client(&self, word: Client) -> &std::cell::Cell<usize> {
        // SAFETY: the machine acts for the owner of the mutator.
        unsafe { &self.vm.gc.client_words()[word as usize] }
    }

    /// # Safety
    /// `pc` must be running in `frame`, and `entry` be the native code for it.
    #[inline(never)]
    pub(crate) unsafe fn run_native(
        &mut self,
        frame: Frame<'gc>,
        pc: Pc,
        entry: usize,
    ) -> Next<'gc> {
        // Native code polls the thread's own word, which a nested machine must not heed.
        let Some(enter) = self.settings.compiler.enter().filter(|_| !self.is_nested) else {
            return Next { frame, pc: pc.wrapping_add(1) };
        };
        if self.exchange.stack_floor == 0 {
            let allowance = stacker::remaining_stack().map_or(0, |left| left / 4);
            self.exchange.stack_floor =
                stack_pointer().saturating_sub(allowance.min(MAX_NATIVE_STACK_BYTES)).max(1);
            self.client(Client::StackFloor).set(self.exchange.stack_floor);
        }
        let thread = self.vm.gc.thread_address();
        let execution = &raw mut *self as usize;
        self.client(Client::Execution).set(execution);
        self.client(Client::Context).set(&raw const *self.vm.context as usize);
        // SAFETY: the stub has this type, and the code does to the frame what its bytecode would.
        unsafe {
            let enter: extern "C" fn(Frame<'gc>, usize, usize) -> u64 = mem::transmute(enter);
            let address = frame.return_address();
            let result = enter(frame, thread, entry);
            if result == UNWINDING {
                return self.exchange.resumption.unwrap_unchecked();
            }
            // A built-in that was called last has put its result there.
            frame.set_return_address(address.pc());
            frame.finish(value_of(result))
        }
    }

    /// The procedure or loop that begins at `pc` has become hot.
    ///
    /// # Safety
    /// `pc` must be running in `frame`, and have a hotness.
    #[cold]
    #[inline(never)]
    pub(crate) unsafe fn tier_up(&mut self, frame: Frame<'gc>, pc: Pc) -> Next<'gc> {
        // SAFETY: `pc` is part of the running code, which is alive (trusted code, 5).
        unsafe {
            if let Some((code, index)) = code_of(pc) {
                self.settings.compiler.request(self.vm.gc, code, index, self.argument_count);
            }
            match native_entry(pc, self.argument_count) {
                Some(entry) => self.run_native(frame, pc, entry),
                None => Next { frame, pc: pc.add(1) },
            }
        }
    }

    #[inline(always)]
    fn unwind_to(&mut self, next: Next<'gc>) -> u64 {
        self.exchange.resumption = Some(next);
        UNWINDING
    }

    /// Sets up a call of a closure that has native code, unless it is time to poll or to unwind.
    /// Returns whether it did. `frame` is overwritten either way.
    ///
    /// # Safety
    /// `frame` must be the top frame.
    #[inline(always)]
    unsafe fn call_natively(
        &mut self,
        frame: Frame<'gc>,
        callee: Value<'gc>,
        mut arguments: impl Iterator<Item = Value<'gc>>,
    ) -> bool {
        let Some(closure) = callee.get::<Closure>() else { return false };
        if frame.0 as usize > self.poll.bound() || stack_pointer() < self.exchange.stack_floor {
            return false;
        }
        // SAFETY: the buffer's slack has room for the callee, and a template keeps its table alive.
        unsafe {
            frame.set(0u32, callee);
            let entries = &*(closure.template().native_entries().0 as *const ByCount);
            for (register, entry) in (1u32..).zip(entries) {
                let Some(argument) = arguments.next() else {
                    return entry
                        .get()
                        .inspect(|&it| self.client(Client::Result).set(it))
                        .is_some();
                };
                frame.set(register, argument);
            }
        }
        false
    }

    /// Has `transfer` do something in `frame`, and tells native code what came of it: a value that
    /// was returned, more native code to run in that frame, or neither.
    ///
    /// # Safety
    /// `transfer` must leave the machine as the interpreter would expect it.
    #[inline(always)]
    unsafe fn follow(
        &mut self,
        frame: Frame<'gc>,
        transfer: impl FnOnce(&mut Self) -> Next<'gc>,
    ) -> u64 {
        let relocations = self.stack.relocations();
        let next = transfer(self);
        // SAFETY: past the first test the frames are where they were, and none has been added by a
        // resumption, so `next` is in this one or in its caller's.
        unsafe {
            if self.stack.relocations() != relocations || next.frame > frame {
                return self.unwind_to(next);
            }
            if next.frame < frame {
                return frame.below(1).get(0u32).bits();
            }
            match native_entry(next.pc, self.argument_count) {
                Some(entry) if stack_pointer() >= self.exchange.stack_floor => {
                    self.client(Client::Result).set(entry);
                    GOES_ON
                }
                _ => self.unwind_to(next),
            }
        }
    }
}

pub(crate) fn helpers() -> Helpers {
    Helpers {
        exit: exit as *const () as u64,
        step: step as *const () as u64,
        call: call as *const () as u64,
        call_builtin: call_builtin as *const () as u64,
        act_on_signal: act_on_signal as *const () as u64,
        call_with_values: call_with_values as *const () as u64,
        call_cc: call_cc as *const () as u64,
        reserve: reserve as *const () as u64,
        store: store as *const () as u64,
        box_flonum: box_flonum as *const () as u64,
        is_record: is_record as *const () as u64,
    }
}

// Only native code calls what follows, with the top frame and instructions of live code.

/// Hands `frame` to the interpreter at `pc`, in a call of `count` arguments. The registers in the
/// mask `flonums` hold raw doubles.
unsafe extern "C" fn exit<'gc>(
    run: &mut Execution<'_, 'gc>,
    frame: Frame<'gc>,
    pc: Pc,
    flonums: u64,
    count: u32,
) -> u64 {
    run.argument_count = count;
    // SAFETY: the code has stored every register that is live at `pc`.
    unsafe {
        each_bit(flonums, |register| {
            let raw = frame.above(register as usize).0.cast::<f64>().read();
            frame.set(register, Value::flonum(run.vm.gc, raw));
        });
        if let Some(numeric) = (*pc).as_numeric() {
            // Each wrong speculation adds to the feedback, so there is an end to them.
            let (sort, feedback) =
                (numeric.sort(|register| frame.get(register.0)), numeric.feedback);
            feedback.note(if feedback.get() & sort == 0 { sort } else { TypeFeedback::OTHER });
            code_of(pc).inspect(|(code, _)| code.body().deoptimise());
        }
    }
    run.unwind_to(Next { frame, pc })
}

/// Carries out one instruction, whose operands are in `frame`, in a call of `count` arguments.
unsafe extern "C" fn step<'gc>(
    run: &mut Execution<'_, 'gc>,
    frame: Frame<'gc>,
    pc: Pc,
    count: u32,
) -> u64 {
    run.argument_count = count;
    // SAFETY: an error takes over the frame, so it needs none of the other registers.
    unsafe {
        let next = match *pc {
            Instruction::BindKeys { .. } => run.bind_keys(frame, pc),
            Instruction::UnpackValues { .. } => run.unpack_values(frame, pc),
            _ => run.execute_generally(frame, pc),
        };
        if next.pc == pc.add(1) {
            return Stepped::WentOn as u64;
        }
        let mut has_jumped = false;
        (*pc).clone().accesses(|access| {
            if let Access::JumpsTo(target) = access {
                has_jumped = next.pc == pc.byte_offset(target.0 as isize);
            }
        });
        if has_jumped { Stepped::Jumped as u64 } else { run.unwind_to(next) }
    }
}

/// A call of anything but a closure that has native code for `count` arguments.
unsafe extern "C" fn call<'gc>(
    run: &mut Execution<'_, 'gc>,
    frame: Frame<'gc>,
    site: Pc,
    count: u32,
) -> u64 {
    // SAFETY: the frame holds the call.
    unsafe {
        let builtin =
            frame.get(0u32).get::<BuiltinProcedure>().map(|builtin| builtin.definition(run.vm));
        let Some(builtin) = builtin.filter(|it| it.arity.accepts(count as usize)) else {
            return call_generally(run, frame, site, count);
        };
        match call_builtin(run, frame.above(1), builtin, count as usize).result {
            UNWINDING => act_on_signal(run, frame, site),
            value => value,
        }
    }
}

#[inline(never)]
unsafe fn call_generally<'gc>(
    run: &mut Execution<'_, 'gc>,
    frame: Frame<'gc>,
    site: Pc,
    count: u32,
) -> u64 {
    // SAFETY: the frame holds the call.
    unsafe {
        match run.jump_within_extent(frame, count) {
            Some(next) => run.unwind_to(next),
            None => run.follow(frame, |run| run.call_global_generally(frame, count, site)),
        }
    }
}

/// The arguments come back so that the caller need not keep its frame in a register meanwhile.
#[repr(C)]
struct Returned<'gc> {
    result: u64,
    arguments: Frame<'gc>,
}

/// The result is [`UNWINDING`] if the built-in signalled, and [`act_on_signal`] must come next.
#[inline]
unsafe extern "C" fn call_builtin<'gc>(
    run: &mut Execution<'_, 'gc>,
    arguments: Frame<'gc>,
    builtin: &'static Builtin,
    count: usize,
) -> Returned<'gc> {
    // SAFETY: the code has stored the arguments there.
    let values = unsafe { arguments.registers(0, count) };
    let result = match (builtin.function)(run.vm, Arguments(values)) {
        Reply::Value(value) => value.bits(),
        Reply::Signal(signal) => {
            std::hint::cold_path();
            run.exchange.task = Some(run.task_for(builtin, values, signal));
            UNWINDING
        }
    };
    Returned { result, arguments }
}

#[inline(never)]
unsafe extern "C" fn act_on_signal<'gc>(
    run: &mut Execution<'_, 'gc>,
    frame: Frame<'gc>,
    site: Pc,
) -> u64 {
    // SAFETY: the built-in has left a task, and the code has made it a frame.
    unsafe {
        let task = run.exchange.task.take().unwrap_unchecked();
        if let Task::Perform(signal) = task
            && let Some(call) = signal.get::<TailCall>()
        {
            let mut pairs = call.arguments().pairs();
            let arguments = pairs.by_ref().map(Pair::car);
            if run.call_natively(frame, call.procedure(), arguments) && pairs.rest.is_nil() {
                return GOES_ON;
            }
        }
        run.follow(frame, |run| run.transfer(frame, task, site))
    }
}

unsafe extern "C" fn call_with_values<'gc>(
    run: &mut Execution<'_, 'gc>,
    frame: Frame<'gc>,
    site: Pc,
    callee: Value<'gc>,
    values: Value<'gc>,
) -> u64 {
    // SAFETY: the code has made a frame for the call.
    unsafe {
        let is_set_up = match Values::within(values) {
            Some(values) => run.call_natively(frame, callee, values.iter()),
            None => run.call_natively(frame, callee, [values].into_iter()),
        };
        if is_set_up {
            return GOES_ON;
        }
        run.follow(frame, |run| run.apply_to_values(frame, site, callee, values))
    }
}

unsafe extern "C" fn call_cc<'gc>(
    run: &mut Execution<'_, 'gc>,
    frame: Frame<'gc>,
    site: Pc,
    receiver: Value<'gc>,
) -> u64 {
    // SAFETY: the code has made a frame for the call.
    unsafe {
        let signal = if run.stack.is_shallow(frame) {
            let arguments = [run.copy_continuation(frame)];
            if run.call_natively(frame, receiver, arguments.into_iter()) {
                return GOES_ON;
            }
            run.vm.tail_call(receiver, &arguments).0
        } else {
            Capture::new(run.vm.gc, receiver).into()
        };
        run.follow(frame, |run| run.transfer(frame, Task::Perform(signal), site))
    }
}

/// Zero if the object has to be born old, which is left to the interpreter.
extern "C" fn reserve(run: &mut Execution<'_, '_>, words: usize) -> usize {
    run.vm.gc.reserve_young(words).unwrap_or(0)
}

unsafe extern "C" fn store<'gc>(run: &mut Execution<'_, 'gc>, slot: usize, value: Value<'gc>) {
    // SAFETY: it is the address of a slot of a live object.
    unsafe { slot_of(Cell(slot)) }.set(run.vm.gc, value.0);
}

extern "C" fn box_flonum(run: &mut Execution<'_, '_>, bits: u64) -> u64 {
    Value::flonum(run.vm.gc, f64::from_bits(bits)).bits()
}

/// Whether `value` is a record of the type `of` or a descendant, with at least `fields` fields.
extern "C" fn is_record<'gc>(
    _: &mut Execution<'_, 'gc>,
    value: Value<'gc>,
    of: Value<'gc>,
    fields: usize,
) -> u64 {
    let is_one = |record: Record<'gc>| record.is_a(of) && record.fields().len() >= fields;
    value.get().is_some_and(is_one).into()
}
