;; Jim Bender's matcher for SXML, which mixes syntax-rules with large syntax-case transformers.
(eval-when (expand load eval)
  (set! %load-path (append %load-path '("/usr/share/guile/3.0"))))
(use-modules (sxml match))
(define clauses
  '(((single (@ (title ,title)) ,name) (list title name))
    ((album (@ (title ,title) (year ,year)) (track ,names ,seconds) ...)
     (list title year (list names ...) (apply + (list seconds ...))))
    (,other 'unknown)))
(define (form n)
  `(sxml-match '(album (@ (title "Etudes") (year ,n)) (track "One" 61) (track "Two" 75)) ,@clauses))
(do ((i 1 (+ i 1))) ((= i 500)) (macroexpand (form i)))
(write (primitive-eval (macroexpand (form 0))))
(newline)
