//! What scripts may do outside their runtime.

/// Something that scripts can be allowed to do. Trying it without is a `permission-denied` error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Capability {
    /// Files, folders and file descriptors, `load` and `include` among them. Without it, no file
    /// seems to exist. With it a script can reach all that the process's user can.
    Files,
    /// Starting, replacing and waiting for processes, which can do all that the process's user can.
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

/// A set of capabilities: those that a built-in needs, or those that a runtime has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capabilities(usize);

impl Capabilities {
    pub const NONE: Capabilities = Capabilities(0);
    pub const ALL: Capabilities = Capabilities(Capabilities::COUNT - 1);
    /// How many different sets there are.
    pub const COUNT: usize = 2 << Capability::Exit as usize;

    pub const fn with(self, capability: Capability, is_member: bool) -> Capabilities {
        let bit = 1 << capability as usize;
        Capabilities(if is_member { self.0 | bit } else { self.0 & !bit })
    }

    pub fn has(self, capability: Capability) -> bool {
        self.with(capability, true) == self
    }

    pub fn includes(self, others: Capabilities) -> bool {
        self.0 & others.0 == others.0
    }

    /// Less than [`COUNT`](Self::COUNT), and different for each set.
    pub fn index(self) -> usize {
        self.0
    }
}

impl Default for Capabilities {
    fn default() -> Self {
        Capabilities::ALL
    }
}
