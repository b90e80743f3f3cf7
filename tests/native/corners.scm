;;; Corners in which the two tiers have separate code, and must agree.

(include "../check.scm")

(define two (opaque (lambda () (values 1 2))))
(check "one value of two"
       (call-with-values (lambda () (identity (two))) (lambda (a b) (list a b))))

(define divide (opaque (lambda (a b) (/ a b))))
(define nan (divide 0. 0.))
(define other-nan (- nan))
(check-each "any two NaNs"
  (eqv? nan other-nan)
  (equal? nan other-nan)
  (eqv? nan (opaque +inf.0))
  (equal? (opaque 1.5) nan)
  (equal? (list nan (vector nan)) (list other-nan (vector other-nan)))
  (map (lambda (x) (case x ((+nan.0) 'nan) (else 'other))) (list nan other-nan 0.))
  (list (memv nan (list 1 other-nan)) (assoc other-nan (list (list nan 1))))
  (let ((table (make-hash-table)))
    (hash-set! table (list nan) 'list)
    (hash-set! table nan 'number)
    (map (lambda (key) (hash-ref table key)) (list (list other-nan) other-nan))))

(define itself
  (opaque (lambda (x y)
            (let* ((z (* x y)) (p (cons z z)))
              (list (eq? z z) (eq? (car p) (cdr p)))))))
(check "a boxed flonum" (map itself '(1.5 1.5 1e30) '(2.5 2.5 1e30)))

(define* (twice #:key (a 1 #:x) (b 2 #:x)) (list a b))
(check "one keyword for two parameters" (apply (opaque twice) '(#:x 9)))
