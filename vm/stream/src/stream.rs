//! A stream as threads share it, and the operations that wait.

use std::io;
use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use crate::window::{Unit, Window};
use crate::{Direction, Registry, Stall, State, Want};

pub struct Stream {
    window: Window,
    state: Mutex<State>,
    /// Held while reading from, and while writing to, the device, to keep the bytes in order.
    filling: Mutex<()>,
    flushing: Mutex<()>,
    direction: Direction,
    /// Who takes over the output that is pending when the stream is dropped.
    registry: Option<Arc<Registry>>,
}

impl Stream {
    /// An output file needs a `registry`, or it loses what is never flushed.
    pub fn new(state: State, direction: Direction, registry: Option<Arc<Registry>>) -> Arc<Stream> {
        let (window, filling, flushing) = Default::default();
        let stream = Arc::new(Stream {
            window,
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

    /// Waits until the buffer holds what is wanted. An error is kept for the next operation.
    pub fn fill(&self, want: Want) {
        let _turn = self.filling.lock();
        let mut chunk = Vec::new();
        let mut state = self.lock();
        let mut fresh = usize::MAX;
        while let Some(file) = state.descriptor().filter(|_| !state.has(want, fresh)) {
            let size = state.request_size(want);
            if chunk.capacity() != size {
                chunk = Vec::with_capacity(size);
            }
            drop(state);
            chunk.clear();
            let result = file.read(&mut chunk);
            state = self.lock();
            let room = |count| Ok(state.input.bytes.try_reserve(count).map(|()| count)?);
            match result.and_then(room) {
                Ok(count) if !state.is_closed() => fresh = count,
                Ok(_) => return,
                Err(error) => return state.error = Some(error),
            }
            state.feed(&chunk);
        }
    }

    /// Waits until the file has taken the pending output. What it refuses is dropped.
    pub fn flush(&self) -> io::Result<()> {
        let _turn = self.flushing.lock();
        let mut state = self.lock();
        let Some(file) = state.descriptor() else { return Ok(()) };
        let mut bytes = state.take_pending();
        drop(state);
        file.write_all(&bytes)?;
        let mut state = self.lock();
        if state.pending.is_empty() && bytes.capacity() <= 1 << 20 {
            bytes.clear();
            state.pending = bytes;
        }
        Ok(())
    }

    /// As [`flush`](Self::flush), but keeps an error for the next operation.
    pub fn flush_for_retry(&self) {
        if let Err(error) = self.flush() {
            self.lock().error = Some(error);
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
