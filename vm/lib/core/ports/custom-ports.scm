;;; Ports whose bytes are moved by Scheme procedures.
;;;
;;; A built-in that finds such a port's buffer empty, or full, calls on the procedures here.

(define ($custom-port mode read write get-position set-position! close)
  "READ takes a size and returns a bytevector and a count. WRITE takes all of a bytevector.
Any of the procedures may be #f."
  ($make-custom-port mode (vector read write get-position set-position! close)))

(define ($driver port role)
  (vector-ref ($port-driver port)
              (case role ((read) 0) ((write) 1) ((get-position) 2) ((set-position!) 3) (else 4))))

(define ($required-driver port role)
  (or ($driver port role)
      (scm-error 'wrong-type-arg #f "~S has no ~A procedure" (list port role) (list port))))

;; Each is a list of a procedure and its arguments.
(define ($call-in-turn first second)
  (apply (car first) (cdr first))
  (apply (car second) (cdr second)))

(define ($fill-custom-port port size)
  (call-with-values (lambda () (($required-driver port 'read) size))
    (lambda (bytes count) ($feed-port! port bytes count))))

(define ($flush-custom-port port)
  (let ((bytes ($drain-port! port)))
    (unless (zero? ($bytevector-length bytes))
      (($required-driver port 'write) bytes))
    *unspecified*))

(define ($close-custom-port port)
  ($flush-custom-port port)
  (and ($discard-port port)
       (let ((close ($driver port 'close)))
         (when close (close))
         #t)))

(define ($seek-custom-port port offset whence read-ahead)
  (define (position)
    (- (($required-driver port 'get-position)) read-ahead))
  (define (move-to! target)
    (($required-driver port 'set-position!) target)
    ($discard-input! port)
    target)
  (cond ((= whence SEEK_SET) (move-to! offset))
        ((= whence SEEK_END)
         (scm-error 'wrong-type-arg "seek" "~S has no known end" (list port) (list port)))
        ((zero? offset) (position))
        (else (move-to! (+ (position) offset)))))

(define (make-soft-port procedures mode)
  "A port for MODE that works by a vector of PROCEDURES, any of which may be #f: to write a
character, to write a string, to flush, to read a character, and to close."
  (let ((put-char (vector-ref procedures 0))
        (put-string (vector-ref procedures 1))
        (flush (vector-ref procedures 2))
        (get-char (vector-ref procedures 3)))
    (define (read size)
      (let* ((c (get-char))
             (bytes ($string->utf8 (if (char? c) (string c) ""))))
        (values bytes ($bytevector-length bytes))))
    (define (write bytes)
      (if put-string
          (put-string ($utf8->string bytes))
          (string-for-each put-char ($utf8->string bytes)))
      (when flush (flush)))
    ($custom-port (string-append mode "0") (and get-char read) write #f #f
                  (vector-ref procedures 4))))
