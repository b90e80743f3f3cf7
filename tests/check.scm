;;; What many cases include.

;; Writes the label and the values of EXPRESSION, or the key that it throws.
(define-syntax-rule (check label expression)
  (begin
    (display label)
    (display ":")
    (for-each (lambda (value) (display " ") (write value))
              (catch #t
                (lambda () (call-with-values (lambda () expression) list))
                (lambda (key . arguments) (list 'threw key))))
    (newline)))

;; Hides a value from the optimiser.
(define (opaque value)
  (vector-ref (vector value (lambda () value)) 0))

;; Calls (BODY note), and returns what was noted, in order.
(define (trail body)
  (let ((notes '()))
    (body (lambda (item) (set! notes (cons item notes)) item))
    (reverse notes)))

;; Checks each expression, with its place among them as its label.
(define-syntax-rule (check-each label expression ...)
  (let ((count 0))
    (check (begin (set! count (+ count 1)) (string-append label " " (number->string count)))
           expression)
    ...))
