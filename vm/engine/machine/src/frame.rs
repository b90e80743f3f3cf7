//! Raw views of frames and return addresses. See the note on trusted code.

use std::hint::unreachable_unchecked;
use std::slice;

use sleight_bytecode::liveness::{MAX_MASKED_BASE, Sets, each_bit};
use sleight_bytecode::{Cell, Code, Free, Instruction, Receive, Register};
use sleight_datum::Value;
use sleight_datum::gc::{Slot, Word};
use sleight_objects::{Continuation, Depth, Extent, ExtentKind, Segment, SegmentContents, Site};

pub(crate) type Pc = *const Instruction;

/// # Safety
/// `bits` must be those of a live value.
#[inline(always)]
pub(crate) unsafe fn value_of<'gc>(bits: u64) -> Value<'gc> {
    // SAFETY: the bits are those of a number, an immediate or a live object.
    Value(unsafe { Word::from_bits(bits) })
}

/// # Safety
/// `cell` must be an operand of running code.
#[inline(always)]
pub(crate) unsafe fn slot_of<'gc>(cell: Cell) -> &'gc Slot<'gc> {
    // SAFETY: trusted code, 3.
    unsafe { &*(cell.0 as *const Slot) }
}

/// # Safety
/// `cell` must be an operand of running code, of an instruction that says what follows it.
#[inline(always)]
pub(crate) unsafe fn slot_after<'gc>(cell: Cell) -> &'gc Slot<'gc> {
    // SAFETY: trusted code, 3.
    unsafe { &*(cell.0 as *const Slot).add(1) }
}

/// The slot at `index` of an object with a header, whatever its tag.
///
/// # Safety
/// `object` must have that slot, and `tag` must be its tag.
#[inline(always)]
pub(crate) unsafe fn slot_at<'gc>(object: Value<'gc>, tag: u64, index: usize) -> &'gc Slot<'gc> {
    // SAFETY: the slot is inside the object, which cannot move during the scope.
    unsafe { &*(object.bits().wrapping_sub(tag) as *const Slot).add(1 + index) }
}

/// The address of register 0. The word before it is the return address.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(crate) struct Frame<'gc>(pub *mut Value<'gc>);

impl<'gc> Frame<'gc> {
    /// The frame that begins `count` registers further on.
    #[inline(always)]
    pub fn above(self, count: usize) -> Self {
        Frame(self.0.wrapping_add(count))
    }

    #[inline(always)]
    pub fn below(self, count: usize) -> Self {
        Frame(self.0.wrapping_sub(count))
    }

    /// # Safety
    /// The register must be live.
    #[inline(always)]
    pub unsafe fn get(self, register: impl Into<Register>) -> Value<'gc> {
        // SAFETY: the register is inside the frame and has been written (trusted code, 1).
        unsafe { *self.0.add(register.into() as usize) }
    }

    /// # Safety
    /// The register must be inside the buffer.
    #[inline(always)]
    pub unsafe fn set(self, register: impl Into<Register>, value: Value<'gc>) {
        // SAFETY: the register is inside the buffer, which the machine alone uses.
        unsafe { *self.0.add(register.into() as usize) = value }
    }

    /// # Safety
    /// The registers must be live, and the result must not be used once the machine has moved on.
    #[inline(always)]
    pub unsafe fn registers(self, first: Register, count: usize) -> &'gc [Value<'gc>] {
        // SAFETY: the registers are inside the frame and have been written (trusted code, 1).
        unsafe { slice::from_raw_parts(self.0.add(first as usize), count) }
    }

    /// # Safety
    /// `slot` must be an operand of the code that runs in this frame.
    #[inline(always)]
    pub unsafe fn free(self, slot: Free) -> Value<'gc> {
        // SAFETY: trusted code, 4.
        unsafe { Value(slot_at(self.get(0u32), Word::CALLABLE_TAG, 1 + slot.0 as usize).get()) }
    }

    /// # Safety
    /// The frame must be on a stack.
    #[inline(always)]
    pub unsafe fn return_address(self) -> ReturnAddress {
        // SAFETY: the word before a frame on a stack is its return address.
        ReturnAddress(unsafe { *self.0.sub(1).cast() })
    }

    /// # Safety
    /// The word before the frame must be inside the buffer.
    #[inline(always)]
    pub unsafe fn set_return_address(self, resume: Pc) {
        // SAFETY: the word before the frame is inside the buffer.
        unsafe { *self.0.sub(1).cast() = resume }
    }

    /// Returns `value` to the caller, which must want just that.
    ///
    /// # Safety
    /// The frame must be on a stack.
    #[inline(always)]
    pub unsafe fn finish(self, value: Value<'gc>) -> Next<'gc> {
        // SAFETY: the frame has a return address, which leads to a `Resume` (trusted code, 2). The
        // result takes its place.
        unsafe {
            let address = self.return_address();
            *self.0.sub(1) = value;
            Next { frame: self.below(address.base() as usize + 1), pc: address.0.add(1) }
        }
    }
}

/// Where the interpreter goes on.
#[derive(Clone, Copy)]
pub(crate) struct Next<'gc> {
    pub frame: Frame<'gc>,
    pub pc: Pc,
}

/// Points to a `Resume` in live code; whoever makes one promises that.
#[derive(Clone, Copy)]
pub(crate) struct ReturnAddress(Pc);

impl ReturnAddress {
    /// # Safety
    /// `pc` must point to a `Resume` that outlives the result.
    #[inline(always)]
    pub unsafe fn at(pc: Pc) -> Self {
        ReturnAddress(pc)
    }

    #[inline(always)]
    pub fn pc(self) -> Pc {
        self.0
    }

    #[inline(always)]
    fn fields(self) -> (Receive, Register, u32, u32) {
        // SAFETY: the type's invariant.
        unsafe {
            let Instruction::Resume { receive, base, index, live } = *self.0 else {
                unreachable_unchecked()
            };
            (receive, base.0, index, live)
        }
    }

    #[inline(always)]
    pub fn receive(self) -> Receive {
        self.fields().0
    }

    /// How many registers the calling frame has below the call.
    #[inline(always)]
    pub fn base(self) -> Register {
        self.fields().1
    }

    /// The code that is returned to, and the size of its frame. Not for the bottom of the buffer.
    #[inline(always)]
    pub fn code<'gc>(self) -> (Value<'gc>, u32) {
        // SAFETY: `index` is the distance to the start of the code, which is these two
        // instructions.
        unsafe {
            let start = self.0.sub(self.fields().2 as usize);
            let (&Instruction::Header { code }, &Instruction::Enter { frame_size, .. }) =
                (&*start, &*start.add(1))
            else {
                unreachable_unchecked()
            };
            (value_of(code), frame_size)
        }
    }

    fn owner<'gc>(self) -> Code<'gc> {
        self.code().0.get().expect("a header holds its code")
    }

    /// The registers of the calling frame that will be used again.
    #[inline(always)]
    pub fn live<'gc>(self) -> Live<'gc> {
        match self.fields() {
            (_, ..=MAX_MASKED_BASE, _, mask) => Live::Mask(mask),
            (_, _, _, set) => Live::Wide(self.owner().live_sets(), set),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Live<'gc> {
    Mask(u32),
    Wide(&'gc Sets, u32),
}

impl Live<'_> {
    #[inline(always)]
    pub fn each(self, mut visit: impl FnMut(Register)) {
        match self {
            Live::Mask(mask) => each_bit(mask.into(), visit),
            // Listed first, so that `visit` stays inline and keeps its state in registers.
            Live::Wide(sets, set) => sets.live_registers(set).into_iter().for_each(&mut visit),
        }
    }
}

/// The native code that takes over at `pc`, in a call of `count` arguments.
///
/// # Safety
/// `pc` must point to an instruction of live code.
#[cfg(feature = "native")]
#[inline(always)]
pub(crate) unsafe fn native_entry(pc: Pc, count: u32) -> Option<usize> {
    // SAFETY: the instruction is live, and so is the table of entries that its code owns.
    unsafe {
        match *pc {
            Instruction::TierUp { ref entry, .. } => entry.get(),
            Instruction::TierUpByCount { entries, .. } => {
                (&*(entries as *const sleight_bytecode::ByCount)).get(count as usize)?.get()
            }
            _ => None,
        }
    }
}

/// Where the instruction at `pc` came from, unless it is one of the machine's own.
///
/// # Safety
/// `pc` must point to an instruction of live code.
#[cold]
pub(crate) unsafe fn site_of<'gc>(pc: Pc) -> Option<Site<'gc>> {
    // SAFETY: the instruction is part of live code, or of the machine's own.
    unsafe { code_of(pc) }.map(|(code, index)| code.site(index))
}

/// The code that `pc` is in, and its index there.
///
/// # Safety
/// As for [`site_of`].
pub(crate) unsafe fn code_of<'gc>(pc: Pc) -> Option<(Code<'gc>, u32)> {
    // SAFETY: all code begins with a header, and the machine's own with a `Resume` at index 0.
    unsafe {
        let index = (0u32..).find_map(|back| match *pc.sub(back as usize) {
            Instruction::Header { .. } => Some(Some(back)),
            Instruction::Resume { index, .. } => Some((index > 0).then_some(index + back)),
            _ => None,
        })??;
        let Instruction::Header { code } = *pc.sub(index as usize) else { return None };
        Some((value_of(code).get()?, index))
    }
}

/// The calls in `segment`, the latest first, each with the position of the frame that it made.
fn sites_in<'gc>(segment: Segment<'gc>) -> impl Iterator<Item = (usize, Option<Site<'gc>>)> {
    let SegmentContents { packed: mut words, mut size, next, .. } = segment.contents();
    let below = Depth::of(next).words();
    std::iter::from_fn(move || {
        let (first, rest) = words.split_first().filter(|_| size > 0)?;
        let position = below + size;
        // SAFETY: each frame of a segment begins with a return address, whose code the segment
        // holds.
        unsafe {
            let address = ReturnAddress::at(first.get().bits() as Pc);
            (words, size) = (rest, size - 1 - address.base() as usize);
            address.live().each(|_| words = &words[1..]);
            Some((position, site_of(address.pc())))
        }
    })
}

/// The calls in progress in `continuation`, the latest first. A `Site` extent counts as one.
pub fn call_sites<'gc>(continuation: Continuation<'gc>) -> impl Iterator<Item = Site<'gc>> {
    let segments = std::iter::successors(continuation.frames(), |segment| segment.next());
    let mut calls = segments.flat_map(sites_in).peekable();
    let extents = Extent::outwards(continuation.extent());
    let mut marks = extents.filter(|extent| extent.kind() == ExtentKind::Site).peekable();
    let merged = std::iter::from_fn(move || {
        let next_call = calls.peek().map_or(0, |&(position, _)| position);
        match marks.next_if(|mark| mark.position() >= next_call) {
            Some(mark) => Some(Some(Site::new(None, mark.subject()))),
            None => calls.next().map(|(_, site)| site),
        }
    });
    merged.flatten().flat_map(Site::with_callers)
}
