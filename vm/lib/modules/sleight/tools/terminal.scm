;;; The REPL on a terminal.

(define-module (sleight tools terminal)
  #:use-module (sleight tools commands)
  #:use-module (sleight tools repl))

(define (history-file)
  (let ((file (or (getenv "SLEIGHT_HISTORY")
                  (and=> (getenv "HOME") (lambda (home) (in-vicinity home ".sleight_history"))))))
    (and (not (equal? file "")) file)))

(define (make-asker)
  (let ((editor ($make-editor (history-file) ($colourful? (current-output-port)))))
    (lambda (prompt code?)
      ($edit editor prompt
             (and code? (append (command-names) ($visible-names (current-module))))))))

;; Ctrl-C leaves by an escape rather than an exception, so no handler can swallow it.
(define (make-supervisor)
  (define stop #f)
  (sigaction SIGINT (lambda (signal) (when stop (stop))))
  (define (supervise thunk return)
    (dynamic-wind (lambda () (set! stop (lambda () (return 'interrupted))))
                  thunk
                  (lambda () (set! stop #f))))
  (lambda (thunk)
    (let ((outcome (call/ec (lambda (return) (supervise thunk return)))))
      (cond ((eq? outcome 'interrupted) (display "\nInterrupted.\n") #f)
            (else outcome)))))

(define (main _)
  (exit (run-repl (make-asker) (make-supervisor))))
