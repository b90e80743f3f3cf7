//! Runs generated programs on Sleight and on Guile, and compares the results.

mod generate;

use std::fmt::Write;
use std::fs;
use std::ops::Range;
use std::path::Path;

use anyhow::Result;

use crate::system::System;

const PROGRAMS_PER_PROCESS: u64 = 500;
const MAX_SHOWN: usize = 5;

/// Each program gets a module of its own, and prints one line: its last value, or its error's key.
/// Procedures print differently, and shared structure can unfold to any size, so both are cut out.
const DRIVER: &str = "
(define (outline value)
  (define budget 2000)
  (let copy ((value value))
    (set! budget (- budget 1))
    (cond ((< budget 0) 'more)
          ((pair? value) (let ((first (copy (car value)))) (cons first (copy (cdr value)))))
          ((procedure? value) 'procedure)
          (else value))))

(define (run forms)
  (let ((module (make-fresh-user-module)))
    (write (catch #t
             (lambda ()
               (let loop ((forms forms) (value #f))
                 (if (null? forms) (outline value) (loop (cdr forms) (eval (car forms) module)))))
             (lambda (key . arguments) (vector key))))
    (newline)))
";

/// Prints the shortest programs that differ, and a summary. Returns whether all agreed.
pub fn compare(
    sleight: &System,
    guile: &System,
    seeds: Range<u64>,
    scratch: &Path,
) -> Result<bool> {
    let (mut differences, mut errors) = (Vec::new(), 0);
    for first in seeds.clone().step_by(PROGRAMS_PER_PROCESS as usize) {
        let batch = first..seeds.end.min(first + PROGRAMS_PER_PROCESS);
        let programs: Vec<String> = batch.clone().map(generate::program).collect();
        let mut script = DRIVER.to_owned();
        programs.iter().try_for_each(|program| writeln!(script, "(run '({program}))"))?;
        let path = scratch.join("programs.scm");
        fs::write(&path, script)?;
        let [actual, expected] = [sleight, guile]
            .map(|system| system.line_for_each_seed(system.interpreting(&path, scratch), &batch));
        for ((seed, program), (actual, expected)) in
            batch.zip(programs).zip(actual?.into_iter().zip(expected?))
        {
            errors += usize::from(expected.starts_with("#("));
            if actual != expected {
                differences.push(format!(
                    "Seed {seed}\n{program}Guile:   {expected}\nSleight: {actual}\n"
                ));
            }
        }
    }
    differences.sort_by_key(String::len);
    differences.iter().take(MAX_SHOWN).for_each(|difference| println!("{difference}"));
    let (count, differing) = (seeds.end - seeds.start, differences.len());
    println!("{count} programs, of which {errors} are errors under Guile: {differing} differ");
    Ok(differences.is_empty())
}
