;; Writing a file of data, then reading it by character, by line and by datum.
(define-module (workload) #:use-module (ice-9 rdelim))
(call-with-output-file "data.txt"
  (lambda (port)
    (do ((n 0 (+ n 1))) ((= n 100000))
      (write (list 'entry n (number->string (* n n)) (vector 'weight (/ n 8.))) port)
      (newline port))))
(define (fold-file name next add)
  (call-with-input-file name
    (lambda (port)
      (let loop ((sum 0))
        (let ((item (next port)))
          (if (eof-object? item) sum (loop (+ sum (add item)))))))))
(define (report total) (display total) (newline))
(report (call-with-output-file "copy.txt"
          (lambda (copy)
            (fold-file "data.txt"
                       (lambda (port) (peek-char port) (read-char port))
                       (lambda (c) (write-char c copy) 1)))))
(report (fold-file "copy.txt" read-line string-length))
(report (fold-file "copy.txt" read cadr))
