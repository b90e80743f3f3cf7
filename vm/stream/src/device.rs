//! Where a stream's bytes come from and go to.

use std::io::{self, Cursor, SeekFrom};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, retry_on_intr};

pub enum Device {
    Memory(Cursor<Vec<u8>>),
    File(Arc<Descriptor>),
    /// The stream's owner moves the bytes, by `State::feed` and `State::take_pending`.
    Custom,
    /// Gives nothing and forgets everything.
    Void,
    Closed,
}

/// An open file, pipe or terminal.
pub enum Descriptor {
    Owned(OwnedFd),
    /// One of the process's standard three, which a runtime never closes.
    Standard(BorrowedFd<'static>),
}

impl AsFd for Descriptor {
    fn as_fd(&self) -> BorrowedFd<'_> {
        match self {
            Descriptor::Owned(fd) => fd.as_fd(),
            Descriptor::Standard(fd) => *fd,
        }
    }
}

impl Descriptor {
    pub fn number(&self) -> i32 {
        self.as_fd().as_raw_fd()
    }

    /// Waits, even if the descriptor is set not to block.
    fn patiently<T>(
        &self,
        event: PollFlags,
        mut attempt: impl FnMut() -> rustix::io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match retry_on_intr(&mut attempt) {
                Err(Errno::AGAIN) => retry_on_intr(|| poll(&mut [PollFd::new(self, event)], None))?,
                other => return Ok(other?),
            };
        }
    }

    /// Fills some of the spare capacity of `bytes`; none at the end of the file.
    pub(crate) fn read(&self, bytes: &mut Vec<u8>) -> io::Result<usize> {
        self.patiently(PollFlags::IN, || {
            rustix::io::read(self, rustix::buffer::spare_capacity(bytes))
        })
    }

    pub(crate) fn write_all(&self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            match self.patiently(PollFlags::OUT, || rustix::io::write(self, bytes))? {
                0 => return Err(io::ErrorKind::WriteZero.into()),
                written => bytes = &bytes[written..],
            }
        }
        Ok(())
    }

    pub(crate) fn seek(&self, to: SeekFrom) -> io::Result<u64> {
        let to = match to {
            SeekFrom::Start(offset) => rustix::fs::SeekFrom::Start(offset),
            SeekFrom::Current(offset) => rustix::fs::SeekFrom::Current(offset),
            SeekFrom::End(offset) => rustix::fs::SeekFrom::End(offset),
        };
        Ok(rustix::fs::seek(self, to)?)
    }

    /// Whether reading would not wait.
    pub(crate) fn is_ready(&self) -> bool {
        poll(&mut [PollFd::new(self, PollFlags::IN)], Some(&Timespec::default()))
            .is_ok_and(|n| n > 0)
    }
}
