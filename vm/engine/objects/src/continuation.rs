//! Continuations as they are on the heap.
//!
//! ```text
//! stack buffer ─▶ segment ─▶ segment          the frames of the innermost extent
//!    extent ─────▶ segment ─▶ segment         where that extent returns to
//!    extent ─────▶ segment                    and so on outwards
//! ```
//!
//! Each `dynamic-wind`, fluid binding, prompt and exception handler opens an extent, and the frames
//! inside an extent never link to those outside. Segments and extents are immutable. So a full
//! continuation is two pointers, and a delimited one is reinstated without copying any frames.

use sleight_datum::gc::{Gc, Object};
use sleight_datum::{Value, heap_struct, value_view};

use crate::{Applicable, Binding, Role, Vm, kind};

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

    pub fn of(frames: Option<Segment<'_>>, extent: Option<Extent<'_>>) -> Depth {
        let outside = extent.map_or(Depth::default(), |extent| Depth(extent.depth()));
        frames.map_or(outside, |segment| outside + segment.depth())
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
    const HEAD: usize = 4;

    /// `own` is what the frames took up in the buffer, and `room` how much of that they may use
    /// when they run again.
    #[inline]
    pub fn new(
        gc: Gc<'gc>,
        next: Option<Self>,
        own: Depth,
        room: usize,
        words: &[Value<'gc>],
        code: &[Value<'gc>],
    ) -> Self {
        let depth = next.map_or(Depth::default(), Segment::depth) + own;
        let head: [Value; Segment::HEAD] =
            [next.into(), depth.0.into(), room.into(), own.words().into()];
        let object = gc.concatenation(kind::SEGMENT, [&head, words, code]);
        Segment(object.unwrap_or_else(|error| error.abort()))
    }

    #[inline(always)]
    fn head(self, index: usize) -> Value<'gc> {
        Value(self.0.slots()[index].get())
    }

    #[inline(always)]
    pub fn next(self) -> Option<Self> {
        self.head(0).get()
    }

    /// Of this segment and those after it.
    #[inline(always)]
    fn depth(self) -> Depth {
        Depth(self.head(1).get().unwrap_or_default())
    }

    #[inline(always)]
    pub fn room(self) -> usize {
        self.head(2).get().unwrap_or_default()
    }

    /// How many words the frames take up in the buffer.
    #[inline(always)]
    pub fn size(self) -> usize {
        self.head(3).get().unwrap_or_default()
    }

    /// The frames, and what follows them.
    #[inline(always)]
    pub fn packed(self) -> &'gc [sleight_datum::gc::Slot<'gc>] {
        &self.0.slots()[Self::HEAD..]
    }
}

heap_struct! {
    pub struct Extent(kind::EXTENT, "extent", from_parts) {
        /// What opened it: a [`Wind`], [`Prompt`] or [`Binding`], or something of the library's.
        entry: Value<'gc>,
        /// The frames, in the parent extent, that it returns to.
        frames: Option<Segment<'gc>>,
        parent: Option<Extent<'gc>>,
        /// The nearest extent around it that has winders.
        outer_wind: Option<Extent<'gc>>,
        /// The fluid bindings that are visible inside it, and the limits that are in force.
        bindings: Value<'gc>,
        /// The [`Depth`] of all that is outside it, which grows with every level.
        depth: usize,
    }

    pub struct Wind(kind::WIND, "winders") {
        before: Value<'gc>,
        after: Value<'gc>,
    }

    pub struct Prompt(kind::PROMPT, "prompt") {
        tag: Value<'gc>,
        handler: Value<'gc>,
    }

    /// The entry of the extent that a host's call runs in. Returning to it ends the run.
    pub struct Boundary(kind::BOUNDARY, "host call") {
        /// How many host procedures are running beneath it.
        depth: usize,
    }

    /// The entry of the extent around that, if the call is made by a host procedure. Its winders
    /// are [`EnterHost`](crate::Winder::EnterHost) and [`LeaveHost`](crate::Winder::LeaveHost).
    pub struct Gate(kind::GATE, "host call") {
        depth: usize,
    }

    /// The rest of a computation. Programs get it wrapped in a procedure.
    pub struct Continuation(kind::CONTINUATION, "continuation") {
        frames: Option<Segment<'gc>>,
        extent: Option<Extent<'gc>>,
    }
}

/// Whether an extent with this entry lists it among its bindings, for those inside to find.
#[inline]
fn is_inherited(entry: Value<'_>) -> bool {
    entry.kind().is_some_and(|kind| kind == kind::LIMIT || kind == kind::WAIVER)
}

impl<'gc> Extent<'gc> {
    #[inline]
    pub fn new(
        gc: Gc<'gc>,
        entry: Value<'gc>,
        frames: Option<Segment<'gc>>,
        parent: Option<Self>,
    ) -> Self {
        let outer = parent.map_or(Value::NIL, Extent::bindings);
        let bindings = match entry.get::<Binding>() {
            Some(binding) => binding.added_to(gc, outer),
            None if is_inherited(entry) => Value::cons(gc, entry, outer),
            None => outer,
        };
        // It counts as a frame unless it has some, so that no recursion escapes the limit on those.
        let depth = Depth::of(frames, parent) + Depth::new(usize::from(frames.is_none()), 16);
        Extent::from_parts(
            gc,
            entry,
            frames,
            parent,
            Extent::nearest_wind(parent),
            bindings,
            depth.0,
        )
    }

    /// The first of `innermost` and those around it that has winders.
    #[inline]
    pub(crate) fn nearest_wind(innermost: Option<Self>) -> Option<Self> {
        let has_winders =
            |extent: &Self| extent.entry().is::<Wind>() || extent.entry().is::<Gate>();
        innermost.filter(has_winders).or_else(|| innermost?.outer_wind())
    }

    /// `innermost` and those around it.
    pub fn outwards(innermost: Option<Self>) -> impl Iterator<Item = Self> {
        std::iter::successors(innermost, |extent| extent.parent())
    }

    /// Where the extent returns to.
    pub fn continuation(self, gc: Gc<'gc>) -> Continuation<'gc> {
        Continuation::new(gc, self.frames(), self.parent())
    }
}

impl<'gc> Vm<'gc> {
    /// The stack buffer must hold no frames.
    #[inline]
    pub fn open_extent(self, entry: impl Into<Value<'gc>>) {
        let (frames, extent) = (self.context.frames.take(), &self.context.extent);
        extent.set(Some(Extent::new(self.gc, entry.into(), frames, extent.get())));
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
