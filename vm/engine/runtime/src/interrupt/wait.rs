//! Waits that an interrupt cuts short. Only a handle's own thread calls these, outside the heap.
//!
//! None of them waits at all while an interrupt is pending, so the built-in must then end, which
//! [`Vm::retry_after`](crate::Vm::retry_after) does, and not go straight into another wait.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::time::Instant;

use super::Interrupter;

pub(super) type Waker = Box<dyn Fn() + Send>;

/// A descriptor that can be made readable. Neither end blocks.
#[derive(Clone)]
pub(super) struct Bell {
    reader: Arc<File>,
    writer: Arc<File>,
}

impl Bell {
    #[cfg(target_os = "linux")]
    fn new() -> io::Result<Bell> {
        use rustix::event::{EventfdFlags, eventfd};
        let counter = eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?;
        let counter = Arc::new(File::from(counter));
        Ok(Bell { reader: counter.clone(), writer: counter })
    }

    #[cfg(not(target_os = "linux"))]
    fn new() -> io::Result<Bell> {
        let (reader, writer) = std::os::unix::net::UnixStream::pair()?;
        let end = |socket: std::os::unix::net::UnixStream| -> io::Result<_> {
            socket.set_nonblocking(true)?;
            Ok(Arc::new(File::from(std::os::fd::OwnedFd::from(socket))))
        };
        Ok(Bell { reader: end(reader)?, writer: end(writer)? })
    }

    /// It fails only if it is full, and so readable already.
    fn ring(&self) {
        let _ = (&*self.writer).write(&1u64.to_ne_bytes());
    }

    fn silence(&self) {
        while matches!((&*self.reader).read(&mut [0; 8]), Ok(1..)) {}
    }
}

impl Interrupter {
    /// Waits for [`unpark`](Self::unpark), an interrupt or `deadline`, whichever is first.
    pub fn park(&self, deadline: Option<Instant>) {
        let mut inbox = self.0.inbox.lock();
        while !std::mem::take(&mut inbox.is_unparked) && !self.is_pending() {
            match deadline {
                Some(deadline) if Instant::now() >= deadline => return,
                Some(deadline) => drop(self.0.unparked.wait_until(&mut inbox, deadline)),
                None => self.0.unparked.wait(&mut inbox),
            }
        }
    }

    /// Ends the thread's current [`park`](Self::park), or else its next. Any thread may call this.
    pub fn unpark(&self) {
        self.0.inbox.lock().is_unparked = true;
        self.0.unparked.notify_one();
    }

    /// Runs `wait`, during which an interrupt calls `wake`, or gives `None` if one is pending.
    /// `wake` must be quick, must not use this handle, and must work even if it comes just before
    /// the wait has begun.
    pub fn wait_with<T>(
        &self,
        wake: impl Fn() + Send + 'static,
        wait: impl FnOnce() -> T,
    ) -> Option<T> {
        self.0.inbox.lock().waker = Some(Box::new(wake));
        let result = (!self.is_pending()).then(wait);
        self.0.inbox.lock().waker = None;
        result
    }

    pub(crate) fn drop_descriptor(&self) {
        self.0.inbox.lock().bell = None;
    }

    /// As [`wait_with`](Self::wait_with), for a wait on descriptors. `wait` must include the one
    /// that it is given, which an interrupt makes readable, and must not read it.
    pub fn wait_with_descriptor<T>(
        &self,
        wait: impl FnOnce(BorrowedFd<'_>) -> T,
    ) -> io::Result<Option<T>> {
        let bell = match &mut self.0.inbox.lock().bell {
            Some(bell) => bell.clone(),
            none => none.insert(Bell::new()?).clone(),
        };
        let rung = bell.clone();
        let result = self.wait_with(move || rung.ring(), || wait(bell.reader.as_fd()));
        if self.is_pending() {
            bell.silence();
        }
        Ok(result)
    }
}
