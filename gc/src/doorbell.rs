//! Making a thread poll, from any other.

use std::ptr::NonNull;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::PollWord;

/// Trips the poll word of one mutator, and does nothing once that has gone.
///
/// A safepoint resets the word. So whoever rings leaves a message first, and the mutator looks for
/// messages after each safepoint.
#[derive(Clone, Default)]
pub struct Doorbell(Arc<Mutex<Wire>>);

#[derive(Default)]
struct Wire(Option<NonNull<PollWord>>);

// SAFETY: a poll word is atomic, so any thread may use it.
unsafe impl Send for Wire {}

impl Doorbell {
    pub fn ring(&self) {
        if let Some(word) = self.0.lock().0 {
            // SAFETY: it is disconnected, under this lock, before it is freed.
            unsafe { word.as_ref() }.trip();
        }
    }

    /// # Safety
    /// `word` must stay where it is until [`disconnect`](Self::disconnect) is called.
    pub(crate) unsafe fn connect(&self, word: &PollWord) {
        self.0.lock().0 = Some(NonNull::from(word));
    }

    pub(crate) fn disconnect(&self) {
        self.0.lock().0 = None;
    }
}
