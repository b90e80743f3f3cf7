(use-modules (web http))
(include "../show.scm")

(define text "Content-Type: text/html; charset=utf-8\r\nAccept-Language: en, fr;q=0.5\r
Cache-Control: no-cache, max-age=5\r\nDate: Sun, 06 Nov 1994 08:49:37 GMT\r\nRange: bytes=0-9\r
ETag: W/\"x\"\r\nX-Other: y\r\n\r\n")
(define headers (read-headers (open-input-string text)))
(show (assq-remove! (list-copy headers) 'date)
      (call-with-output-string (lambda (port) (write-headers headers port)))
      (parse-http-version "HTTP/1.1") (error-key (parse-header 'content-length "x"))
      (read (make-chunked-input-port (open-input-string "2\r\n(a\r\n3\r\n b)\r\n0\r\n\r\n"))))
