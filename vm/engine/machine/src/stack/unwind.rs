//! Going down the stack to a position, which may be in the buffer or below it.
//!
//! These walk from frame to frame rather than jump to the position. So they stop at a real frame,
//! and above the frames of a host, whatever position they are given.

use sleight_datum::gc::PollWord;
use sleight_objects::{Depth, Segment, Vm};

use super::Stack;
use crate::frame::Frame;

fn words_below_buffer(vm: Vm<'_>) -> usize {
    Depth::of(vm.context.frames.get()).words()
}

impl Stack {
    /// Drops every frame, and has the bottom one return to `frames`. Returns that one.
    #[inline]
    pub fn replace_frames<'gc>(&mut self, vm: Vm<'gc>, frames: Option<Segment<'gc>>) -> Frame<'gc> {
        vm.context.frames.set(frames);
        self.publish_origin(vm);
        self.clear()
    }

    /// Drops the frames above `position`, and returns the one that is there.
    ///
    /// # Safety
    /// `frame` must be the top frame.
    #[inline]
    pub unsafe fn drop_frames<'gc>(
        &mut self,
        vm: Vm<'gc>,
        poll: &PollWord,
        mut frame: Frame<'gc>,
        position: usize,
    ) -> Frame<'gc> {
        if position < words_below_buffer(vm) {
            let frames = &vm.context.frames;
            let is_all_above =
                |it: &Segment| !it.is_floor() && Depth::of(it.next()).words() > position;
            while let Some(segment) = frames.get().filter(is_all_above) {
                frames.set(segment.next());
            }
            frame = self.refill(vm, poll).unwrap_or_else(|| self.replace_frames(vm, frames.get()));
        }
        let (top, lowest) = (frame, self.frame_at(vm, frame, position));
        while frame > lowest {
            // SAFETY: a frame above the bottom one has a return address that leads to the next.
            frame = frame.below(unsafe { frame.return_address() }.base() as usize + 1);
        }
        self.relocations += usize::from(frame != top);
        frame
    }

    /// Where `position` is, or the nearest place from the bottom frame to `top`.
    #[inline(always)]
    fn frame_at<'gc>(&self, vm: Vm<'gc>, top: Frame<'gc>, position: usize) -> Frame<'gc> {
        let offset = position.saturating_sub(words_below_buffer(vm));
        self.bottom().above(offset.min(self.offset_of(top)))
    }

    /// Copies the frames above `position` to segments, of which the oldest is the first. The stack
    /// keeps all its frames, but they may move, so this also returns the top one.
    ///
    /// # Safety
    /// `frame` must be the top frame, and hold nothing that is needed.
    #[inline]
    pub unsafe fn copy_above<'gc>(
        &mut self,
        vm: Vm<'gc>,
        poll: &PollWord,
        frame: Frame<'gc>,
        position: usize,
    ) -> (Frame<'gc>, Option<Segment<'gc>>) {
        // SAFETY: each frame that is copied from is the top one.
        unsafe {
            if position >= words_below_buffer(vm) {
                let lowest = self.frame_at(vm, frame, position);
                return (frame, self.copy(vm, frame, lowest, None));
            }
            // Only the buffer can be cut at a frame, so each segment passes through that.
            self.spill(vm, frame);
            let (whole, mut copy) = (vm.context.frames.get(), None);
            while position < words_below_buffer(vm)
                && let Some(top) = self.refill(vm, poll)
            {
                copy = self.copy(vm, top, self.frame_at(vm, top, position), copy);
            }
            (self.replace_frames(vm, whole), copy)
        }
    }
}
