;;; Ports whose bytes are moved by Scheme procedures.
;;;
;;; A built-in that finds such a port's buffer empty, or full, calls on the procedures here.

(define ($custom-port mode read write get-position set-position! close)
  "READ takes a size and returns a bytevector and a count. WRITE takes all of a bytevector.
Any of the procedures may be #f."
  ($make-custom-port mode (vector read write get-position set-position! close)
                     (and get-position set-position! #t)))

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
  (let ((bytes ($drain-port! port))
        (overshoot ($take-overshoot! port)))
    (unless (zero? overshoot)
      (($driver port 'set-position!) (- (($driver port 'get-position)) overshoot)))
    (unless (zero? (bytevector-length bytes))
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
    (when (negative? target)
      ($out-of-range 'seek target))
    (($required-driver port 'set-position!) target)
    ($note-port-moved! port target)
    target)
  (cond ((= whence SEEK_SET) (move-to! offset))
        ((= whence SEEK_END)
         (scm-error 'wrong-type-arg "seek" "~S has no known end" (list port) (list port)))
        ((zero? offset) (position))
        (else (move-to! (+ (position) offset)))))

;;; Soft ports

;; A soft port's procedures deal in characters, but its buffers hold bytes in its encoding.
(define ($in-encoding-of port other)
  (set-port-encoding! other (port-encoding port))
  ($set-port-conversion-strategy! other ($port-conversion-strategy port))
  other)

(define ($encode-for port text)
  (if (string=? (port-encoding port) "UTF-8")
      (string->utf8 text)
      (let ((bytes ($in-encoding-of port (open-output-bytevector))))
        (put-string bytes text)
        (get-output-bytevector bytes))))

(define ($decode-for port bytes)
  (if (string=? (port-encoding port) "UTF-8")
      (utf8->string bytes)
      (get-string-all ($in-encoding-of port (open-input-bytevector bytes)))))

(define (make-soft-port procedures mode)
  "A port for MODE that works by a vector of PROCEDURES, any of which may be #f: to write a
character, to write a string, to flush, to read a character, to close, and optionally to count the
characters that can be read at once."
  (unless (and (vector? procedures) (<= 5 (vector-length procedures) 6))
    ($expected "make-soft-port" "vector of 5 or 6 procedures" procedures))
  (let ((put-char (vector-ref procedures 0))
        (put-string (vector-ref procedures 1))
        (flush (vector-ref procedures 2))
        (get-char (vector-ref procedures 3)))
    (define (read size)
      (let* ((c (get-char))
             (bytes ($encode-for port (if (char? c) (string c) ""))))
        (values bytes (bytevector-length bytes))))
    (define (write bytes)
      (if put-string
          (put-string ($decode-for port bytes))
          (string-for-each put-char ($decode-for port bytes)))
      (when flush (flush)))
    (define port
      ($custom-port (string-append mode "0") (and get-char read) write #f #f
                    (vector-ref procedures 4)))
    (when (= (vector-length procedures) 6)
      (%set-port-property! port '$count-waiting (vector-ref procedures 5)))
    port))

(define ($custom-port-ready? port)
  (let ((count-waiting (%port-property port '$count-waiting)))
    (or (not count-waiting) (positive? (count-waiting)))))
