//! Moving frames between the stack buffer and segments on the heap.

use std::ops::Range;
use std::{ptr, slice};

use sleight_datum::Value;
use sleight_datum::gc::PollWord;
use sleight_objects::{Depth, Segment, SegmentContents, Vm};

use super::{Stack, descend_through};
use crate::frame::{Frame, Pc, ReturnAddress};

/// Segments double in size from the top of the stack down. A program that captures continuations
/// over and over then copies few frames each time, and one that unwinds far underflows seldom.
const SEGMENT_WORDS: Range<usize> = 6..200;
/// A capture leaves this many frames in the buffer, so that their native code runs on. More would
/// be copied again by each capture.
const FEW_FRAMES: usize = 3;
/// Frames that overflow from a stack this deep will outlive the nursery. Their segments are too big
/// for it, which saves copying them again.
const DEEP_WORDS: usize = 128 << 10;
const DEEP_SEGMENT_WORDS: usize = 11 << 10;

/// Some adjacent frames that will become one segment.
pub(super) struct Piece {
    packed: Range<usize>,
    depth: Depth,
    largest_frame: usize,
    code: Range<usize>,
}

#[inline(always)]
fn post_increment(count: &mut usize) -> usize {
    std::mem::replace(count, *count + 1)
}

/// # Safety
/// Each of the words must be a live value, or a return address, which passes for a fixnum.
#[inline(always)]
unsafe fn as_values<'gc>(words: *const u64, count: usize) -> &'gc [Value<'gc>] {
    // SAFETY: a value is one word, and these are valid ones.
    unsafe { slice::from_raw_parts(words.cast(), count) }
}

impl Stack {
    /// Moves `frame`, of which `keep` words are in use, to where it has room for `words`.
    ///
    /// # Safety
    /// `frame` must be the top frame.
    #[cold]
    pub unsafe fn make_room<'gc>(
        &mut self,
        vm: Vm<'gc>,
        poll: &PollWord,
        frame: Frame<'gc>,
        keep: usize,
        words: usize,
    ) -> Frame<'gc> {
        let is_deep = Depth::of(vm.context.frames.get()).words() > DEEP_WORDS;
        let sizes = if is_deep { DEEP_SEGMENT_WORDS..DEEP_SEGMENT_WORDS } else { SEGMENT_WORDS };
        // SAFETY: it is the top frame, so the frames below are whole. Spilling leaves the words of
        // `frame` as they are, and the bottom frame has room for them.
        unsafe { ptr::copy(frame.0, self.spill_in_sizes(vm, frame, sizes).0, keep) };
        if self.usual_words == self.full_words && self.watched_words == usize::MAX {
            (self.usual_words, self.full_words) = (self.greatest_words, self.greatest_words);
        }
        let bottom = self.fit_bottom(poll, keep, words);
        self.publish_origin(vm);
        bottom
    }

    /// Moves the frames below `frame` to the heap, and returns the new top frame, which is empty.
    ///
    /// # Safety
    /// `frame` must be the top frame.
    pub unsafe fn spill<'gc>(&mut self, vm: Vm<'gc>, frame: Frame<'gc>) -> Frame<'gc> {
        // SAFETY: it is the top frame, so each frame below has a return address.
        unsafe { self.spill_in_sizes(vm, frame, SEGMENT_WORDS) }
    }

    /// # Safety
    /// `frame` must be the top frame.
    unsafe fn spill_in_sizes<'gc>(
        &mut self,
        vm: Vm<'gc>,
        frame: Frame<'gc>,
        sizes: Range<usize>,
    ) -> Frame<'gc> {
        self.relocations += 1;
        // SAFETY: it is the top frame, so each frame below has a return address.
        unsafe { self.cut_into_pieces(frame, sizes) };
        let mut segment = vm.context.frames.get();
        for Piece { packed, depth, largest_frame, code } in self.pieces.drain(..).rev() {
            // SAFETY: `cut_into_pieces` has just written those words.
            let [packed, code] = [(&self.packed, packed), (&self.code, code)]
                .map(|(all, part)| unsafe { as_values(all.as_ptr().add(part.start), part.len()) });
            let room = depth.words() + largest_frame;
            segment = Some(Segment::new(vm.gc, segment, depth, room, packed, code));
        }
        self.code.clear();
        vm.context.frames.set(segment);
        self.publish_origin(vm);
        self.bottom()
    }

    /// Whether there are so few frames below `frame` that a capture should not move them.
    ///
    /// # Safety
    /// `frame` must be the top frame.
    #[inline(always)]
    pub unsafe fn is_shallow(&self, mut frame: Frame<'_>) -> bool {
        for _ in 0..FEW_FRAMES {
            if frame > self.bottom() {
                // SAFETY: a frame above the bottom one has a return address that leads to the next.
                frame = frame.below(unsafe { frame.return_address() }.base() as usize + 1);
            }
        }
        frame == self.bottom()
    }

    /// The frames below `frame`, all of them, with those in the buffer left as they are.
    ///
    /// # Safety
    /// `frame` must be the top frame.
    #[inline(always)]
    pub unsafe fn copy_buffer<'gc>(
        &mut self,
        vm: Vm<'gc>,
        frame: Frame<'gc>,
    ) -> Option<Segment<'gc>> {
        // SAFETY: it is the top frame, so each frame below has a return address.
        unsafe { self.copy(vm, frame, self.bottom(), vm.context.frames.get()) }
    }

    /// One segment of the frames from `top` down to `lowest`, which leads to `next`.
    ///
    /// # Safety
    /// `top` must be the top frame, and `lowest` no lower than the bottom one.
    #[inline(always)]
    pub(super) unsafe fn copy<'gc>(
        &mut self,
        vm: Vm<'gc>,
        top: Frame<'gc>,
        lowest: Frame<'gc>,
        next: Option<Segment<'gc>>,
    ) -> Option<Segment<'gc>> {
        if top <= lowest {
            return next;
        }
        let most = self.offset_of(top);
        self.packed.reserve(2 * most);
        let (packed, mut count) = (self.packed.as_mut_ptr(), 0);
        let (codes, mut code_count) = (packed.wrapping_add(most), 0);
        let (mut frame, mut frames, mut largest_frame, mut last_code) = (top, 0, 0, 0);
        // SAFETY: each return address leads to the frame below. Neither half of the scratch space
        // gets more words than the frames take up, and only those are read.
        unsafe {
            while frame > lowest {
                let address = frame.return_address();
                (frame, frames) = (frame.below(address.base() as usize + 1), frames + 1);
                let mut pack = |word| packed.add(post_increment(&mut count)).write(word);
                pack(address.pc() as u64);
                address.live().each(|register| pack(frame.get(register).bits()));
                let (code, frame_size) = address.code();
                if code.bits() != last_code {
                    last_code = code.bits();
                    codes.add(post_increment(&mut code_count)).write(last_code);
                    largest_frame = largest_frame.max(frame_size as usize);
                }
            }
            let depth = Depth::new(frames, most - self.offset_of(frame));
            let (packed, codes) = (as_values(packed, count), as_values(codes, code_count));
            Some(Segment::new(vm.gc, next, depth, depth.words() + largest_frame, packed, codes))
        }
    }

    /// Walks down from `frame`, packing what is live and noting where segments begin.
    ///
    /// # Safety
    /// `frame` must be the top frame.
    #[inline]
    unsafe fn cut_into_pieces<'gc>(&mut self, mut frame: Frame<'gc>, sizes: Range<usize>) {
        self.packed.reserve(self.offset_of(frame));
        let (packed, mut count) = (self.packed.as_mut_ptr(), 0);
        let mut size = sizes.start;
        while frame > self.bottom() {
            let (end, first, first_code) = (self.offset_of(frame), count, self.code.len());
            let lowest = self.bottom().above(end.saturating_sub(size));
            let (mut frames, mut largest_frame, mut last_code) = (0, 0, 0);
            while frame > lowest {
                // SAFETY: each return address leads to the frame below.
                let address = unsafe { frame.return_address() };
                let live = address.live();
                // SAFETY: as above, and no more is packed than the frames take up.
                frames += unsafe {
                    let mut pack = |word| packed.add(post_increment(&mut count)).write(word);
                    descend_through(&mut frame, lowest, address, |frame| {
                        pack(address.pc() as u64);
                        live.each(|register| pack(frame.get(register).bits()));
                    })
                };
                let (code, frame_size) = address.code();
                if code.bits() != last_code {
                    last_code = code.bits();
                    self.code.push(last_code);
                    largest_frame = largest_frame.max(frame_size as usize);
                }
            }
            let depth = Depth::new(frames, end - self.offset_of(frame));
            let (packed, code) = (first..count, first_code..self.code.len());
            self.pieces.push(Piece { packed, depth, largest_frame, code });
            size = size.saturating_mul(2).min(sizes.end);
        }
    }

    /// Fills the buffer, in place of any frames that it has, from the latest segment. Returns the
    /// frame which that called, or `None` if there is nothing more for this run to return to.
    #[inline(always)]
    pub fn refill<'gc>(&mut self, vm: Vm<'gc>, poll: &PollWord) -> Option<Frame<'gc>> {
        self.clear();
        let segment = vm.context.frames.get()?.contents();
        if segment.size == 0 {
            return None;
        }
        vm.context.frames.set(segment.next);
        let bottom = self.fit_bottom(poll, 0, segment.room);
        vm.context.marks.origin.set(bottom.below(segment.depth.words() - segment.size).0 as usize);
        // SAFETY: it is the only frame, and has just been given room.
        Some(unsafe { self.unpack(bottom, &segment) })
    }

    /// Puts the frames of `segment` in place of `bottom`. Returns the frame that they called.
    ///
    /// # Safety
    /// `bottom` must be the top frame, and have the room that the segment asks for.
    #[inline(always)]
    pub unsafe fn unpack<'gc>(
        &mut self,
        bottom: Frame<'gc>,
        segment: &SegmentContents<'gc>,
    ) -> Frame<'gc> {
        let (packed, mut count) = (segment.packed.as_ptr().cast::<Value>(), 0);
        let top = bottom.above(segment.size);
        // SAFETY: `room` covers the frames, and they are unpacked as they were packed.
        unsafe {
            let mut frame = top;
            while frame > bottom {
                let address = ReturnAddress::at((*packed.add(count)).bits() as Pc);
                let (live, step) = (address.live(), address.base() as usize + 1);
                while frame > bottom && (*packed.add(count)).bits() == address.pc() as u64 {
                    count += 1;
                    frame.set_return_address(address.pc());
                    frame = frame.below(step);
                    live.each(|register| {
                        frame.set(register, *packed.add(post_increment(&mut count)))
                    });
                }
            }
        }
        top
    }
}
