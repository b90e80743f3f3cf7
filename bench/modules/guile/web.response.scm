(use-modules (web response))
(include "../show.scm")

(define response
  (read-response (open-input-string "HTTP/1.0 404 Gone\r\nContent-Length: 3\r\n\r\nabcd")))
(show (response-code response) (response-reason-phrase response) (response-version response)
      (read-response-body response)
      (call-with-output-string
       (lambda (port)
         (write-response (build-response #:code 201 #:headers '((content-type text/plain))) port))))
