//! Frames and full continuations, as they are on the heap.
//!
//! ```text
//! stack buffer ─▶ segment ─▶ segment ─▶ segment
//! ```
//!
//! Segments are immutable, and so is the chain of [extents](crate::Extent). So a full continuation
//! is two pointers, and capturing one copies only the frames that have run since the last capture.

use sleight_datum::gc::{Gc, Object, Slot};
use sleight_datum::{Value, heap_struct, value_view};

use crate::{Applicable, Extent, Role, Vm, kind};

/// How much stack there is: frames in the low bits, words above them, so that one sum adds both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Depth(usize);

impl Depth {
    const FRAME_BITS: u32 = 28;
    /// Limits above these would let one count run into the other.
    pub const MAX_FRAMES: usize = 1 << (Self::FRAME_BITS - 2);
    pub const MAX_WORDS: usize = 1 << 31;

    pub const fn new(frames: usize, words: usize) -> Depth {
        Depth(words << Self::FRAME_BITS | frames)
    }

    pub fn frames(self) -> usize {
        self.0 & ((1 << Self::FRAME_BITS) - 1)
    }

    pub fn words(self) -> usize {
        self.0 >> Self::FRAME_BITS
    }

    /// Whether it is the greater by either count.
    #[inline(always)]
    pub fn exceeds(self, limit: Depth) -> bool {
        self.frames() > limit.frames() || self.words() > limit.words()
    }

    #[inline(always)]
    pub fn of(frames: Option<Segment<'_>>) -> Depth {
        match frames {
            Some(segment) => Depth(count_in(&segment.0.slots()[1])),
            None => Depth::default(),
        }
    }
}

impl std::ops::Add for Depth {
    type Output = Depth;

    fn add(self, other: Depth) -> Depth {
        Depth((self.0 + other.0) & Value::MAX_FIXNUM as usize)
    }
}

/// A few frames, the latest first, each as a return address and the registers that are live there.
/// A return address looks like a fixnum, so to the collector this is an ordinary object.
///
/// ```text
/// next | depth | room | size | frames ... | the code that the frames run ...
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Segment<'gc>(Object<'gc>);

value_view!(Segment, "stack segment", |value| value.as_object(kind::SEGMENT));

impl<'gc> Segment<'gc> {
    /// `own` is what the frames took up in the buffer, and `room` how much of that they may use
    /// when they run again.
    #[inline(always)]
    pub fn new(
        gc: Gc<'gc>,
        next: Option<Self>,
        own: Depth,
        room: usize,
        words: &[Value<'gc>],
        code: &[Value<'gc>],
    ) -> Self {
        let depth = Depth::of(next) + own;
        let head: [Value; 4] = [next.into(), depth.0.into(), room.into(), own.words().into()];
        let object = gc.concatenation(kind::SEGMENT, [&head, words, code]);
        Segment(object.unwrap_or_else(|error| error.abort()))
    }

    /// One with no frames, which stands for those of a host. Returning to it ends the run.
    pub fn floor(gc: Gc<'gc>, next: Option<Self>) -> Self {
        Segment::new(gc, next, Depth::default(), 0, &[], &[])
    }

    #[inline(always)]
    pub fn is_floor(self) -> bool {
        self.contents().size == 0
    }

    /// All of it at once, which checks its length only once.
    #[inline(always)]
    pub fn contents(self) -> SegmentContents<'gc> {
        let ([next, depth, room, size], packed) =
            self.0.slots().split_first_chunk().expect("a segment has a head");
        let (next, depth) = (Value(next.get()).get(), Depth(count_in(depth)));
        SegmentContents { next, depth, room: count_in(room), size: count_in(size), packed }
    }

    #[inline(always)]
    pub fn next(self) -> Option<Self> {
        self.contents().next
    }
}

pub struct SegmentContents<'gc> {
    pub next: Option<Segment<'gc>>,
    /// Of this segment and those after it.
    pub depth: Depth,
    pub room: usize,
    /// How many words the frames take up in the buffer. It is zero only for a floor.
    pub size: usize,
    /// The frames, and what follows them.
    pub packed: &'gc [Slot<'gc>],
}

/// The fixnum in `slot`, which is never negative.
#[inline(always)]
fn count_in(slot: &Slot<'_>) -> usize {
    slot.get().bits() as usize >> 2
}

heap_struct! {
    /// The rest of a computation. Programs get it wrapped in a procedure.
    pub struct Continuation(kind::CONTINUATION, "continuation") {
        frames: Option<Segment<'gc>>,
        extent: Option<Extent<'gc>>,
    }
}

impl<'gc> Continuation<'gc> {
    #[inline]
    pub fn into_procedure(self, vm: Vm<'gc>) -> Applicable<'gc> {
        Applicable::new(
            vm.gc,
            vm.context.globals.resume().into(),
            Role::Continuation,
            self.into(),
            true,
        )
    }
}
