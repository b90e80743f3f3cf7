;;; Pipes to and from other programs.

(define-module (ice-9 popen)
  #:use-module (ice-9 binary-ports)
  #:export (open-pipe* open-pipe open-input-pipe open-output-pipe open-input-output-pipe
            close-pipe))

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

(define (open-pipe* mode program . arguments)
  "Run PROGRAM with ARGUMENTS, and return a port to it for MODE: OPEN_READ, OPEN_WRITE or
OPEN_BOTH. The child has the current ports for the rest, if they are files."
  (let* ((both? (and (string-index mode #\+) #t))
         (writes? (string-prefix? "w" mode)))
    (call-with-values
        (lambda ()
          (apply $spawn
                 (or both? writes? (current-input-port))
                 (or both? (not writes?) (current-output-port))
                 (current-error-port)
                 $changed-environment
                 program
                 arguments))
      (lambda (process to-child from-child)
        (let ((port (if both? (joined from-child to-child) (or to-child from-child))))
          (when to-child (setvbuf to-child 'none))
          (%set-port-property! port 'process process)
          port)))))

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
    (close-port port)
    ($wait-for-process process)))
