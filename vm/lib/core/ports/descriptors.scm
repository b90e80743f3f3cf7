;;; File descriptors by number, and handing them to other programs.

(define (port-for-each procedure)
  "Call PROCEDURE on each port that has a file open."
  (for-each procedure ($file-ports)))

(define* (open-fdes name flags #:optional (permissions #o666))
  "Open the file NAME as open does, and return a bare descriptor."
  (let* ((port (open name flags permissions))
         (number (dup->fdes port)))
    (close-port port)
    number))

(define (dup->fdes source . target)
  "A bare descriptor, TARGET if that is given, for the file of the port or descriptor SOURCE."
  (apply $duplicate-descriptor (if (port? source) (fileno source) source) target))

(define (dup2 source target)
  "Make the descriptor TARGET refer to the file of the descriptor SOURCE."
  ($duplicate-descriptor source target)
  *unspecified*)

(define (move->fdes source target)
  "Move the port or bare descriptor SOURCE to the descriptor TARGET."
  (cond ((port? source) (primitive-move->fdes source target) source)
        ((= source target) target)
        (else (dup2 source target) (close-fdes source) target)))

(define (fdes->ports number)
  "The ports that use the descriptor NUMBER."
  (filter (lambda (port) (= (fileno port) number)) ($file-ports)))

(define ($replace-process program arguments environment)
  (dynamic-wind (lambda () ($bequeath-descriptors #t))
                (lambda () ($exec program arguments environment))
                (lambda () ($bequeath-descriptors #f))))

(define (execlp program . arguments)
  "Replace this process by PROGRAM, which is looked for in PATH. ARGUMENTS begin with its name."
  ($replace-process program arguments $changed-environment))

(define (execle file environment . arguments)
  "Replace this process by the program in FILE, with ENVIRONMENT, a list of NAME=VALUE strings."
  ($replace-process (if (string-index file #\/) file (in-vicinity "." file)) arguments environment))

(define (execl file . arguments)
  "Replace this process by the program in FILE. ARGUMENTS begin with its name."
  (apply execle file $changed-environment arguments))

(define WAIT_ANY -1)
(define WAIT_MYPGRP 0)
(define WNOHANG 1)
(define WUNTRACED 2)

;; An uncaught error always ends a program, so there is no other mode to leave.
(define (batch-mode?) #t)
(define (ensure-batch-mode!) *unspecified*)
