;;; curl 'localhost:3000/greet?name=Ada'

(define (handle query)
  `((greeting . ,(string-append "Hello, " (or (assoc-ref query "name") "stranger")))))
