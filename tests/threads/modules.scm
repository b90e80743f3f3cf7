;; Threads load the same module once, different ones in parallel, and circles without deadlock.
(include "../check.scm")
(use-modules (ice-9 threads) (ice-9 atomic))

(define (write-module name . forms)
  (call-with-output-file (format #f "~A.scm" name)
    (lambda (port) (for-each (lambda (form) (write form port)) forms))))

(define (together . thunks)
  (map join-thread
       (map (lambda (thunk) (call-with-new-thread thunk (lambda (key . _) key))) thunks)))

(define (caller module name)
  (lambda () ((module-ref (resolve-interface (list module)) name))))

(define loads (make-atomic-box 0))
(define arrivals (make-atomic-box 0))

(define (count! box)
  (let ((seen (atomic-box-ref box)))
    (unless (eq? seen (atomic-box-compare-and-swap! box seen (+ seen 1)))
      (count! box))))

(define (meet)
  (count! arrivals)
  (let wait () (when (< (atomic-box-ref arrivals) 2) (usleep 500) (wait))))

(set! %load-path (cons (getcwd) %load-path))
(write-module 'slow '(define-module (slow) #:export (answer))
              '((@@ (guile-user) count!) (@@ (guile-user) loads)) '(usleep 20000)
              '(define (answer) 42))
(write-module 'ping '(define-module (ping) #:export (ping ping-name)) '((@@ (guile-user) meet))
              '(use-modules (pong)) '(usleep 20000)
              '(define ping-name 'ping) '(define (ping) pong-name))
(write-module 'pong '(define-module (pong) #:export (pong pong-name)) '((@@ (guile-user) meet))
              '(use-modules (ping)) '(define pong-name 'pong) '(define (pong) ping-name))
(write-module 'broken '(define-module (broken) #:export (answer)) '(usleep 5000) '(throw 'broken))
(write-module 'starter '(define-module (starter) #:use-module (ice-9 threads) #:export (answer))
              '(define found (join-thread (begin-thread (module-name (resolve-module '(starter))))))
              '(define (answer) found))

(show (apply together (make-list 4 (caller 'slow 'answer)))
      (atomic-box-ref loads)
      (together (caller 'ping 'ping) (caller 'pong 'pong))
      (apply together (make-list 3 (caller 'broken 'answer)))
      ((caller 'starter 'answer))
      (let ((module (make-fresh-user-module)))
        (apply together
               (map (lambda (number) (lambda () (eval `(use-modules (srfi ,number)) module) #t))
                    '(srfi-1 srfi-2 srfi-8 srfi-11 srfi-26)))
        (map (lambda (name) (module-bound? module name)) '(fold and-let* receive let-values cut))))
