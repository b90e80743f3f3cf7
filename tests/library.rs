//! The bundled library is evaluated lazily, so only this shows that all of it is sound.

use std::process::Command;

fn run(program: &str) -> String {
    let output =
        Command::new(env!("CARGO_BIN_EXE_sleight")).args(["-c", program]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Defines `(audit name module)`, which prints each variable of `module` that has no value.
const AUDIT: &str = "
    (use-modules (sleight core))
    (define (audit name module)
      (module-for-each (lambda (symbol variable)
                         (unless (variable-bound? variable)
                           (format #t \"~a: ~a has no value~%\" name symbol)))
                       module))";

#[test]
fn no_name_is_defined_twice() {
    assert_eq!(sleight::library().duplicates(), [""; 0]);
}

#[test]
fn every_core_definition_evaluates() {
    assert_eq!(run(&format!("{AUDIT} (audit 'core ($core-module))")), "");
}

#[test]
fn every_bundled_module_loads_and_defines_its_exports() {
    let program = "
        (for-each (lambda (path)
                    (let ((name (map string->symbol (string-split (string-drop-right path 4) #\\/))))
                      (audit name (resolve-interface name))))
                  ($bundled-paths))";
    assert_eq!(run(&format!("{AUDIT} {program}")), "");
}

#[test]
fn private_names_are_hidden() {
    assert_eq!(run("(write (list (defined? '$main) (defined? 'car)))"), "(#f #t)");
}
