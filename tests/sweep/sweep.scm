;;; Calls the procedures of a module with arguments of every wrong type, count and range. Each call
;;; may return or raise; what it must not do is end the process or run for ever.
;;;
;;;   sleight sweep.scm '(srfi srfi-1)'             names each procedure on standard error
;;;   sleight sweep.scm '(srfi srfi-1)' fold take   tries only those, and shows each call

(use-modules (ice-9 control))

(include "unsafe.scm")

;; Pairs of an expression and a thunk for it, since a call may change its arguments.
(define-syntax-rule (samples expression ...)
  (list (cons 'expression (lambda () expression)) ...))

(define common
  (samples 0 2 -1 most-positive-fixnum #f 'a #\a (string #\a #\b #\c) (list 1 2 3) (vector 1 2 3)
           (u8vector 1 2 3) (lambda arguments #f)))

(define rare
  (samples 1 3 256 (expt 10 13) most-negative-fixnum (expt 2 64) (- (expt 10 30)) 1/2 2.0 -0.5 1e300
           +inf.0 +nan.0 +i #t '() *unspecified* #:a 'big #\nul #\x10ffff (string) (string #\~)
           (string #\x3bb #\nul) (cons 1 2) (cons* 1 2 3) (list (cons 'a 1)) (list #\a) (list "a")
           (list (list)) (vector) (make-vector 11 0) (u8vector) (f64vector 1) (bitvector #t #f)
           (char-set #\a) (make-hash-table) (make-weak-key-hash-table) (open-input-string "a (b")
           (open-output-string) (let ((port (open-input-string ""))) (close-port port) port)
           (make-fluid) (make-parameter 1) (make-undefined-variable) (make-module) (delay 1)
           (make-record-type 'a '(a)) ((record-constructor (make-record-type 'a '(a))) 1)
           (make-exception) (make-hook 1) (seed->random-state 1) (make-regexp "a*") #'a car
           (lambda arguments (values))))

(define all (append common rare))

(define random-calls 400)
(define random-counts '(3 3 3 4 4 4 5 5 6 7))

(define (pick items state)
  (list-ref items (random (length items) state)))

;; Calls TRY with each list that takes one sample from each of POOLS.
(define (for-each-combination try . pools)
  (let choose ((pools pools) (chosen '()))
    (if (null? pools)
        (try (reverse chosen))
        (for-each (lambda (sample) (choose (cdr pools) (cons sample chosen))) (car pools)))))

(define (for-each-argument-list try)
  (for-each (lambda (pools) (apply for-each-combination try pools))
            `(() (,all) (,common ,all) (,rare ,common) (,common ,common ,common)))
  (for-each (lambda (sample) (try (list sample sample))) rare)
  (do ((state (seed->random-state 1))
       (count 0 (+ count 1)))
      ((= count random-calls))
    (try (map (lambda (_) (pick (if (zero? (random 4 state)) rare common) state))
              (iota (pick random-counts state))))))

(define progress (current-error-port))

(define (announce what)
  (write what progress)
  (newline progress)
  (force-output progress))

(define (call-quietly procedure arguments)
  (let/ec return
    (parameterize ((current-input-port (open-input-string "a b"))
                   (current-output-port (open-output-string))
                   (current-error-port (open-output-string))
                   (current-warning-port (open-output-string)))
      (with-exception-handler return (lambda () (apply procedure arguments))))))

(define (sweep name procedure verbose?)
  (announce name)
  (for-each-argument-list
   (lambda (samples)
     (when verbose? (announce (cons name (map car samples))))
     (call-quietly procedure (map (lambda (sample) ((cdr sample))) samples)))))

(define (exported-procedures interface)
  (filter (lambda (entry) (procedure? (cdr entry)))
          (module-map (lambda (name variable)
                        (cons name (and (variable-bound? variable) (variable-ref variable))))
                      interface)))

(define (main module-name . chosen)
  (let* ((core (exported-procedures (resolve-interface '(guile))))
         (name (call-with-input-string module-name read))
         (covered (if (equal? name '(guile)) '() (map cdr core)))
         (wanted? (lambda (entry)
                    (if (null? chosen)
                        (not (or (memq (car entry) unsafe) (memq (cdr entry) covered)))
                        (member (symbol->string (car entry)) chosen)))))
    (for-each (lambda (entry) (sweep (car entry) (cdr entry) (pair? chosen)))
              (sort (filter wanted? (exported-procedures (resolve-interface name)))
                    (lambda (a b) (string<? (symbol->string (car a)) (symbol->string (car b))))))
    (display "survived\n")))

(apply main (cdr (command-line)))
