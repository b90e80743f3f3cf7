//! A stream as threads share it, and the operations that wait.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::{Mutex, MutexGuard};

use crate::device::Nature;
use crate::waiting::await_turn;
use crate::window::{Unit, Window};
use crate::{
    Buffering, Codec, Descriptor, Direction, Interruption, Registry, Stall, State, Want,
    is_cut_short,
};

pub struct Stream {
    window: Window,
    state: Mutex<State>,
    /// Held while reading from, and while writing to, the device, to keep the bytes in order.
    filling: Mutex<()>,
    flushing: Mutex<()>,
    direction: Direction,
    /// Whether the codec has every character. The printer asks, and should not need the lock.
    is_unicode: AtomicBool,
    /// Who takes over the output that is pending when the stream is dropped.
    registry: Option<Arc<Registry>>,
}

impl Stream {
    /// An output file needs a `registry`, or it loses what is never flushed.
    pub fn new(state: State, direction: Direction, registry: Option<Arc<Registry>>) -> Arc<Stream> {
        let (window, filling, flushing) = Default::default();
        let stream = Arc::new(Stream {
            window,
            is_unicode: state.codec.is_unicode().into(),
            state: state.into(),
            filling,
            flushing,
            direction,
            registry,
        });
        stream.registry.iter().for_each(|registry| registry.add(&stream));
        stream
    }

    #[inline(always)]
    pub fn direction(&self) -> Direction {
        self.direction
    }

    #[inline(always)]
    pub fn is_unicode(&self) -> bool {
        self.is_unicode.load(Relaxed)
    }

    /// As [`State::set_codec`], which is only for a state that is not in a stream yet.
    pub fn set_codec(&self, codec: Codec, name: &str) {
        let mut state = self.lock();
        self.is_unicode.store(codec.is_unicode(), Relaxed);
        state.set_codec(codec, name);
    }

    #[inline(always)]
    pub fn lock(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock();
        if let Some((unit, count)) = self.window.close() {
            state.catch_up(unit, count);
        }
        state
    }

    /// The next character, or `None` at the end of the input.
    #[inline(always)]
    pub fn next_char(&self, consumes: bool) -> Result<Option<char>, Stall> {
        match self.window.get(Unit::Char, consumes) {
            Some(byte) => Ok(Some(byte.into())),
            None => self.next_char_slowly(consumes),
        }
    }

    #[inline(never)]
    fn next_char_slowly(&self, consumes: bool) -> Result<Option<char>, Stall> {
        let mut state = self.lock();
        let found = state.next_char(consumes)?;
        if state.codec.extends_ascii() && found.is_some_and(|c| c.is_ascii()) {
            self.window.open(Unit::Char, state.unread());
        }
        Ok(found)
    }

    #[inline(always)]
    pub fn next_byte(&self, consumes: bool) -> Result<Option<u8>, Stall> {
        self.window
            .get(Unit::Byte, consumes)
            .map_or_else(|| self.next_byte_slowly(consumes), |b| Ok(Some(b)))
    }

    #[inline(never)]
    fn next_byte_slowly(&self, consumes: bool) -> Result<Option<u8>, Stall> {
        let mut state = self.lock();
        let found = if consumes {
            state.read_bytes(1, 1, |bytes| bytes[0])?
        } else {
            state.require(Want::Bytes(1))?;
            state.unread().first().copied()
        };
        self.window.open(Unit::Byte, state.unread());
        Ok(found)
    }

    /// Keeps other threads from reading the device, so that what is found ready stays so.
    pub fn turn_to_read(&self, interruption: &dyn Interruption) -> io::Result<MutexGuard<'_, ()>> {
        await_turn(&self.filling, interruption)
    }

    /// Waits until the buffer holds what is wanted, or until `interruption`. An error is kept for
    /// the next operation.
    pub fn fill(&self, want: Want, interruption: &dyn Interruption) {
        let Ok(_turn) = self.turn_to_read(interruption) else { return };
        let mut chunk = Vec::new();
        let mut state = self.lock();
        let mut fresh = usize::MAX;
        let enough = (2 * state.unread().len()).max(1 << 20);
        while let Some(file) = state.descriptor().filter(|_| !state.has(want, fresh)) {
            let size = state.request_size(want);
            if chunk.capacity() != size {
                chunk = Vec::with_capacity(size);
            }
            drop(state);
            chunk.clear();
            let result = file.read(&mut chunk, interruption);
            if is_cut_short(&result) {
                return;
            }
            state = self.lock();
            let room = |count| Ok(state.input.bytes.try_reserve(count).map(|()| count)?);
            match result.and_then(room) {
                Ok(count) if !state.is_closed() => fresh = count,
                Ok(_) => return,
                Err(error) => return state.error = Some(error),
            }
            state.feed(&chunk);
            // A device may never make its reader wait, and never end either. The caller
            // comes back for more, if it has the time and the memory.
            if interruption.is_due() || state.unread().len() >= enough {
                return;
            }
        }
    }

    /// Waits until the file has taken the pending output. What it refuses is dropped, but what is
    /// left when the wait is cut short stays pending.
    pub fn flush(&self, interruption: &dyn Interruption) -> io::Result<()> {
        let _turn = await_turn(&self.flushing, interruption)?;
        let mut state = self.lock();
        let Some(file) = state.descriptor() else { return Ok(()) };
        let mut bytes = state.take_pending();
        drop(state);
        let mut unwritten = &bytes[..];
        let result = file.write_all(&mut unwritten, interruption);
        let mut state = self.lock();
        if is_cut_short(&result) && !state.is_closed() {
            state.pending.splice(..0, unwritten.iter().copied());
        } else if state.pending.is_empty() && bytes.capacity() <= 1 << 20 {
            bytes.clear();
            state.pending = bytes;
        }
        result
    }

    /// Whether what is pending is for a write that is under way or was abandoned, to a peer that
    /// may never take it. Nobody else should wait for that.
    pub(crate) fn may_be_stuck(&self) -> bool {
        let state = self.lock();
        let is_socket =
            |file: Arc<Descriptor>| matches!(*file, Descriptor::Owned(_, Nature::Socket));
        matches!(state.buffering, Buffering::None)
            || self.flushing.is_locked() && state.descriptor().is_some_and(is_socket)
    }

    /// As [`flush`](Self::flush), but keeps an error for the next operation.
    pub fn flush_for_retry(&self, interruption: &dyn Interruption) {
        let result = self.flush(interruption);
        if result.is_err() && !is_cut_short(&result) {
            self.lock().error = result.err();
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        let state = self.state.get_mut();
        if let Some((registry, file)) = self.registry.as_ref().zip(state.descriptor()) {
            registry.adopt(file, state.take_pending());
        }
    }
}
