//! The output files of a runtime, so that none of their output is lost in silence.

use std::io::{self, SeekFrom};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::waiting::Deadline;
use crate::{Descriptor, Interruption, Stream, Uninterrupted, is_cut_short};

#[derive(Default)]
pub struct Registry {
    streams: Mutex<Vec<Weak<Stream>>>,
    /// Output for pipes whose streams were dropped.
    orphans: Mutex<Vec<(Arc<Descriptor>, Vec<u8>)>>,
    /// The first error that nobody was there to be told of.
    error: Mutex<Option<io::Error>>,
}

impl Registry {
    pub(crate) fn add(&self, stream: &Arc<Stream>) {
        let mut streams = self.streams.lock();
        if streams.len() == streams.capacity() {
            streams.retain(|stream| stream.strong_count() > 0);
            let live = streams.len();
            streams.reserve(live);
        }
        streams.push(Arc::downgrade(stream));
    }

    /// The collector calls this, so it writes only to a file that cannot keep it waiting.
    pub(crate) fn adopt(&self, file: Arc<Descriptor>, bytes: Vec<u8>) {
        if bytes.is_empty() {
            return;
        }
        match file.seek(SeekFrom::Current(0)) {
            Ok(_) => self.note(file.write_all(&mut &bytes[..], &Uninterrupted)),
            Err(_) => self.orphans.lock().push((file, bytes)),
        }
    }

    fn note(&self, result: io::Result<()>) {
        if let Err(error) = result {
            self.error.lock().get_or_insert(error);
        }
    }

    /// Flushes every file, whatever becomes of the others, and reports the first error. If it is
    /// cut short, the error is kept for the next time.
    pub fn flush_all(&self, interruption: &dyn Interruption) -> io::Result<()> {
        let mut outcome = Ok(());
        let mut note =
            |result| if is_cut_short(&result) { outcome = result } else { self.note(result) };
        let streams: Vec<_> = self.streams.lock().iter().filter_map(Weak::upgrade).collect();
        streams
            .into_iter()
            .filter(|stream| !stream.may_be_stuck())
            .for_each(|stream| note(stream.flush(interruption)));
        let orphans = std::mem::take(&mut *self.orphans.lock());
        for (file, bytes) in orphans {
            let mut unwritten = &bytes[..];
            let result = file.write_all(&mut unwritten, interruption);
            if is_cut_short(&result) {
                self.orphans.lock().push((file, unwritten.to_vec()));
            }
            note(result);
        }
        outcome?;
        self.error.lock().take().map_or(Ok(()), Err)
    }

    /// As [`flush_all`](Self::flush_all), from any thread, for a process that has to end. Once
    /// `patience` is used up, each remaining file gets only what it can take without a wait.
    pub fn flush_within(&self, patience: Duration) -> io::Result<()> {
        self.flush_all(&Deadline(Instant::now() + patience))
    }
}

impl Drop for Registry {
    fn drop(&mut self) {
        // A host that wants to hear of an error flushes before it drops the runtime.
        _ = self.flush_all(&Uninterrupted);
    }
}
