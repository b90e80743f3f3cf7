;;; Reading text as far as a delimiter.

(define-module (ice-9 rdelim)
  #:export (read-line! read-delimited! read-string read-string! write-line
            %read-line %read-delimited!))

(define* (%read-line #:optional (port (current-input-port)))
  "A pair of the next line from PORT and what ended it."
  (read-line port 'split))

(define* (%read-delimited! delimiters buffer gobble? #:optional (port (current-input-port))
                           (start 0) (end (string-length buffer)))
  "Store characters from PORT in BUFFER until one of DELIMITERS, which GOBBLE? consumes.
Return a pair of what ended them, which is #f if BUFFER is full, and their number."
  (unless (<= 0 start end (string-length buffer))
    ($out-of-range '%read-delimited! (if (<= 0 start (string-length buffer)) end start)))
  (let next ((index start))
    (let ((c (and (< index end) (peek-char port))))
      (cond ((and (char? c) (not (string-index delimiters c)))
             (string-set! buffer index (read-char port))
             (next (+ index 1)))
            (else
             (when (and c gobble?) (read-char port))
             (cons c (- index start)))))))

(define* (read-delimited! delimiters buffer #:optional (port (current-input-port))
                          (handle-delim 'trim) (start 0) (end (string-length buffer)))
  "As read-delimited, but store the text in BUFFER and return its length."
  (let* ((result (%read-delimited! delimiters buffer (not (eq? handle-delim 'peek)) port start end))
         (ending (car result))
         (count (cdr result))
         (outcome (if (and (zero? count) (eof-object? ending)) ending count)))
    (case handle-delim
      ((trim peek) outcome)
      ((split) (cons outcome ending))
      ((concat)
       (cond ((char? ending)
              (string-set! buffer (+ start count) ending)
              (+ count 1))
             (else outcome)))
      (else (error "unexpected handle-delim value:" handle-delim)))))

(define* (read-line! buffer #:optional (port (current-input-port)))
  "Store the next line from PORT in BUFFER. Return its length, or #f if it is too long."
  (let ((result (read-delimited! "\n" buffer port 'split)))
    (and (cdr result) (car result))))

(define* (read-string #:optional (port (current-input-port)) count)
  "The next COUNT characters from PORT, or all that are left."
  (let ((text (if count (get-string-n port count) (get-string-all port))))
    (if (eof-object? text) "" text)))

(define* (read-string! buffer #:optional (port (current-input-port))
                       (start 0) (end (string-length buffer)))
  "Fill BUFFER with characters from PORT, and return their number."
  (let ((count ($get-string-n! port buffer start (- end start))))
    (if (eof-object? count) 0 count)))

(define* (write-line object #:optional (port (current-output-port)))
  "Display OBJECT and a newline on PORT."
  (display object port)
  (newline port))
