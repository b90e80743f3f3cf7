;;; (rnrs io ports).

(use-modules (rnrs io ports))

(include "../check.scm")

(define name (let ((port (mkstemp "scratch-XXXXXX")))
               (let ((name (port-filename port))) (close-port port) name)))
(define (raises? kind? thunk) (with-exception-handler kind? thunk #:unwind? #t))
(define utf-8 (make-transcoder (utf-8-codec)))
(define strict (make-transcoder (utf-8-codec) (eol-style none) (error-handling-mode raise)))

(call-with-port (open-file-output-port name (file-options no-fail) (buffer-mode block) utf-8)
  (lambda (port) (put-string port "λ line\n") (put-datum port '(a "b")) (put-char port #\!)))

(tell (call-with-port (open-file-input-port name (file-options) (buffer-mode block) utf-8)
        (lambda (port)
          (let* ((line (get-line port)) (datum (get-datum port)) (rest (get-string-all port)))
            (list line datum rest (port-eof? port)))))
      (call-with-port (open-file-input-port name)
        (lambda (port)
          (set-port-position! port 1)
          (list (port-has-port-position? port) (get-u8 port) (port-position port))))
      (raises? i/o-file-already-exists-error? (lambda () (open-file-output-port name)))
      (raises? i/o-error-filename (lambda () (open-file-input-port "/no/such/file")))
      (raises? i/o-decoding-error?
               (lambda ()
                 (get-char (transcoded-port (open-bytevector-input-port #vu8(255)) strict))))
      (string->bytevector "é" (make-transcoder (latin-1-codec)))
      (bytevector->string #vu8(206 187) utf-8)
      (call-with-bytevector-output-port (lambda (port) (put-u8 port 7)))
      (call-with-values open-string-output-port
        (lambda (port take)
          (put-string port "one")
          (let ((first (take))) (put-string port "2") (list first (take)))))
      (let* ((text "")
             (port (make-custom-textual-output-port
                    "text"
                    (lambda (string start count)
                      (set! text (string-append text (substring string start (+ start count))))
                      count)
                    #f #f #f)))
        (put-string port "custom")
        (flush-output-port port)
        text)
      (list (buffer-mode? 'line) (transcoder-error-handling-mode utf-8)))
(delete-file name)
