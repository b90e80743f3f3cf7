//! The pages that native code lives in, as the system sees them.

#![cfg(all(target_os = "linux", target_arch = "x86_64"))]

use std::process::Command;

/// `(pages PERMISSIONS)` counts the pages that are in no file and have those permissions.
const PAGES: &str = r#"
(use-modules (ice-9 rdelim) (srfi srfi-1))
(define (pages permissions)
  (call-with-input-file "/proc/self/maps"
    (lambda (maps)
      (let count ((total 0))
        (let ((line (read-line maps)))
          (if (eof-object? line)
              total
              (let* ((fields (string-tokenize line))
                     (bounds (map (lambda (hex) (string->number hex 16))
                                  (string-split (first fields) #\-))))
                (count (if (and (= (length fields) 5) (string=? (second fields) permissions))
                           (+ total (/ (- (second bounds) (first bounds)) 4096))
                           total)))))))))
(define (spin n) (do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((= i n) sum)))"#;

fn sleight(flags: &[&str], program: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sleight"));
    command.args(flags).arg("-c").arg(format!("{PAGES} {program}"));
    command
}

fn numbers<const N: usize>(mut command: Command) -> [u64; N] {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let text = String::from_utf8(output.stdout).unwrap();
    let numbers = text.trim_matches(['(', ')']).split(' ').map(|number| number.parse().unwrap());
    numbers.collect::<Vec<_>>().try_into().unwrap()
}

#[test]
fn a_hot_loop_gets_code_that_is_not_writable() {
    let program = r#"(while (zero? (pages "r-xp")) (spin 10000)) (write (list (pages "rwxp")))"#;
    assert_eq!(numbers(sleight(&["--timeout", "100"], program)), [0]);
}

#[test]
fn no_native_makes_no_code() {
    let program = r#"(spin 10000000) (write (list (pages "r-xp")))"#;
    assert_eq!(numbers(sleight(&["--no-native"], program)), [0]);
}

#[test]
fn code_is_freed_with_its_procedure() {
    let program = r#"
        (define kept (map (lambda (n) (primitive-eval `(lambda (x) (+ x ,n)))) (iota 300)))
        (for-each (lambda (add) (add 1)) kept)
        (define before (pages "r-xp"))
        (set! kept #f)
        (gc)
        (write (list before (pages "r-xp")))"#;
    let [before, after] = numbers(sleight(&["--always-native"], program));
    assert!(after + 250 <= before, "{before} pages, then {after}");
}

#[test]
fn a_child_process_compiles_for_itself() {
    let program = r#"
        (spin 2000)
        (define child (primitive-fork))
        (define before (pages "r-xp"))
        (define (count-down n) (unless (zero? n) (count-down (- n 1))))
        (if (zero? child)
            (while (<= (pages "r-xp") before) (count-down 10000))
            (write (list (cdr (waitpid child)))))"#;
    assert_eq!(numbers(sleight(&["--timeout", "100"], program)), [0]);
}

/// Loaded before the C library, this refuses as a hardened system does.
const REFUSAL: &str = "
#include <errno.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>
int mprotect(void *address, size_t length, int protection) {
  if (protection & PROT_EXEC) return errno = EACCES, -1;
  return syscall(SYS_mprotect, address, length, protection);
}";

#[test]
fn the_interpreter_runs_where_executable_memory_is_refused() {
    let scratch = tempfile::tempdir().unwrap();
    std::fs::write(scratch.path().join("refusal.c"), REFUSAL).unwrap();
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "refusal.c", "-o", "refusal.so"]).current_dir(&scratch);
    assert!(cc.status().unwrap().success());
    for flags in [&[][..], &["--always-native"]] {
        let mut command = sleight(flags, r#"(write (list (spin 1000000) (pages "r-xp")))"#);
        command.env("LD_PRELOAD", scratch.path().join("refusal.so"));
        assert_eq!(numbers(command), [499_999_500_000, 0]);
    }
}
