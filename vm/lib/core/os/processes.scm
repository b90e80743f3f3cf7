;;; The environment, other programs, users and the machine.

;; Changing the process's own environment is unsafe once it has threads, so the first change gives
;; the runtime a copy, which the programs that it runs inherit.
(define $changed-environment #f)

(define* (environ #:optional entries)
  "The environment as a list of NAME=VALUE strings. With ENTRIES, replaces it by those."
  (cond (entries (set! $changed-environment (map string-copy entries)))
        ($changed-environment (map string-copy $changed-environment))
        (else ($process-environment))))

(define ($get-environment-variables)
  "The environment as an association list of names and values."
  (map (lambda (entry)
         (let ((equals (or (string-index entry #\=) 0)))
           (cons (substring entry 0 equals) (substring entry (+ equals 1)))))
       (environ)))

(define (getenv name)
  "The value of the environment variable NAME, or #f."
  (let ((prefix (string-append name "=")))
    (or-map (lambda (entry)
              (and (string-prefix? prefix entry) (substring entry (string-length prefix))))
            (environ))))

(define (setenv name value)
  "Gives the environment variable NAME the string VALUE, or removes it if VALUE is #f."
  (let* ((prefix (string-append name "="))
         (others (filter (lambda (entry) (not (string-prefix? prefix entry))) (environ))))
    (environ (if value (append others (list (string-append prefix value))) others))))

(define (unsetenv name)
  "Removes the environment variable NAME."
  (setenv name #f))

(define (putenv entry)
  "Sets an environment variable if ENTRY is NAME=VALUE, and removes it if ENTRY is just NAME."
  (let ((equals (string-index entry #\=)))
    (if equals
        (setenv (substring entry 0 equals) (substring entry (+ equals 1)))
        (unsetenv entry))))

(define (system* program . arguments)
  "Runs PROGRAM with ARGUMENTS to its end, and returns a status for `status:exit-val'."
  ($run-program program arguments $changed-environment))

(define* (system #:optional command)
  "Runs COMMAND in the shell and returns its status. With none, tells whether there is a shell."
  (if command (system* "/bin/sh" "-c" command) (access? "/bin/sh" X_OK)))

(define EXIT_SUCCESS 0)
(define EXIT_FAILURE 1)

(define (passwd:name account) (vector-ref account 0))
(define (passwd:passwd account) (vector-ref account 1))
(define (passwd:uid account) (vector-ref account 2))
(define (passwd:gid account) (vector-ref account 3))
(define (passwd:gecos account) (vector-ref account 4))
(define (passwd:dir account) (vector-ref account 5))
(define (passwd:shell account) (vector-ref account 6))

(define (group:name group) (vector-ref group 0))
(define (group:passwd group) (vector-ref group 1))
(define (group:gid group) (vector-ref group 2))
(define (group:mem group) (vector-ref group 3))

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
    (cond ((and (null? (cdr ($all-threads))) ($fork)))
          ((positive? tries) (usleep 5000) (retry (- tries 1)))
          (else (scm-error 'misc-error "primitive-fork"
                           "cannot fork while other threads are running" '() #f)))))
