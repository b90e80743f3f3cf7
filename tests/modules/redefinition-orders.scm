;;; Whatever the order of first use, import, export, definition and assignment, code sees what the
;;; name means now. The expected output is model-written: Guile keeps what a name first meant.
;; not expanded: it evaluates in modules of its own

(define (permutations items)
  (if (null? items)
      '(())
      (apply append
             (map (lambda (first)
                    (map (lambda (rest) (cons first rest)) (permutations (delq first items))))
                  items))))

;; Whether USER, a definition of (use) in terms of NAME, is right after each step of ORDER from its
;; first use on. (MAKE tag) is an expression for which (use) gives the tag, as it gives INITIAL
;; before any step.
(define (right? order name initial make user)
  (let ((library (make-fresh-user-module))
        (program (make-fresh-user-module))
        (tags (list (cons 'library 'library)))
        (done '()))
    (define (holder)
      (cond ((memq 'define done) 'program)
            ((and (memq 'import done) (memq 'export done)) 'library)
            (else #f)))
    (define (take! step)
      (case step
        ((import) (module-use! program (module-public-interface library)))
        ((export) (module-export! library (list name)))
        ((define) (eval `(define ,name ,(make 'program)) program)
                  (set! tags (acons 'program 'program tags)))
        ((assign) (when (holder)
                    (eval `(set! ,name ,(make 'assigned)) program)
                    (set! tags (acons (holder) 'assigned tags)))))
      (set! done (cons step done)))
    (define (as-expected?)
      (equal? (catch 'unbound-variable (module-ref program 'use) (const 'unbound))
              (if (holder) (assq-ref tags (holder)) initial)))
    (eval `(define ,name ,(make 'library)) library)
    (eval user program)
    (and-map (lambda (step) (take! step) (or (not (memq 'use done)) (as-expected?))) order)))

;; An assignment needs something to assign, so it comes last or after the name can be imported.
(define orders
  (append (map (lambda (order) (append order '(assign))) (permutations '(use import export define)))
          (map (lambda (order) (cons* 'import 'export order)) (permutations '(use define assign)))))

(define (try label . arguments)
  (display label)
  (display ", wrong in: ")
  (write (filter (lambda (order) (not (apply right? order arguments))) orders))
  (newline))

(define (value tag) `',tag)
(define (small tag) `(lambda (x) ',tag))
(define (large tag) `(lambda (x) ((car (list (lambda () x ',tag))))))

(try "a value" 'it 'unbound value '(define (use) it))
(try "a procedure" 'it 'unbound large '(define (use) (it 1)))
(try "an inlined procedure" 'it 'unbound small
     '(begin (define (inner x) (it x)) (define (use) (inner 1))))
(try "a built-in" 'car 'core small '(define (use) (car '(core))))
