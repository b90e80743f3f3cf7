//! A safe handle on the C library's `iconv(3)`.

#![allow(unsafe_code)]

use std::ffi::CStr;
use std::{io, ptr};

/// Far more than one character with its shift sequences can take. Some converters of the C library
/// have mishandled output that only just fits.
const ROOM: usize = 1024;

/// Why a conversion stopped before the end of its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// The input ends in the middle of a character.
    Incomplete,
    /// The next bytes are no character, or one that the target lacks.
    Invalid,
}

/// A conversion in one direction, with its shift state.
pub(super) struct Iconv(libc::iconv_t);

// SAFETY: a conversion descriptor is not tied to a thread. It must not be used by two at once,
// which `&mut self` on every method rules out.
unsafe impl Send for Iconv {}

impl Iconv {
    /// `None` if the system does not know one of the encodings.
    pub fn open(from: &CStr, to: &CStr) -> Option<Iconv> {
        // SAFETY: both names end in a NUL.
        let descriptor = unsafe { libc::iconv_open(to.as_ptr(), from.as_ptr()) };
        (descriptor as isize != -1).then(|| Iconv(descriptor))
    }

    /// Appends the conversion of a few characters to `out`, and leaves in `input` what is unused.
    pub fn convert(&mut self, input: &mut &[u8], out: &mut Vec<u8>) -> Result<(), Stop> {
        self.call(Some(input), out)
    }

    /// Appends whatever was held back, and what it takes to return to the initial shift state.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        _ = self.call(None, out);
    }

    fn call(&mut self, input: Option<&mut &[u8]>, out: &mut Vec<u8>) -> Result<(), Stop> {
        let mut room = [0u8; ROOM];
        let (mut to, mut free) = (room.as_mut_ptr().cast(), ROOM);
        let (mut from, mut left) = match &input {
            Some(bytes) => (bytes.as_ptr().cast_mut().cast(), bytes.len()),
            None => (ptr::null_mut(), 0),
        };
        // SAFETY: the descriptor is open. `iconv` reads at most `left` bytes at `from`, which it
        // does not write to and which may be null, and writes at most `free` bytes at `to`.
        let result = unsafe { libc::iconv(self.0, &mut from, &mut left, &mut to, &mut free) };
        let error = (result == usize::MAX).then(io::Error::last_os_error);
        out.extend_from_slice(&room[..ROOM - free]);
        if let Some(bytes) = input {
            *bytes = &bytes[bytes.len() - left..];
        }
        match error.and_then(|error| error.raw_os_error()) {
            None => Ok(()),
            Some(libc::EINVAL) => Err(Stop::Incomplete),
            Some(_) => Err(Stop::Invalid),
        }
    }
}

impl Drop for Iconv {
    fn drop(&mut self) {
        // SAFETY: the descriptor is open, and is not used again.
        unsafe { libc::iconv_close(self.0) };
    }
}
