//! What scripts may do outside their runtime.
//!
//! A runtime that lacks a capability gets a library in which the built-ins behind it refuse. So no
//! way of reaching a binding, `@@` and `(sleight core)` included, leads to the real thing.

use std::sync::OnceLock;

use sleight_datum::Error;
use sleight_engine::{Arguments, Builtin, Control, Library, Vm};

use super::Raw;

/// Something that scripts can be allowed to do. Trying it without is a `permission-denied` error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Capability {
    /// Files, folders and file descriptors, `load` and `include` among them. Without it, no file
    /// seems to exist. With it a script can reach all that the process's user can.
    Files,
    /// Starting, replacing and waiting for processes, which can do all that the process's user can.
    /// Also the user, group, priority and limits of this one.
    Processes,
    /// Sockets, and looking up the names of hosts.
    Network,
    /// Starting threads. Without it, a future runs when it is touched.
    Threads,
    /// Environment variables, users, process numbers and the name of the machine. Without it, the
    /// environment begins empty.
    Environment,
    /// Sending and handling the signals of the process, and its timers.
    Signals,
    /// Ending the process by `primitive-exit` on a thread that a script started. Without it, that
    /// ends the thread. In a call from the host, any exit ends only the call.
    Exit,
}

use Capability::{Environment, Exit, Files, Network, Processes, Signals, Threads};

const ALL: [Capability; 7] = [Files, Processes, Network, Threads, Environment, Signals, Exit];

/// What built-ins need, by name or by Rust module. The first rule that fits counts.
#[rustfmt::skip]
static RULES: &[(&[Capability], &[&str])] = &[
    (&[], &[
        "basename", "dirname", "status:exit-val", "status:term-sig", "status:stop-sig", "strerror",
        "os::addresses", "os::calendar", "os::clocks", "os::constants", "os::environment",
        "network::address",
    ]),
    (&[Exit], &["$exit-process"]),
    (&[Processes], &[
        "setuid", "seteuid", "setgid", "setegid", "setgroups", "tcsetpgrp", "os::children",
        "os::fork", "os::resources", "ports::process",
    ]),
    (&[Files], &[
        "$open-file", "$open", "fdopen", "duplicate-port", "pipe", "mkstemp", "$truncate-port",
        "$file-source", "$standard-input-source", "$excerpt", "os::files", "os::directories",
        "os::open_files", "os::status", "ports::descriptors",
    ]),
    (&[Network], &["network"]),
    (&[Signals], &["os::signals"]),
    (&[Threads], &["threads::start"]),
    (&[Environment], &["os::processes", "os::users"]),
    (&ALL, &["tools::editor", "tools::profiler"]),
    // What is added to this folder is denied until it has a rule of its own.
    (&ALL, &["os"]),
];

fn fits(rule: &str, builtin: &Builtin) -> bool {
    let module = builtin.module.strip_prefix("sleight::builtins::");
    let below = module.and_then(|module| module.strip_prefix(rule));
    builtin.name() == rule || below.is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

fn needs(builtin: &Builtin) -> &'static [Capability] {
    let rule = RULES.iter().find(|(_, rules)| rules.iter().any(|rule| fits(rule, builtin)));
    rule.map_or(&[], |&(needs, _)| needs)
}

/// What takes the place of `builtin` if it is denied.
fn stand_in(builtin: &Builtin) -> Builtin {
    fn refuse<'gc>(vm: Vm<'gc>, _: Arguments<'gc>) -> Control<'gc> {
        Err(Error::new(vm.gc, "permission-denied", "The host does not allow this", &[]).into())
    }

    match builtin.name() {
        // The library asks this by itself, when it looks for a module.
        "file-exists?" => Builtin { function: |_, _| Ok(Raw::FALSE), ..*builtin },
        "$exit-process" => Builtin { function: |vm, _| Err(vm.halt(Raw::FALSE)), ..*builtin },
        _ => Builtin { function: refuse, ..*builtin },
    }
}

/// A set of capabilities. The default has all.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Capabilities {
    denied: usize,
}

impl Capabilities {
    pub const NONE: Capabilities = Capabilities { denied: (1 << ALL.len()) - 1 };

    pub fn of(vm: Vm<'_>) -> Capabilities {
        *vm.runtime().attachment(Capabilities::default)
    }

    pub fn with(self, capability: Capability, is_allowed: bool) -> Capabilities {
        let bit = 1 << capability as usize;
        Capabilities { denied: if is_allowed { self.denied & !bit } else { self.denied | bit } }
    }

    pub fn has(self, capability: Capability) -> bool {
        self.with(capability, true) == self
    }

    pub fn library(self) -> &'static Library {
        static LIBRARIES: [OnceLock<Library>; 1 << ALL.len()] =
            [const { OnceLock::new() }; 1 << ALL.len()];
        if self == Capabilities::default() {
            return crate::library();
        }
        let is_allowed = |builtin: &Builtin| needs(builtin).iter().all(|&it| self.has(it));
        let restrict = |group: &'static [Builtin]| -> &'static [Builtin] {
            if group.iter().all(is_allowed) {
                return group;
            }
            Vec::leak(
                group.iter().map(|it| if is_allowed(it) { *it } else { stand_in(it) }).collect(),
            )
        };
        LIBRARIES[self.denied].get_or_init(|| {
            crate::bundled::library_of(&Vec::from_iter(
                crate::builtins::all().into_iter().map(restrict),
            ))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A built-in that is renamed or moved must not slip out from under its rule.
    #[test]
    fn every_rule_fits_a_builtin() {
        let builtins: Vec<_> = crate::builtins::all().into_iter().flatten().collect();
        let rules = RULES.iter().flat_map(|(_, rules)| *rules);
        let idle: Vec<_> = rules.filter(|rule| !builtins.iter().any(|it| fits(rule, it))).collect();
        assert!(idle.is_empty(), "{idle:?}");
    }

    #[test]
    fn every_builtin_of_the_system_has_been_given_a_rule_of_its_own() {
        let builtins = crate::builtins::all().into_iter().flatten();
        let unplaced: Vec<_> = builtins.filter(|it| fits("os", it) && needs(it) == ALL).collect();
        assert!(unplaced.is_empty(), "{unplaced:?}");
    }
}
