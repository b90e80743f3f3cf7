//! What scripts may not do. Each attempt is aimed at something of the test's own.

use sleight::{Capability, Runtime};

use crate::{failure, written};

fn without(capability: Capability) -> [Runtime; 2] {
    [Runtime::builder().deny(capability), Runtime::builder().deny_all()]
        .map(|it| it.build().unwrap())
}

#[track_caller]
fn assert_denied(capability: Capability, attempts: &[&str]) {
    for runtime in &without(capability) {
        for attempt in attempts {
            assert_eq!(failure(runtime, attempt).key(), "permission-denied", "{attempt}");
        }
    }
}

#[test]
fn files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("secret.scm");
    std::fs::write(&path, "42").unwrap();
    let attempts = [
        "(open-input-file PATH)",
        "(open-output-file PATH)",
        "(open PATH O_RDONLY)",
        "(load PATH)",
        "(include PATH)",
        "(primitive-load PATH)",
        "(stat PATH)",
        "(delete-file PATH)",
        "(opendir (dirname PATH))",
        "(mkstemp (string-append PATH \"XXXXXX\"))",
        "(fdopen 1 \"w\")",
        "((@ (scheme file) open-binary-input-file) PATH)",
        "((@ (rnrs io ports) open-file-input-port) PATH)",
        "((@@ (sleight core) $file-source) PATH)",
        "((@@ (ice-9 match) $open-file) PATH \"r\" #t)",
        "(use-modules (sleight core)) ((module-ref ($core-module) '$open) PATH 0 0 #t)",
    ];
    let attempts = attempts.map(|attempt| attempt.replace("PATH", &format!("{path:?}")));
    assert_denied(Capability::Files, &attempts.each_ref().map(String::as_str));
    for runtime in &without(Capability::Files) {
        let source = format!(
            "(add-to-load-path {:?})
             (list (file-exists? {path:?}) (resolve-module '(secret) #:ensure #f) (read)
                   (file-port? (current-output-port)))",
            folder.path()
        );
        assert_eq!(written(runtime, &source), "(#f #f #<eof> #f)");
        assert_eq!(runtime.eval_file::<u8>(&path).unwrap(), 42);
    }
    assert_eq!(written(&Runtime::new(), &format!("(load {path:?})")), "42");
}

#[test]
fn processes() {
    assert_denied(
        Capability::Processes,
        &[
            "(system* \"true\")",
            "((@ (ice-9 popen) open-input-pipe) \"true\")",
            "(waitpid -1 WNOHANG)",
        ],
    );
}

#[test]
fn network() {
    assert_denied(
        Capability::Network,
        &[
            "(socket AF_INET SOCK_STREAM 0)",
            "(socketpair AF_UNIX SOCK_STREAM 0)",
            "(getaddrinfo \"127.0.0.1\" #f AI_NUMERICHOST)",
        ],
    );
}

#[test]
fn signals() {
    assert_denied(Capability::Signals, &["(raise 0)", "(sigaction SIGUSR2 SIG_IGN)", "(alarm 0)"]);
}

#[test]
fn threads() {
    assert_denied(
        Capability::Threads,
        &[
            "((@ (ice-9 threads) call-with-new-thread) noop)",
            "((@@ (sleight core) $start-thread) noop)",
            "(use-modules (srfi srfi-18)) (thread-start! (make-thread noop))",
        ],
    );
}

#[test]
fn exit() {
    let runtime = Runtime::builder().deny(Capability::Exit).build().unwrap();
    let source = "(use-modules (ice-9 threads)) (join-thread (begin-thread (primitive-exit 9))) 1";
    assert_eq!(written(&runtime, source), "1");
    assert_eq!(failure(&runtime, "((@@ (sleight core) $exit-process) 9)").key(), "misc-error");
}

#[test]
fn environment() {
    assert_denied(Capability::Environment, &["(getpid)", "(getpwuid 0)", "(gethostname)"]);
    for runtime in &without(Capability::Environment) {
        assert_eq!(written(runtime, "(setenv \"A\" \"1\") (environ)"), "(\"A=1\")");
    }
    assert_ne!(written(&Runtime::new(), "(environ)"), "()");
}

#[test]
fn one_capability_can_be_allowed_alone() {
    let runtime = Runtime::builder().deny_all().allow(Capability::Environment).build().unwrap();
    assert_eq!(runtime.eval::<u32>("(getpid)").unwrap(), std::process::id());
    assert_eq!(failure(&runtime, "(getcwd)").key(), "permission-denied");
}

#[test]
fn every_bundled_module_loads_with_no_capability() {
    let source = "(for-each (lambda (path)
                              (resolve-interface
                               (map string->symbol (string-split (string-drop-right path 4) #\\/))))
                            ((@@ (sleight core) $bundled-paths)))
                  (strftime \"%Y\" (localtime 40000000))";
    assert_eq!(written(&Runtime::builder().deny_all().build().unwrap(), source), "\"1971\"");
}
