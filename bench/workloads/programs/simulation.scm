;; A discrete-event simulation of a harbour. Each ship is a coroutine, the agenda is a persistent
;; balanced tree, and berths, tugs and cranes are objects that take messages.
(import (scheme base) (scheme case-lambda) (scheme write))

;;; AVL trees. The empty tree is #f.

(define-record-type node
  (make-node key value left right height)
  node?
  (key node-key)
  (value node-value)
  (left node-left)
  (right node-right)
  (height node-height))

(define (height tree)
  (if tree (node-height tree) 0))

(define (rebuild like left right)
  (make-node (node-key like) (node-value like) left right (+ 1 (max (height left) (height right)))))

(define (balance like left right)
  (cond ((> (height left) (+ (height right) 1))
         (let ((outer (node-left left)) (inner (node-right left)))
           (if (>= (height outer) (height inner))
               (rebuild left outer (rebuild like inner right))
               (rebuild inner
                        (rebuild left outer (node-left inner))
                        (rebuild like (node-right inner) right)))))
        ((> (height right) (+ (height left) 1))
         (let ((outer (node-right right)) (inner (node-left right)))
           (if (>= (height outer) (height inner))
               (rebuild right (rebuild like left inner) outer)
               (rebuild inner
                        (rebuild like left (node-left inner))
                        (rebuild right (node-right inner) outer)))))
        (else (rebuild like left right))))

;; Equal keys stay in order of arrival.
(define (insert tree key value)
  (cond ((not tree) (make-node key value #f #f 1))
        ((< key (node-key tree))
         (balance tree (insert (node-left tree) key value) (node-right tree)))
        (else (balance tree (node-left tree) (insert (node-right tree) key value)))))

(define (remove-least tree)
  (if (node-left tree)
      (let-values (((least rest) (remove-least (node-left tree))))
        (values least (balance tree rest (node-right tree))))
      (values tree (node-right tree))))

;;; Processes.

(define now 0)
(define agenda #f)
(define return-to-scheduler #f)

(define (schedule! delay thunk)
  (set! agenda (insert agenda (+ now delay) thunk)))

(define (spawn! thunk)
  (schedule! 0 (lambda () (thunk) (return-to-scheduler #f))))

;; Gives `register` a thunk that resumes the current process, and lets others run.
(define (suspend register)
  (call/cc (lambda (resume)
             (register (lambda () (resume #f)))
             (return-to-scheduler #f))))

(define (hold duration)
  (suspend (lambda (wake) (schedule! duration wake))))

(define (simulate)
  (call/cc (lambda (k) (set! return-to-scheduler k)))
  (when agenda
    (let-values (((event rest) (remove-least agenda)))
      (set! agenda rest)
      (set! now (node-key event))
      ((node-value event)))))

;;; Objects.

(define (make-queue)
  (let ((front '()) (back '()))
    (lambda (message . arguments)
      (case message
        ((empty?) (and (null? front) (null? back)))
        ((put!) (set! back (cons (car arguments) back)))
        ((take!) (when (null? front)
                   (set! front (reverse back))
                   (set! back '()))
                 (let ((first (car front)))
                   (set! front (cdr front))
                   first))
        (else (error "a queue does not understand" message))))))

;; Called with a number, it records that. Called with nothing, it sums up.
(define (make-tally)
  (let ((count 0) (sum 0) (most 0))
    (case-lambda
      ((sample) (set! count (+ count 1))
                (set! sum (+ sum sample))
                (set! most (max most sample)))
      (() `(count ,count mean ,(round (/ sum (max count 1))) most ,most)))))

(define (make-resource name capacity)
  (let ((free capacity) (waiting (make-queue)) (delays (make-tally)))
    (define (acquire)
      (let ((arrival now))
        (if (> free 0)
            (set! free (- free 1))
            (suspend (lambda (wake) (waiting 'put! wake))))
        (delays (- now arrival))))
    (define (release)
      (if (waiting 'empty?)
          (set! free (+ free 1))
          (schedule! 0 (waiting 'take!))))
    (lambda (message)
      (case message
        ((acquire) (acquire))
        ((release) (release))
        ((summary) (cons name (delays)))
        (else (error "a resource does not understand" message))))))

(define-syntax using
  (syntax-rules ()
    ((_ resource body ...)
     (let ((held resource))
       (held 'acquire)
       body ...
       (held 'release)))))

;; Runs the thunks side by side, and waits for them all.
(define (in-parallel thunks)
  (let ((left (length thunks)))
    (suspend (lambda (wake)
               (for-each (lambda (thunk)
                           (spawn! (lambda ()
                                     (thunk)
                                     (set! left (- left 1))
                                     (when (= left 0) (schedule! 0 wake)))))
                         thunks)))))

;;; The harbour.

(define seed 1912)
(define (between low high)
  (set! seed (modulo (* seed 48271) 2147483647))
  (+ low (modulo seed (- high low))))

(define tide-period 745)

(define (wait-for-high-water)
  (let ((phase (modulo now tide-period)))
    (when (> phase 500)
      (hold (- tide-period phase)))))

(define (run-harbour ships berth-count tug-count crane-count)
  (let ((berths (make-resource 'berths berth-count))
        (tugs (make-resource 'tugs tug-count))
        (cranes (make-resource 'cranes crane-count))
        (stays (make-tally)))
    (define (unload-hold)
      (using cranes
        (do ((containers (between 2 12) (- containers 1))) ((= containers 0))
          (hold (between 10 50)))))
    (define (ship)
      (let ((arrival now) (holds (between 1 6)))
        (using berths
          (when (> holds 3) (wait-for-high-water))
          (using tugs (hold (between 20 60)))
          (in-parallel (make-list holds unload-hold))
          (using tugs (hold (between 10 30))))
        (stays (- now arrival))))
    (set! now 0)
    (spawn! (lambda ()
              (do ((n 0 (+ n 1))) ((= n ships))
                (spawn! ship)
                (hold (between 0 20)))))
    (simulate)
    (for-each (lambda (line) (write line) (newline))
              (cons `(after ,now stays ,@(stays))
                    (map (lambda (resource) (resource 'summary)) (list berths tugs cranes))))))

(run-harbour 2000 60 8 70)
(run-harbour 2000 45 7 60)
