;;; What the service does. Redefine any of it through --listen, or edit it and send SIGHUP.

;; Guile assumes that a declarative module is never redefined.
(define-module (service handlers)
  #:declarative? #f
  #:use-module (ice-9 match)
  #:use-module (service cache)
  #:use-module (service message)
  #:export (route))

;; Loading the file again keeps what is stored.
(define-once cache (make-cache 2000))

(define (route request)
  (match (cons (request-method request) (request-path request))
    (((or 'GET 'HEAD)) (home request))
    (((or 'GET 'HEAD) "collatz" number) (collatz number))
    (((or 'GET 'HEAD) "notes" name) (fetch-note name))
    (('PUT "notes" name) (store-note name (request-body request)))
    (((or 'GET 'HEAD) "status") (status))
    (_ (respond 404))))

(define (home request)
  (respond 200 "Hello, world!\n"))

(define (collatz-path number)
  (cond ((= number 1) '(1))
        ((even? number) (cons number (collatz-path (quotient number 2))))
        (else (cons number (collatz-path (+ (* 3 number) 1))))))

(define (collatz text)
  (let ((number (and (<= (string-length text) 18)
                     (string-every char-numeric? text)
                     (string->number text))))
    (define (page)
      (respond 200 (string-join (map number->string (collatz-path number)) "\n" 'suffix)))
    (if (and number (positive? number))
        (cached cache number page)
        (respond 400 "Expected a positive number of at most 18 digits\n"))))

(define (fetch-note name)
  (or (cache-ref cache name) (respond 404)))

(define (store-note name bytes)
  (cache-set! cache name (respond 200 bytes))
  (respond 201))

(define (status)
  (respond 200 (format #f "cached ~a~%" (cache-size cache))))
