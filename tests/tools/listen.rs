//! `--listen`. Redefining a handler through it is tested with the example service.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::process::{Child, Stdio};

use crate::{Folder, assert_has};

/// It lasts until its standard input is closed.
struct Process {
    child: Child,
    address: String,
}

impl Process {
    fn start(folder: &Folder, option: &str) -> Process {
        let mut command = folder.command(&[option, "-c", "(read)"]);
        command.env("XDG_RUNTIME_DIR", folder.path()).stdin(Stdio::piped());
        let (mut child, mut line) =
            (command.stderr(Stdio::piped()).spawn().unwrap(), String::new());
        BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut line).unwrap();
        let address = line.trim().strip_prefix("sleight: a REPL is listening on ").expect(&line);
        Process { child, address: address.into() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.wait();
    }
}

/// `input` must end the connection.
fn converse(mut socket: impl Read + Write, input: &str) -> String {
    socket.write_all(input.as_bytes()).unwrap();
    let mut transcript = Vec::new();
    // A connection that is dropped with input unread is reset.
    _ = socket.read_to_end(&mut transcript);
    String::from_utf8(transcript).unwrap()
}

#[test]
fn the_default_is_a_private_socket_that_is_removed_at_exit() {
    let folder = Folder::with("");
    let process = Process::start(&folder, "--listen");
    let path = process.address.clone();
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
    let connect = || UnixStream::connect(&path).unwrap();
    let idle = connect();
    let first = converse(connect(), "(define x\n 6) (display 'hi)\n(car x)\n(exit 1)\n");
    assert_has(&first, &["> hi\n", "In procedure car"]);
    assert_has(&converse(connect(), "(* x 7)\n,quit\n"), &["$1 = 42\n"]);
    idle.shutdown(Shutdown::Write).unwrap();
    assert!(converse(idle, "").ends_with("scheme@(guile-user)> "));
    drop(process);
    assert!(!fs::exists(&path).unwrap());
}

#[test]
fn only_an_abandoned_socket_is_replaced() {
    let folder = Folder::with("(display 'ran)");
    let other = UnixListener::bind(folder.path().join("door")).unwrap();
    for taken in ["--listen=door", "--listen=p.scm", "--listen=65536"] {
        let outcome = folder.run(&[taken, "p.scm"]);
        assert!(!outcome.succeeded() && outcome.output.is_empty());
        assert_has(&outcome.errors, &["Cannot listen on "]);
    }
    // Closing it would not do, since a child that another test is starting may have it open.
    rustix::net::shutdown(&other, rustix::net::Shutdown::Both).unwrap();
    assert_eq!(folder.run(&["--listen=door", "p.scm"]).output, "ran");
}

#[test]
fn a_port_is_on_loopback_and_drops_http() {
    let folder = Folder::with("");
    let process = Process::start(&folder, "--listen=0");
    assert!(process.address.starts_with("127.0.0.1:"));
    let connect = || TcpStream::connect(&process.address).unwrap();
    converse(connect(), "(define reached '())\n,q\n");
    let mark = "(set! reached #t)";
    for request in [
        format!("POST / HTTP/1.1\r\nHost: localhost\r\n\r\n{mark}\n,q\n"),
        format!("\r\nGET /{mark} HTTP/1.0\r\n\r\n,q\n"),
        format!("\x16\x03\x01\n{mark}\n,q\n"),
    ] {
        assert!(!converse(connect(), &request).contains("Unbound"));
    }
    assert_has(&converse(connect(), "reached\n,q\n"), &["$1 = ()\n"]);
}
