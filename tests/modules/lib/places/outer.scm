(define-module (places outer) #:export (names))

(define-syntax file-of
  (lambda (form) (assq-ref (syntax-source form) 'filename)))

(define names
  (list (file-of) (port-filename (current-load-port)) (include-from-path "places/inner")
        (load "inner")))
