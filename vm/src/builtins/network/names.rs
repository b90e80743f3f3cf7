//! Asking the system's resolver about hosts and services.

use std::net::SocketAddr;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use dns_lookup::{AddrInfo, AddrInfoHints};
use sleight_datum::{Error, IntoValue, ListBuilder, Str, Value, Vector};
use sleight_engine::{Control, Optional, Reply, Signal, Vm, builtins};
use sleight_stream::Interruption;

use super::address;
use crate::builtins::ports::interruptibly;

/// How often a thread that waits for the resolver looks for an interruption.
const LOOK_INTERVAL: Duration = Duration::from_millis(20);

/// The answer, or the code of an error such as `EAI_NONAME`.
type Answer<T> = Result<T, i32>;

/// The resolver cannot be interrupted, so it runs on a thread that can be left to finish alone.
/// `None` if it was.
fn resolve<T: Send + 'static>(
    interruption: &dyn Interruption,
    ask: impl FnOnce() -> Answer<T> + Send + 'static,
) -> Option<Answer<T>> {
    let (sender, receiver) = mpsc::channel();
    // If no thread starts, the sender is dropped with it.
    _ = std::thread::Builder::new().name("resolver".into()).spawn(move || sender.send(ask()));
    loop {
        match receiver.recv_timeout(LOOK_INTERVAL) {
            Ok(answer) => return Some(answer),
            Err(RecvTimeoutError::Disconnected) => return Some(Err(libc::EAI_AGAIN)),
            Err(RecvTimeoutError::Timeout) if interruption.is_due() => return None,
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
}

/// `call` is the list of the arguments.
fn finish_addresses<'gc>(
    vm: Vm<'gc>,
    call: Value<'gc>,
    answer: Option<Answer<Vec<AddrInfo>>>,
) -> Control<'gc> {
    let gc = vm.gc;
    let Some(answer) = answer else {
        return vm.tail_apply(vm.core_value("getaddrinfo")?, call).into();
    };
    let found = answer.map_err(|code| Error::throw(gc, "getaddrinfo-error", &[code.into()]))?;
    let entry = |it: AddrInfo| {
        let numbers = [it.flags, it.address, it.socktype, it.protocol].map(Value::from);
        let rest = [address::to_vector(gc, it.sockaddr.into()).into(), it.canonname.into_value(gc)];
        Vector::new(gc, &[&numbers[..], &rest].concat())
    };
    Ok(Reply::Value(ListBuilder::collect(gc, found.into_iter().map(entry))))
}

fn finish_name<'gc>(vm: Vm<'gc>, of: Value<'gc>, answer: Option<Answer<String>>) -> Control<'gc> {
    let Some(answer) = answer else { return vm.tail_call_core("$host-name", &[of]).into() };
    Ok(Reply::Value(answer.ok().into_value(vm.gc)))
}

builtins!(
    /// A list of the ways to reach `service` on `host`, for `addrinfo:addr` and its like. Either
    /// may be `#f`. `flags` are such as `AI_PASSIVE`; the others narrow the search.
    #[builtin(name("getaddrinfo"), needs(Network))]
    fn addresses_of(
        vm: Vm<'gc>,
        host: Option<Str<'gc>>,
        service: Optional<Option<Str<'gc>>>,
        flags: Optional<i32>,
        family: Optional<i32>,
        style: Optional<i32>,
        protocol: Optional<i32>,
    ) -> Signal<'gc> {
        let (names, numbers) = ([host, service.or(None)], [flags, family, style, protocol]);
        let numbers = numbers.map(|number| number.or(0));
        let call = [&names.map(Value::from)[..], &numbers.map(Value::from)].concat();
        let ([host, service], [flags, address, socktype, protocol]) =
            (names.map(|name| name.map(Str::to_text)), numbers);
        let ask = move || {
            let hints = AddrInfoHints { flags, address, socktype, protocol };
            // The code is 0 for a name that cannot be asked about.
            let found = dns_lookup::getaddrinfo(host.as_deref(), service.as_deref(), Some(hints))
                .map_err(|error| Some(error.error_num()).filter(|&code| code != 0))
                .map_err(|code| code.unwrap_or(libc::EAI_NONAME))?;
            Ok(found.flatten().map(|entry| AddrInfo { flags, ..entry }).collect())
        };
        let wait = move |interruption: &dyn Interruption| resolve(interruption, ask);
        interruptibly(vm, Value::list(vm.gc, &call), wait, finish_addresses)
    }

    /// The name of the host at the socket address `of`, or `#f`.
    #[builtin(name("$host-name"), needs(Network))]
    fn host_name(vm: Vm<'gc>, of: Value<'gc>) -> Control<'gc> {
        let host = SocketAddr::try_from(address::from_parts(vm.gc, &[of])?)
            .map_err(|_| Error::wrong_type(vm.gc, "internet address", of))?;
        let ask = move || match dns_lookup::getnameinfo(&host, libc::NI_NAMEREQD) {
            Ok((name, _)) => Ok(name),
            Err(error) => Err(error.error_num()),
        };
        let wait = move |interruption: &dyn Interruption| resolve(interruption, ask);
        interruptibly(vm, of, wait, finish_name).into()
    }
);
