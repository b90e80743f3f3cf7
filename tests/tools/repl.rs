//! The REPL, driven through a pseudo-terminal.

use std::io::{Read, Write};
use std::process::Child;

use pty_process::blocking::{Command, Pty};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::{Folder, SLEIGHT, assert_has};

/// The editor turns bracketed paste on when it is ready for keys.
const READY: &str = "\x1b[?2004h";

/// Only a REPL that is stuck takes this long.
const STUCK: Timespec = Timespec { tv_sec: 300, tv_nsec: 0 };

struct Terminal {
    pty: Pty,
    process: Child,
    unread: Vec<u8>,
}

impl Terminal {
    fn open(folder: &Folder, variables: &[(&str, &str)]) -> Terminal {
        let (pty, its_end) = pty_process::blocking::open().unwrap();
        pty.resize(pty_process::Size::new(50, 200)).unwrap();
        let command = Command::new(SLEIGHT).current_dir(folder.path()).env_clear();
        let command = command.env("HOME", folder.path()).env("TERM", "xterm");
        let process = command.envs(variables.iter().copied()).spawn(its_end).unwrap();
        let mut terminal = Terminal { pty, process, unread: Vec::new() };
        terminal.expect(READY);
        terminal
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.pty.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits for `text`, and returns all that came up to its end.
    #[track_caller]
    fn expect(&mut self, text: &str) -> String {
        loop {
            if let Some(at) = self.unread.windows(text.len()).position(|it| it == text.as_bytes()) {
                return String::from_utf8(self.unread.drain(..at + text.len()).collect()).unwrap();
            }
            let mut chunk = [0; 4096];
            let is_ready = poll(&mut [PollFd::new(&self.pty, PollFlags::IN)], Some(&STUCK));
            let count = if is_ready == Ok(1) { self.pty.read(&mut chunk).unwrap_or(0) } else { 0 };
            assert!(count > 0, "no {text:?} in {:?}", String::from_utf8_lossy(&self.unread));
            self.unread.extend(&chunk[..count]);
        }
    }

    /// Types `keys` and Enter, and returns what is printed before the next prompt.
    #[track_caller]
    fn enter(&mut self, keys: &str) -> String {
        self.press(keys).press("\r").expect("\x1b[?2004l");
        let answer = self.expect(READY).replace('\r', "");
        answer.trim_start_matches('\n').trim_end_matches(READY).to_owned()
    }

    fn status(&mut self) -> Option<i32> {
        self.process.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn plain(folder: &Folder) -> Terminal {
    Terminal::open(folder, &[("NO_COLOR", "1")])
}

#[test]
fn results_are_numbered_and_input_may_have_several_lines() {
    let folder = Folder::with("");
    let mut repl = plain(&folder);
    assert_eq!(repl.enter("(define (square n) ; a comment (\r(* n\rn))"), "");
    assert_eq!(repl.enter("(square 12)"), "$1 = 144\n");
    assert_eq!(
        repl.enter("(values (+ $1 1) \")\r\" #\\()"),
        "$2 = 145\n$3 = \")\\n\"\n$4 = #\\(\n"
    );
    assert_eq!(repl.enter("(display 'a) 'b"), "a\n$5 = b\n");
    assert_eq!(repl.press("\x04").status(), Some(0));
    assert_eq!(plain(&folder).press("(exit 7)\r").status(), Some(7));
}

#[test]
fn lines_are_edited_completed_and_remembered() {
    let folder = Folder::with("");
    let mut repl = plain(&folder);
    assert_eq!(repl.enter("+ 1 23\x7f)\x01("), "$1 = 3\n");
    repl.enter("(define a-long-name 5)");
    assert_eq!(repl.enter("(exact->inex\t a-lo\t)"), "$2 = 5.0\n");
    assert_eq!(repl.enter(",modu\t"), "(guile-user)\n");
    assert_eq!(repl.enter("\x1b[A\x1b[A"), "$3 = 5.0\n");
    repl.enter("(* 6 7)");
    assert_eq!(plain(&folder).enter("\x1b[A"), "$1 = 42\n");
}

#[test]
fn ctrl_c_stops_the_evaluation_and_keeps_the_state() {
    let folder = Folder::with("");
    let mut repl = plain(&folder);
    repl.enter("(define left 0) (define (leave) (set! left (+ left 1)))");
    let loops = "(let again () (catch #t (lambda () (let spin () (spin))) list) (again))";
    for endless in [loops, "(sleep 10000)", "(read)"] {
        let announce = "(display (string-upcase \"begun\"))";
        repl.press(&format!("(dynamic-wind list (lambda () {announce} {endless}) leave)\r"));
        repl.expect("BEGUN");
        assert_has(&repl.press("\x03").expect(READY), &["Interrupted."]);
    }
    repl.press("(never finished").expect("finished");
    repl.press("\x03").expect(READY);
    assert_eq!(repl.enter("left"), "$1 = 3\n");
}

#[test]
fn an_error_quotes_earlier_input_and_leaves_a_backtrace() {
    let folder = Folder::with("");
    let mut repl = plain(&folder);
    repl.enter("(define (down n) (if (= n 0) (car n) (+ 1 (down (- n 1)))))");
    assert_has(
        &repl.enter("(down 50)"),
        &["<input 1>:1:30: In procedure car", "1 | (define (down"],
    );
    assert_has(&repl.enter(",bt"), &["raised at <input 1>:1:30", " more calls in down"]);
    assert_has(&repl.enter(")"), &["unexpected \")\""]);
    assert_eq!(repl.enter("(+ 1 1)"), "$1 = 2\n");
}

#[test]
fn the_commands_work() {
    let folder = Folder::with("(define (twice n) \"Doubles N.\" (* n 2))");
    let mut repl = plain(&folder);
    for (command, answer) in [
        (",load p.scm", ""),
        (",help", ",disassemble PROCEDURE"),
        (",describe twice", "#<procedure twice (n)>, from (guile-user)\nDoubles N.\n"),
        (",apropos twic", "(guile-user): twice  #<procedure twice (n)>\n"),
        (",use (ice-9 receive)", ""),
        (",expand (receive (a) 1 a)", "(call-with-values (lambda () 1) (lambda (a) a))\n"),
        (",time (twice 2)", "$1 = 4\n;; "),
        (",profile (twice 3)", " in the collector\n"),
        (",disassemble twice", "Multiply"),
        (",disassemble car", "is built in"),
        (",pp '(a)", "(a)\n"),
        (",module (elsewhere)", ""),
        ("(list $1 (module-name (current-module)))", "(4 (elsewhere))"),
        (",hlep", "Did you mean ,help?"),
        (",time", "Usage: ,time EXPRESSION"),
    ] {
        assert_has(&repl.enter(command), &[answer]);
    }
    assert_eq!(repl.press(",quit\r").status(), Some(0));
}

const EITHER: &str = "(define-syntax either (syntax-rules () \
                        ((_) #f) ((_ a . b) (let ((t a)) (if t t (either . b))))))";

#[test]
fn the_stepper_waits_between_steps() {
    let folder = Folder::with("");
    let mut repl = plain(&folder);
    repl.enter(EITHER);
    let first = repl.enter(",step (either 1 t 3)");
    assert_has(&first, &["Step 1: either", "clause 2", "(if¹ t¹ t¹ (either¹ t 3))"]);
    let second = repl.enter("");
    assert!(!first.contains("Step 2") && second.contains("Step 2") && !second.contains("Step 3"));
    assert_has(&repl.enter("c"), &["Step 3", "Step 4", "Result\n(let ((t.1 1))"]);
    repl.enter("(define-syntax-rule (for-ever) (for-ever))");
    repl.enter(",step (for-ever)");
    assert_eq!(repl.enter("q"), "");
}

#[test]
fn a_terminal_has_colour_and_matched_brackets_unless_it_is_told_not_to() {
    let folder = Folder::with("");
    let mut repl = Terminal::open(&folder, &[]);
    repl.press("(list (car \"(\")").expect("(list \x1b[1;7m(\x1b[0mcar");
    assert_has(&repl.enter(")"), &["\x1b[1;31m^^^^^^^^^\x1b[0m"]);
    repl.enter(EITHER);
    assert_has(&repl.enter(",step (either t)"), &["(\x1b[1;35mt¹\x1b[0m t)"]);
    let mut repl = plain(&folder);
    assert!(!repl.press("(list (car \"(\"))\r").expect("^^^\r\n").contains("\x1b[1;"));
}
