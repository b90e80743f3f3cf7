//! The output files of a runtime, so that none of their output is lost in silence.

use std::io::{self, SeekFrom};
use std::sync::{Arc, Weak};

use parking_lot::Mutex;

use crate::{Descriptor, Stream};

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
            Ok(_) => self.note(file.write_all(&bytes)),
            Err(_) => self.orphans.lock().push((file, bytes)),
        }
    }

    fn note(&self, result: io::Result<()>) {
        if let Err(error) = result {
            self.error.lock().get_or_insert(error);
        }
    }

    /// Flushes every file, whatever becomes of the others, and reports the first error.
    pub fn flush_all(&self) -> io::Result<()> {
        let streams: Vec<_> = self.streams.lock().iter().filter_map(Weak::upgrade).collect();
        streams.into_iter().for_each(|stream| self.note(stream.flush()));
        let orphans = std::mem::take(&mut *self.orphans.lock());
        orphans.iter().for_each(|(file, bytes)| self.note(file.write_all(bytes)));
        self.error.lock().take().map_or(Ok(()), Err)
    }
}

impl Drop for Registry {
    fn drop(&mut self) {
        // A host that wants to hear of an error flushes before it drops the runtime.
        _ = self.flush_all();
    }
}
