;; A large structure dies, and the program does small work for five seconds: release.scm SHAPE
;; SHAPE is lists or vector. Nothing asks for a collection. Prints a checksum, then resident memory
;; in KB with the structure and after the work. It needs Linux's /proc.
(define (resident)
  (call-with-input-file "/proc/self/status"
    (lambda (port)
      (let skip ()
        (if (eq? (read port) 'VmRSS:) (read port) (skip))))))
(define (entry n) (let loop ((i 0) (xs '())) (if (= i 100) xs (loop (+ i 1) (cons (+ n i) xs)))))

(define structure
  (case (string->symbol (cadr (command-line)))
    ((lists) (map entry (iota 300000)))
    ((vector) (make-vector 60000000 0))
    (else (error "unknown shape:" (cadr (command-line))))))
(define before (resident))
(set! structure #f)

;; Some of what it makes lives for a while, as sessions do.
(define sessions (make-vector 1000 '()))
(define end (+ (get-internal-real-time) (* 5 internal-time-units-per-second)))
(do ((n 0 (+ n 1))) ((> (get-internal-real-time) end))
  (let ((reply (entry n)))
    (when (zero? (modulo n 100))
      (vector-set! sessions (modulo (quotient n 100) 1000) reply))))
(display (apply + (map length (vector->list sessions))))
(newline)
(display (list before (resident)))
(newline)
