;;; Where Guile 3.0.8 departs from its manual, never ends, or crashes.
(use-modules (ice-9 pretty-print) (ice-9 rdelim) (ice-9 binary-ports))

(include "../check.scm")

(define ring (list 1 2))
(set-cdr! (cdr ring) ring)

(tell (format #f "~:(ab cD e-f~)|~@(ab cD~)")
      (format #f "~:{~a~:^,~}" '((1) (2)))
      (format #f "~v,vd" 3 #\0 5)
      (format #f "~{x~}" '(1))
      (format #f "~{~a~}" ring)
      (format #f "~{~a")
      (format #f "~2000000000a" 1)
      (format #f "~,2000000000f" 1)
      (format #f "~@?" "~0@*~@?")
      (with-output-to-string (lambda () (pretty-print ring)))
      (let ((port (open-input-string "aλc"))) (read-string port 2) (read-char port))
      (get-bytevector-n (open-bytevector-input-port #vu8(1)) (expt 10 15))
      (read (open-input-string "#0=(a . #0#)"))
      (let ((ends (pipe)))
        (close-port (car ends))
        (display "lost" (cdr ends))
        (force-output (cdr ends))))

;; A mark decides the encoding of a file for which none was chosen.
(tell (call-with-port (tmpfile)
        (lambda (port)
          (put-bytevector port #vu8(255 254 187 3 10 0))
          (seek port 0 SEEK_SET)
          (read-line port))))
