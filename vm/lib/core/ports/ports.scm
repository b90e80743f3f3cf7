;;; Ports: the current ones, files, strings, and calling a procedure with one.

(define SEEK_SET 0)
(define SEEK_CUR 1)
(define SEEK_END 2)

(define OPEN_READ "r")
(define OPEN_WRITE "w")
(define OPEN_BOTH "r+")

(define O_RDONLY ($open-flag "RDONLY"))
(define O_WRONLY ($open-flag "WRONLY"))
(define O_RDWR ($open-flag "RDWR"))
(define O_APPEND ($open-flag "APPEND"))
(define O_CREAT ($open-flag "CREATE"))
(define O_EXCL ($open-flag "EXCL"))
(define O_TRUNC ($open-flag "TRUNC"))
(define O_SYNC ($open-flag "SYNC"))
(define O_CLOEXEC ($open-flag "CLOEXEC"))
(define O_DIRECTORY ($open-flag "DIRECTORY"))
(define O_NOCTTY ($open-flag "NOCTTY"))
(define O_NOFOLLOW ($open-flag "NOFOLLOW"))
(define O_NONBLOCK ($open-flag "NONBLOCK"))

(define the-eof-object (read-char (open-input-string "")))

(define *null-device* "/dev/null")

;;; The current ports

(define ($port-parameter fluid accepts? expected)
  (fluid->parameter fluid
                    (lambda (port)
                      (if (accepts? port)
                          port
                          (error (string-append "expected an " expected) port)))))

(define ($check-port port accepts? expected)
  (if (accepts? port)
      port
      ($expected #f expected port)))

(define current-input-port
  ($port-parameter ($port-fluid 0) input-port? "input port"))

(define current-output-port
  ($port-parameter ($port-fluid 1) output-port? "output port"))

(define current-error-port
  ($port-parameter ($port-fluid 2) output-port? "output port"))

(define current-warning-port
  ($port-parameter (make-fluid ($first-error-port)) output-port? "output port"))

(define $load-port (make-fluid #f))

(define (current-load-port)
  "The port on the text of the file that is being loaded, or #f."
  (fluid-ref $load-port))

(define (set-current-input-port port)
  "Make PORT the current input port, and return the one that was."
  (current-input-port port))

(define (set-current-output-port port)
  "Make PORT the current output port, and return the one that was."
  (current-output-port port))

(define (set-current-error-port port)
  "Make PORT the current error port, and return the one that was."
  (current-error-port port))

(define (with-input-from-port port thunk)
  "Call THUNK with PORT as the current input port."
  (parameterize ((current-input-port port)) (thunk)))

(define (with-output-to-port port thunk)
  "Call THUNK with PORT as the current output port."
  (parameterize ((current-output-port port)) (thunk)))

(define (with-error-to-port port thunk)
  "Call THUNK with PORT as the current error port."
  (parameterize ((current-error-port port)) (thunk)))

;;; Any port

(define (call-with-port port proc)
  "Call PROC with PORT, and close PORT when PROC returns."
  (call-with-values (lambda () (proc port))
    (lambda results
      (close-port port)
      (apply values results))))

(define (close-input-port port)
  "Close PORT, which must be an input port."
  (close-port ($check-port port input-port? "input port"))
  *unspecified*)

(define (close-output-port port)
  "Close PORT, which must be an output port."
  (close-port ($check-port port output-port? "output port"))
  *unspecified*)

(define (ftell port)
  "The position of PORT, in bytes."
  (seek port 0 SEEK_CUR))

(define (file-position port)
  "The position of PORT, in bytes."
  (seek port 0 SEEK_CUR))

(define* (file-set-position port offset #:optional (whence SEEK_SET))
  "Move PORT to OFFSET bytes from WHENCE."
  (seek port offset whence))

(define (%port-property port key)
  "The value that PORT has for KEY, or #f."
  (assq-ref ($port-properties port) key))

(define (%set-port-property! port key value)
  "Give PORT the VALUE for KEY."
  ($set-port-properties! port (assq-set! ($port-properties port) key value)))

;;; Encodings

(define %default-port-encoding ($default-encoding-fluid))
(define %default-port-conversion-strategy ($default-strategy-fluid))

(define (port-conversion-strategy port)
  "What PORT, or for #f a new port, does about text that its encoding cannot convert."
  ($port-conversion-strategy (or port (%make-void-port "r"))))

(define (set-port-conversion-strategy! port strategy)
  "Set the conversion strategy of PORT, or for #f of new ports: error, substitute or escape."
  ($set-port-conversion-strategy! (or port (%make-void-port "r")) strategy)
  (unless port
    (fluid-set! %default-port-conversion-strategy strategy)))

;;; Files

;; Ports that nothing refers to any more may be holding all the descriptors.
(define ($open-with-retry attempt)
  (or (attempt #f)
      (begin (gc) (attempt #t))))

(define* (open name flags #:optional (permissions #o666))
  "A port for the file NAME, opened with FLAGS such as O_RDWR. A new file gets PERMISSIONS, less
the umask."
  ($open-with-retry (lambda (last?) ($open name flags permissions last?))))

(define* (open-file name mode #:key encoding guess-encoding)
  "A port for the file NAME. MODE is r, w or a, then any of + (both ways), b (binary),
0 (unbuffered) and l (line-buffered). GUESS-ENCODING obeys a coding: comment."
  ;; Opening may empty the file, so a mistake in the encoding has to show before that.
  ($check-encoding (or encoding (fluid-ref %default-port-encoding)))
  (let* ((port ($open-with-retry (lambda (last?) ($open-file name mode last?))))
         (encoding (or (and guess-encoding (input-port? port) (file-encoding port)) encoding)))
    (when encoding
      (set-port-encoding! port encoding))
    port))

(define* (open-input-file name #:key binary encoding guess-encoding)
  "A port that reads the file NAME."
  (open-file name (if binary "rb" "r") #:encoding encoding #:guess-encoding guess-encoding))

(define* (open-output-file name #:key binary encoding)
  "A port that writes the file NAME afresh."
  (open-file name (if binary "wb" "w") #:encoding encoding))

(define (open-io-file name)
  "A port that reads and writes the existing file NAME."
  (open-file name "r+"))

(define (call-with-input-file name proc . options)
  "Call PROC with a port that reads the file NAME. OPTIONS are those of open-input-file."
  (call-with-port (apply open-input-file name options) proc))

(define (call-with-output-file name proc . options)
  "Call PROC with a port that writes the file NAME. OPTIONS are those of open-output-file."
  (call-with-port (apply open-output-file name options) proc))

(define (with-input-from-file name thunk . options)
  "Call THUNK with the file NAME as the current input."
  (apply call-with-input-file name (lambda (port) (with-input-from-port port thunk)) options))

(define (with-output-to-file name thunk . options)
  "Call THUNK with the file NAME as the current output."
  (apply call-with-output-file name (lambda (port) (with-output-to-port port thunk)) options))

(define (with-error-to-file name thunk . options)
  "Call THUNK with the file NAME as the current error port."
  (apply call-with-output-file name (lambda (port) (with-error-to-port port thunk)) options))

(define* (truncate-file file #:optional length)
  "Cut FILE, a name, a port or a descriptor, to LENGTH bytes. For the last two the default is the
position."
  (cond ((not (string? file)) ($truncate-port file (or length (ftell file))))
        (length (call-with-port (open file O_WRONLY) (lambda (port) ($truncate-port port length))))
        (else (scm-error 'misc-error "truncate-file" "must supply length if file is a filename"
                         '() #f))))

(define* (mkstemp! template #:optional (mode "w+"))
  "As mkstemp, and store the name of the new file in TEMPLATE."
  (let ((port (mkstemp template mode)))
    (string-copy! template 0 (port-filename port))
    port))

(define (tmpfile)
  "A port that reads and writes a new file without a name."
  (let ((port (mkstemp (string-append (or (getenv "TMPDIR") "/tmp") "/sleight-XXXXXX"))))
    (delete-file (port-filename port))
    (set-port-filename! port #f)
    port))

;;; Ports on descriptors

(define (close file)
  "Close FILE, a port or a descriptor. Return whether it was open."
  (if (exact-integer? file) ($close-descriptor file) (close-port file)))

(define ($revealed port)
  (adjust-port-revealed! port 1)
  port)

(define (port->fdes port)
  "The number of the descriptor of PORT, whose revealed count goes up by one."
  (fileno ($revealed port)))

(define ($port-on-descriptor number fits? mode)
  (let ((ports (filter fits? (fdes->ports number))))
    ($revealed (if (null? ports) (fdopen number mode) (car ports)))))

(define (fdes->inport number)
  "The port that reads the descriptor NUMBER, or else a new one."
  ($port-on-descriptor number input-port? "r"))

(define (fdes->outport number)
  "The port that writes the descriptor NUMBER, or else a new one."
  ($port-on-descriptor number output-port? "w"))

(define (dup->port source mode . target)
  "A new port for MODE on the file of SOURCE, a port or a descriptor. TARGET is its descriptor."
  (let ((port (fdopen (apply dup->fdes source target) mode)))
    (if (null? target) port ($revealed port))))

(define (dup->inport source . target)
  "As dup->port, for reading."
  (apply dup->port source "r" target))

(define (dup->outport source . target)
  "As dup->port, for writing."
  (apply dup->port source "w" target))

;;; Strings

(define (call-with-input-string text proc)
  "Call PROC with a port that reads TEXT."
  (proc (open-input-string text)))

(define (call-with-output-string proc)
  "Call PROC with a port, and return what it wrote there."
  (let ((port (open-output-string)))
    (proc port)
    (get-output-string port)))

(define (with-input-from-string text thunk)
  "Call THUNK with TEXT as the current input."
  (with-input-from-port (open-input-string text) thunk))

(define (with-output-to-string thunk)
  "Call THUNK, and return what it wrote to the current output port."
  (call-with-output-string (lambda (port) (with-output-to-port port thunk))))

(define (with-error-to-string thunk)
  "Call THUNK, and return what it wrote to the current error port."
  (call-with-output-string (lambda (port) (with-error-to-port port thunk))))

(define ($get-string-n! port buffer start count)
  "Store up to COUNT characters from PORT in BUFFER from START. Return their number, or the
end-of-file object."
  (unless (<= 0 start (+ start count) (string-length buffer))
    ($out-of-range 'get-string-n! (if (<= 0 start (string-length buffer)) count start)))
  (let ((text (get-string-n port count)))
    (cond ((eof-object? text) text)
          (else
           (string-copy! buffer start text)
           (string-length text)))))
