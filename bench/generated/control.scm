;;; Programs that nest prompts, escapes, re-entry, winds, exception handlers, fluids and dynamic
;;; states. Each line has a program's values or its error's key, and then its trail of events.
;;;
;;; After FIRST-SEED and COUNT, `show` prints each program too, and `all` adds the shapes that are
;;; otherwise left out because Guile 3.0.8 departs from R7RS, or from its manual, in them:
;;;
;;; 1. A handler that is installed while a non-unwinding handler runs is ignored.
;;; 2. A handler that is suspended and resumed raises to the handlers that were outside it when it
;;;    began. So it is resumed only under the same ones, or with a catch-all inside its prompt.
;;; 3. `guard` evaluates its tests before unwinding, and with no matching clause neither leaves nor
;;;    re-enters the winds in its body. So tests are pure, and those bodies have no winds.
;;; 4. Calling a full continuation can leave and re-enter a wind that it shares with its caller, if
;;;    it is the innermost extent they share. So programs with `call/cc` bind a fluid in each one.
;;; 5. A delimited continuation cannot be resumed if it holds a frame of C: that of a winder, of
;;;    `with-fluids*`, or of a primitive whose error is being handled.
;;; 6. A continuation that is resumed inside itself shares its fluid bindings with the outer copy,
;;;    and loses their values. So one that is put aside for later is resumed once.
;;; 7. `fluid-ref*` gives #f for the default of a thread-local fluid. So that default is #f.
;;;    It also skips a dynamic state in which the fluid has not been read. So each is read first.
;;; 8. A throw handler that changes the dynamic state and throws is called again, without end.
;;; 9. An exception that has passed a throw handler is no longer continuable. So a program has
;;;    throw handlers or continuable raises, but not both.
;;;
;;; R7RS leaves jumps into and out of winders undefined. Winders here throw and escape, but only
;;; with `all` do they call `call/cc`, or jump while a full continuation is being reinstated.

(use-modules (ice-9 control) (ice-9 exceptions))
(include "seeded.scm")

(define (option? name) (and (member name (cdddr (command-line))) #t))
(define all-shapes? (option? "all"))

(include "control/choices.scm")
(include "control/programs.scm")
(include "control/runtime.scm")

(for-each-seed
 (lambda ()
   (let* ((program (program))
          (result (run program)))
     (if (option? "show") (list program result) result))))
