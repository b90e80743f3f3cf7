//! The stack buffer, and the limits on the depth of the stack.
//!
//! ```text
//! | underflow | r0 ... | return | r0 ... | return | procedure | arguments |     | slack |
//!               bottom                              frame                   bound
//! ```
//!
//! When the buffer is full, or a full continuation is wanted, all of its frames are spilled into
//! segments. Returning from the bottom frame brings one segment back.

mod spill;
mod unwind;

use std::mem::MaybeUninit;
use std::ptr;

use sleight_bytecode::{Instruction, MAX_NATIVE_FRAME, Out, Receive};
use sleight_datum::gc::{PollWord, Trace};
use sleight_datum::{Error, Result, Value};
use sleight_objects::{Depth, Vm};

use self::spill::Piece;
use crate::frame::{Frame, ReturnAddress, value_of};
use crate::transfer::Task;
use crate::{SMALL_BUFFER_WORDS, Settings};

/// Words past the bound. Native code checks only where its own frame begins, so that frame and its
/// callee's may lie there, and the machine may use a few more for a call of its own.
const SLACK: usize = 2 * MAX_NATIVE_FRAME + 8;
/// Enough for a thread that mostly waits.
const FIRST_WORDS: usize = 1000;
/// How much further the handlers of a stack overflow may go before they overflow in their turn.
const OVERFLOW_GRACE: Depth = Depth::new(100_000, 1 << 20);
/// If handlers overflow this many times in a row, the computation is abandoned.
const MAX_GRACES: usize = 16;

static UNDERFLOW: [Instruction; 2] = [
    Instruction::Resume { receive: Receive::Many, base: Out(0), index: 0, live: 0 },
    Instruction::Underflow,
];

pub(crate) struct Stack {
    /// Owned; a raw pointer because frames point into it.
    buffer: *mut [MaybeUninit<u64>],
    /// The buffer has at least this many words. It grows to `greatest_words` when it first
    /// overflows.
    full_words: usize,
    greatest_words: usize,
    /// Less than the full size when a limit is near.
    usual_words: usize,
    /// How many words frames may fill before they are spilled.
    bound: usize,
    /// Between runs: the offset of the top frame, and its argument count if it is about to be
    /// called.
    suspended: (usize, Option<u32>),
    limit: Depth,
    /// The limit, plus the grace given since the stack was last within it.
    threshold: Depth,
    graces: usize,
    /// Spilling to a greater depth in words than this makes the thread pause.
    watched_words: usize,
    has_passed_watch: bool,
    /// Counts the times that frames were moved or dropped, after which native callers cannot go on.
    relocations: usize,
    pieces: Vec<Piece>,
    packed: Vec<u64>,
    code: Vec<u64>,
}

fn allocate(words: usize) -> *mut [MaybeUninit<u64>] {
    Box::into_raw(Box::new_uninit_slice(1 + words + SLACK))
}

/// Moves `frame` down to its caller, and on for as long as frames return to that same `address` and
/// are above `lowest`, visiting each caller. Returns how many there were. A deep stack is mostly
/// such runs, in which the next frame is found without waiting for a load.
///
/// # Safety
/// `address` must be the return address of `frame`, and `lowest` no lower than the bottom frame.
#[inline(always)]
unsafe fn descend_through<'gc>(
    frame: &mut Frame<'gc>,
    lowest: Frame<'gc>,
    address: ReturnAddress,
    mut visit: impl FnMut(Frame<'gc>),
) -> usize {
    let (step, mut count) = (address.base() as usize + 1, 0);
    loop {
        *frame = frame.below(step);
        visit(*frame);
        count += 1;
        // SAFETY: the frame is on the stack.
        if *frame <= lowest || unsafe { frame.return_address() }.pc() != address.pc() {
            return count;
        }
    }
}

impl Stack {
    pub fn new(words: usize, settings: &Settings) -> Stack {
        let frames = settings.max_stack_frames.min(Depth::MAX_FRAMES);
        let limit = Depth::new(frames, (settings.max_stack_bytes / 8).min(Depth::MAX_WORDS));
        let mut stack = Stack {
            buffer: allocate(words),
            full_words: words,
            greatest_words: words,
            usual_words: words,
            bound: words,
            suspended: (0, None),
            limit,
            threshold: limit,
            graces: 0,
            watched_words: usize::MAX,
            has_passed_watch: false,
            relocations: 0,
            pieces: Vec::new(),
            packed: Vec::new(),
            code: Vec::new(),
        };
        stack.reset(Value::UNSPECIFIED);
        stack
    }

    /// As [`new`](Self::new), but it takes little memory until it has to.
    pub fn growing_to(words: usize, settings: &Settings) -> Stack {
        let mut stack = Stack::new(words.min(FIRST_WORDS), settings);
        stack.greatest_words = words;
        stack
    }

    #[inline(always)]
    fn bottom<'gc>(&self) -> Frame<'gc> {
        Frame(self.buffer.cast::<Value>()).above(1)
    }

    #[inline(always)]
    pub fn offset_of(&self, frame: Frame<'_>) -> usize {
        (frame.0 as usize - self.bottom().0 as usize) / 8
    }

    #[cfg(feature = "native")]
    #[inline(always)]
    pub fn relocations(&self) -> usize {
        self.relocations
    }

    /// Drops every frame in the buffer, and returns the one that then comes first.
    #[inline]
    pub fn clear<'gc>(&mut self) -> Frame<'gc> {
        self.relocations += 1;
        // SAFETY: the buffer has a word before the bottom frame.
        unsafe { self.bottom().set_return_address(UNDERFLOW.as_ptr()) };
        self.bottom()
    }

    #[inline(always)]
    pub fn reset(&mut self, signal: Value<'_>) {
        let frame = self.clear();
        // SAFETY: the frame is on the stack.
        unsafe { self.suspend(frame, Task::Perform(signal)) };
    }

    /// # Safety
    /// `frame` must be the top frame, and hold the call if `task` is one.
    #[inline(always)]
    pub unsafe fn suspend<'gc>(&mut self, frame: Frame<'gc>, task: Task<'gc>) {
        let count = match task {
            Task::Call(count) => Some(count),
            Task::Perform(value) => {
                // SAFETY: there is always room for a register 0.
                unsafe { frame.set(0u32, value) };
                None
            }
        };
        self.suspended = (self.offset_of(frame), count);
    }

    #[inline(always)]
    pub fn suspended<'gc>(&self) -> (Frame<'gc>, Task<'gc>) {
        let frame = self.bottom().above(self.suspended.0);
        // SAFETY: `suspend` wrote the register.
        (
            frame,
            self.suspended.1.map_or_else(|| Task::Perform(unsafe { frame.get(0u32) }), Task::Call),
        )
    }

    #[inline(always)]
    pub fn publish_bound(&self, poll: &PollWord) {
        // SAFETY: the machine has reserved the bound, and the buffer reaches past this one.
        unsafe { poll.set_reserved_bound(self.bottom().above(self.bound).0 as usize) };
    }

    /// Call whenever the buffer has moved, or the frames below it have changed.
    #[inline(always)]
    pub fn publish_origin(&self, vm: Vm<'_>) {
        let below = Depth::of(vm.context.frames.get()).words();
        vm.context.marks.origin.set(self.bottom().below(below).0 as usize);
    }

    #[inline(always)]
    pub fn has_room(&self, frame: Frame<'_>, words: usize) -> bool {
        self.offset_of(frame) + words <= self.bound
    }

    /// Lets the bottom frame take `words` words, keeping its first `keep`. No other frame may be in
    /// the buffer. After a huge frame, the bound goes back to the usual.
    #[inline(always)]
    fn fit_bottom<'gc>(&mut self, poll: &PollWord, keep: usize, words: usize) -> Frame<'gc> {
        let bound = self.usual_words.max(words + self.usual_words / 2);
        if bound != self.bound {
            self.change_bound(poll, keep, bound);
        }
        self.bottom()
    }

    #[cold]
    fn change_bound(&mut self, poll: &PollWord, keep: usize, bound: usize) {
        self.bound = bound;
        if 1 + bound + SLACK > self.buffer.len() {
            let old = std::mem::replace(&mut self.buffer, allocate(bound));
            // SAFETY: the new buffer is the bigger, and the old came from a box.
            unsafe {
                ptr::copy_nonoverlapping(old.cast::<u64>(), self.buffer.cast(), 1 + keep);
                drop(Box::from_raw(old));
            }
        }
        self.publish_bound(poll);
    }

    /// Between runs: arranges a pause soon after the stack is `end` words deep, given that
    /// `spilled` of them are on the heap. Returns the depth, if the stack has spilled past the last
    /// watch.
    pub fn watch(&mut self, spilled: usize, end: Option<usize>) -> Option<usize> {
        let room = end.map_or(usize::MAX, |end| end.saturating_sub(spilled));
        self.usual_words = room.max(SMALL_BUFFER_WORDS).min(self.full_words);
        self.bound =
            if end.is_some() { self.usual_words } else { self.bound.max(self.usual_words) };
        self.watched_words = end.map_or(usize::MAX, |end| end.saturating_sub(self.usual_words));
        std::mem::take(&mut self.has_passed_watch).then_some(spilled + self.suspended.0)
    }

    pub fn is_past_handling(&self) -> bool {
        self.graces > MAX_GRACES
    }

    /// All the graces together at most double a limit that is not tiny.
    fn grace(&self) -> Depth {
        let words =
            (self.limit.words() / MAX_GRACES).clamp(self.greatest_words, OVERFLOW_GRACE.words());
        Depth::new(OVERFLOW_GRACE.frames(), words.max(4 << 10))
    }

    #[inline(always)]
    fn note_depth(&mut self, vm: Vm<'_>) -> Depth {
        let depth = Depth::of(vm.context.frames.get());
        if depth.words() > self.watched_words {
            self.has_passed_watch = true;
            vm.gc.poll_word().trip();
        }
        depth
    }

    /// Call after spilling frames that are being resumed. They may be those of an overflow that a
    /// `guard` has declined, and would then only overflow again. So they get its grace back.
    pub fn excuse_depth(&mut self, vm: Vm<'_>) {
        let depth = self.note_depth(vm);
        if depth.exceeds(self.limit) && self.graces == 0 {
            self.threshold = depth + self.grace();
        }
    }

    /// Call after any other spill.
    #[inline(always)]
    pub fn check_depth<'gc>(&mut self, vm: Vm<'gc>) -> Result<'gc, ()> {
        let depth = self.note_depth(vm);
        if !depth.exceeds(self.limit) {
            (self.threshold, self.graces) = (self.limit, 0);
        } else if !depth.exceeds(self.threshold) {
            self.graces = self.graces.max(1);
        } else {
            (self.threshold, self.graces) = (depth + self.grace(), self.graces + 1);
            return Err(Error::with_data(
                vm.gc,
                "stack-overflow",
                "Stack overflow",
                &[],
                Value::FALSE,
            ));
        }
        Ok(())
    }
}

impl Trace for Stack {
    fn trace(&mut self, visit: &mut dyn FnMut(&mut u64)) {
        let (offset, count) = self.suspended;
        let mut frame = self.bottom().above(offset);
        let mut last_code = 0;
        // SAFETY: the machine is suspended, so the top frame holds a call or one value, and each
        // return address leads to the frame below and says which of its registers are live.
        unsafe {
            let mut show = |word: *mut u64| {
                if value_of(*word).0.is_reference() {
                    visit(&mut *word);
                }
            };
            (0..=count.unwrap_or(0))
                .for_each(|register| show(frame.above(register as usize).0.cast()));
            while frame > self.bottom() {
                let address = frame.return_address();
                let live = address.live();
                descend_through(&mut frame, self.bottom(), address, |frame| {
                    live.each(|register| show(frame.above(register as usize).0.cast()));
                });
                let code = address.code().0.bits();
                if code != last_code {
                    last_code = code;
                    show(&raw mut last_code);
                }
            }
        }
    }
}

impl Drop for Stack {
    fn drop(&mut self) {
        // SAFETY: it came from a box.
        drop(unsafe { Box::from_raw(self.buffer) });
    }
}
