;;; The REPL's commands, which begin with a comma.

(define-module (sleight tools commands)
  #:use-module (ice-9 documentation)
  #:use-module (ice-9 pretty-print)
  #:use-module (ice-9 rdelim)
  #:use-module (sleight tools disassemble)
  #:use-module (sleight tools expand)
  #:use-module (sleight tools observe)
  #:use-module (sleight tools profile)
  #:use-module (sleight tools stepper)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:export (make-session note-error! run-command command-names))

(define-record-type <session>
  (%make-session ask print backtrace)
  session?
  (ask session-ask)
  (print session-print)
  ;; The lines of that of the last error, or #f.
  (backtrace session-backtrace set-session-backtrace!))

(define (make-session ask print)
  (%make-session ask print #f))

(define (note-error! session exception continuation)
  (let* ((calls ($waiting-calls continuation))
         (place ($locate ($fault-origin exception calls))))
    (set-session-backtrace! session
                            (cons (string-append "raised at " (if place ($place->string place) "?"))
                                  ($call-lines calls place)))))

(define-record-type <command>
  (make-command names usage summary procedure)
  command?
  (names command-aliases)
  (usage command-usage)
  (summary command-summary)
  (procedure command-procedure))

;; The latest first.
(define commands '())

;; The procedure gets the session, and then the arguments as syntax.
(define-syntax-rule (define-command (name ...) usage summary procedure)
  (set! commands (cons (make-command '(name ...) usage summary procedure) commands)))

(define (with-comma name)
  (symbol-append (string->symbol ",") name))

(define (command-names)
  (map (lambda (command) (with-comma (first (command-aliases command)))) commands))

(define (find-command name)
  (or (find (lambda (command) (memq name (command-aliases command))) commands)
      (let ((near (and (symbol? name) ($nearest-name name (append-map command-aliases commands)))))
        (simple-format #t "There is no command ,~A. ~A\n" name
                       (if near (simple-format #f "Did you mean ,~A?" near) "Try ,help."))
        #f)))

(define (synopsis command)
  (string-trim-right
   (simple-format #f ",~A ~A" (first (command-aliases command)) (command-usage command))))

(define (accepts? procedure count)
  (let ((arity (procedure-minimum-arity procedure)))
    (and (>= count (first arity)) (or (third arity) (<= count (+ (first arity) (second arity)))))))

(define (run-command source session)
  "Carries out the command that is the whole of SOURCE."
  (define (read-rest)
    (let ((form ($read-form source)))
      (if (eof-object? form) '() (cons form (read-rest)))))
  (read-delimited "," source)
  (let* ((forms (read-rest))
         (command (find-command (if (null? forms) 'help (syntax->datum (car forms)))))
         (arguments (cons session (if (null? forms) '() (cdr forms)))))
    (when command
      (if (accepts? (command-procedure command) (length arguments))
          (apply (command-procedure command) arguments)
          (simple-format #t "Usage: ~A\n" (synopsis command))))))

(define (evaluate form)
  ($evaluate-form form 'eval))

;;; Looking around

(define-command (help h ?) "[COMMAND]" "List the commands, or show one"
  (lambda* (session #:optional name)
    (for-each (lambda (command)
                (format #t "  ~25a~a~{ (,~a)~}~%" (synopsis command) (command-summary command)
                        (cdr (command-aliases command))))
              (if name
                  (delq #f (list (find-command (syntax->datum name))))
                  (reverse commands)))))

(define (source-module name)
  (let ((interface (module-import-interface (current-module) name)))
    (and interface ($module-name interface))))

(define-command (describe d) "EXPRESSION" "Show a value or macro, and its documentation"
  (lambda (session form)
    (let* ((name (syntax->datum form))
           (named? (and (symbol? name) (module-bound? (current-module) name)))
           (object (if named? (module-ref (current-module) name) (evaluate form))))
      (simple-format #t "~S~A\n" object
                     (if (and named? (source-module name))
                         (simple-format #f ", from ~S" (source-module name))
                         ""))
      (simple-format #t "~A\n" (or (object-documentation object) "It has no documentation.")))))

(define-command (apropos a) "TEXT" "List the bound names that contain the text"
  (lambda (session form)
    (let* ((text (simple-format #f "~A" (syntax->datum form)))
           (names (filter (lambda (name)
                            (and (string-contains (symbol->string name) text)
                                 (module-bound? (current-module) name)))
                          ($visible-names (current-module)))))
      (when (null? names)
        (simple-format #t "No bound name contains ~S.\n" text))
      (for-each (lambda (name)
                  (format #t "~a: ~s  " (or (source-module name) "()") name)
                  (truncated-print (module-ref (current-module) name) #:width 60)
                  (newline))
                (delete-duplicates names eq?)))))

;;; Modules

(define-command (module m) "[MODULE]" "Enter a module, or show the current one"
  (lambda (session . forms)
    (let* ((words (syntax->datum forms))
           (name (if (and (pair? words) (pair? (car words))) (car words) words)))
      (if (null? name)
          (simple-format #t "~S\n" (module-name (current-module)))
          (let ((module (resolve-module name)))
            (unless (module-public-interface module)
              (beautify-user-module! module))
            (set-current-module module))))))

(define-command (use import) "[MODULE ...]" "Import modules, or list those that are"
  (lambda (session . forms)
    (if (null? forms)
        (for-each (lambda (name) (simple-format #t "~S\n" name))
                  (filter-map $module-name (module-uses (current-module))))
        (process-use-modules (map $interface-arguments (syntax->datum forms))))))

(define-command (load l) "FILE" "Load a file"
  (lambda (session form)
    (load-in-vicinity #f (simple-format #f "~A" (syntax->datum form)))))

;;; Macros

(define-command (expand exp) "FORM" "Show the form with its macros expanded"
  (lambda (session form)
    (print-expansion ($expand form 'expand))))

(define step-prompt "Enter for the next step, c for all, q to quit: ")

(define (step-through session form all?)
  (define pauses? (isatty? (current-input-port)))
  (define hidden 0)
  (call/ec
   (lambda (stop)
     (define (pause)
       (when pauses?
         (let ((answer ((session-ask session) step-prompt #f)))
           (cond ((not (member answer '("" "n" "c"))) (stop))
                 ((equal? answer "c") (set! pauses? #f))))))
     (let* ((print (make-step-printer (current-output-port) all? pause))
            (code (expand-observed form 'expand
                                   #:on-step (lambda (step)
                                               (unless (print step) (set! hidden (+ hidden 1)))))))
       (simple-format #t "~A~A\n" ($paint (current-output-port) 'heading "Result")
                      (if (zero? hidden)
                          ""
                          (format #f ", after ~a more step~:p of built-in macros (see ,step-all)"
                                  hidden)))
       (print-expansion code)))))

(define-command (step) "FORM" "Expand the form one macro use at a time"
  (lambda (session form) (step-through session form #f)))

(define-command (step-all) "FORM" "The same, with the built-in macros too"
  (lambda (session form) (step-through session form #t)))

;;; Running

(define-command (time t) "EXPRESSION" "Evaluate it, and show how long that took"
  (lambda (session form)
    (define (clocks)
      (map (lambda (time) (/ time 1. internal-time-units-per-second))
           (list (get-internal-real-time) (get-internal-run-time) (gc-run-time))))
    (let ((before (clocks)))
      (call-with-values (lambda () (evaluate form))
        (lambda results
          (let ((seconds (map - (clocks) before)))
            (apply (session-print session) results)
            (apply format #t "~&;; ~,6fs real time, ~,6fs run time.  ~,6fs spent in GC.~%"
                   seconds)))))))

(define-command (profile pr) "EXPRESSION" "Evaluate it, and show where the time went"
  (lambda (session form)
    (call-with-values (lambda () (profile-thunk (lambda () (evaluate form))))
      (session-print session))))

(define-command (disassemble x) "PROCEDURE" "Show a procedure's bytecode"
  (lambda (session form)
    (let ((value (evaluate form)))
      (cond ((closure? value) (print-bytecode value))
            ((procedure? value) (simple-format #t "~S is built in, and has no bytecode.\n" value))
            (else (simple-format #t "~S is not a procedure.\n" value))))))

(define-command (pretty-print pp) "EXPRESSION" "Evaluate it, and print it over several lines"
  (lambda (session form)
    (pretty-print (evaluate form))))

(define-command (backtrace bt) "" "Show the calls that were waiting at the last error"
  (lambda (session)
    (for-each (lambda (line) (simple-format #t "  ~A\n" line))
              (or (session-backtrace session) '("There has been no error.")))))

(define-command (quit q) "" "Leave the REPL"
  (lambda (session) (exit 0)))
