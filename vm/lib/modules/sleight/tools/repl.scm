;;; The read-eval-print loop, whether on a terminal or on a socket.

(define-module (sleight tools repl)
  #:use-module (ice-9 atomic)
  #:use-module (sleight tools commands)
  #:export (run-repl))

;; Where $1 and its like are. All the REPLs of a runtime share them.
(define history (make-module))
(define result-count (make-atomic-box 0))

(define (next-result-number)
  (let ((count (atomic-box-ref result-count)))
    (if (eq? (atomic-box-compare-and-swap! result-count count (+ count 1)) count)
        (+ count 1)
        (next-result-number))))

(define (fresh-line)
  (unless (zero? (port-column (current-output-port)))
    (newline)))

(define (print-results . results)
  (for-each (lambda (result)
              (unless (unspecified? result)
                (let ((name (string->symbol (simple-format #f "$~A" (next-result-number)))))
                  (module-define! history name result)
                  (fresh-line)
                  (simple-format #t "~A = ~S\n" name result))))
            results))

(define (evaluate-and-print form)
  (call-with-values (lambda () ($evaluate-form form 'eval)) print-results))

(define (carry-out text name session)
  (let ((source ($string-source text name)))
    (fluid-set! $unfiled-sources (acons name text (fluid-ref $unfiled-sources)))
    (if (string-prefix? "," (string-trim text))
        (run-command source session)
        (let next ()
          (let ((form ($read-form source)))
            (unless (eof-object? form)
              (evaluate-and-print form)
              (next)))))))

;; Returns the status if THUNK exits, and otherwise #f.
(define (reporting-errors thunk session)
  ;; The handler runs where the error is, which may have other current ports.
  (define output (current-output-port))
  (define errors (current-error-port))
  (call/ec
   (lambda (return)
     (define (report exception continuation)
       (note-error! session exception continuation)
       (with-output-to-port output fresh-line)
       (force-output output)
       (false-if-exception ($report-uncaught exception continuation errors)))
     (define (handle exception)
       (let ((quit ($exception-part &quit-exception exception)))
         (unless quit
           (call/cc (lambda (here) (report exception here))))
         (return (and quit (struct-ref quit 0)))))
     (with-exception-handler handle (lambda () (thunk) #f)))))

(define (run-repl ask supervise)
  "Runs a REPL on the current ports, and returns its exit status. (ASK prompt code?) gives what is
typed, #f if that is abandoned, or the end-of-file object. (SUPERVISE thunk) calls THUNK, which does
what was typed, and returns its value, or #f if it stops it."
  (define session (make-session ask print-results))
  (display "Sleight, a Scheme with Guile's language. Enter ,help for help.\n")
  (let next ((count 1))
    (unless (or (memq history (module-uses (current-module)))
                (eq? (current-module) the-root-module))
      (module-use! (current-module) history))
    (fresh-line)
    (force-output)
    (let ((text (ask (simple-format #f "scheme@~A> " (module-name (current-module))) #t))
          (name (simple-format #f "<input ~A>" count)))
      (cond ((eof-object? text) 0)
            ((or (not text) (string-null? (string-trim text))) (next count))
            ((supervise (lambda ()
                          (reporting-errors (lambda () (carry-out text name session)) session))))
            (else (next (+ count 1)))))))
