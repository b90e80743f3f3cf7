//! Channels. Sending, receiving and choosing among several are all one operation, a selection.

use std::time::Instant;

use crossbeam_channel::{Receiver, Select, Sender, TryRecvError, bounded, unbounded};
use parking_lot::Mutex;
use sleight_datum::gc::{Object, Root};
use sleight_datum::{Error, List, Result, Value, value_view};
use sleight_engine::{Control, InRuntime, Interrupter, Optional, Reply, Vm, builtins};

use super::waiting::{Deadline, kept};
use crate::kind;

/// A bounded channel has all its room from the start.
const MAX_CAPACITY: usize = 1 << 26;
const BYTES_PER_PLACE: usize = size_of::<(usize, Root)>();
const BYTES_PER_CHANNEL: usize = 1024;

/// It holds both ends, so the channel itself never disconnects.
#[derive(Clone)]
struct Ends {
    sender: Sender<Root>,
    receiver: Receiver<Root>,
    /// Nothing is sent on it. It disconnects when the channel is closed.
    closing: Receiver<()>,
}

struct Shared {
    ends: Ends,
    closer: Mutex<Option<Sender<()>>>,
}

#[derive(Clone, Copy)]
struct Channel<'gc>(Object<'gc>);

value_view!(Channel, "channel", |value| value.as_object(kind::CHANNEL));

impl<'gc> Channel<'gc> {
    fn shared(self) -> &'gc Shared {
        self.0.payload().expect("a channel has its ends")
    }

    fn ends(self) -> &'gc Ends {
        &self.shared().ends
    }

    fn is_closed(self) -> bool {
        self.ends().closing.try_recv() == Err(TryRecvError::Disconnected)
    }
}

/// A channel to receive from, or a pair of one and what to send on it.
#[derive(Clone, Copy)]
struct Operation<'gc> {
    channel: Channel<'gc>,
    message: Option<Value<'gc>>,
}

impl<'gc> Operation<'gc> {
    fn parse(vm: Vm<'gc>, operation: Value<'gc>) -> Result<'gc, Self> {
        let sending = operation.as_pair();
        let channel = sending.map_or(operation, |pair| pair.car()).expect(vm.gc)?;
        Ok(Operation { channel, message: sending.map(|pair| pair.cdr()) })
    }

    /// What was received, or `#t` if the message was sent, or `None` if it would have to wait.
    fn attempt(self, vm: Vm<'gc>) -> Result<'gc, Option<Value<'gc>>> {
        // This comes first, so that what was sent before the closing is still received.
        let is_closed = self.channel.is_closed();
        let ends = self.channel.ends();
        match self.message {
            Some(_) if is_closed => {
                let error = Error::misc(vm.gc, "channel is closed: ~S", &[self.channel.into()]);
                Err(error.in_procedure(vm.gc, "channel-send!"))
            }
            Some(message) => {
                Ok(ends.sender.try_send(vm.gc.root(message.0)).ok().map(|()| Value::TRUE))
            }
            None => {
                let message = ends.receiver.try_recv().ok().and_then(|root| root.get(vm.gc));
                Ok(message.map(Value).or(is_closed.then_some(Value::EOF)))
            }
        }
    }
}

/// Which operation took place and what it received, if any did.
type Selected = Option<(usize, Option<Root>)>;

/// Gives `None` at `until`, at an interrupt, and when one of the channels is closed.
fn wait_for_any(
    thread: &Interrupter,
    operations: &[(Ends, Option<Root>)],
    until: Option<Instant>,
) -> Selected {
    let (wake, woken) = bounded(1);
    let mut select = Select::new();
    for (ends, message) in operations {
        match message {
            Some(_) => select.send(&ends.sender),
            None => select.recv(&ends.receiver),
        };
    }
    let alarms: Vec<_> = operations.iter().map(|(ends, _)| &ends.closing).chain([&woken]).collect();
    alarms.iter().for_each(|alarm| _ = select.recv(alarm));

    let chosen = thread.wait_with(
        move || _ = wake.try_send(()),
        || match until {
            Some(until) => select.select_deadline(until).ok(),
            None => Some(select.select()),
        },
    )??;
    let index = chosen.index();
    match operations.get(index) {
        Some((ends, Some(message))) => {
            chosen.send(&ends.sender, message.clone()).ok().map(|()| (index, None))
        }
        Some((ends, None)) => chosen.recv(&ends.receiver).ok().map(|root| (index, Some(root))),
        None => {
            _ = chosen.recv(alarms[index - operations.len()]);
            None
        }
    }
}

fn finish_waiting<'gc>(vm: Vm<'gc>, arguments: Value<'gc>, selected: Selected) -> Control<'gc> {
    let Some((index, message)) = selected else {
        return vm.tail_call_core("$select-channels", &kept::<2>(arguments)).into();
    };
    let message = message.and_then(|root| root.get(vm.gc));
    Ok(Reply::Value(Value::cons(vm.gc, index, message.map_or(Value::TRUE, Value))))
}

builtins!(
    /// A new channel that holds up to `capacity` messages, or any number if that is `#f` or left
    /// out. With a capacity of 0, a sender waits for a receiver.
    #[builtin(name("make-channel"), needs(Nothing), module("sleight channels"))]
    fn make_channel(vm: Vm<'gc>, capacity: Optional<Option<usize>>) -> Result<'gc, Channel<'gc>> {
        let capacity = capacity.or(None);
        let places = capacity.unwrap_or(0);
        if places > MAX_CAPACITY {
            return Err(Error::out_of_range(vm.gc, places.into()));
        }
        Error::unless_room_for(vm.gc, places, BYTES_PER_PLACE)?;
        let (sender, receiver) = capacity.map_or_else(unbounded, bounded);
        let (closer, closing) = bounded(0);
        let shared =
            Shared { ends: Ends { sender, receiver, closing }, closer: Some(closer).into() };
        let bytes = BYTES_PER_CHANNEL + places * BYTES_PER_PLACE;
        Ok(Channel(vm.gc.foreign(kind::CHANNEL, shared, bytes, &[])))
    }

    /// Whether `value` is a channel.
    #[builtin(name("channel?"), needs(Nothing), module("sleight channels"))]
    fn is_channel(value: Value<'gc>) -> bool {
        value.is::<Channel>()
    }

    /// Makes sending on `channel` an error. Once it is empty, receiving gives the end-of-file
    /// object.
    #[builtin(name("channel-close!"), needs(Nothing), module("sleight channels"))]
    fn close(channel: Channel<'gc>) {
        channel.shared().closer.lock().take();
    }

    /// Whether `channel` has been closed.
    #[builtin(name("channel-closed?"), needs(Nothing), module("sleight channels"))]
    fn is_closed(channel: Channel<'gc>) -> bool {
        channel.is_closed()
    }

    /// How many messages `channel` holds.
    #[builtin(name("channel-length"), needs(Nothing), module("sleight channels"))]
    fn length(channel: Channel<'gc>) -> usize {
        channel.ends().receiver.len()
    }

    /// Performs one of `operations`, and returns a pair of its index and its result, or `#f` if
    /// `timeout` comes first. Of those that are ready, any may be chosen.
    #[builtin(name("$select-channels"), needs(Nothing))]
    fn select(vm: Vm<'gc>, operations: List<'gc>, timeout: Value<'gc>) -> Control<'gc> {
        let deadline: Option<Deadline> = timeout.expect(vm.gc)?;
        let parsed = operations.iter().map(|operation| Operation::parse(vm, operation));
        let parsed: Vec<_> = parsed.collect::<Result<_>>()?;
        let first = fastrand::usize(..parsed.len().max(1));
        for index in (first..parsed.len()).chain(0..first) {
            if let Some(result) = parsed[index].attempt(vm)? {
                return Ok(Reply::Value(Value::cons(vm.gc, index, result)));
            }
        }
        if deadline.is_some_and(Deadline::has_passed) {
            return Ok(Reply::Value(Value::FALSE));
        }
        let detach = |Operation { channel, message }: Operation<'gc>| {
            (channel.ends().clone(), message.map(|message| vm.gc.root(message.0)))
        };
        let detached: Vec<_> = parsed.into_iter().map(detach).collect();
        let (thread, until) =
            (vm.thread().interrupter().clone(), deadline.and_then(Deadline::instant));
        let arguments = Value::list(vm.gc, &[operations.into(), timeout]);
        vm.blocking(arguments, move || wait_for_any(&thread, &detached, until), finish_waiting)
            .into()
    }
);
