;;; Running a program from the command line.

(define $program-arguments (make-fluid '()))

(define (command-line)
  (fluid-ref $program-arguments))

(define (program-arguments)
  (command-line))

(define (set-program-arguments arguments)
  (fluid-set! $program-arguments arguments))

;; A thunk for what the tools do when the program ends, or #f.
(define $last-words #f)

;; Ends the program with STATUS, or with 1 if its output cannot all be written.
(define ($finish status)
  ($leave (catch #t
            (lambda ()
              (when $last-words ($last-words))
              (flush-all-ports)
              (logand status 255))
            (lambda (key . arguments)
              (false-if-exception
               (begin (display "sleight: " (current-error-port))
                      (print-exception (current-error-port) #f key arguments)))
              1))))

;; Halting a thread that Scheme started would end only that thread.
(define ($leave status)
  (if ($thread-end (current-thread)) ($exit-process status) ($halt status)))

(define (primitive-exit . arguments)
  ($finish ($exit-status arguments)))

(define (primitive-_exit . arguments)
  ($leave (logand ($exit-status arguments) 255)))

;; ACTION is a pair of a name and a string.
(define ($perform action)
  (let ((argument (cdr action)))
    (case (car action)
      ((add-to-load-path) (set! %load-path (cons argument %load-path)))
      ((add-to-compiled-path) (set! %load-compiled-path (cons argument %load-compiled-path)))
      ((add-extension) (set! %load-extensions (cons argument %load-extensions)))
      ((use-r6rs) (install-r6rs!))
      ((use-r7rs) (install-r7rs!))
      ((no-auto-compile) (set! $file-mode 'eval))
      ((load) (save-module-excursion (lambda () ($load-file argument $file-mode))))
      ((evaluate) ($evaluate-unfiled "<command line>" argument))
      ((evaluate-standard-input)
       (let ((name "<standard input>"))
         ($evaluate-unfiled name (get-string-all ($standard-input-source name)))))
      ((call-entry-point) (($entry-point argument) (command-line)))
      (else ((module-ref (resolve-module (list 'sleight 'tools (car action))) 'main) argument)))))

;; A limit on time covers the actions after it. Its argument is in nanoseconds.
(define ($perform-all actions)
  (if (and (pair? actions) (eq? (caar actions) 'limit-time))
      ($call-on-budget ($make-budget ($bounded-size (string->number (cdar actions))) #f #f)
                       (lambda () ($perform-all (cdr actions)))
                       $time-out
                       #f)
      (for-each $perform actions)))

;; The program may have run out of time because nothing takes its output.
(define ($time-out _)
  (define (within-a-second thunk)
    ($call-on-budget ($make-budget 1000000000 #f #f)
                     (lambda () (false-if-exception (thunk)))
                     noop
                     #f))
  (within-a-second flush-all-ports)
  (within-a-second (lambda () (display "sleight: time limit exceeded\n" (current-error-port))))
  (when $last-words
    (false-if-exception ($last-words)))
  ($leave 124))

;; TEXT is kept, so that the report of an error can quote it.
(define ($evaluate-unfiled name text)
  (fluid-set! $unfiled-sources (acons name text (fluid-ref $unfiled-sources)))
  ($evaluate-source ($string-source text name) 'eval))

;; TEXT is an expression, or the name of a module and then of a procedure, by default its main.
(define ($entry-point text)
  (let* ((source ($string-source text #f))
         (form ($read-form source))
         (name ($read-form source)))
    (cond ((eof-object? form) (error "-e needs a procedure, not" text))
          ((not (eof-object? name)) (primitive-eval (list '@ form name)))
          ((and (pair? form) (list? form) (and-map symbol? form) (not (memq (car form) '(@ @@))))
           (module-ref (resolve-module form) 'main))
          (else (primitive-eval form)))))

(define (install-r7rs!)
  (set! %load-extensions (cons* ".guile.sld" ".sld" %load-extensions))
  (for-each read-enable '(r6rs-hex-escapes hungry-eol-escapes r7rs-symbols)))

(define ($main actions arguments)
  (define (leave exception)
    (let ((quit ($exception-part &quit-exception exception)))
      (if quit
          (struct-ref quit 0)
          (begin (call/cc (lambda (here) ($report-at-exit exception here))) 1))))
  (set-program-arguments arguments)
  (let ((module ($make-module)))
    (set-module-name! module '(guile-user))
    (beautify-user-module! module)
    ($register-module! '(guile-user) module)
    (set-current-module module))
  ($finish (call/ec
            (lambda (return)
              (with-exception-handler (lambda (exception) (return (leave exception)))
                (lambda () ($perform-all actions) 0))))))

;; Output comes first, so that the report is the last thing seen. Neither may be possible.
(define ($report-at-exit exception continuation)
  (false-if-exception (flush-all-ports))
  (false-if-exception ($report-uncaught exception continuation (current-error-port))))

;; An uncaught error always ends a program, so there is no other mode to leave.
(define (batch-mode?) #t)
(define (ensure-batch-mode!) *unspecified*)
