//! The work-stealing pool behind futures. It only queues values: the library starts the workers,
//! each of which has a *seat*, and gives it up after a while without work.

use std::iter;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize, fence};
use std::time::{Duration, Instant};

use crossbeam_deque::{Injector, Steal, Stealer, Worker};
use parking_lot::Mutex;
use sleight_datum::gc::{Object, Root};
use sleight_datum::{Value, value_view};
use sleight_engine::{Control, InRuntime, Reply, Vm, builtins};

use super::waiting::{Queue, park};
use crate::kind;

const LINGER: Duration = Duration::from_secs(5);

/// What a seat holds when it is not the `id` of a worker's interrupter.
const VACANT: usize = 0;
const RESERVED: usize = 1;

struct Seat {
    occupant: AtomicUsize,
    /// Only the occupant locks it.
    own: Mutex<Worker<Root>>,
    stealer: Stealer<Root>,
}

struct Shared {
    /// From threads that are not workers.
    submitted: Injector<Root>,
    seats: Box<[Seat]>,
    idle: Queue,
    /// Workers are not to linger.
    is_dismissed: AtomicBool,
}

#[derive(Clone, Copy)]
struct Pool<'gc>(Object<'gc>);

value_view!(Pool, "pool", |value| value.as_object(kind::POOL));

impl<'gc> Pool<'gc> {
    fn shared(self) -> &'gc Shared {
        self.0.payload().expect("a pool has its queues")
    }
}

impl Shared {
    fn seat_of(&self, vm: Vm<'_>) -> Option<&Seat> {
        let id = vm.thread().interrupter().id();
        self.seats.iter().find(|seat| seat.occupant.load(SeqCst) == id)
    }

    fn change_seat(&self, from: usize, to: usize) -> bool {
        let change = |seat: &Seat| seat.occupant.compare_exchange(from, to, SeqCst, SeqCst).is_ok();
        self.seats.iter().any(|seat| seat.occupant.load(SeqCst) == from && change(seat))
    }

    /// The worker's own newest task, or else the oldest of someone else's.
    fn find_task<'gc>(&self, vm: Vm<'gc>) -> Option<Value<'gc>> {
        let steal = || {
            let stolen = self.seats.iter().map(|seat| seat.stealer.steal());
            self.submitted.steal().or_else(|| stolen.collect())
        };
        let own = self.seat_of(vm).and_then(|seat| seat.own.lock().pop());
        let task = own.or_else(|| {
            iter::repeat_with(steal).find(|steal: &Steal<_>| !steal.is_retry())?.success()
        });
        task?.get(vm.gc).map(Value)
    }

    fn has_tasks(&self) -> bool {
        !self.submitted.is_empty() || self.seats.iter().any(|seat| !seat.stealer.is_empty())
    }
}

fn finish_waiting<'gc>(vm: Vm<'gc>, pool: Value<'gc>, (): ()) -> Control<'gc> {
    let shared = pool.expect::<Pool>(vm.gc)?.shared();
    if shared.idle.leave(vm) || vm.thread().interrupter().is_pending() {
        vm.tail_call_core("$next-task", &[pool]).into()
    } else {
        Ok(Reply::Value(Value::FALSE))
    }
}

builtins!(
    #[builtin(name("$make-pool"), needs(Nothing))]
    fn make_pool(vm: Vm<'gc>, seats: u16) -> Pool<'gc> {
        let seat = |_| {
            let own = Worker::new_lifo();
            Seat { occupant: VACANT.into(), stealer: own.stealer(), own: own.into() }
        };
        let shared = Shared {
            submitted: Injector::new(),
            seats: (0..seats).map(seat).collect(),
            idle: Queue::default(),
            is_dismissed: false.into(),
        };
        Pool(vm.gc.foreign(kind::POOL, shared, 0, &[]))
    }

    /// Queues `task`. Returns whether the caller should start a worker, for which a seat is
    /// reserved.
    #[builtin(name("$submit-task!"), needs(Nothing))]
    fn submit(vm: Vm<'gc>, pool: Pool<'gc>, task: Value<'gc>) -> bool {
        let (pool, task) = (pool.shared(), vm.gc.root(task.0));
        match pool.seat_of(vm) {
            Some(seat) => seat.own.lock().push(task),
            None => pool.submitted.push(task),
        }
        fence(SeqCst);
        let needs_worker = !pool.idle.wake_one() && pool.change_seat(VACANT, RESERVED);
        if needs_worker {
            pool.is_dismissed.store(false, SeqCst);
        }
        needs_worker
    }

    /// Takes `task` back if it is the newest of this worker's, which is the usual order of
    /// touching.
    #[builtin(name("$retract-task!"), needs(Nothing))]
    fn retract(vm: Vm<'gc>, pool: Pool<'gc>, task: Value<'gc>) {
        if let Some(own) = pool.shared().seat_of(vm).map(|seat| seat.own.lock()) {
            let other = own.pop().filter(|newest| newest.get(vm.gc) != Some(task.0));
            other.into_iter().for_each(|other| own.push(other));
        }
    }

    /// Gives up a reservation, for want of a worker. If there is no other, nobody will take the
    /// tasks that are queued, so they are dropped.
    #[builtin(name("$cancel-seat!"), needs(Nothing))]
    fn cancel_seat(pool: Pool<'gc>) {
        let pool = pool.shared();
        pool.change_seat(RESERVED, VACANT);
        let is_deserted = || pool.seats.iter().all(|seat| seat.occupant.load(SeqCst) == VACANT);
        while is_deserted() && !pool.submitted.steal().is_empty() {}
    }

    #[builtin(name("$take-seat!"), needs(Nothing))]
    fn take_seat(vm: Vm<'gc>, pool: Pool<'gc>) {
        pool.shared().change_seat(RESERVED, vm.thread().interrupter().id());
    }

    /// Returns whether a task came just then, in which case a seat is reserved for the worker
    /// again.
    #[builtin(name("$leave-seat!"), needs(Nothing))]
    fn leave_seat(vm: Vm<'gc>, pool: Pool<'gc>) -> bool {
        let pool = pool.shared();
        pool.change_seat(vm.thread().interrupter().id(), VACANT);
        pool.has_tasks() && pool.change_seat(VACANT, RESERVED)
    }

    /// A task, or `#f` when none has come for a while.
    #[builtin(name("$next-task"), needs(Nothing))]
    fn next_task(vm: Vm<'gc>, pool: Pool<'gc>) -> Control<'gc> {
        let shared = pool.shared();
        loop {
            if let Some(task) = shared.find_task(vm) {
                return Ok(Reply::Value(task));
            }
            shared.idle.join(vm);
            let is_dismissed = shared.is_dismissed.load(SeqCst);
            if !is_dismissed && !shared.has_tasks() {
                return park(vm, pool, Some(Instant::now() + LINGER), finish_waiting).into();
            }
            shared.idle.leave(vm);
            if is_dismissed {
                return Ok(Reply::Value(Value::FALSE));
            }
        }
    }

    /// Has the workers end as soon as they are idle.
    #[builtin(name("$dismiss-workers!"), needs(Nothing))]
    fn dismiss(pool: Pool<'gc>) {
        pool.shared().is_dismissed.store(true, SeqCst);
        pool.shared().idle.wake_all();
    }
);
