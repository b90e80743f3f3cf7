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
