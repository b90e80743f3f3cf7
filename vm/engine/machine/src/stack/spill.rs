//! Moving frames between the stack buffer and segments on the heap.

use std::ops::Range;
use std::{ptr, slice};

use sleight_datum::Value;
use sleight_datum::gc::PollWord;
use sleight_objects::{Depth, Segment, Vm};

use super::{Stack, descend_through};
use crate::frame::{Frame, Pc, ReturnAddress};

/// Segments double in size from the top of the stack down. A program that captures continuations
/// over and over then copies few frames each time, and one that unwinds far underflows seldom.
const SEGMENT_WORDS: Range<usize> = 6..200;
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
        let is_deep =
            Depth::of(vm.context.frames.get(), vm.context.extent.get()).words() > DEEP_WORDS;
        let sizes = if is_deep { DEEP_SEGMENT_WORDS..DEEP_SEGMENT_WORDS } else { SEGMENT_WORDS };
        // SAFETY: it is the top frame, so the frames below are whole. Spilling leaves the words of
        // `frame` as they are, and the bottom frame has room for them.
        unsafe { ptr::copy(frame.0, self.spill_in_sizes(vm, frame, sizes).0, keep) };
        if self.usual_words == self.full_words && self.watched_words == usize::MAX {
            (self.usual_words, self.full_words) = (self.greatest_words, self.greatest_words);
        }
        self.fit_bottom(poll, keep, words)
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
        let bottom = self.bottom();
        let mut segment = vm.context.frames.get();
        for Piece { packed, depth, largest_frame, code } in self.pieces.drain(..).rev() {
            // SAFETY: each word is a live value or a return address, which passes for a fixnum; and
            // the code is alive, as it was on the stack.
            let [packed, code] =
                [(&self.packed, packed), (&self.code, code)].map(|(all, part)| unsafe {
                    slice::from_raw_parts(all.as_ptr().add(part.start).cast::<Value>(), part.len())
                });
            let room = depth.words() + largest_frame;
            segment = Some(Segment::new(vm.gc, segment, depth, room, packed, code));
        }
        self.code.clear();
        vm.context.frames.set(segment);
        bottom
    }

    /// Walks down from `frame`, packing what is live and noting where segments begin.
    ///
    /// # Safety
    /// `frame` must be the top frame.
    #[inline]
    unsafe fn cut_into_pieces(&mut self, mut frame: Frame<'_>, sizes: Range<usize>) {
        let bottom = self.bottom();
        self.packed.reserve(self.offset_of(frame));
        let (packed, mut count) = (self.packed.as_mut_ptr(), 0);
        let mut size = sizes.start;
        while frame > bottom {
            let (end, first, first_code) = (self.offset_of(frame), count, self.code.len());
            let lowest = bottom.above(end.saturating_sub(size));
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
            size = (size * 2).min(sizes.end);
        }
    }

    /// Fills the buffer, which must be empty, from `segment`. Returns the frame that it called.
    #[inline]
    pub fn restore<'gc>(&mut self, poll: &PollWord, segment: Segment<'gc>) -> Frame<'gc> {
        let bottom = self.fit_bottom(poll, 0, segment.room());
        let (packed, mut count) = (segment.packed().as_ptr().cast::<Value>(), 0);
        let top = bottom.above(segment.size());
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
