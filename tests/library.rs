//! The bundled library is evaluated lazily, so only this shows that all of it is sound.

mod folder;

use std::collections::HashSet;

use crate::folder::Folder;

fn run(program: &str) -> String {
    Folder::empty().run(&["-c", program]).clean_output()
}

/// Defines `bundled`, a list of the names of the bundled modules.
const BUNDLED: &str = "
    (use-modules (sleight core))
    (define bundled
      (map (lambda (path) (map string->symbol (string-split (string-drop-right path 4) #\\/)))
           ($bundled-paths)))";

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
    let program = "(for-each (lambda (name) (audit name (resolve-interface name))) bundled)";
    assert_eq!(run(&format!("{BUNDLED} {AUDIT} {program}")), "");
}

#[test]
fn private_names_are_hidden() {
    assert_eq!(run("(write (list (defined? '$main) (defined? 'car)))"), "(#f #t)");
}

#[test]
fn every_name_of_r7rs_is_in_a_case() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/r7rs");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let cases = paths.filter(|path| path.extension().is_some_and(|extension| extension == "out"));
    let text: String =
        cases.map(|case| std::fs::read_to_string(case.with_extension("scm")).unwrap()).collect();
    let code = text.lines().filter(|line| !line.trim_start().starts_with(';'));
    let words: HashSet<_> = code.flat_map(|line| line.split([' ', '(', ')'])).collect();
    let program = "
        (for-each (lambda (library)
                    (when (eq? (car library) 'scheme)
                      (module-for-each (lambda (name variable) (format #t \"~a~%\" name))
                                       (resolve-interface library))))
                  bundled)";
    let names = run(&format!("{BUNDLED} {program}"));
    assert!(names.lines().count() > 500);
    assert_eq!(names.lines().filter(|name| !words.contains(name)).collect::<Vec<_>>(), [""; 0]);
}
