//! Escapes, and capturing and resuming continuations: what those do to the frames.
//!
//! | Operation | Frames |
//! |---|---|
//! | An escape | Are dropped, down to the body of its extent |
//! | An abort | Are copied as far as the prompt, and then dropped |
//! | Resuming that | Are copied on top of the caller's |
//! | `call/cc` | Move to the heap, or if they are few are copied there |
//! | Invoking that | Are all replaced |
//!
//! Each function here must be given the top frame, which holds nothing that is needed.

use sleight_datum::Value;
use sleight_objects::{
    Abort, Applicable, Capture, Compose, Continuation, Delimited, ExtentKind, Jump, Layer, Mark,
    Rebind, Signal, Stage, Target, Values,
};

use crate::Execution;
use crate::frame::{Frame, Next};
use crate::transfer::Progress::{self, Then};
use crate::transfer::Task;

impl<'gc> Execution<'_, 'gc> {
    /// How many words of the whole stack are below `frame`.
    #[inline(always)]
    pub(crate) fn position_of(&self, frame: Frame<'gc>) -> usize {
        (frame.0 as usize).wrapping_sub(self.vm.context.marks.origin.get()) / size_of::<Value>()
    }

    /// These two keep the rare cases out of the interpreter's loop.
    #[inline(never)]
    pub(crate) fn open_extent(&self, mark: Mark<'gc>) {
        self.vm.open_extent(mark);
    }

    #[inline(never)]
    pub(crate) fn close_extent(&self) {
        self.vm.close_extent();
    }

    /// # Safety
    /// See above.
    #[inline]
    pub(crate) unsafe fn finish_stage(
        &mut self,
        mut frame: Frame<'gc>,
        stage: Stage<'gc>,
    ) -> Progress<'gc> {
        if let Some(frames) = stage.frames {
            frame = self.stack.replace_frames(self.vm, frames);
        }
        if let Some(mark) = self.vm.marks().next().filter(|_| stage.drops_frames) {
            // SAFETY: it is the top frame.
            frame = unsafe { self.stack.drop_frames(self.vm, self.poll, frame, mark.position) };
        }
        Then(frame, Task::Perform(stage.then.0))
    }

    /// # Safety
    /// See above.
    pub(crate) unsafe fn capture(
        &mut self,
        mut frame: Frame<'gc>,
        capture: Capture<'gc>,
    ) -> Progress<'gc> {
        let vm = self.vm;
        // SAFETY: it is the top frame, and any frame has room for two registers.
        unsafe {
            if !self.stack.is_shallow(frame) {
                frame = self.stack.spill(vm, frame);
                if let Err(overflow) = self.stack.check_depth(vm) {
                    return Then(frame, overflow.into());
                }
            }
            let continuation = self.copy_continuation(frame);
            frame.set(0u32, capture.receiver());
            frame.set(1u32, continuation);
        }
        Then(frame, Task::Call(1))
    }

    /// The current continuation as a procedure, with no frame moved.
    ///
    /// # Safety
    /// See above.
    #[inline(always)]
    pub(crate) unsafe fn copy_continuation(&mut self, frame: Frame<'gc>) -> Value<'gc> {
        let vm = self.vm;
        // SAFETY: it is the top frame.
        let frames = unsafe { self.stack.copy_buffer(vm, frame) };
        Continuation::new(vm.gc, frames, vm.current_extent()).into_procedure(vm).into()
    }

    /// Makes the call in `frame` if it passes one value to a full continuation of the current
    /// extent, which leaves nothing to unwind.
    ///
    /// # Safety
    /// It must be the top frame, and hold a procedure and `count` arguments.
    #[inline(always)]
    pub(crate) unsafe fn jump_within_extent(
        &mut self,
        frame: Frame<'gc>,
        count: u32,
    ) -> Option<Next<'gc>> {
        let context = self.vm.context;
        // SAFETY: the frame holds the call. After that no frame in the buffer is needed.
        unsafe {
            let callee: Applicable = frame.get(0u32).get()?;
            let continuation: Continuation = callee.data().get()?;
            let is_plain = callee.procedure() == context.globals.resume().into()
                && (continuation.extent(), count) == (context.extent.get(), 1)
                && context.marks.is_empty();
            if !is_plain {
                return None;
            }
            context.frames.set(continuation.frames());
            Some(self.return_to_heap(frame.get(1u32)))
        }
    }

    /// # Safety
    /// See above.
    pub(crate) unsafe fn abort(&mut self, frame: Frame<'gc>, abort: Abort<'gc>) -> Progress<'gc> {
        let vm = self.vm;
        let target = Target { kind: abort.kind(), subject: abort.subject(), rank: abort.rank() };
        // If an interrupt has moved the abort away from its prompt, the escape will say so.
        let (count, position) =
            target.find(vm).map_or((0, usize::MAX), |(count, mark)| (count, mark.position));
        // SAFETY: it is the top frame.
        let (frame, frames) = unsafe { self.stack.copy_above(vm, self.poll, frame, position) };
        let continuation =
            Delimited::new(vm.gc, frames, Layer::copy_innermost(vm, count, position));
        let (continuation, packed) = (continuation.into_procedure(vm).into(), abort.arguments());
        let several = Values::within(packed);
        let count = 1 + several.map_or(1, |values| values.iter().len());
        let escape = Values::escape(vm.gc, count, |index| match index.checked_sub(1) {
            None => continuation,
            Some(index) => several.and_then(|values| values.get(index)).unwrap_or(packed),
        });
        Then(frame, Task::Perform(vm.escape(target, escape).0))
    }

    /// # Safety
    /// See above.
    pub(crate) unsafe fn compose(
        &mut self,
        mut frame: Frame<'gc>,
        compose: Compose<'gc>,
    ) -> Progress<'gc> {
        let (vm, continuation) = (self.vm, compose.continuation());
        if let Err(error) =
            continuation.check_resumable(vm).and_then(|()| self.stack.check_depth(vm))
        {
            return Then(frame, error.into());
        }
        let position = self.position_of(frame);
        for segment in std::iter::successors(continuation.frames(), |segment| segment.next()) {
            let segment = segment.contents();
            // SAFETY: it is the top frame, and is given room for the segment's.
            unsafe {
                if !self.stack.has_room(frame, segment.room) {
                    frame = self.stack.make_room(vm, self.poll, frame, 0, segment.room);
                    self.stack.excuse_depth(vm);
                }
                frame = self.stack.unpack(frame, &segment);
            }
        }
        if continuation.outermost().is_none() {
            return Then(frame, Task::Perform(compose.then().0));
        }
        let innermost = continuation.graft(vm, position);
        if !continuation.has_winders() {
            vm.enter_grafted(innermost);
            return Then(frame, Task::Perform(compose.then().0));
        }
        // A winder has to run with only the frames that are outside its extent, as in any jump.
        // SAFETY: it is the top frame.
        unsafe {
            let frame = self.stack.spill(vm, frame);
            self.stack.excuse_depth(vm);
            let target = Continuation::new(vm.gc, vm.context.frames.get(), innermost);
            self.finish_stage(
                frame,
                vm.advance_jump(Jump::new(vm.gc, target, None, compose.then())),
            )
        }
    }

    pub(crate) fn rebind(&self, frame: Frame<'gc>, rebind: Rebind<'gc>) -> Signal<'gc> {
        let is_own_binding = |mark: Mark<'gc>| {
            (mark.kind, mark.subject) == (ExtentKind::Binding, rebind.fluid().into())
                && mark.position == self.position_of(frame)
        };
        if !self.vm.marks().next().is_some_and(is_own_binding) {
            return rebind.otherwise();
        }
        rebind.fluid().set(self.vm, rebind.value());
        rebind.then()
    }
}
