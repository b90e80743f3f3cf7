;;; Pipes to and from other programs.

(define-module (ice-9 popen)
  #:use-module (ice-9 binary-ports)
  #:export (open-pipe* open-pipe open-input-pipe open-output-pipe open-input-output-pipe
            close-pipe pipeline port/pid-table))

;; The number of the program behind each port from open-pipe*.
(define port/pid-table (make-weak-key-hash-table))

(define (joined from-child to-child)
  (let ((port (make-custom-binary-input/output-port
               "pipe"
               (lambda (bytes start count)
                 (let ((got (get-bytevector-some! from-child bytes start count)))
                   (if (eof-object? got) 0 got)))
               (lambda (bytes start count)
                 (put-bytevector to-child bytes start count)
                 count)
               #f
               #f
               (lambda ()
                 (close-port from-child)
                 (close-port to-child)))))
    (setvbuf port 'none)
    (set-port-encoding! port (port-encoding from-child))
    port))

(define (make-pipe)
  (let ((ends (call-with-values $private-pipe cons)))
    (setvbuf (cdr ends) 'none)
    ends))

(define (open-pipe* mode program . arguments)
  "Run PROGRAM with ARGUMENTS, and return a port to it for MODE: OPEN_READ, OPEN_WRITE or
OPEN_BOTH. The child has the current ports for the rest, if they are files."
  (let* ((input (and (string-index mode (char-set #\w #\a #\+)) (make-pipe)))
         (output (and (or (not input) (string-index mode (char-set #\r #\+))) (make-pipe)))
         (process ($start-process program
                                  (cons program arguments)
                                  (list (if input (car input) (current-input-port))
                                        (if output (cdr output) (current-output-port))
                                        (current-error-port))))
         (port (cond ((not input) (car output))
                     ((not output) (cdr input))
                     (else (joined (car output) (cdr input))))))
    (when input (close-port (car input)))
    (when output (close-port (cdr output)))
    (%set-port-property! port 'process process)
    (hashq-set! port/pid-table port ($process-id process))
    port))

(define (open-pipe command mode)
  "As open-pipe*, for a COMMAND of the shell."
  (open-pipe* mode "/bin/sh" "-c" command))

(define (open-input-pipe command)
  "A port that reads the output of the shell's COMMAND."
  (open-pipe command OPEN_READ))

(define (open-output-pipe command)
  "A port that writes the input of the shell's COMMAND."
  (open-pipe command OPEN_WRITE))

(define (open-input-output-pipe command)
  "A port that writes the input of the shell's COMMAND and reads its output."
  (open-pipe command OPEN_BOTH))

(define (close-pipe port)
  "Close PORT, wait for its program to end, and return the status as waitpid does."
  (let ((process (or (%port-property port 'process)
                     (error "close-pipe: not a pipe to a program:" port))))
    (hashq-remove! port/pid-table port)
    (close-port port)
    ($wait-for-process process)))

(define (pipeline commands)
  "Run COMMANDS, each a list of a program and its arguments, with the output of each as the input of
the next. Return a port that reads from the last, a port that writes to the first, and a list of
their numbers for waitpid, from the last to the first."
  (let ((first (make-pipe)))
    (let connect ((commands commands) (input (car first)) (children '()))
      (if (null? commands)
          (values input (cdr first) children)
          (let* ((output (make-pipe))
                 (child ($start-program (caar commands)
                                        (car commands)
                                        (list input (cdr output) (current-error-port)))))
            (close-port input)
            (close-port (cdr output))
            (connect (cdr commands) (car output) (cons child children)))))))
