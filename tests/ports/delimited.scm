;;; (ice-9 rdelim) and (ice-9 textual-ports).

(use-modules (ice-9 rdelim) (ice-9 textual-ports))

(include "../check.scm")

(define (then-rest text proc)
  (let* ((port (open-input-string text)) (result (proc port)))
    (list result (get-string-all port))))
(define (into size proc)
  (lambda (port)
    (let* ((buffer (make-string size #\.)) (result (proc buffer port)))
      (list result buffer))))

(for-each (lambda (how)
            (for-each (lambda (text)
                        (tell (list (then-rest text (lambda (p) (read-line p how)))
                                    (then-rest text (lambda (p) (read-delimited ",\n" p how)))
                                    (then-rest text (into 3 (lambda (b p)
                                                              (read-delimited! "," b p how)))))))
                      '("" "a" "\n" "λ,b\r\nc")))
          '(trim concat peek split))

(tell (read-line (open-input-string "a") 'other)
      (then-rest "ab\nc" (into 5 read-line!))
      (then-rest "abcdef" (into 3 read-string!))
      (read-string (open-input-string "aλc") 2)
      (read-string (open-input-string ""))
      (%read-line (open-input-string "a\n"))
      (with-output-to-string (lambda () (write-line 5)))
      (map (lambda (n) (then-rest "aλc" (lambda (p) (get-string-n p n)))) '(0 1 2 5))
      (get-string-n (open-input-string "") 1)
      (then-rest "abc" (into 4 (lambda (b p) (get-string-n! p b 1 2))))
      (then-rest "ab" (lambda (p) (unget-string p "wxyz" 1 2) (unget-char p #\!) (get-char p)))
      (then-rest "a\nb" (lambda (p) (list (lookahead-char p) (get-line p) (port-line p))))
      (call-with-output-string
        (lambda (p) (put-string p "abcd" 1 2) (put-char p #\-) (put-string p "abcd" 3)))
      (put-string (open-output-string) "abc" 2 2))
