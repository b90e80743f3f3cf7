;;; Loading each module once, however many threads ask for it.
;;;
;;; Different modules load in parallel. A thread that wants one that is being loaded waits for it,
;;; unless that one imports, however indirectly, the module that this thread is loading. Then the
;;; imports form a circle, and it goes on with the module half made, as a lone thread would.
;;;
;;; A load is #(NAME END NEEDS). END is a latch, which opens with `done' or `failed'. NEEDS is an
;;; atomic box of the loads that this one has asked for.

;; An association list by name. A load stays until all that it needs have ended too.
(define $loads (make-atomic-box '()))

(define $innermost-load (make-fluid #f))

(define ($load-end load) (vector-ref load 1))
(define ($load-needs load) (vector-ref load 2))

;; A thread that a module starts inherits its load, and may outlive that.
(define ($current-load)
  (let ((load (fluid-ref $innermost-load)))
    (and load (not ($latch-value ($load-end load))) load)))

(define ($module-defined? name)
  (let ((module (hash-ref $modules name)))
    (and module (module-public-interface module))))

;; Whether asking for the module would neither load it nor wait for it.
(define ($module-loaded? name)
  (and ($module-defined? name)
       (let ((load (assoc-ref (atomic-box-ref $loads) name)))
         (or (not load) ($latch-value ($load-end load))))))

;; A module is registered only while its load is listed, or once it is whole.
(define ($ensure-loaded name)
  (let* ((was-defined? ($module-defined? name))
         (load (assoc-ref (atomic-box-ref $loads) name)))
    (unless (and was-defined? (not load) ($module-defined? name))
      (unless ($await-load (or load ($try-to-load name)))
        ($ensure-loaded name)))))

;; Returns the load, which is a failed one if another thread's was listed first.
(define ($try-to-load name)
  (let* ((end ($make-latch))
         (load (vector name end (make-atomic-box '()))))
    (define (claim loads)
      (if (assoc name loads) loads (acons name load loads)))
    (define (give-up)
      (unless ($latch-value end)
        ($forget-load! load)
        ($open-latch! end 'failed)))
    (dynamic-wind noop
                  (lambda ()
                    (unless (assoc name ($update-atomic-box! $loads claim))
                      ($note-need! load)
                      (unless ($module-defined? name)
                        (with-fluid* $innermost-load load (lambda () ($load-module name))))
                      ($open-latch! end 'done)))
                  ($release give-up))
    load))

(define ($note-need! load)
  (let ((current ($current-load)))
    (when current
      ($update-atomic-box! ($load-needs current)
                           (lambda (needs) (if (memq load needs) needs (cons load needs)))))))

(define ($forget-load! load)
  ($update-atomic-box! $loads
                       (lambda (loads)
                         (filter (lambda (entry) (not (eq? (cdr entry) load))) loads))))

;; LOAD and all that it needs. VISIT is called on each before its needs are looked at.
(define ($needed-loads load visit)
  (let gather ((waiting (list load)) (seen '()))
    (cond ((null? waiting) seen)
          ((memq (car waiting) seen) (gather (cdr waiting) seen))
          (else (visit (car waiting))
                (gather (append (atomic-box-ref ($load-needs (car waiting))) (cdr waiting))
                        (cons (car waiting) seen))))))

;; Returns #f if LOAD failed. Code outside any load must find a whole circle of modules finished.
(define ($await-load load)
  (define (await load)
    ($await-latch ($load-end load) #f))
  (let ((current ($current-load)))
    ($note-need! load)
    (cond ((not current) (for-each $forget-load! ($needed-loads load await)))
          (($latch-value ($load-end load)))
          ((not (memq current ($needed-loads load noop))) (await load)))
    (not (eq? ($latch-value ($load-end load)) 'failed))))
