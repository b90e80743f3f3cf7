;;; The environment, other programs and the machine.

(define (setenv name value)
  "Gives the environment variable NAME the string VALUE, or removes it if VALUE is #f."
  (if value (putenv (string-append name "=" value)) (unsetenv name)))

(define (unsetenv name)
  "Removes the environment variable NAME."
  (unless (string-index name #\=)
    (putenv name)))

;; The arguments are those of $start-process.
(define ($run-in-foreground program arguments ports)
  (dynamic-wind (lambda () ($leave-interrupts-to-child! #t))
                (lambda () ($wait-for-process ($start-process program arguments ports)))
                (lambda () ($leave-interrupts-to-child! #f))))

(define (system* program . arguments)
  "Runs PROGRAM with ARGUMENTS to its end, and returns a status for `status:exit-val'. It has the
current ports if they are files, and the null device if not."
  ($run-in-foreground program
                      (cons program arguments)
                      (list (current-input-port) (current-output-port) (current-error-port))))

(define* (system #:optional command)
  "Runs COMMAND in the shell, with the descriptors of this process, and returns its status. With
none, tells whether there is a shell."
  (if command
      ($run-in-foreground "/bin/sh" (list "sh" "-c" command) #f)
      (access? "/bin/sh" X_OK)))

(define WAIT_ANY -1)
(define WAIT_MYPGRP 0)
(define WNOHANG 1)
(define WUNTRACED 2)

(define (getaffinity process)
  "A bitvector of the processors that PROCESS, or this one if that is 0, may run on."
  (list->bitvector ($getaffinity process)))

(define (setaffinity process processors)
  "Sets what getaffinity returns."
  ($setaffinity process (bitvector->list processors)))

(define EXIT_SUCCESS 0)
(define EXIT_FAILURE 1)

(define (utsname:sysname names) (vector-ref names 0))
(define (utsname:nodename names) (vector-ref names 1))
(define (utsname:release names) (vector-ref names 2))
(define (utsname:version names) (vector-ref names 3))
(define (utsname:machine names) (vector-ref names 4))

(define (gethostname)
  "The name of this machine."
  (utsname:nodename (uname)))

(define LC_CTYPE 0)
(define LC_NUMERIC 1)
(define LC_TIME 2)
(define LC_COLLATE 3)
(define LC_MONETARY 4)
(define LC_MESSAGES 5)
(define LC_ALL 6)
(define LC_PAPER 7)
(define LC_NAME 8)
(define LC_ADDRESS 9)
(define LC_TELEPHONE 10)
(define LC_MEASUREMENT 11)
(define LC_IDENTIFICATION 12)

(define* (setlocale category #:optional (locale ""))
  "The name of the only locale. Asking for one but that, C, POSIX or the default is an error."
  (unless (member locale '("" "C" "POSIX" "C.UTF-8" "C.utf8"))
    (scm-error 'system-error "setlocale" "~A: ~S" (list (strerror EINVAL) locale) (list EINVAL)))
  (string-copy "C.UTF-8"))

;; Threads that have just been joined, and the idle workers of futures, need a moment to end.
(define (primitive-fork)
  "Make a copy of this process. Return 0 in the copy, and the copy's number in the original."
  ($dismiss-workers! $future-pool)
  (let retry ((tries 400))
    (cond ((and (null? (cdr (all-threads))) ($fork)))
          ((positive? tries) (usleep 5000) (retry (- tries 1)))
          (else (scm-error 'misc-error "primitive-fork"
                           "cannot fork while other threads are running" '() #f)))))

(in-module (srfi srfi-98))

(define (get-environment-variables)
  "The environment as an association list of names and values."
  (map (lambda (entry)
         (let ((equals (string-index entry #\=)))
           (if equals
               (cons (substring entry 0 equals) (substring entry (+ equals 1)))
               (cons entry ""))))
       (environ)))
