//! This process, its user and its machine, and running other programs.

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus};

use nix::errno::Errno;
use nix::sys::utsname;
use nix::unistd::{self, Group, User};
use sleight_datum::{
    Error, Gc, IntoValue, List, ListBuilder, Result, Str, Symbol, Value, Vector, describe_os_error,
};
use sleight_engine::{Control, Vm, builtins};

use super::{os_error, path_text};

/// The status of a shell that could not find a program.
const COULD_NOT_RUN: i32 = 127 << 8;

/// `environment` is a list of `NAME=VALUE` strings, or `None` to inherit ours.
pub fn command<'gc>(
    gc: Gc<'gc>,
    program: Str<'gc>,
    arguments: impl Iterator<Item = Value<'gc>>,
    environment: Option<List<'gc>>,
) -> Result<'gc, Command> {
    let mut command = Command::new(program.to_text());
    for argument in arguments {
        command.arg(argument.expect::<Str>(gc)?.to_text());
    }
    if let Some(environment) = environment {
        command.env_clear();
        for entry in environment.iter() {
            command.envs(entry.expect::<Str>(gc)?.to_text().split_once('='));
        }
    }
    Ok(command)
}

builtins!(
    /// The process's own environment, as a list of `NAME=VALUE` strings.
    #[name("$process-environment")]
    fn process_environment(vm: Vm<'gc>) -> Value<'gc> {
        let entry = |(name, value)| format!("{}={}", path_text(name), path_text(value));
        ListBuilder::collect(vm.gc, std::env::vars_os().map(|pair| entry(pair).into_value(vm.gc)))
    }

    /// Runs `program` to its end and returns its status. `environment` is `#f` to inherit ours.
    #[name("$run-program")]
    fn run(
        vm: Vm<'gc>,
        program: Str<'gc>,
        arguments: List<'gc>,
        environment: Option<List<'gc>>,
    ) -> Control<'gc> {
        let mut command = command(vm.gc, program, arguments.iter(), environment)?;
        let wait = move || command.status().map_or(COULD_NOT_RUN, ExitStatus::into_raw);
        Err(vm.blocking_in_time(Value::FALSE, wait, |_, _, status| Ok(status.into())))
    }

    /// The code that a program with this `status` exited with, or `#f` if it did not exit.
    #[name("status:exit-val")]
    fn exit_code(status: i32) -> Option<i32> {
        ExitStatus::from_raw(status).code()
    }

    /// The signal that ended a program with this `status`, or `#f`.
    #[name("status:term-sig")]
    fn fatal_signal(status: i32) -> Option<i32> {
        ExitStatus::from_raw(status).signal()
    }

    /// The signal that stopped a program with this `status`, or `#f`.
    #[name("status:stop-sig")]
    fn stopping_signal(status: i32) -> Option<i32> {
        ExitStatus::from_raw(status).stopped_signal()
    }

    /// The number of this process.
    #[name("getpid")]
    fn getpid() -> u32 {
        std::process::id()
    }

    /// The number of this process's parent.
    #[name("getppid")]
    fn getppid() -> u32 {
        std::os::unix::process::parent_id()
    }

    /// The number of the real user.
    #[name("getuid")]
    fn getuid() -> u32 {
        unistd::getuid().as_raw()
    }

    /// The number of the effective user.
    #[name("geteuid")]
    fn geteuid() -> u32 {
        unistd::geteuid().as_raw()
    }

    /// The number of the real group.
    #[name("getgid")]
    fn getgid() -> u32 {
        unistd::getgid().as_raw()
    }

    /// The number of the effective group.
    #[name("getegid")]
    fn getegid() -> u32 {
        unistd::getegid().as_raw()
    }

    /// The account of `user`, a name or a number, for `passwd:name` and its like.
    #[name("getpw", "getpwnam", "getpwuid")]
    fn account(vm: Vm<'gc>, user: Value<'gc>) -> Result<'gc, Vector<'gc>> {
        let gc = vm.gc;
        let user = look_up(gc, user, User::from_name, |id| User::from_uid(id.into()))?;
        let fields = [
            user.name.into_value(gc),
            user.passwd.to_string_lossy().into_value(gc),
            user.uid.as_raw().into(),
            user.gid.as_raw().into(),
            user.gecos.to_string_lossy().into_value(gc),
            path_text(user.dir).into_value(gc),
            path_text(user.shell).into_value(gc),
        ];
        Ok(Vector::new(gc, &fields))
    }

    /// The entry for `group`, a name or a number, for `group:name` and its like.
    #[name("getgr", "getgrnam", "getgrgid")]
    fn group(vm: Vm<'gc>, group: Value<'gc>) -> Result<'gc, Vector<'gc>> {
        let gc = vm.gc;
        let group = look_up(gc, group, Group::from_name, |id| Group::from_gid(id.into()))?;
        let fields = [
            group.name.into_value(gc),
            group.passwd.to_string_lossy().into_value(gc),
            group.gid.as_raw().into(),
            ListBuilder::collect(gc, group.mem.iter().map(|name| Str::new(gc, name))),
        ];
        Ok(Vector::new(gc, &fields))
    }

    /// The names of the system and the machine, for `utsname:sysname` and its like.
    #[name("uname")]
    fn uname(vm: Vm<'gc>) -> Result<'gc, Vector<'gc>> {
        let it = utsname::uname().map_err(|error| os_error(vm.gc, error))?;
        let names = [it.sysname(), it.nodename(), it.release(), it.version(), it.machine()];
        Ok(Vector::new(vm.gc, &names.map(|name| path_text(name).into_value(vm.gc))))
    }

    /// The system's words for the error number `errno`.
    #[name("strerror")]
    fn strerror(errno: i32) -> String {
        describe_os_error(&io::Error::from_raw_os_error(errno))
    }

    /// This system's number for the error called `name`, such as `ENOENT`.
    #[name("$errno")]
    fn errno(name: Symbol<'gc>) -> Option<i32> {
        let name = name.name();
        (1..256).find(|&number| format!("{:?}", Errno::from_raw(number)) == name)
    }
);

fn look_up<'gc, T>(
    gc: Gc<'gc>,
    key: Value<'gc>,
    by_name: impl Fn(&str) -> nix::Result<Option<T>>,
    by_number: impl Fn(u32) -> nix::Result<Option<T>>,
) -> Result<'gc, T> {
    let entry = match key.get::<Str>() {
        Some(name) => by_name(&name.to_text()),
        None => by_number(key.expect(gc)?),
    };
    entry.ok().flatten().ok_or_else(|| Error::misc(gc, "entry not found: ~S", &[key]))
}
