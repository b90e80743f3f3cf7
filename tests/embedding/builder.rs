//! The settings of a runtime.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use sleight::{Capability, Error, Runtime};

use crate::{failure, written};

#[derive(Clone, Default)]
struct Captured(Arc<Mutex<Vec<u8>>>);

impl Captured {
    fn text(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }
}

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn the_current_ports_are_the_hosts() {
    let (output, errors) = (Captured::default(), Captured::default());
    let builder = Runtime::builder().input("(λ 1)".as_bytes()).output(output.clone());
    let runtime = builder.error_output(errors.clone()).build().unwrap();
    let source = "(write (read)) (format #t \" ~a\" (read)) (display 'oh (current-warning-port))";
    runtime.eval::<()>(source).unwrap();
    assert_eq!((output.text(), errors.text()), ("(λ 1) #<eof>".into(), "oh".into()));
}

#[test]
fn an_error_of_the_writer_reaches_the_script() {
    let runtime = Runtime::builder().output(io::Cursor::new([0; 2])).build().unwrap();
    assert_eq!(failure(&runtime, "(display \"too long\")").key(), "system-error");
}

#[test]
fn modules_come_from_the_load_path_with_or_without_files() {
    let folder = tempfile::tempdir().unwrap();
    let library = folder.path().join("lib");
    std::fs::create_dir_all(library.join("my")).unwrap();
    std::fs::write(library.join("my/one.scm"), "(define-module (my one)) (define-public one 1)")
        .unwrap();
    std::fs::write(folder.path().join("outside.scm"), "(throw 'escaped)").unwrap();
    let free = Runtime::builder().load_path(&library).build().unwrap();
    assert_eq!(written(&free, "(@ (my one) one)"), "1");
    let confined = Runtime::builder().load_path(&library).deny(Capability::Files).build().unwrap();
    assert_eq!(written(&confined, "(use-modules (my one)) one"), "1");
    let absolute = format!("(#{{{}}}# outside)", folder.path().display());
    for name in ["(.. outside)", "(my ../.. outside)", &absolute] {
        assert_eq!(failure(&confined, &format!("(use-modules {name})")).key(), "misc-error");
    }
}

#[test]
fn modules_come_from_a_loader() {
    let loader = |path: &str| match path {
        "db/good" => Ok(Some("(define-module (db good))\n(define-public (f) (car 0))".into())),
        "db/down" => Err(Error::new("offline", "no connection")),
        _ => Ok(None),
    };
    let runtime = Runtime::builder().module_loader(loader).build().unwrap();
    let error = failure(&runtime, "(use-modules (db good) (ice-9 match)) (f)");
    assert_eq!(error.location().unwrap().to_string(), "db/good.scm:2:20");
    assert_eq!(failure(&runtime, "(use-modules (db down))").key(), "offline");
    assert!(failure(&runtime, "(use-modules (db none))").message().contains("no code for module"));
}

#[test]
fn the_heap_and_the_stack_have_limits() {
    let runtime = Runtime::builder().max_heap(32 << 20).max_stack(1 << 20).build().unwrap();
    assert_eq!(failure(&runtime, "(let grow ((l '())) (grow (cons l l)))").key(), "out-of-memory");
    assert_eq!(failure(&runtime, "(let down () (+ 1 (down)))").key(), "stack-overflow");
    assert_eq!(written(&runtime, "(length (iota 100000))"), "100000");
}
