//! Environment variables.
//!
//! Changing the process's own environment is unsafe once it has threads, so the first change gives
//! the runtime a copy, which the programs that it runs inherit. The copy is of bytes, so a variable
//! that is not UTF-8 is passed on as it came.

use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::sync::Arc;

use parking_lot::Mutex;
use rustix::io::Errno;
use sleight_datum::{Error, Gc, List, ListBuilder, Result, Str, Value};
use sleight_engine::{InRuntime, Optional, Vm, builtins};

use super::bytes_text;
use crate::api::Capability;

/// `NAME=VALUE`.
type Entry = Vec<u8>;

/// `None` until the runtime changes something.
#[derive(Default)]
struct Changed(Mutex<Option<Vec<Entry>>>);

fn changed(vm: Vm<'_>) -> Arc<Changed> {
    vm.runtime().attachment(Changed::default)
}

fn entries_of_process() -> Vec<Entry> {
    std::env::vars_os()
        .map(|(name, value)| [name.as_bytes(), value.as_bytes()].join(&b'='))
        .collect()
}

fn sees_process(vm: Vm<'_>) -> bool {
    crate::api::capabilities_of(vm).has(Capability::Environment)
}

fn first_entries(vm: Vm<'_>) -> Vec<Entry> {
    if sees_process(vm) { entries_of_process() } else { Vec::new() }
}

pub fn value_in<'a>(entry: &'a [u8], name: &str) -> Option<&'a [u8]> {
    entry.strip_prefix(name.as_bytes())?.strip_prefix(b"=")
}

/// What a program that the runtime starts is given.
pub fn inherited_entries(vm: Vm<'_>) -> Vec<Entry> {
    changed(vm).0.lock().clone().unwrap_or_else(entries_of_process)
}

/// The bytes of a string that is bound for the system, which would end it at a null character.
pub fn system_bytes<'gc>(gc: Gc<'gc>, text: Value<'gc>) -> Result<'gc, Vec<u8>> {
    let bytes = text.expect::<Str>(gc)?.to_text().into_bytes();
    if bytes.contains(&0) {
        return Err(Error::system(gc, &Errno::INVAL.into(), Some(text)));
    }
    Ok(bytes)
}

pub fn variable(vm: Vm<'_>, name: &str) -> Option<String> {
    let value = match &*changed(vm).0.lock() {
        Some(entries) => entries.iter().find_map(|entry| value_in(entry, name))?.to_vec(),
        None => std::env::var_os(name).filter(|_| sees_process(vm))?.into_vec(),
    };
    Some(bytes_text(&value))
}

builtins!(
    /// The value of the environment variable `name`, or `#f`.
    #[builtin(name("getenv"), needs(Nothing))]
    fn get_variable(vm: Vm<'gc>, name: Str<'gc>) -> Option<String> {
        variable(vm, &name.to_text())
    }

    /// Sets an environment variable if `entry` is `NAME=VALUE`, and removes it if that is `NAME`.
    #[builtin(name("putenv"), needs(Nothing))]
    fn put_variable(vm: Vm<'gc>, entry: Str<'gc>) -> Result<'gc, ()> {
        let (bytes, text, changed) =
            (system_bytes(vm.gc, entry.into())?, entry.to_text(), changed(vm));
        let mut entries = changed.0.lock();
        let entries = entries.get_or_insert_with(|| first_entries(vm));
        match text.split_once('=') {
            Some((name, _)) => match entries.iter_mut().find(|old| value_in(old, name).is_some()) {
                Some(old) => *old = bytes,
                None => entries.push(bytes),
            },
            None => entries.retain(|old| value_in(old, &text).is_none()),
        }
        Ok(())
    }

    /// The environment as a list of `NAME=VALUE` strings. With `entries`, replaces it by those.
    #[builtin(name("environ"), needs(Nothing))]
    fn environment(vm: Vm<'gc>, entries: Optional<Option<List<'gc>>>) -> Result<'gc> {
        let (gc, changed) = (vm.gc, changed(vm));
        if let Some(entries) = entries.or(None) {
            let entries = entries.iter().map(|entry| system_bytes(gc, entry));
            *changed.0.lock() = Some(entries.collect::<Result<_>>()?);
            return Ok(Value::UNSPECIFIED);
        }
        let entries = changed.0.lock().clone().unwrap_or_else(|| first_entries(vm));
        Ok(ListBuilder::collect(gc, entries.iter().map(|entry| Str::new(gc, &bytes_text(entry)))))
    }
);
