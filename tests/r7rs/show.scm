;;; What every case includes. It needs (scheme base) and (scheme write).

;; Writes each expression and its values, or that it raised something.
(define-syntax show
  (syntax-rules ()
    ((_ expression ...) (begin (report 'expression (lambda () expression)) ...))))

(define (report expression thunk)
  (let ((results (guard (object (#t '(raised))) (call-with-values thunk list))))
    (write-simple (if (and (pair? expression) (symbol? (car expression))) (car expression) '-))
    (display ":")
    (for-each (lambda (value) (display " ") (write value)) results)
    (newline)))
