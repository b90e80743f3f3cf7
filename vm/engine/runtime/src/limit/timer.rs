//! The thread that tells others when their time is up. It exists only while there is call for it.
//!
//! An alarm is never taken back: one that is no longer wanted costs its thread a pause. So a thread
//! that sets many deadlines, each later than the last, seldom takes the lock.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use crate::Interrupter;

/// How long the thread stays when it has no alarm to wait for.
const LINGER: Duration = Duration::from_secs(1);

pub(crate) struct Timer(Arc<Shared>);

struct Shared {
    epoch: Instant,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// By time and thread, with one at most for each thread.
    alarms: BTreeMap<(usize, usize), Interrupter>,
    thread: Option<JoinHandle<()>>,
    is_stopped: bool,
}

impl Shared {
    /// Never zero, which stands for no alarm.
    fn now(&self) -> usize {
        self.epoch.elapsed().as_nanos() as usize + 1
    }

    fn run(&self) {
        let mut state = self.state.lock();
        while !state.is_stopped {
            let now = self.now();
            match state.alarms.first_entry() {
                Some(alarm) if alarm.key().0 <= now => {
                    let thread = alarm.remove();
                    thread.0.alarm.store(0, SeqCst);
                    thread.alert();
                }
                Some(alarm) => {
                    let time = Duration::from_nanos((alarm.key().0 - now) as u64);
                    self.changed.wait_for(&mut state, time);
                }
                None => {
                    let is_idle = self.changed.wait_for(&mut state, LINGER).timed_out();
                    if is_idle && state.alarms.is_empty() {
                        return state.thread = None;
                    }
                }
            }
        }
    }
}

impl Timer {
    pub fn new() -> Timer {
        let (state, changed) = Default::default();
        Timer(Arc::new(Shared { epoch: Instant::now(), state, changed }))
    }

    /// In nanoseconds.
    pub fn now(&self) -> usize {
        self.0.now()
    }

    pub fn instant(&self, time: usize) -> Instant {
        self.0.epoch + Duration::from_nanos(time as u64 - 1)
    }

    /// Alerts `thread`, which must be the caller, at `time` or sooner.
    pub fn alert_by(&self, time: usize, thread: &Interrupter) -> io::Result<()> {
        if (1..=time).contains(&thread.0.alarm.load(SeqCst)) {
            return Ok(());
        }
        let mut state = self.0.state.lock();
        self.start(&mut state)?;
        let later = thread.0.alarm.swap(time, SeqCst);
        state.alarms.remove(&(later, thread.id()));
        state.alarms.insert((time, thread.id()), thread.clone());
        self.0.changed.notify_one();
        Ok(())
    }

    /// Call when `thread` ends.
    pub fn forget(&self, thread: &Interrupter) {
        let time = thread.0.alarm.load(SeqCst);
        if time != 0 {
            self.0.state.lock().alarms.remove(&(time, thread.id()));
        }
    }

    fn start(&self, state: &mut State) -> io::Result<()> {
        if state.thread.is_none() {
            let shared = self.0.clone();
            let builder = thread::Builder::new().name("sleight-timer".to_owned());
            state.thread = Some(builder.stack_size(128 << 10).spawn(move || shared.run())?);
        }
        Ok(())
    }

    /// Ends the thread and drops the alarms. Each of their threads is alerted, and sets its own
    /// again.
    pub fn stop(&self) {
        let mut state = self.0.state.lock();
        let Some(thread) = state.thread.take() else { return };
        state.is_stopped = true;
        self.0.changed.notify_one();
        // It does not panic, and if it had there would be nothing left to stop.
        let _ = parking_lot::MutexGuard::unlocked(&mut state, || thread.join());
        state.is_stopped = false;
        for thread in std::mem::take(&mut state.alarms).into_values() {
            thread.0.alarm.store(0, SeqCst);
            thread.alert();
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.stop();
    }
}
