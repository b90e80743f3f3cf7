;; Report lines by `format', and short messages by `simple-format'.
(define-module (workload) #:use-module (ice-9 format))
(define (line n)
  (format #f "~6d ~12a ~8,2f ~:d item~:p ~{~a~^, ~} ~:[no~;yes~] ~s~%"
          n 'widget (/ n 7.) (* n 1001) (list n 'b "c") (odd? n) "quoted"))
(define (total count text-of)
  (do ((n 0 (+ n 1)) (sum 0 (+ sum (string-length (text-of n))))) ((= n count) sum)))
(display (line 12345))
(format #t "~d~%" (total 20000 line))
(format #t "~d~%" (total 300000 (lambda (n) (simple-format #f "~a: ~s" n '(key "value")))))
