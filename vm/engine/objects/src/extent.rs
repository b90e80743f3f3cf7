//! Extents: the stretches of a computation that a `dynamic-wind`, a fluid binding, a prompt or an
//! exception handler encloses.
//!
//! The body of an extent is always a call. The instructions before and after that call push and pop
//! a [`Mark`], which is four words in a small buffer of the thread's.
//!
//! ```text
//! frames:   | main | catch's body | walk | parameterize's body | walk |
//!                  ▲                     ▲
//! marks:           Catch                 Binding
//! ```
//!
//! A mark says where its body's frame begins, in words from the very bottom of the stack. That
//! stays true when frames move to the heap and back, so an escape can always find its place.
//!
//! Marks move to the heap, as [`Extent`]s, only when their buffer is full or something has to refer
//! to them: a continuation, or a search for handlers that calls Scheme. Those on the heap are all
//! outside those in the buffer.

use std::cell::Cell;
use std::mem::offset_of;

use sleight_datum::{FromValue, Value, heap_struct};

use crate::{Boxed, Context, Fluid, Vm, kind};

macro_rules! extent_kinds {
    ($($(#[$meta:meta])* $name:ident,)*) => {
        /// What opened an extent, which decides what its `subject` and `detail` are.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum ExtentKind {
            $($(#[$meta])* $name,)*
        }

        impl ExtentKind {
            const ALL: &[ExtentKind] = &[$(ExtentKind::$name),*];
        }
    };
}

extent_kinds! {
    /// A fluid, and the value that it has outside.
    Binding,
    /// Nothing, and the dynamic state outside.
    State,
    /// The thunks to call when a jump enters and leaves.
    Wind,
    /// A winder is running, so interrupts wait a while.
    Winding,
    /// A tag, and whether the handler ignores its continuation.
    Prompt,
    /// A handler that unwinds: what it selects, and how it wants the exception.
    Catch,
    /// A handler that runs where the exception is raised: `#t`, and the procedure.
    Handler,
    /// A throw handler: its key, and a list of the procedure.
    Observer,
    /// The extent of a handler that is running, or `#f` if a resumption has left that behind.
    Handling,
    /// That list, while the procedure is running.
    Observing,
    /// A full continuation may not cross it.
    Barrier,
    /// A host procedure is calling Scheme. A jump leaves by way of the host's frames, and can never
    /// enter, since those may be gone.
    Gate,
    /// A limit, or a waiver of one.
    Limit,
    /// A place in the source, for backtraces.
    Site,
}

impl ExtentKind {
    /// Whether opening and closing one is nothing but pushing and popping its mark.
    #[inline(always)]
    pub fn is_inert(self) -> bool {
        !matches!(self, ExtentKind::Binding | ExtentKind::State | ExtentKind::Limit)
    }
}

impl From<ExtentKind> for Value<'_> {
    #[inline(always)]
    fn from(kind: ExtentKind) -> Self {
        (kind as usize).into()
    }
}

impl<'gc> FromValue<'gc> for ExtentKind {
    const EXPECTED: &'static str = "kind of extent";

    #[inline(always)]
    fn from_value(value: Value<'gc>) -> Option<Self> {
        ExtentKind::ALL.get(value.get::<usize>()?).copied()
    }
}

/// An open extent.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Mark<'gc> {
    pub kind: ExtentKind,
    /// Of the frame of its body.
    pub position: usize,
    pub subject: Value<'gc>,
    pub detail: Value<'gc>,
}

impl<'gc> Mark<'gc> {
    #[inline(always)]
    pub fn new(kind: ExtentKind, position: usize, subject: Value<'gc>, detail: Value<'gc>) -> Self {
        Mark { kind, position, subject, detail }
    }

    /// One of a kind that has no subject.
    pub fn bare(kind: ExtentKind, position: usize) -> Self {
        Mark::new(kind, position, Value::FALSE, Value::FALSE)
    }
}

/// The buffer of marks. Native code pushes and pops them itself.
#[repr(C)]
pub struct Marks<'gc> {
    count: Cell<usize>,
    /// The address that position zero would have if the whole stack were in the stack buffer.
    pub origin: Cell<usize>,
    marks: [Cell<Mark<'gc>>; Marks::CAPACITY],
}

impl<'gc> Marks<'gc> {
    pub const CAPACITY: usize = 64;
    /// Offsets from the start of a [`Context`].
    pub const COUNT: usize = offset_of!(Context, marks) + offset_of!(Marks, count);
    pub const ORIGIN: usize = offset_of!(Context, marks) + offset_of!(Marks, origin);
    pub const FIRST: usize = offset_of!(Context, marks) + offset_of!(Marks, marks);

    pub(crate) fn new() -> Self {
        let marks = std::array::from_fn(|_| Cell::new(Mark::bare(ExtentKind::Site, 0)));
        Marks { count: Cell::new(0), origin: Cell::new(0), marks }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.count.get() == 0
    }

    /// Returns whether there was room.
    #[inline(always)]
    pub fn push(&self, mark: Mark<'gc>) -> bool {
        let Some(free) = self.marks.get(self.count.get()) else { return false };
        free.set(mark);
        self.count.set(self.count.get() + 1);
        true
    }

    #[inline(always)]
    pub fn pop(&self) -> Option<Mark<'gc>> {
        let last = self.count.get().checked_sub(1)?;
        self.count.set(last);
        self.marks.get(last).map(Cell::get)
    }

    /// The outermost first.
    #[inline]
    fn all(&self) -> impl DoubleEndedIterator<Item = Mark<'gc>> {
        self.marks[..self.count.get()].iter().map(Cell::get)
    }

    /// For the collector.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value<'gc>> {
        let marks = self.marks[..self.count.get()].iter_mut().map(Cell::get_mut);
        marks.flat_map(|mark| [&mut mark.subject, &mut mark.detail])
    }
}

heap_struct! {
    /// A mark on the heap. A full continuation shares these, and a delimited one copies them.
    pub struct Extent(kind::EXTENT, "extent", from_parts) {
        kind: ExtentKind,
        position: usize,
        subject: Value<'gc>,
        detail / set_detail: Value<'gc>,
        /// For a `Binding` or a `State`: what it had inside when it was last left. Copies share it.
        inside: Option<Boxed<'gc>>,
        parent: Option<Extent<'gc>>,
        /// How many there are, from the outermost to this one.
        level: usize,
        /// A list of the subjects of the `Limit`s among those, the innermost first.
        limits: Value<'gc>,
    }
}

impl<'gc> Extent<'gc> {
    pub(crate) fn new(
        vm: Vm<'gc>,
        mark: Mark<'gc>,
        inside: Option<Boxed<'gc>>,
        parent: Option<Self>,
    ) -> Self {
        let Mark { kind, position, subject, detail } = mark;
        let mut limits = parent.map_or(Value::NIL, Extent::limits);
        if kind == ExtentKind::Limit {
            limits = Value::cons(vm.gc, subject, limits);
        }
        let level = Extent::level_of(parent) + 1;
        Extent::from_parts(vm.gc, kind, position, subject, detail, inside, parent, level, limits)
    }

    pub fn level_of(extent: Option<Self>) -> usize {
        extent.map_or(0, Extent::level)
    }

    #[inline]
    pub fn mark(self) -> Mark<'gc> {
        Mark::new(self.kind(), self.position(), self.subject(), self.detail())
    }

    /// `innermost` and those around it.
    #[inline]
    pub fn outwards(innermost: Option<Self>) -> impl Iterator<Item = Self> {
        std::iter::successors(innermost, |extent| extent.parent())
    }
}

impl<'gc> Vm<'gc> {
    /// The extents that the thread is in, the innermost first.
    #[inline]
    pub fn marks(self) -> impl Iterator<Item = Mark<'gc>> {
        let outer = Extent::outwards(self.context.extent.get()).map(Extent::mark);
        self.context.marks.all().rev().chain(outer)
    }

    /// The innermost extent, once all have been moved to the heap.
    #[inline]
    pub fn current_extent(self) -> Option<Extent<'gc>> {
        if !self.context.marks.is_empty() {
            self.move_marks_to_heap();
        }
        self.context.extent.get()
    }

    fn move_marks_to_heap(self) {
        let Context { marks, extent, .. } = self.context;
        for mark in marks.all() {
            let swaps = matches!(mark.kind, ExtentKind::Binding | ExtentKind::State);
            let inside = swaps.then(|| Boxed::new(self.gc, Value::ABSENT));
            extent.set(Some(Extent::new(self, mark, inside, extent.get())));
        }
        marks.count.set(0);
    }

    /// Gives the fluid or the dynamic state that `mark` binds the value `new`. Returns the old.
    #[inline]
    fn exchange(self, mark: Mark<'gc>, new: Value<'gc>) -> Value<'gc> {
        match (mark.kind, mark.subject.get::<Fluid>(), new.get()) {
            (ExtentKind::Binding, Some(fluid), _) => fluid.replace(self, new),
            (ExtentKind::State, _, Some(state)) => self.replace_dynamic_state(state).into(),
            _ => new,
        }
    }

    /// For a `Binding` or a `State`, the detail of `mark` is what to have inside.
    #[inline]
    pub fn open_extent(self, mark: Mark<'gc>) {
        let mark = Mark { detail: self.exchange(mark, mark.detail), ..mark };
        if !self.context.marks.push(mark) {
            self.move_marks_to_heap();
            self.context.marks.push(mark);
        }
        // Only an extent on the heap lists its limits.
        if mark.kind == ExtentKind::Limit {
            self.move_marks_to_heap();
        }
    }

    /// Leaves the innermost extent, without calling its winder.
    #[inline]
    pub fn close_extent(self) {
        if let Some(mark) = self.context.marks.pop() {
            self.exchange(mark, mark.detail);
        } else if let Some(extent) = self.context.extent.get() {
            if let Some(inside) = extent.inside() {
                inside.set_value(self.gc, self.exchange(extent.mark(), extent.detail()));
            }
            self.context.extent.set(extent.parent());
        }
    }

    /// The reverse, for a child of the current extent.
    pub(crate) fn reopen_extent(self, extent: Extent<'gc>) {
        if let Some(inside) = extent.inside() {
            extent.set_detail(self.gc, self.exchange(extent.mark(), inside.value()));
        }
        self.context.extent.set(Some(extent));
    }

    /// Leaves extents, without calling their winders, until only `level` of them are open.
    #[inline]
    pub fn close_extents_above(self, level: usize) {
        let Context { marks, extent, .. } = self.context;
        for _ in level..marks.count.get() + Extent::level_of(extent.get()) {
            self.close_extent();
        }
    }
}
