//! Taking requests from the interpreter, and the thread that works through them.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::Duration;
use std::{process, thread};

use parking_lot::{Condvar, Mutex, MutexGuard};
use sleight_bytecode::{Body, COUNTS, Code, Instruction, MAX_NATIVE_FRAME, START, Tiering};
use sleight_datum::Gc;
use sleight_datum::gc::raw::Addresses;

use crate::backend::Backend;
use crate::convention::Helpers;
use crate::flow::Unit;
use crate::snapshot::HeapSnapshot;
use crate::stubs::Stubs;
use crate::translate::translate;

/// A longer procedure stays in the interpreter.
const MAX_INSTRUCTIONS: usize = 5000;
/// After this many, a procedure is compiled without speculating.
const MAX_DEOPTIMISATIONS: u32 = 12;
/// What the collector is told that a piece of native code takes.
const USUAL_BYTES: usize = 8 << 10;
/// How long the thread waits for more work before it ends.
const LINGER: Duration = Duration::from_millis(100);

struct Job {
    body: Arc<Body>,
    snapshot: HeapSnapshot,
    heap: Addresses,
    /// The index of the instruction that became hot.
    start: usize,
    /// The number of arguments, if that is the start of the procedure.
    count: Option<u32>,
    /// Whether to make no code that would be slower than the interpreter.
    is_choosy: bool,
}

#[derive(Default)]
struct Queue {
    jobs: VecDeque<Job>,
    /// The process in which a thread is at work. After a host's fork it is not this one.
    process: Option<u32>,
    /// The last thread that was started, which may have ended.
    thread: Option<JoinHandle<()>>,
    is_stopping: bool,
}

struct Worker {
    helpers: Helpers,
    queue: Mutex<Queue>,
    has_work: Condvar,
    /// Made for the first job. `None` where native code cannot run.
    tools: OnceLock<Option<(Backend, Stubs)>>,
}

/// A runtime's native compiler, which costs nothing until something is hot.
pub struct Compiler {
    tiering: Tiering,
    worker: Arc<Worker>,
}

impl Compiler {
    pub fn new(tiering: Tiering, helpers: Helpers) -> Compiler {
        let (queue, has_work, tools) = Default::default();
        Compiler { tiering, worker: Arc::new(Worker { helpers, queue, has_work, tools }) }
    }

    /// The address of [`Stubs::enter`].
    #[inline(always)]
    pub fn enter(&self) -> Option<usize> {
        self.worker.tools.get()?.as_ref().map(|(_, stubs)| stubs.enter.address())
    }

    /// Asks for native code that begins at the hot instruction `start`, which a call of `count`
    /// arguments has reached. If that has to wait, the instruction grows hot and asks again.
    pub fn request<'gc>(&self, gc: Gc<'gc>, code: Code<'gc>, start: u32, count: u32) {
        let (body, start) = (code.body(), start as usize);
        let (Some(tier), &Instruction::Enter { required, frame_size, .. }) =
            (&body.tier, &body.instructions[START - 1])
        else {
            return;
        };
        if frame_size as usize > MAX_NATIVE_FRAME || body.instructions.len() > MAX_INSTRUCTIONS {
            return body.stop_counting();
        }
        let hot = &body.instructions[start];
        hot.hotness().inspect(|hotness| hotness.set(self.tiering.passes().unwrap_or(0)));
        let count = match hot {
            Instruction::TierUpByCount { .. } if count as usize >= COUNTS => return,
            Instruction::TierUpByCount { .. } => Some(count),
            _ => (start == START).then_some(required.0),
        };
        if tier.is_queued.swap(true, Relaxed) {
            return;
        }
        code.note_growth(gc, USUAL_BYTES);
        let snapshot = HeapSnapshot::of(gc, code);
        let is_choosy = self.tiering == Tiering::WhenHot;
        let job =
            Job { body: body.clone(), snapshot, heap: gc.addresses(), start, count, is_choosy };
        if self.tiering == Tiering::AtOnce {
            sleight_objects::descend(|| self.worker.carry_out(job));
        } else if !self.hand_over(job) {
            tier.is_queued.store(false, Relaxed);
        }
    }

    /// Never waits, not even for the lock, which after a fork nobody may ever release.
    fn hand_over(&self, job: Job) -> bool {
        let Some(mut queue) = self.worker.queue.try_lock() else { return false };
        if queue.process == Some(process::id()) {
            self.worker.has_work.notify_one();
        } else {
            let worker = self.worker.clone();
            let builder = thread::Builder::new().name("sleight-compiler".into());
            let Ok(thread) = builder.spawn(move || worker.work()) else { return false };
            (queue.process, queue.thread) = (Some(process::id()), Some(thread));
        }
        queue.jobs.push_back(job);
        true
    }

    /// Waits for the thread to end. The jobs that it leaves will be asked for again.
    pub fn stop(&self) {
        let mut queue = self.worker.queue.lock();
        let Some(thread) = queue.thread.take() else { return };
        queue.is_stopping = true;
        self.worker.has_work.notify_one();
        // If it has panicked there is nothing left to stop.
        let _ = MutexGuard::unlocked(&mut queue, || thread.join());
        queue.is_stopping = false;
        for job in queue.jobs.drain(..) {
            job.body.tier.iter().for_each(|tier| tier.is_queued.store(false, Relaxed));
        }
    }
}

impl Worker {
    fn work(self: Arc<Self>) {
        while let Some(job) = self.next_job() {
            self.carry_out(job);
        }
    }

    fn next_job(self: &Arc<Self>) -> Option<Job> {
        let mut queue = self.queue.lock();
        let is_wanted = |queue: &Queue| !queue.is_stopping && Arc::strong_count(self) > 1;
        self.has_work.wait_while_for(&mut queue, |it| it.jobs.is_empty() && is_wanted(it), LINGER);
        let job = if is_wanted(&queue) { queue.jobs.pop_front() } else { None };
        queue.process = queue.process.filter(|_| job.is_some());
        job
    }

    fn carry_out(&self, job: Job) {
        let Job { body, snapshot, heap, start, count, is_choosy } = job;
        let Some(tier) = &body.tier else { return };
        let deoptimisations = tier.deoptimisations.load(Relaxed);
        let unit = Unit::new(&body, snapshot, start, count, deoptimisations < MAX_DEOPTIMISATIONS);
        if is_choosy && unit.soon_calls_host() {
            body.instructions[start].hotness().inspect(|hotness| hotness.set(0));
            return tier.is_queued.store(false, Relaxed);
        }
        let tools = self.tools.get_or_init(|| {
            let backend = Backend::new()?;
            Stubs::new(&backend, heap, self.helpers).map(|stubs| (backend, stubs))
        });
        let code =
            tools.as_ref().and_then(|(backend, stubs)| backend.compile(translate(&unit, stubs)));
        match code {
            None => body.stop_counting(),
            // A speculation that failed meanwhile may be in this code too.
            Some(_) if tier.deoptimisations.load(Relaxed) != deoptimisations => {}
            Some(code) => {
                let address = Some(code.address());
                tier.memory.lock().push(Box::new(code));
                if let Instruction::TierUp { entry, .. } = &body.instructions[start] {
                    entry.set(address);
                }
                let by_count = count.and_then(|count| tier.by_count.get(count as usize));
                by_count.inspect(|entry| entry.set(address));
            }
        }
        tier.is_queued.store(false, Relaxed);
    }
}
