//! Where a stream's bytes come from and go to.

use std::io::{self, Cursor, SeekFrom};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, OwnedFd};
use std::sync::Arc;

use rustix::buffer::spare_capacity;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::FileType;
use rustix::io::{Errno, retry_on_intr};
use rustix::net::{RecvFlags, SendFlags};

use crate::{Interruption, await_any};

pub enum Device {
    Memory(Cursor<Vec<u8>>),
    File(Arc<Descriptor>),
    /// The stream's owner moves the bytes, by `State::feed` and `State::take_pending`.
    Custom,
    /// Gives nothing and forgets everything.
    Void,
    /// What was written to memory can still be taken.
    Closed {
        contents: Option<Vec<u8>>,
    },
}

impl Device {
    pub(crate) fn contents(&self) -> Option<&[u8]> {
        match self {
            Device::Memory(memory) => Some(memory.get_ref()),
            Device::Closed { contents } => contents.as_deref(),
            _ => None,
        }
    }

    /// Whether it is known to have one position, for both reading and writing.
    pub(crate) fn is_random_access(&self) -> bool {
        match self {
            Device::File(file) => matches!(**file, Descriptor::Owned(_, Nature::Disk)),
            other => matches!(other, Device::Memory(_)),
        }
    }
}

/// An open file, pipe, terminal or socket.
pub enum Descriptor {
    Owned(OwnedFd, Nature),
    /// One of the process's standard three, which a runtime never closes.
    Standard(BorrowedFd<'static>),
}

/// Decides how to read and write without getting stuck in the system.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nature {
    /// It is never long.
    Disk,
    Socket,
    /// A pipe, a terminal or another device.
    Other,
}

impl Nature {
    fn of(fd: BorrowedFd<'_>) -> Nature {
        match rustix::fs::fstat(fd).map(|status| FileType::from_raw_mode(status.st_mode)) {
            Ok(FileType::Socket) => Nature::Socket,
            Ok(FileType::Fifo | FileType::CharacterDevice | FileType::Unknown) => Nature::Other,
            _ => Nature::Disk,
        }
    }
}

impl From<OwnedFd> for Descriptor {
    fn from(fd: OwnedFd) -> Descriptor {
        let nature = Nature::of(fd.as_fd());
        Descriptor::Owned(fd, nature)
    }
}

impl AsFd for Descriptor {
    fn as_fd(&self) -> BorrowedFd<'_> {
        match self {
            Descriptor::Owned(fd, _) => fd.as_fd(),
            Descriptor::Standard(fd) => *fd,
        }
    }
}

impl Descriptor {
    pub fn number(&self) -> i32 {
        self.as_fd().as_raw_fd()
    }

    fn nature(&self) -> Nature {
        match self {
            Descriptor::Owned(_, nature) => *nature,
            // It may have been redirected since it was last used.
            Descriptor::Standard(fd) => Nature::of(*fd),
        }
    }

    pub fn await_event(&self, event: PollFlags, interruption: &dyn Interruption) -> io::Result<()> {
        await_any(&mut [PollFd::new(self, event)], None, interruption)
    }

    /// Whether `event` has happened, or something that makes it pointless to wait for.
    pub fn has_event(&self, event: PollFlags) -> bool {
        poll(&mut [PollFd::new(self, event)], Some(&Timespec::default())).is_ok_and(|n| n > 0)
    }

    /// Repeats `attempt` after each `event`, for as long as it says that it would have to wait.
    pub fn patiently<T>(
        &self,
        event: PollFlags,
        interruption: &dyn Interruption,
        mut attempt: impl FnMut() -> rustix::io::Result<T>,
    ) -> io::Result<T> {
        loop {
            match retry_on_intr(&mut attempt) {
                Err(Errno::AGAIN) => self.await_event(event, interruption)?,
                other => return Ok(other?),
            }
        }
    }

    /// Fills some of the spare capacity of `bytes`; none at the end of the file.
    pub(crate) fn read(
        &self,
        bytes: &mut Vec<u8>,
        interruption: &dyn Interruption,
    ) -> io::Result<usize> {
        let nature = self.nature();
        if nature == Nature::Other {
            self.await_event(PollFlags::IN, interruption)?;
        }
        self.patiently(PollFlags::IN, interruption, || match nature {
            Nature::Socket => {
                Ok(rustix::net::recv(self, spare_capacity(bytes), RecvFlags::DONTWAIT)?.0)
            }
            _ => rustix::io::read(self, spare_capacity(bytes)),
        })
    }

    /// Leaves in `bytes` what was not written.
    pub(crate) fn write_all(
        &self,
        bytes: &mut &[u8],
        interruption: &dyn Interruption,
    ) -> io::Result<()> {
        while !bytes.is_empty() {
            let nature = self.nature();
            let attempt = || match nature {
                Nature::Disk => rustix::io::write(self, bytes),
                Nature::Socket => self.send_at_once(bytes, SendFlags::empty(), None),
                Nature::Other => self.write_at_once(bytes),
            };
            match self.patiently(PollFlags::OUT, interruption, attempt)? {
                0 => return Err(io::ErrorKind::WriteZero.into()),
                written => *bytes = &bytes[written..],
            }
        }
        Ok(())
    }

    /// A peer that has gone is an error and not a signal, whatever the host does about `SIGPIPE`.
    pub fn send_at_once(
        &self,
        bytes: &[u8],
        mut flags: SendFlags,
        to: Option<&rustix::net::SocketAddrAny>,
    ) -> rustix::io::Result<usize> {
        flags |= SendFlags::DONTWAIT;
        #[cfg(not(target_vendor = "apple"))]
        flags.insert(SendFlags::NOSIGNAL);
        match to {
            Some(address) => rustix::net::sendto(self, bytes, flags, address),
            None => rustix::net::send(self, bytes, flags),
        }
    }

    /// Setting `O_NONBLOCK` would also affect the other processes that have the file open.
    fn write_at_once(&self, bytes: &[u8]) -> rustix::io::Result<usize> {
        #[cfg(target_os = "linux")]
        {
            const CURRENT_POSITION: u64 = u64::MAX;
            let flags = rustix::io::ReadWriteFlags::NOWAIT;
            match rustix::io::pwritev2(self, &[io::IoSlice::new(bytes)], CURRENT_POSITION, flags) {
                Err(Errno::NOTSUP | Errno::NOSYS | Errno::INVAL | Errno::PERM) => {}
                outcome => return outcome,
            }
        }
        if !self.has_event(PollFlags::OUT) {
            return Err(Errno::AGAIN);
        }
        rustix::io::write(self, &bytes[..bytes.len().min(rustix::pipe::PIPE_BUF)])
    }

    pub fn seek(&self, to: SeekFrom) -> io::Result<u64> {
        let to = match to {
            SeekFrom::Start(offset) => rustix::fs::SeekFrom::Start(offset),
            SeekFrom::Current(offset) => rustix::fs::SeekFrom::Current(offset),
            SeekFrom::End(offset) => rustix::fs::SeekFrom::End(offset),
        };
        Ok(rustix::fs::seek(self, to)?)
    }
}
