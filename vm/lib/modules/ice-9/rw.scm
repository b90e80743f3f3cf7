;;; Reading into and writing from part of a string.

(define-module (ice-9 rw)
  #:use-module ((ice-9 binary-ports) #:select (put-u8))
  #:export (read-string!/partial write-string/partial))

(define (check-range who text start end)
  (unless (<= 0 start end (string-length text))
    ($out-of-range who (if (<= 0 start (string-length text)) end start))))

;; A descriptor gets a port of its own for the call, so it stays open and loses no input.
(define (call-with-port-on place mode procedure)
  (if (port? place)
      (procedure place)
      (call-with-port (fdopen (dup->fdes place) mode) procedure)))

(define* (read-string!/partial text #:optional (source (current-input-port))
                               (start 0) (end (string-length text)))
  "Fills TEXT with the bytes that SOURCE has ready, as Latin-1, waiting only for the first.
Returns how many there were, or #f at the end of the input."
  (check-range 'read-string!/partial text start end)
  (call-with-port-on source "r0"
    (lambda (port)
      (let fill ((index start))
        (if (and (< index end) (or (= index start) (char-ready? port)))
            (let ((byte (get-u8 port)))
              (cond ((eof-object? byte) (and (> index start) (- index start)))
                    (else (string-set! text index (integer->char byte))
                          (fill (+ index 1)))))
            (- index start))))))

(define* (write-string/partial text #:optional (sink (current-output-port))
                               (start 0) (end (string-length text)))
  "Writes part of TEXT to SINK as Latin-1, and returns the number of characters written."
  (check-range 'write-string/partial text start end)
  (call-with-port-on sink "w"
    (lambda (port)
      (string-for-each (lambda (char) (put-u8 port (char->integer char))) text start end)
      (force-output port)
      (- end start))))
