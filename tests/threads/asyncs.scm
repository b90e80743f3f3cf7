;; Asyncs run at a thread's next poll, unless they are blocked.
(include "../check.scm")
(use-modules (ice-9 threads) (ice-9 atomic))

(define (await box) (or (atomic-box-ref box) (await box)))

(define (logging body)
  (let ((log '()))
    (body (lambda (entry) (set! log (cons entry log))))
    (usleep 1)
    (reverse log)))

;; Marks ASYNC on a thread that does WORK, until that ends.
(define (pestered work async)
  (let* ((ready (make-atomic-box #f))
         (thread (begin-thread (catch 'stop (lambda () (atomic-box-set! ready #t) (work)) list))))
    (await ready)
    (let again ()
      (system-async-mark async thread)
      (or (join-thread thread (+ (current-time) 1)) (again)))))

(show (let ((box (make-atomic-box #f)))
        (system-async-mark (lambda () (atomic-box-set! box 'ran)))
        (await box))
      (logging (lambda (log)
                 (call-with-blocked-asyncs
                  (lambda () (system-async-mark (lambda () (log 'async))) (usleep 1) (log 'body)))))
      (logging (lambda (log)
                 (define (async) (log 'once))
                 (call-with-blocked-asyncs
                  (lambda () (system-async-mark async) (system-async-mark async)))))
      (logging (lambda (log)
                 (call-with-blocked-asyncs
                  (lambda ()
                    (system-async-mark (lambda () (log 'async)))
                    (call-with-unblocked-asyncs (lambda () (usleep 1) (log 'unblocked)))
                    (log 'blocked)))))
      (logging (lambda (log)
                 (catch 'out
                   (lambda ()
                     (call-with-blocked-asyncs
                      (lambda () (system-async-mark (lambda () (log 'async))) (throw 'out))))
                   noop)))
      (call-with-unblocked-asyncs list)
      (call-with-blocked-asyncs (lambda () (values 1 2)))
      (system-async-mark 'thunk)
      (pestered (lambda () (let spin () (spin))) (lambda () (throw 'stop 'spinning)))
      (pestered (lambda () (positive? (sleep 1000))) noop)
      (let* ((box (make-atomic-box #f))
             (thread (begin-thread (await box))))
        (system-async-mark (lambda () (atomic-box-set! box (current-thread))) thread)
        (eq? thread (join-thread thread))))
