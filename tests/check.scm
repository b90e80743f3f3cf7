;;; What many cases include.

;; The values of THUNK as a list, or (ON-THROW key).
(define (values-or thunk on-throw)
  (catch #t
    (lambda () (call-with-values thunk list))
    (lambda (key . arguments) (on-throw key))))

(define (finish-line items)
  (for-each (lambda (item) (display " ") (write item)) items)
  (newline))

;; Writes the label and the values of EXPRESSION, or the key that it throws.
(define-syntax-rule (check label expression)
  (begin
    (display label)
    (display ":")
    (finish-line (values-or (lambda () expression) (lambda (key) (list 'threw key))))))

;; Writes each expression and its values, or the key that it throws.
(define-syntax-rule (show expression ...)
  (begin (show-one 'expression (lambda () expression)) ...))

(define (show-one expression thunk)
  (write expression)
  (display " =>")
  (finish-line (values-or thunk list)))

;; Writes only the first value of each expression, or the key that it throws, one to a line.
(define-syntax-rule (tell expression ...)
  (begin (write-result (lambda () expression)) ...))

(define (write-result thunk)
  (write (car (values-or thunk list)))
  (newline))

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
