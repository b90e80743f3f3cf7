;;; The grammar of the programs. Every expression returns at least one value.
;;;
;;; A SCOPE lists what surrounds an expression: the tags of prompts, `catch` for the body of any
;;; exception handler, and the escapes `k`, `return` and `break`. It also names the places where
;;; Guile departs: `handler` and `throw-handler` while one of those runs, `winder`, `partial-guard`
;;; for the body of a guard with no `else`, and `c-frame` beneath a procedure that Guile has in C.

(define (within? what scope) (and (memq what scope) #t))

;; Whether a shape that Guile gets wrong in any of PLACES may be made in SCOPE.
(define (outside? scope . places)
  (or all-shapes? (not (or-map (lambda (place) (within? place scope)) places))))

;; Whether the program being made may use `call/cc`.
(define full-continuations? #f)

;; Whether it may have throw handlers, and whether it may raise continuably.
(define throw-handlers? #f)
(define (continuable?) (or all-shapes? (not throw-handlers?)))

;; Keeps a wind from being the innermost extent that two full continuations share.
(define (cushioned body)
  (if (and full-continuations? (not all-shapes?)) `(with-fluids ((cushion #t)) ,body) body))

;; A throw handler raises even to handlers that are running, so one that installs it can recur.
(define (fuelled body)
  (if all-shapes? `(if (fuel?) ,body 'idle) body))

(define (label) (below 100))
(define (some-values) (several (pick '(1 1 1 2 3)) label))
(define (some-fluid) (pick '(f f g local)))
(define (some-key) (pick '(x x y z)))
(define (catch-key) (pick '(#t #t #t 'x 'x 'y 'wrong-type-arg)))

(define (procedure formals . body)
  (let ((literal `(lambda ,formals ,@body)))
    (if (chance 20) `(opaque ,literal) literal)))

(define (thunk depth scope) (procedure '() (expression depth scope)))
(define (above-c depth scope)
  `(with-fluids ((above-c? #t)) ,(expression depth (cons 'c-frame scope))))
(define (noted expression) `(call-with-values (lambda () ,expression) note))

(define (expression depth scope)
  (if (or (<= depth 0) (chance 4))
      (leaf scope)
      (let ((depth (- depth 1)))
        (one-of (26 (sequence depth scope))
                (16 (prompt depth scope))
                (11 (escape depth scope))
                ((and (outside? scope 'partial-guard) 12) (wind depth scope))
                ((and (outside? scope 'handler) 22) (handling depth scope))
                (15 (binding depth scope))
                (2 (deep depth scope))))))

(define (sequence depth scope)
  (define (long) (expression depth scope))
  (define (short) (expression (- depth 2) scope))
  (one-of (3 (form (begin ,(effect scope) ,(long))))
          (3 (form (begin ,(noted (short)) ,(long))))
          (4 (form (begin ,(noted (long)) (look) ,(short))))
          (2 (form (let ((first ,(long))) ,(effect scope) (list first v))))
          (1 (form (let* ((first ,(short)) (second ,(long))) (values second first))))
          (1 (form (if (number? ,(short)) ,(long) ,(leaf scope))))
          (1 (form (let ((v ,(label))) ,(noted (long)) (set! v (+ v 1)) (note 'v v) v)))
          (1 (form (call-with-values (lambda () ,(long) (values)) list)))
          (1 (form (do ((i 0 (+ i 1))) ((= i 2) v) ,(noted (short)))))))

(define (effect scope)
  (define states? (outside? scope 'throw-handler))
  (one-of (4 '(look))
          (4 (form (fluid-set! ,(some-fluid) ,(label))))
          (1 (form (,(pick '(p q)) ,(label))))
          (2 '(set! v (+ v 1)))
          (2 (form (note 'outer (fluid-ref* ,(some-fluid) ,(below 3)))))
          ((and states? 2) '(save-state!))
          ((and states? 1) (form (set-current-dynamic-state (nth states ,(below 3)))))))

(define (leaf scope)
  (define (given what weight) (and (within? what scope) weight))
  (define may-resume? (outside? scope 'handler 'throw-handler 'c-frame 'partial-guard))
  (define tags (reachable-tags scope))
  (one-of (2 (form (values ,@(some-values))))
          (1 'v)
          (3 (form (begin ,(effect scope) (look) ,(label))))
          ((if (within? 'catch scope) 14 1) (raising))
          ((and (pair? tags) 16) (aborting (pick tags) scope))
          ((and (chance 20) 1) '(abort-to-prompt tag-exit 0))
          ((given 'k 5) (form (if (fuel?) (jump k ,@(some-values)) 'idle)))
          ((given 'return 5) (form (return ,@(some-values))))
          ((given 'break 5) (pick '((break) (break 1 2) (continue))))
          ((and may-resume? 2) (form (resume-later ,(below 3) ,@(some-values))))
          ((and full-continuations? 2) (form (reenter ,(below 3) ,@(some-values))))))

(define (reachable-tags scope)
  (filter (lambda (tag)
            (case tag
              ((tag-exit) #t)
              ((tag-here tag-task) (outside? scope 'c-frame))
              ((tag-a tag-b) (outside? scope 'c-frame 'handler 'throw-handler))
              (else #f)))
          scope))

(define (aborting tag scope)
  (let ((abort (form (abort-to-prompt ,tag ,@(some-values)))))
    (define (guarded abort)
      (if (outside? scope 'handler 'throw-handler) abort `(if (fluid-ref above-c?) 'idle ,abort)))
    (if (chance 50)
        (guarded abort)
        (form (begin ,(noted (guarded abort)) (look) ,(leaf scope))))))

(define (raising)
  (one-of (5 (form (throw ',(some-key) ,(label))))
          (2 (form (raise-exception ,(label))))
          ((and (continuable?) 4) (form (raise-exception ,(label) #:continuable? #t)))
          (2 (pick '((car 0) (vector-ref (vector) v) (+ v 'one) (error "failed") (modulo v 0))))))

;;; Prompts

(define (prompt depth scope)
  (let* ((tag (if (outside? scope 'handler)
                  (pick '(tag-a tag-a tag-b tag-exit tag-here tag-task tag-task))
                  (pick '(tag-exit tag-here))))
         (inner (cons tag scope))
         (body (if (and (eq? tag 'tag-task) (not all-shapes?))
                   (procedure '() (form (catch #t ,(thunk depth inner) thrown)))
                   (thunk depth inner))))
    (form (call-with-prompt ,tag ,body
            ,(procedure '(resume . arguments)
                        `(note ',tag arguments)
                        (prompt-handler tag (- depth 1) scope))))))

(define (prompt-handler tag depth scope)
  (define (resumption) (form (if (fuel?) (resume ,@(some-values)) 'idle)))
  (define movable? (outside? (list tag) 'tag-here))
  (define (elsewhere body) (surrounded body movable? scope))
  (if (eq? tag 'tag-exit)
      (expression (- depth 1) scope)
      (one-of (1 '(apply values arguments))
              (3 (resumption))
              (2 (form (begin ,(noted (resumption)) ,(effect scope) ,(resumption))))
              (3 (elsewhere (resumption)))
              (1 (elsewhere (elsewhere (resumption))))
              (3 (form (let again ((resume resume))
                         (call-with-prompt ,tag
                           (lambda () ,(resumption))
                           (lambda (next . arguments) (note 'again arguments) (again next))))))
              ((and movable? 4) (form (begin (suspend! resume) ,(expression depth scope)))))))

(define (surrounded body handlers? scope)
  (one-of (2 (form (with-fluids ((,(some-fluid) ,(label))) ,body)))
          (1 (form (parameterize ((p ,(label))) ,body)))
          ((and (outside? scope 'throw-handler) 1)
           (form (with-dynamic-state (settled (nth states ,(below 3))) (lambda () ,body))))
          ((and (outside? scope 'partial-guard) 2)
           (form (dynamic-wind look (lambda () ,(cushioned body)) (lambda () (note 'out)))))
          (1 (form (beneath-frames ,(below 300) (lambda () ,body))))
          ((and handlers? 2) (form (catch ,(catch-key) (lambda () ,body) thrown)))
          ((and handlers? 1) (form (with-exception-handler note (lambda () ,body))))))

;;; Escapes and winds

(define (escape depth scope)
  (define (body what) (expression depth (cons what scope)))
  (define (landing capture) `(call-with-values (lambda () ,capture) landed))
  (define may-capture? (and full-continuations? (outside? scope 'winder)))
  (one-of (3 (form (let/ec return ,(body 'return))))
          (2 (form (let ((turns 0))
                     (while (< turns 2)
                       (set! turns (+ turns 1))
                       ,(noted (body 'break))))))
          ((and may-capture? 3) (landing (form (call/cc ,(procedure '(k) (body 'k))))))
          ((and may-capture? 1) (form (call/cc (lambda (k) ,(body 'k)))))
          ((and may-capture? 3) (landing (form (call/cc (lambda (k) (mark! k) ,(body 'k))))))))

(define (wind depth scope)
  (define name (label))
  (define (winder direction)
    (define (busy) (above-c (min 2 (- depth 1)) (cons 'winder scope)))
    (procedure '()
               `(note ',direction ,name)
               (one-of (6 #t)
                       (4 (effect scope))
                       (1 (form (with-fluids ((,(some-fluid) ,(label))) ,(effect scope) (look))))
                       (2 (if all-shapes?
                              (form (when (fuel?) ,(busy)))
                              (form (when (and (not jumping?) (fuel?)) ,(busy))))))))
  (form (dynamic-wind ,(winder 'in)
                      ,(procedure '() (cushioned (expression depth scope)))
                      ,(winder 'out))))

;;; Exception handlers

(define (handling depth scope)
  (define inner (cons 'catch scope))
  (define (body) (thunk depth inner))
  (define (afterwards) (if (chance 50) (label) (expression (- depth 2) scope)))
  (define (meanwhile place raised)
    (if (chance 30)
        (label)
        `(with-fluids ((above-c? (or (fluid-ref above-c?) (not (thrown-from-scheme? ,raised)))))
           ,(fuelled (expression (- depth 2) (cons place scope))))))
  (define (throw-handler) (keyed (meanwhile 'throw-handler '(apply thrown error))))
  (define (keyed action) (procedure 'error '(note 'key (apply thrown error)) '(look) action))
  (define (unary action) (procedure '(e) '(note 'raised e) '(look) action))
  (define (test)
    (let ((test (pick '((number? e) (exception? e) (eq? (exception-kind e) 'x) #f))))
      (if (and all-shapes? (chance 50)) `(begin (look) ,test) test)))
  (one-of (5 (form (catch ,(catch-key) ,(body) ,(keyed (afterwards)))))
          ((and throw-handlers? 3)
           (form (catch ,(catch-key) ,(body) ,(keyed (afterwards)) ,(throw-handler))))
          ((and throw-handlers? 5)
           (form (with-throw-handler ,(catch-key) ,(body) ,(throw-handler))))
          (6 (form (with-exception-handler ,(unary (meanwhile 'handler '(plain e)))
                     ,(body))))
          (2 (form (with-exception-handler ,(unary (afterwards)) ,(body)
                     #:unwind? #t #:unwind-for-type ,(pick '(#t #t 'x &error)))))
          (2 (form (guard (e (,(test) (note 'guarded e) ,(afterwards)) (else (look) e))
                     ,(expression depth inner))))
          ((and (continuable?) 3)
           (form (guard (e (,(test) (note 'guarded e) ,(afterwards)))
                   ,(expression depth (cons 'partial-guard inner)))))))

;;; Fluids, and depth

(define (binding depth scope)
  (define (body) (expression depth scope))
  (one-of (4 (form (with-fluids ((,(some-fluid) ,(label))) ,(body))))
          (2 (form (with-fluids ((f ,(label)) (,(pick '(g local)) (fluid-ref f))) ,(body))))
          (1 (form (with-fluid* ,(some-fluid) ,(label) ,(thunk depth scope))))
          (1 (form (with-fluids* (list g local) '(,(label) ,(label))
                     ,(procedure '() (above-c depth scope)))))
          (2 (form (parameterize ((,(pick '(p q (opaque p))) ,(label))) ,(body))))
          (2 (form (parameterize ((p ,(label)) (q (p))) ,(body))))
          ((and (outside? scope 'throw-handler) 2)
           (form (with-dynamic-state (settled (nth states ,(below 3))) ,(thunk depth scope))))
          (1 (form (with-dynamic-state (settled (current-dynamic-state)) ,(thunk depth scope))))))

(define (deep depth scope)
  (define (kind)
    (if (and (outside? scope 'partial-guard) (chance 30))
        'wind
        (pick '(fluid parameter prompt catch))))
  (one-of (1 (form (beneath-frames ,(+ 200 (below 700)) ,(thunk depth scope))))
          (1 (form (beneath-extents ,(+ 65 (below 40)) ',(several 3 kind)
                     ,(procedure '() (cushioned (expression depth scope))))))))

;; The outer extents let a program go on after its first part has raised or been suspended.
(define (program)
  (define (part)
    (noted (form (catch #t
                   (lambda ()
                     (call-with-prompt tag-a
                       ,(thunk (+ 3 (below 4)) '(tag-a))
                       (lambda (resume . arguments) (suspend! resume) arguments)))
                   thrown))))
  (set! full-continuations? (chance 50))
  (set! throw-handlers? (chance 50))
  (form (let ((v 0))
          ,@(several (below 3) part)
          ,(expression (+ 4 (below 4)) '()))))
