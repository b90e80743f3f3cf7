//! The example HTTP service, used over loopback as its clients and its operator would.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

/// Runs from a copy of the example, which a test may edit.
struct Service {
    process: Child,
    output: BufReader<ChildStdout>,
    address: String,
    folder: TempDir,
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() { copy_folder(&from, &to) } else { _ = fs::copy(from, to).unwrap() }
    }
}

impl Service {
    fn start(flags: &[&str], options: &[&str]) -> Service {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/http"), folder.path());
        let mut command = Command::new(env!("CARGO_BIN_EXE_sleight"));
        command.args(flags).args(["serve.scm", "--port", "0", "--workers", "2"]).args(options);
        let mut process = command.current_dir(&folder).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(process.stdout.take().unwrap());
        let mut service = Service { process, output, address: String::new(), folder };
        let greeting = service.next_line();
        let port = greeting.strip_prefix("listening on http://127.0.0.1:").expect(&greeting);
        service.address = format!("127.0.0.1:{}", port.trim_end_matches(['/', '\n']));
        service
    }

    fn next_line(&mut self) -> String {
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line
    }

    fn connect(&self) -> Client {
        Client(BufReader::new(TcpStream::connect(&self.address).unwrap()))
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.process), signal).unwrap();
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

struct Client(BufReader<TcpStream>);

impl Client {
    fn send(&mut self, text: &str) -> &mut Self {
        self.0.get_mut().write_all(text.as_bytes()).unwrap();
        self
    }

    fn ask(&mut self, path: &str) -> &mut Self {
        self.send(&format!("GET {path} HTTP/1.1\r\nHost: test\r\n\r\n"))
    }

    /// The status and the body.
    fn response(&mut self) -> (u16, String) {
        let lines = self.0.by_ref().lines().map(Result::unwrap);
        let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let length = head.iter().find_map(|line| line.strip_prefix("Content-Length: ")).unwrap();
        let mut body = vec![0; length.parse().unwrap()];
        self.0.read_exact(&mut body).unwrap();
        (head[0][9..12].parse().unwrap(), String::from_utf8(body).unwrap())
    }

    fn get(&mut self, path: &str) -> String {
        let (status, body) = self.ask(path).response();
        assert_eq!(status, 200);
        body
    }

    fn is_at_end(&mut self) -> bool {
        self.0.fill_buf().unwrap().is_empty()
    }
}

/// No connection runs out of time, however loaded the machine is.
fn service() -> Service {
    Service::start(&[], &["--patience", "86400"])
}

#[test]
fn two_workers_serve_many_connections_that_stay_open() {
    let service = service();
    let mut clients: Vec<_> = (0..40).map(|_| service.connect()).collect();
    let (dawdlers, others) = clients.split_at_mut(10);
    dawdlers.iter_mut().for_each(|client| _ = client.send("GET / HTTP/1.1\r\nHo"));
    for _ in 0..3 {
        others.iter_mut().for_each(|client| _ = client.ask("/collatz/5"));
        for client in others.iter_mut() {
            assert_eq!(client.response(), (200, "5\n16\n8\n4\n2\n1\n".into()));
        }
    }
    for client in dawdlers {
        assert_eq!(client.send("st: test\r\n\r\n").response().1, "Hello, world!\n");
    }
}

#[test]
fn pipelined_requests_are_answered_in_order() {
    let service = service();
    let mut client = service.connect();
    client.ask("/collatz/2").ask("/missing").send("GET / HTTP/1.0\r\n\r\n");
    assert_eq!([(); 3].map(|()| client.response().0), [200, 404, 200]);
    assert!(client.is_at_end());
}

#[test]
fn the_cache_is_shared_and_bounded() {
    let service = service();
    let put = "PUT /notes/a HTTP/1.1\r\nHost: test\r\nContent-Length: 4\r\n\r\nkept";
    assert_eq!(service.connect().send(put).response().0, 201);
    let mut client = service.connect();
    assert_eq!(client.get("/notes/a"), "kept");
    (1..=2100).for_each(|number| _ = client.get(&format!("/collatz/{number}")));
    assert_eq!(client.get("/status"), "cached 2000\n");
    assert_eq!(client.ask("/notes/a").response().0, 404);
}

#[test]
fn bad_requests_are_refused() {
    let service = service();
    let put = |header: &str| format!("PUT /notes/a HTTP/1.1\r\nHost: test\r\n{header}\r\n\r\n");
    let cases = [
        ("nonsense\r\n\r\n".into(), 400),
        ("\0\u{1}\u{2}".into(), 400),
        ("GET / HTTP/1.1\r\n\r\n".into(), 400),
        ("GET / HTTP/2.0\r\n\r\n".into(), 505),
        (put("no colon"), 400),
        (put("Content-Length: -1"), 400),
        (put("Content-Length: 1\r\nContent-Length: 2"), 400),
        (put("Content-Length: 99999999999999999999"), 413),
        (put("Transfer-Encoding: chunked"), 501),
        (put(&format!("Padding: {}", "x".repeat(100_000))), 431),
    ];
    for (request, status) in cases {
        let mut client = service.connect();
        assert_eq!(client.send(&request).response().0, status, "{request:.60}");
        assert!(client.is_at_end());
    }
    assert_eq!(service.connect().get("/"), "Hello, world!\n");
}

#[test]
fn a_client_that_never_finishes_is_dropped() {
    let service = Service::start(&[], &["--patience", "1"]);
    let mut bytes = Vec::new();
    // It may be reset instead, if its time was up before it had said anything.
    _ = service.connect().send("GET / HT").0.read_to_end(&mut bytes);
    assert_eq!(bytes, b"");
}

#[test]
fn sighup_reloads_the_handlers() {
    let mut service = service();
    let mut client = service.connect();
    client.get("/collatz/7");
    let file = service.file("service/handlers.scm");
    let text = fs::read_to_string(&file).unwrap().replace("Hello", "Goodbye");
    fs::write(file, text + "(define (collatz text) (car text))").unwrap();
    service.signal(Signal::HUP);
    assert_eq!(service.next_line(), "reloaded the handlers\n");
    assert_eq!(client.get("/"), "Goodbye, world!\n");
    assert_eq!(client.ask("/collatz/7").response().0, 500);
    assert_eq!(client.get("/status"), "cached 1\n");
}

#[test]
fn a_handler_is_redefined_through_listen() {
    let service = Service::start(&["--listen=repl"], &["--patience", "86400"]);
    let mut client = service.connect();
    assert_eq!(client.get("/"), "Hello, world!\n");
    let mut repl = UnixStream::connect(service.file("repl")).unwrap();
    let patch = ",module (service handlers)\n(define (home request)\n (respond 200 \"New\"))\n,q\n";
    repl.write_all(patch.as_bytes()).unwrap();
    let mut transcript = String::new();
    repl.read_to_string(&mut transcript).unwrap();
    assert!(transcript.ends_with("scheme@(service handlers)> "), "{transcript}");
    assert_eq!(client.get("/"), "New");
}

#[test]
fn sigterm_stops_it_once_what_has_arrived_is_answered() {
    let mut service = service();
    let mut client = service.connect();
    client.get("/");
    client.ask("/collatz/1");
    service.signal(Signal::TERM);
    assert_eq!(client.response().1, "1\n");
    assert!(client.is_at_end());
    assert_eq!(service.next_line(), "stopped\n");
    assert!(service.process.wait().unwrap().success());
}
