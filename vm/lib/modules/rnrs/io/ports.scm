;;; R6RS ports: transcoders, file options and conditions over the ordinary ports.

(define-module (rnrs io ports)
  #:use-module (srfi srfi-9)
  #:use-module (ice-9 binary-ports)
  #:use-module ((ice-9 exceptions) #:select (define-exception-type))
  #:use-module (rnrs enums)
  #:use-module ((ice-9 textual-ports) #:prefix text:)
  #:use-module ((sleight internal r7rs-io) #:select (textual-port? flush-output-port))
  #:use-module (sleight internal io-conditions)
  #:re-export (port? input-port? output-port? textual-port? close-port call-with-port
               current-input-port current-output-port current-error-port eof-object eof-object?
               flush-output-port (open-input-string . open-string-input-port)
               (call-with-output-string . call-with-string-output-port) open-bytevector-input-port
               open-bytevector-output-port make-custom-binary-input-port
               make-custom-binary-output-port make-custom-binary-input/output-port get-u8
               lookahead-u8 get-bytevector-n get-bytevector-n! get-bytevector-some
               get-bytevector-all put-u8 put-bytevector)
  #:export (file-options buffer-mode buffer-mode? eol-style native-eol-style error-handling-mode
            latin-1-codec utf-8-codec utf-16-codec make-transcoder native-transcoder
            transcoder-codec transcoder-eol-style transcoder-error-handling-mode
            &i/o-decoding make-i/o-decoding-error i/o-decoding-error?
            &i/o-encoding make-i/o-encoding-error i/o-encoding-error? i/o-encoding-error-char
            port-transcoder transcoded-port bytevector->string string->bytevector
            binary-port? port-eof? port-has-port-position? port-position
            port-has-set-port-position!? set-port-position! output-port-buffer-mode
            open-file-input-port open-file-output-port open-file-input/output-port
            open-string-output-port call-with-bytevector-output-port
            make-custom-textual-output-port
            standard-input-port standard-output-port standard-error-port
            get-char lookahead-char get-string-n get-string-n! get-string-all get-line get-datum
            put-char put-string put-datum))

($re-export-all! '(sleight internal io-conditions))

;;; Names

(define-enumeration file-option (no-create no-fail no-truncate) file-options)
(define-enumeration buffer-mode (none line block) buffer-modes)
(define-enumeration eol-style (lf cr crlf nel crnel ls none) eol-styles)
(define-enumeration error-handling-mode (ignore raise replace) error-handling-modes)

(define (buffer-mode? object)
  (and (memq object '(none line block)) #t))

;;; Transcoders

(define-exception-type &i/o-decoding &i/o-port make-i/o-decoding-error i/o-decoding-error?)
(define-exception-type &i/o-encoding &i/o-port make-i/o-encoding-error i/o-encoding-error?
  (char i/o-encoding-error-char))

(define (latin-1-codec) "ISO-8859-1")
(define (utf-8-codec) "UTF-8")
(define (utf-16-codec) "UTF-16")
(define (native-eol-style) 'none)

(define-record-type transcoder
  (new-transcoder codec eol-style mode)
  transcoder?
  (codec transcoder-codec)
  (eol-style transcoder-eol-style)
  (mode transcoder-error-handling-mode))

(define* (make-transcoder codec #:optional (eol-style (native-eol-style)) (mode 'replace))
  "A way to turn bytes into text and back. As in Guile, line ends are left as they are."
  (new-transcoder codec eol-style mode))

(define (native-transcoder)
  (make-transcoder (or (fluid-ref %default-port-encoding) (latin-1-codec))))

(define (strategy transcoder)
  (case (transcoder-error-handling-mode transcoder)
    ((raise) 'error)
    ((replace) 'substitute)
    (else => (lambda (mode) (error "unsupported error handling mode" mode)))))

(define (transcoded-port port transcoder)
  "PORT, set to carry text by TRANSCODER."
  (set-port-conversion-strategy! port (strategy transcoder))
  (set-port-encoding! port (transcoder-codec transcoder))
  port)

(define (port-transcoder port)
  (make-transcoder (port-encoding port)
                   (native-eol-style)
                   (if (eq? (port-conversion-strategy port) 'error) 'raise 'replace)))

;; Guile's own versions throw, so what these raise is both that throw and the condition.
(define (call-with-conversion-conditions port thunk)
  (call-with-conditions
   (lambda (key arguments)
     (and=> (conversion-condition port key arguments)
            (lambda (condition)
              (make-exception condition (make-exception-from-throw key arguments)))))
   thunk))

(define (bytevector->string bytes transcoder)
  (let ((port (open-bytevector-input-port bytes transcoder)))
    (call-with-conversion-conditions port (lambda () (text:get-string-all port)))))

(define (string->bytevector text transcoder)
  (call-with-bytevector-output-port
   (lambda (port) (call-with-conversion-conditions port (lambda () (text:put-string port text))))
   transcoder))

;;; Conditions

(define (call-with-conditions describe thunk)
  "Call THUNK. If it throws, raise whatever (DESCRIBE key arguments) gives instead."
  (with-exception-handler
      (lambda (exception)
        (raise-exception (or (describe (exception-kind exception) (exception-args exception))
                             exception)
                         #:continuable? #t))
    thunk))

(define (conversion-condition port key arguments)
  (case key
    ((decoding-error) (make-i/o-decoding-error port))
    ((encoding-error) (make-i/o-encoding-error port (list-ref arguments 4)))
    (else #f)))

(define (port-conditions port make-failure)
  (lambda (key arguments)
    (if (eq? key 'system-error)
        (make-exception (make-failure) (make-i/o-port-error port))
        (conversion-condition port key arguments))))

(define (file-conditions name)
  (lambda (key arguments)
    (and (eq? key 'system-error)
         (let ((errno (system-error-errno (cons key arguments))))
           (cond ((= errno ENOENT) (make-i/o-file-does-not-exist-error name))
                 ((= errno EEXIST) (make-i/o-file-already-exists-error name))
                 ((= errno EACCES) (make-i/o-file-protection-error name))
                 ((= errno EROFS) (make-i/o-file-is-read-only-error name))
                 (else (make-i/o-filename-error name)))))))

;;; Opening

(define (open-or-raise name flags)
  (call-with-conditions (file-conditions name) (lambda () (open name flags))))

(define (open-with name flags buffering transcoder)
  ;; Opening may empty the file, so a mistake in the other arguments has to show before that.
  (define (prepare port)
    (setvbuf port buffering)
    (transcoded-port port (or transcoder (make-transcoder (latin-1-codec)))))
  (prepare (%make-void-port "r"))
  (prepare (open-or-raise name flags)))

(define (output-flags options)
  (define (unless-any names flag)
    (if (or-map (lambda (name) (enum-set-member? name options)) names) 0 flag))
  (logior (unless-any '(no-create) O_CREAT)
          (unless-any '(no-truncate) O_TRUNC)
          (unless-any '(no-create no-fail) O_EXCL)))

(define* (open-file-input-port name #:optional (options (file-options))
                               (buffering 'block) transcoder)
  (open-with name O_RDONLY buffering transcoder))

(define* (open-file-output-port name #:optional (options (file-options))
                                (buffering 'block) transcoder)
  (open-with name (logior O_WRONLY (output-flags options)) buffering transcoder))

(define* (open-file-input/output-port name #:optional (options (file-options))
                                      (buffering 'block) transcoder)
  (open-with name (logior O_RDWR (output-flags options)) buffering transcoder))

(define (open-string-output-port)
  "Two values: a port, and a thunk that takes from it all that has been written so far."
  (let ((port (open-output-string)))
    (values port
            (lambda ()
              (let ((text (get-output-string port)))
                ($take-output-bytevector port)
                text)))))

(define* (call-with-bytevector-output-port proc #:optional transcoder)
  (call-with-output-bytevector
   (lambda (port) (proc (if transcoder (transcoded-port port transcoder) port)))))

(define (make-custom-textual-output-port id write! get-position set-position! close)
  "A port that writes by (WRITE! string start count), which returns how many characters it took."
  (define (write bytes)
    (let ((text (utf8->string bytes)))
      (let next ((start 0))
        (when (< start (string-length text))
          (next (+ start (write! text start (- (string-length text) start))))))))
  (with-fluids ((%default-port-encoding "UTF-8"))
    ($custom-port "w0" #f write get-position set-position! close)))

(define (standard-input-port) (fdopen 0 "rb"))
(define (standard-output-port) (fdopen 1 "wb"))
(define (standard-error-port) (fdopen 2 "wb"))

;;; Any port

(define (binary-port? object)
  "Whether OBJECT is a port whose characters are its bytes."
  (and (port? object) (string=? (port-encoding object) (latin-1-codec))))

(define (port-eof? port)
  (eof-object? (lookahead-u8 port)))

(define (port-has-port-position? port)
  (and (false-if-exception (ftell port)) #t))

(define (port-has-set-port-position!? port)
  (if ($port-driver port)
      (and ($driver port 'set-position!) #t)
      (port-has-port-position? port)))

(define (port-position port)
  (ftell port))

(define (set-port-position! port position)
  (seek port position SEEK_SET))

(define (output-port-buffer-mode port)
  ($port-buffering port))

;;; Text

(define-syntax-rule (define-with-conditions make-failure ((name port . formals) call) ...)
  (begin
    (define (name port . formals)
      (call-with-conditions (port-conditions port make-failure) (lambda () call)))
    ...))

(define-with-conditions make-i/o-read-error
  ((get-char port) (read-char port))
  ((lookahead-char port) (peek-char port))
  ((get-string-n port count) (text:get-string-n port count))
  ((get-string-n! port text start count) (text:get-string-n! port text start count))
  ((get-string-all port) (text:get-string-all port))
  ((get-line port) (text:get-line port))
  ((get-datum port) (read port)))

(define-with-conditions make-i/o-write-error
  ((put-char port char) (write-char char port))
  ((put-string port text . range) (apply text:put-string port text range))
  ((put-datum port datum) (write datum port))
  ((put-display port object) (display object port)))
