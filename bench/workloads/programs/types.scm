;; Hindley-Milner type inference for a small ML, with levels for generalisation. It checks a library
;; of list functions many times over, some faulty programs, and one whose type is huge.
(import (scheme base) (scheme cxr) (scheme write))

;;; Types.

(define-record-type unknown
  (make-unknown level link)
  unknown?
  (level unknown-level set-unknown-level!)
  (link unknown-link set-unknown-link!))

(define-record-type constructed
  (construct name parts)
  constructed?
  (name type-name)
  (parts type-parts))

(define generic 1000000)
(define int (construct 'int '()))
(define bool (construct 'bool '()))
(define (arrow from to) (construct '-> (list from to)))

(define current-level (make-parameter 0))

(define (fresh)
  (make-unknown (current-level) #f))

(define (prune type)
  (if (and (unknown? type) (unknown-link type))
      (let ((end (prune (unknown-link type))))
        (set-unknown-link! type end)
        end)
      type))

(define (for-each-unknown visit type)
  (let ((type (prune type)))
    (if (unknown? type)
        (visit type)
        (for-each (lambda (part) (for-each-unknown visit part)) (type-parts type)))))

;; A procedure that calls `make` once for each distinct key.
(define (memoise make)
  (let ((seen '()))
    (lambda (key)
      (cond ((assq key seen) => cdr)
            (else (let ((value (make (length seen))))
                    (set! seen (cons (cons key value) seen))
                    value))))))

(define (type->datum type)
  (let ((name-of (memoise (lambda (n) (string->symbol (string (integer->char (+ 97 n))))))))
    (let convert ((type type))
      (let ((type (prune type)))
        (cond ((unknown? type) (name-of type))
              ((null? (type-parts type)) (type-name type))
              (else (do ((parts (type-parts type) (cdr parts))
                         (done '() (cons (convert (car parts)) done)))
                        ((null? parts) (cons (type-name type) (reverse done))))))))))

(define (datum->type datum)
  (let ((variable (memoise (lambda (n) (make-unknown generic #f)))))
    (let convert ((datum datum))
      (cond ((memq datum '(int bool)) (construct datum '()))
            ((symbol? datum) (variable datum))
            ((and (eq? (car datum) '->) (pair? (cdddr datum)))
             (arrow (convert (cadr datum)) (convert (cons '-> (cddr datum)))))
            (else (construct (car datum) (map convert (cdr datum))))))))

(define (type-size type)
  (let ((type (prune type)))
    (if (unknown? type) 1 (apply + 1 (map type-size (type-parts type))))))

;;; Unification.

(define (bind! variable type)
  (for-each-unknown (lambda (other)
                      (when (eq? other variable)
                        (raise '(infinite type)))
                      (set-unknown-level! other
                                          (min (unknown-level other) (unknown-level variable))))
                    type)
  (set-unknown-link! variable type))

(define (unify! a b)
  (let ((a (prune a)) (b (prune b)))
    (cond ((eq? a b))
          ((unknown? a) (bind! a b))
          ((unknown? b) (bind! b a))
          ((eq? (type-name a) (type-name b)) (for-each unify! (type-parts a) (type-parts b)))
          (else (raise `(,(type-name a) is not ,(type-name b)))))))

(define (generalise! type)
  (for-each-unknown (lambda (variable)
                      (when (> (unknown-level variable) (current-level))
                        (set-unknown-level! variable generic)))
                    type)
  type)

(define (instantiate type)
  (let ((copy-of (memoise (lambda (n) (fresh)))))
    (let copy ((type type))
      (let ((type (prune type)))
        (cond ((constructed? type) (construct (type-name type) (map copy (type-parts type))))
              ((= (unknown-level type) generic) (copy-of type))
              (else type))))))

;;; Inference.

(define (infer e env)
  (cond ((integer? e) int)
        ((boolean? e) bool)
        ((symbol? e) (instantiate (cdr (or (assq e env) (raise `(,e is unbound))))))
        (else (case (car e)
                ((fn) (infer-function (cadr e) (caddr e) env))
                ((if) (unify! (infer (cadr e) env) bool)
                      (let ((result (infer (caddr e) env)))
                        (unify! result (infer (cadddr e) env))
                        result))
                ((let) (infer (caddr e) (declare-all (cadr e) env)))
                (else (infer-call (infer (car e) env) (cdr e) env))))))

(define (infer-function parameters body env)
  (if (null? parameters)
      (infer body env)
      (let ((type (fresh)))
        (arrow type
               (infer-function (cdr parameters) body (cons (cons (car parameters) type) env))))))

(define (infer-call callee operands env)
  (if (null? operands)
      callee
      (let ((result (fresh)))
        (unify! callee (arrow (infer (car operands) env) result))
        (infer-call result (cdr operands) env))))

;; A declaration is (NAME PARAMETERS BODY), and may be recursive.
(define (declare name parameters body env)
  (let ((type (parameterize ((current-level (+ (current-level) 1)))
                (let ((self (fresh)))
                  (unify! self (infer-function parameters body (cons (cons name self) env)))
                  self))))
    (cons (cons name (generalise! type)) env)))

(define (declare-all declarations env)
  (if (null? declarations)
      env
      (let ((d (car declarations)))
        (declare-all (cdr declarations) (declare (car d) (cadr d) (caddr d) env)))))

;;; Programs.

(define built-ins
  (map (lambda (entry) (cons (car entry) (datum->type (cadr entry))))
       '((+ (-> int int int)) (- (-> int int int)) (< (-> int int bool)) (= (-> a a bool))
         (nil (list a)) (cons (-> a (list a) (list a))) (null? (-> (list a) bool))
         (head (-> (list a) a)) (tail (-> (list a) (list a)))
         (pair (-> a b (* a b))) (first (-> (* a b) a)) (second (-> (* a b) b)))))

(define list-library
  '((compose (f g x) (f (g x)))
    (flip (f a b) (f b a))
    (foldr (f z xs) (if (null? xs) z (f (head xs) (foldr f z (tail xs)))))
    (foldl (f z xs) (if (null? xs) z (foldl f (f z (head xs)) (tail xs))))
    (map (f) (foldr (compose cons f) nil))
    (append (xs ys) (foldr cons ys xs))
    (reverse (xs) (foldl (flip cons) nil xs))
    (concat-map (f xs) (foldr append nil (map f xs)))
    (filter (p) (foldr (fn (x rest) (if (p x) (cons x rest) rest)) nil))
    (zip (xs ys) (if (null? xs) nil (cons (pair (head xs) (head ys)) (zip (tail xs) (tail ys)))))
    (unzip (ps) (pair (map first ps) (map second ps)))
    (sort (less xs)
          (if (null? xs)
              nil
              (let ((part (test) (sort less (filter (test (head xs)) (tail xs)))))
                (append (part (flip less)) (cons (head xs) (part less))))))
    (return (x input) (cons (pair x input) nil))
    (then (p f input) (concat-map (fn (r) (f (first r) (second r))) (p input)))
    (either (p q input) (append (p input) (q input)))
    (many (p) (either (then p (fn (x) (then (many p) (compose return (cons x))))) (return nil)))
    (group (key xs)
           (map (fn (k) (pair k (filter (compose (= k) key) xs))) (sort < (map key xs))))))

(define faulty
  '((fn (x) (x x)) (map 1 nil) (if (head (cons 1 nil)) 2 3) (fn (f) (pair (f 1) (f #t))) (sort >)))

(define exploding
  '(let ((f0 (x) (pair x x)) (f1 (x) (f0 (f0 x))) (f2 (x) (f1 (f1 x))) (f3 (x) (f2 (f2 x))))
     (f3 (f2 (f1 1)))))

(define (complaint e env)
  (guard (reason ((pair? reason) reason))
    (infer e env)))

(define (report . items)
  (write items)
  (newline))

(let loop ((round 1) (total 0))
  (let* ((env (declare-all list-library built-ins))
         (complaints (map (lambda (e) (complaint e env)) faulty))
         (total (apply + total (map (lambda (entry) (type-size (cdr entry))) env))))
    (cond ((< round 1400) (loop (+ round 1) total))
          (else (for-each (lambda (name) (report name (type->datum (cdr (assq name env)))))
                          '(foldr unzip sort many group))
                (for-each report complaints)
                (report total (type-size (infer exploding env)))))))
