(use-modules (web request) (web uri))
(include "../show.scm")

(define request
  (read-request
   (open-input-string "POST /a?b HTTP/1.1\r\nHost: a.test:81\r\nContent-Length: 2\r\n\r\nhi!")))
(show (request-method request) (uri-path (request-uri request)) (request-host request)
      (read-request-body request)
      (call-with-output-string
       (lambda (port) (write-request (build-request (string->uri "http://b.test/x")) port))))
