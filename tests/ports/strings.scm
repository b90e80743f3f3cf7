;;; String ports, positions, and putting characters back.

(include "../check.scm")

(define in (open-input-string "aλ\tb\ncd"))
(define (where port) (list (port-line port) (port-column port)))
(tell (list (peek-char in) (read-char in) (read-char in) (where in))
      (list (read-char in) (where in) (read-char in) (read-char in) (where in))
      (begin (unread-char #\é in) (unread-string "xy" in) (read in))
      (list (peek-char in) (read-char in) (char-ready? in))
      (list (seek in 1 SEEK_SET) (read-char in) (ftell in) (seek in -1 SEEK_END) (read-char in))
      (seek in 100 SEEK_SET)
      (list (close-port in) (close-port in) (port-closed? in) (input-port? in) (output-port? in))
      (read-char in)
      (display "x" in))

(define out (open-output-string))
(tell (begin (display "one\ntwo" out) (write-char #\λ out) (where out))
      (get-output-string out)
      (begin (seek out 1 SEEK_SET) (display "N" out) (get-output-string out))
      (with-output-to-string (lambda () (write 'a) (newline)))
      (with-error-to-string (lambda () (display "e" (current-error-port))))
      (with-input-from-string "1 2" (lambda () (let* ((a (read)) (b (read))) (list a b (read)))))
      (parameterize ((current-output-port 5)) 1)
      (read-char (%make-void-port "r"))
      (call-with-values
          (lambda () (call-with-port (open-output-string) (lambda (p) (values 1 2))))
        list))

;; Longer than any buffer, with characters that straddle the ends of buffers.
(define long (string-concatenate (make-list 30000 "aλ€\n")))
(define (copy from to)
  (let ((c (read-char from)))
    (unless (eof-object? c)
      (write-char c to)
      (copy from to))))
(tell (let ((from (open-input-string long)))
        (list (string=? long (call-with-output-string (lambda (to) (copy from to)))) (where from))))
