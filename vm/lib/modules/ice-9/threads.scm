;;; Threads, mutexes, condition variables and parallel forms.

(define-module (ice-9 threads)
  #:use-module (ice-9 futures)
  #:export (%thread-handler begin-thread make-thread make-recursive-mutex with-mutex monitor
            parallel letpar par-map par-for-each n-par-map n-par-for-each n-for-each-par-map))

(define (%thread-handler key . arguments)
  "Report an error in a thread, and return #f."
  ($report-thread-failure key arguments)
  #f)

(define (report-and-give-false exception)
  ($report-in-thread exception)
  #f)

(define-syntax-rule (begin-thread body more ...)
  ($spawn-thread (lambda () body more ...) report-and-give-false))

(define-syntax-rule (make-thread procedure argument ...)
  (begin-thread (procedure argument ...)))

(define (make-recursive-mutex)
  "A new mutex that its owner may lock again."
  (make-mutex 'recursive))

(define-syntax-rule (with-mutex mutex body more ...)
  ($with-mutex mutex (lambda () body more ...)))

;; Each use has a mutex of its own, which is a constant in its code.
(define-syntax monitor
  (lambda (form)
    (syntax-case form ()
      ((_ body more ...) #`(with-mutex '#,(make-mutex) body more ...)))))

(define-syntax-rule (parallel expression ...)
  (apply values (map touch (list (future expression) ...))))

(define-syntax-rule (letpar ((name expression) ...) body more ...)
  (call-with-values (lambda () (parallel expression ...))
    (lambda (name ...) body more ...)))

;; A vector of the lists of arguments, as many as the shortest of LISTS has items.
(define (argument-lists who lists)
  (for-each (lambda (items) (unless (list? items) ($expected who "list" items))) lists)
  (let ((count (apply min (map length lists))))
    (list->vector (apply map list (map (lambda (items) (list-head items count)) lists)))))

;; With this many futures for each processor, uneven work is still shared out well.
(define futures-per-processor 16)

;; Replaces each list of arguments in CALLS by what PROCEDURE returns for it.
(define (call-in-parallel! procedure calls)
  (let ((grain (quotient (vector-length calls)
                         (* futures-per-processor (current-processor-count)))))
    (let divide ((start 0) (end (vector-length calls)))
      (if (<= (- end start) (max grain 1))
          (do ((index start (+ index 1)))
              ((= index end))
            (vector-set! calls index (apply procedure (vector-ref calls index))))
          (let* ((middle (quotient (+ start end) 2))
                 (rest (future (divide middle end))))
            (divide start middle)
            (touch rest))))))

(define (for-effect procedure)
  (lambda arguments (apply procedure arguments) #f))

(define (par-map procedure items . more)
  "As map, with the calls made in parallel."
  (let ((calls (argument-lists 'par-map (cons items more))))
    (call-in-parallel! procedure calls)
    (vector->list calls)))

(define (par-for-each procedure items . more)
  "As for-each, with the calls made in parallel and in no particular order."
  (call-in-parallel! (for-effect procedure) (argument-lists 'par-for-each (cons items more)))
  *unspecified*)

;; Has up to COUNT new threads call VISIT with each index of CALLS. After an error they take no
;; more, and it is raised here.
(define (share-out who count calls visit)
  (define next (make-atomic-box 0))
  (define failures (make-atomic-box '()))
  (define (fail exception)
    ($update-atomic-box! failures (lambda (others) (cons exception others))))
  (define (work)
    (let ((index ($update-atomic-box! next 1+)))
      (when (and (< index (vector-length calls)) (null? (atomic-box-ref failures)))
        (visit index)
        (work))))
  (define (start _)
    (call-with-new-thread (lambda () (with-exception-handler fail work #:unwind? #t))))
  (unless (and (exact-integer? count) (positive? count))
    ($expected who "positive exact integer" count))
  (for-each join-thread (map start (iota (min count (vector-length calls)))))
  (unless (null? (atomic-box-ref failures))
    (raise-exception (car (last-pair (atomic-box-ref failures))))))

(define (map-in-threads who count procedure lists)
  (let ((calls (argument-lists who lists)))
    (share-out who count calls
               (lambda (index)
                 (vector-set! calls index (apply procedure (vector-ref calls index)))))
    calls))

(define (n-par-map count procedure items . more)
  "As map, with the calls made by COUNT threads."
  (vector->list (map-in-threads 'n-par-map count procedure (cons items more))))

(define (n-par-for-each count procedure items . more)
  "As for-each, with the calls made by COUNT threads."
  (map-in-threads 'n-par-for-each count (for-effect procedure) (cons items more))
  *unspecified*)

(define (n-for-each-par-map count consume produce items . more)
  "Have COUNT threads call PRODUCE on the items, and call CONSUME on the results in order."
  (let* ((calls (argument-lists 'n-for-each-par-map (cons items more)))
         (results (make-vector (vector-length calls) #f))
         (consuming (make-mutex))
         (next 0))
    (define (consume-ready)
      (let ((result (and (< next (vector-length results)) (vector-ref results next))))
        (when result
          (vector-set! results next #f)
          (set! next (+ next 1))
          (consume (car result))
          (consume-ready))))
    (share-out 'n-for-each-par-map count calls
               (lambda (index)
                 (vector-set! results index (list (apply produce (vector-ref calls index))))
                 ($with-mutex consuming consume-ready)))))
