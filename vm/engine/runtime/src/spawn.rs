//! The threads that a runtime starts for itself.

use std::io;

use hashbrown::HashMap;

use crate::{CurrentThread, InRuntime, Interrupter, Runtime, Thread};

/// Scheme's frames are not on it, and the compiler moves to a new one when it runs low.
const NATIVE_STACK_BYTES: usize = 2 << 20;

#[derive(Default)]
pub(crate) struct Spawned {
    running: HashMap<usize, Interrupter>,
    is_shut_down: bool,
}

/// A thread is listed for as long as this exists, whether it ends, panics or never starts.
struct Listing(Runtime, Interrupter);

impl Drop for Listing {
    fn drop(&mut self) {
        self.1.close();
        self.0.0.spawned.lock().running.remove(&self.1.id());
    }
}

impl Runtime {
    /// Runs `body` on a new thread, which is known by `interrupter`. That must be a fresh one.
    pub fn spawn(
        &self,
        interrupter: Interrupter,
        body: impl FnOnce(&mut Thread) + Send + 'static,
    ) -> io::Result<()> {
        let mut spawned = self.0.spawned.lock();
        if spawned.is_shut_down {
            interrupter.halt();
        }
        spawned.running.insert(interrupter.id(), interrupter.clone());
        drop(spawned);
        let listing = Listing(self.clone(), interrupter);
        let run = move || {
            let Listing(runtime, interrupter) = &listing;
            body(&mut Thread::new(runtime.clone(), interrupter.clone()));
        };
        std::thread::Builder::new().stack_size(NATIVE_STACK_BYTES).spawn(run).map(drop)
    }

    /// How many of the threads that were [spawned](Self::spawn) have not ended.
    pub fn spawned_threads(&self) -> usize {
        self.0.spawned.lock().running.len()
    }

    /// The handles of those threads.
    pub fn spawned_interrupters(&self) -> Vec<Interrupter> {
        self.0.spawned.lock().running.values().cloned().collect()
    }

    /// [Halts](Interrupter::halt) every thread that was or will be [spawned](Self::spawn). It does
    /// not wait for them.
    pub fn shut_down(&self) {
        let mut spawned = self.0.spawned.lock();
        spawned.is_shut_down = true;
        spawned.running.values().for_each(Interrupter::halt);
    }
}

impl CurrentThread<'_> {
    /// Lets go of what a copy of the process could not share, and is made again when needed.
    /// Returns false instead if another thread that was [spawned](Runtime::spawn) is not in a wait.
    pub fn prepare_to_fork(self) -> bool {
        let runtime = &self.runtime().0;
        let is_busy = |thread: &Interrupter| thread != self.interrupter() && !thread.is_waiting();
        if runtime.spawned.lock().running.values().any(is_busy) {
            return false;
        }
        runtime.timer.stop();
        runtime.settings.stop_compiling();
        self.interrupter().drop_descriptor();
        true
    }
}
