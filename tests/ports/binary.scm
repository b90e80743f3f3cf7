;;; Bytes, custom ports and soft ports.

(use-modules (ice-9 binary-ports) (ice-9 rdelim) (rnrs bytevectors))

(include "../check.scm")

(define in (open-bytevector-input-port #vu8(1 2 3 4 5 6 7 200)))
(define buffer (make-bytevector 4 0))
(tell (list (lookahead-u8 in) (get-u8 in) (get-bytevector-n in 2) (ftell in))
      (list (get-bytevector-n! in buffer 1 2) buffer)
      (begin (unget-bytevector in #vu8(8 9 10) 1) (get-bytevector-n in 3))
      (list (get-bytevector-n in 0) (get-u8 in) (read-char in))
      (list (get-u8 in) (get-bytevector-all in) (get-bytevector-some in) (get-bytevector-n in 1))
      (get-bytevector-n! in buffer 3 2)
      (call-with-values open-bytevector-output-port
        (lambda (port take)
          (put-u8 port 1)
          (put-bytevector port #vu8(2 3 4) 1)
          (let ((first (take))) (put-u8 port 5) (list first (take)))))
      (call-with-output-bytevector (lambda (port) (put-u8 port 256))))

(define (trickle bytes log)
  (let ((at 0))
    (make-custom-binary-input-port
     "trickle"
     (lambda (into start count)
       (cond ((= at (bytevector-length bytes)) 0)
             (else
              (bytevector-u8-set! into start (bytevector-u8-ref bytes at))
              (set! at (+ at 1))
              1)))
     (lambda () at)
     (lambda (position) (set! at position))
     log)))

(define slow
  (trickle (string->utf8 "(λ \"x y\" #\\a) line\nend") (lambda () (display "closed\n"))))
(set-port-encoding! slow "UTF-8")
(tell (read slow)
      (read-line slow)
      (list (peek-char slow) (ftell slow))
      (list (seek slow 1 SEEK_SET) (read-char slow))
      (close-port slow)
      (let* ((seen '())
             (port (make-custom-binary-output-port
                    "one at a time"
                    (lambda (bytes start count)
                      (set! seen (cons (bytevector-u8-ref bytes start) seen))
                      1)
                    #f #f #f)))
        (display "abc" port)
        (close-port port)
        (reverse seen))
      (get-u8 (make-custom-binary-input-port "liar" (lambda (b s n) (+ n 1)) #f #f #f)))

(define shouting
  (make-soft-port (vector (lambda (c) (display (char-upcase c)))
                          (lambda (text) (display (string-upcase text)))
                          #f
                          (let ((chars (string->list "(a b) c")))
                            (lambda ()
                              (and (pair? chars)
                                   (let ((c (car chars))) (set! chars (cdr chars)) c))))
                          #f)
                  "rw"))
(write '(soft "port") shouting)
(force-output shouting)
(tell (read shouting))
