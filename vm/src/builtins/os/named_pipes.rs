//! Opening a named pipe, which waits for its other end, in a way that can be interrupted.

use std::io;
use std::os::fd::OwnedFd;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{self, FileType, Mode, OFlags};
use rustix::io::{Errno, ioctl_fionbio};
use rustix::pipe::{SpliceFlags, tee};
use sleight_stream::Interruption;

use super::ask_until;

pub fn would_wait(name: &str, flags: OFlags) -> bool {
    !flags.intersects(OFlags::NONBLOCK | OFlags::RDWR | OFlags::PATH)
        && fs::stat(name).is_ok_and(|it| FileType::from_raw_mode(it.st_mode) == FileType::Fifo)
}

/// `poll` tells of a writer only once it has written or gone. `tee` looks without taking anything,
/// and finds the end of the file only while there is no writer.
fn await_writer(reader: &OwnedFd, interruption: &dyn Interruption) -> io::Result<()> {
    let (_unread, scratch) = io::pipe()?;
    ask_until(interruption, || {
        let mut events = [PollFd::new(reader, PollFlags::IN)];
        tee(reader, &scratch, 1, SpliceFlags::NONBLOCK) != Ok(0)
            || poll(&mut events, Some(&Timespec::default())) == Ok(1)
    })
}

/// The system is told not to wait. It then refuses a writer that has no reader, and lets a reader
/// in at once.
pub fn open(name: &str, flags: OFlags, interruption: &dyn Interruption) -> io::Result<OwnedFd> {
    let mut opened = Err(Errno::NXIO);
    ask_until(interruption, || {
        opened = fs::open(name, flags | OFlags::NONBLOCK, Mode::RUSR | Mode::WUSR);
        !matches!(opened, Err(Errno::NXIO))
    })?;
    let pipe = opened?;
    if !flags.contains(OFlags::WRONLY) {
        await_writer(&pipe, interruption)?;
    }
    ioctl_fionbio(&pipe, false)?;
    Ok(pipe)
}
