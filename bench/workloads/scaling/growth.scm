;; How the time to expand, compile and run a form grows with its size. For each shape it prints the
;; time at two sizes and their ratio, which would be 10 if the growth were exactly linear.
;;
;;   sleight bench/workloads/scaling/growth.scm [SIZE [SHAPE ...]]
;;
;; It does so twice. Fresh: as nested.scm and wide.scm do, each time in a process that has done nothing
;; else. Warm: over and over, when the smaller size runs wholly in the processor's cache.

(define (name prefix i) (string->symbol (string-append prefix (number->string i))))
(define (var i) (name "v" i))
(define (from-1 size) (iota size 1))

(define-syntax first-true
  (syntax-rules ()
    ((_) #f)
    ((_ e rest ...) (let ((t e)) (if t t (first-true rest ...))))))

(define-syntax backwards
  (syntax-rules ()
    ((_ () (done ...)) '(done ...))
    ((_ (x rest ...) (done ...)) (backwards (rest ...) (x done ...)))))

(define-syntax count-down
  (lambda (form)
    (syntax-case form ()
      ((_ 0 e) #'e)
      ((_ n e) #`(count-down #,(- (syntax->datum #'n) 1) (+ e 1))))))

;; Each makes an expression of the given size, in which v0 is a number.
(define shapes
  `((nested
     . ,(lambda (size)
          (let loop ((i size) (body (var size)))
            (if (= i 0) body (loop (- i 1) `(let ((,(var i) (+ ,(var (- i 1)) 1))) ,body))))))
    (wide
     . ,(lambda (size)
          `(let ()
             (define (f0 x) (+ x v0))
             ,@(map (lambda (i)
                      `(define (,(name "f" i) x)
                         (if (and x (> x 0)) (,(name "f" (- i 1)) (+ x 1)) x)))
                    (from-1 size))
             (,(name "f" size) 1))))
    (let*
     . ,(lambda (size)
          `(let* ,(map (lambda (i) `(,(var i) (+ ,(var (- i 1)) 1))) (from-1 size)) ,(var size))))
    (cond
     . ,(lambda (size)
          `(cond ,@(map (lambda (i) `((= v0 ,i) (list ,i))) (from-1 size)) (else 'none))))
    (or . ,(lambda (size) `(or ,@(map (lambda (i) `(memv v0 '(,i))) (from-1 size)))))
    (quasiquote
     . ,(lambda (size)
          (list 'quasiquote
                (map (lambda (i) (list (if (odd? i) 'unquote 'unquote-splicing) `(list v0 ,i)))
                     (from-1 size)))))
    (rules-nesting . ,(lambda (size) `(first-true ,@(map (lambda (i) `(= v0 ,i)) (from-1 size)))))
    (rules-steps . ,(lambda (size) `(backwards ,(from-1 size) ())))
    (syntax-case-steps . ,(lambda (size) `(count-down ,size v0)))))

(define (median numbers)
  (list-ref (sort numbers <) (quotient (length numbers) 2)))

(define (milliseconds-for thunk)
  (let ((start (get-internal-real-time)))
    (thunk)
    (/ (- (get-internal-real-time) start) (/ internal-time-units-per-second 1000.))))

(define (form-of shape size) `(lambda (v0) ,(shape size)))
(define (run form) ((primitive-eval (macroexpand form)) 0))

(define (in-child thunk)
  (let* ((ends (pipe))
         (child (begin (force-output) (primitive-fork))))
    (when (= child 0)
      (write (thunk) (cdr ends))
      (close-port (cdr ends))
      (primitive-_exit 0))
    (close-port (cdr ends))
    (waitpid child)
    (read (car ends))))

(define (fresh-time shape size)
  (define (work)
    (macroexpand (form-of shape size))
    (macroexpand (form-of shape size))
    (run (form-of shape size)))
  (median (map (lambda (_) (in-child (lambda () (milliseconds-for work)))) (iota 9))))

;; For one form in a batch of COUNT. The smaller size gets ten times the batch, so that both allocate
;; alike and each pays for its share of the collections.
(define (warm-time shape size count)
  (define (batch form)
    (gc)
    (milliseconds-for (lambda () (for-each run (make-list count form)))))
  (in-child (lambda () (/ (median (map batch (make-list 5 (form-of shape size)))) count))))

(define (rounded x) (/ (round (* x 10)) 10))

(define (report label small large)
  (simple-format #t "  ~A ~A ms, ~A ms, ratio ~A" label
                 (rounded small) (rounded large) (rounded (/ large small))))

(let* ((arguments (cdr (command-line)))
       (size (if (null? arguments) 2000 (string->number (car arguments))))
       (wanted (if (null? arguments) '() (map string->symbol (cdr arguments)))))
  (for-each (lambda (name shape)
              (when (or (null? wanted) (memq name wanted))
                (simple-format #t "~A:" name)
                (report "fresh" (fresh-time shape size) (fresh-time shape (* 10 size)))
                (report "warm" (warm-time shape size 30) (warm-time shape (* 10 size) 3))
                (newline)))
            (map car shapes)
            (map cdr shapes)))
