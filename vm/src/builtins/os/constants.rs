//! The numbers that this system gives to signals, socket options and the like.

use nix::libc::{self, c_int};
use sleight_datum::Symbol;
use sleight_engine::builtins;

macro_rules! named {
    ($($name:ident)*) => { &[$((stringify!($name), libc::$name)),*] };
}

static EVERYWHERE: &[(&str, c_int)] = named! {
    AF_UNSPEC AF_UNIX AF_INET AF_INET6 PF_UNSPEC PF_UNIX PF_INET PF_INET6 SOCK_STREAM SOCK_DGRAM
    SOCK_SEQPACKET SOCK_RAW SOCK_RDM SOL_SOCKET IPPROTO_IP IPPROTO_IPV6 IPPROTO_TCP IPPROTO_UDP
    SO_BROADCAST SO_DEBUG SO_DONTROUTE SO_ERROR SO_KEEPALIVE SO_LINGER SO_OOBINLINE SO_RCVBUF
    SO_REUSEADDR SO_REUSEPORT SO_SNDBUF SO_TYPE IP_ADD_MEMBERSHIP IP_DROP_MEMBERSHIP IP_MULTICAST_IF
    IP_MULTICAST_TTL IPV6_V6ONLY TCP_NODELAY MSG_DONTROUTE MSG_DONTWAIT MSG_OOB MSG_PEEK

    AI_ADDRCONFIG AI_ALL AI_CANONNAME AI_NUMERICHOST AI_NUMERICSERV AI_PASSIVE AI_V4MAPPED EAI_AGAIN
    EAI_BADFLAGS EAI_FAIL EAI_FAMILY EAI_MEMORY EAI_NODATA EAI_NONAME EAI_OVERFLOW EAI_SERVICE
    EAI_SOCKTYPE EAI_SYSTEM

    F_GETFD F_GETFL F_SETFD F_SETFL FD_CLOEXEC

    SIGABRT SIGALRM SIGBUS SIGCHLD SIGCONT SIGFPE SIGHUP SIGILL SIGINT SIGIO SIGIOT SIGKILL SIGPIPE
    SIGPROF SIGQUIT SIGSEGV SIGSTOP SIGSYS SIGTERM SIGTRAP SIGTSTP SIGTTIN SIGTTOU SIGURG SIGUSR1
    SIGUSR2 SIGVTALRM SIGWINCH SIGXCPU SIGXFSZ SA_NOCLDSTOP SA_RESTART ITIMER_PROF ITIMER_REAL
    ITIMER_VIRTUAL
};

#[cfg(target_os = "linux")]
static HERE: &[(&str, c_int)] = named! {
    SO_NO_CHECK SO_PRIORITY TCP_CORK SIGPOLL SIGPWR SIGSTKFLT SOCK_CLOEXEC SOCK_NONBLOCK
};

#[cfg(not(target_os = "linux"))]
static HERE: &[(&str, c_int)] = &[];

builtins!(
    /// The value of the C constant `name`, or `#f` if this system has none.
    #[name("$system-constant")]
    fn system_constant(name: Symbol<'gc>) -> Option<i32> {
        match name.name() {
            #[cfg(target_os = "linux")]
            "SIGRTMIN" => Some(libc::SIGRTMIN()),
            #[cfg(target_os = "linux")]
            "SIGRTMAX" => Some(libc::SIGRTMAX()),
            name => EVERYWHERE.iter().chain(HERE).find(|it| it.0 == name).map(|it| it.1),
        }
    }
);
