;;; Characters, symbols and keywords.
(include "../check.scm")

(define (codes chars) (map char->integer chars))
(define samples (string->list "aZ5 \n_\xe9\u03a3\u0663\u4e2d\u3000\x85"))

(check-each "characters"
  (list (map char? '(#\a "a")) ((opaque char->integer) #\a) (integer->char 65))
  (integer->char #xd800)
  (integer->char -1)
  (map (lambda (order?) (list (order? #\a #\b #\c) (order? #\a #\a) (order? #\b #\A)))
       (list char=? char<? char>? char<=? char>=?
             char-ci=? char-ci<? char-ci>? char-ci<=? char-ci>=?))
  (char<? #\a 1)
  (map (lambda (is?) (codes (filter is? samples)))
       (list char-alphabetic? char-numeric? char-whitespace? char-upper-case? char-lower-case?
             char-is-both?))
  (map (lambda (convert) (codes (map convert (string->list "aZ\xdf\xff\u01c6\u0130\u1f80"))))
       (list char-upcase char-downcase char-titlecase))
  (map char-general-category samples))

(check-each "symbols"
  (list (map symbol? '(a "a")) (symbol->string 'abc) (eq? (string->symbol "abc") 'abc))
  (symbol->string "a")
  (list (symbol-append 'a 'b 'c) (symbol #\a #\b) (list->symbol '(#\c)) (string-ci->symbol "Ab"))
  (list (symbol-interned? 'a) (symbol-interned? (make-symbol "a")) (eq? (make-symbol "a") 'a))
  (list ((symbol-prefix-proc 'x:) 'y) (= (symbol-hash 'a) (symbol-hash (string->symbol "a"))))
  (begin (set-symbol-property! 'a 'colour 'red)
         (let ((before (symbol-property 'a 'colour)))
           (symbol-property-remove! 'a 'colour)
           (list before (symbol-property 'a 'colour)))))

(check-each "keywords"
  (list (map keyword? '(#:a a)) (keyword->symbol #:a) (eq? (symbol->keyword 'a) #:a))
  (keyword-like-symbol->keyword ':a)
  (keyword->symbol 'a))

(check-each "compiled comparisons"
  (map (lambda (a) (list (char<? a #\b) (char>? a #\b) (char<=? #\b a) (char>=? #\b a)))
       '(#\a #\b #\c))
  (char<? (opaque 1) #\a))
