//! Waiting for any of several ports.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags};
use sleight_datum::{List, ListBuilder, Result, Value};
use sleight_engine::{Control, InRuntime, Reply, Vm, builtins};
use sleight_stream::{Descriptor, Interruption, await_any, is_cut_short};

use super::descriptors::descriptor_of;
use super::port::Port;
use super::waiting::interruptibly;
use crate::builtins::os::os_error;

/// What is asked about the files in each of the three lists, and which answers count as ready.
const QUESTIONS: [(PollFlags, PollFlags); 3] = [
    (PollFlags::IN, PollFlags::IN.union(PollFlags::HUP).union(PollFlags::ERR)),
    (PollFlags::OUT, PollFlags::OUT.union(PollFlags::HUP).union(PollFlags::ERR)),
    (PollFlags::PRI, PollFlags::PRI),
];

struct Watched {
    file: Arc<Descriptor>,
    /// An index into [`QUESTIONS`].
    list: usize,
    is_ready: bool,
}

impl Watched {
    fn new<'gc>(vm: Vm<'gc>, item: Value<'gc>, list: usize) -> Result<'gc, Watched> {
        let is_ready = item.get::<Port>().is_some_and(|port| match list {
            0 => port.stream.lock().has_input(),
            1 => port.stream.direction().writes() && port.stream.lock().has_room(),
            _ => false,
        });
        Ok(Watched { file: descriptor_of(vm, item)?, list, is_ready })
    }
}

/// Whether each of `watched` is ready.
fn await_ready(
    watched: &[Watched],
    deadline: Option<Instant>,
    interruption: &dyn Interruption,
) -> io::Result<Vec<bool>> {
    let deadline = watched.iter().any(|it| it.is_ready).then(Instant::now).or(deadline);
    let mut ready: Vec<bool> = watched.iter().map(|it| it.is_ready).collect();
    let mut open: Vec<_> = watched.iter().enumerate().collect();
    loop {
        let mut events: Vec<_> =
            open.iter().map(|(_, it)| PollFd::new(&it.file, QUESTIONS[it.list].0)).collect();
        await_any(&mut events, deadline, interruption)?;
        let answers: Vec<_> = events.iter().map(PollFd::revents).collect();
        for (&(index, it), answer) in open.iter().zip(&answers) {
            ready[index] |= answer.intersects(QUESTIONS[it.list].1);
        }
        if ready.contains(&true) || answers.iter().all(PollFlags::is_empty) {
            return Ok(ready);
        }
        // A file that has hung up says so whatever it is asked, and will have nothing urgent.
        let mut answers = answers.iter();
        open.retain(|_| answers.next().is_some_and(PollFlags::is_empty));
    }
}

fn finish<'gc>(vm: Vm<'gc>, lists: Value<'gc>, ready: io::Result<Vec<bool>>) -> Control<'gc> {
    if is_cut_short(&ready) {
        vm.thread().hasten_asyncs();
        return Ok(Reply::Value(
            vm.thread().has_asyncs_to_run().then(|| Value::list(vm.gc, &[Value::NIL; 3])).into(),
        ));
    }
    let ready = ready.map_err(|error| os_error(vm.gc, error).in_procedure(vm.gc, "select"))?;
    let mut ready = ready.into_iter();
    let mut chosen = |list: Value<'gc>| {
        ListBuilder::collect(vm.gc, list.items().filter(|_| ready.next() == Some(true)))
    };
    Ok(Reply::Value(ListBuilder::collect(vm.gc, lists.items().map(&mut chosen))))
}

builtins!(
    /// A list of those that are ready in each list. Nothing is, if an async cuts the wait
    /// short. If something else does, the result is `#f`.
    #[builtin(name("$select"), needs(Nothing))]
    fn select(
        vm: Vm<'gc>,
        readers: List<'gc>,
        writers: List<'gc>,
        urgent: List<'gc>,
        microseconds: Option<u64>,
    ) -> Control<'gc> {
        // Copies, which no other thread can change meanwhile.
        let lists = [readers, writers, urgent].map(|list| ListBuilder::collect(vm.gc, list.iter()));
        let mut watched = Vec::new();
        for (index, list) in lists.into_iter().enumerate() {
            for item in list.items() {
                watched.push(Watched::new(vm, item, index)?);
            }
        }
        let deadline =
            microseconds.and_then(|it| Instant::now().checked_add(Duration::from_micros(it)));
        let wait = move |until: &dyn Interruption| await_ready(&watched, deadline, until);
        interruptibly(vm, Value::list(vm.gc, &lists), wait, finish).into()
    }
);
