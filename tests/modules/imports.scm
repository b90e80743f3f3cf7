;;; Finding modules on the load path, and every way of importing from them.
(include "../check.scm")
(add-to-load-path (string-append (dirname (current-filename)) "/lib"))

(define (in-fresh-module . forms)
  (eval `(begin ,@forms) (make-fresh-user-module)))

(check "whole"
       (in-fresh-module '(use-modules (shapes square))
                        '(list (area 3) (perimeter 1) (public-name))))
(check "private" (in-fresh-module '(use-modules (shapes square)) 'secret))
(check "replacement" (in-fresh-module '(use-modules (shapes square)) '(length 5)))
(check "select" (in-fresh-module '(use-modules ((shapes square) #:select (sides (area . size))))
                                 '(list sides (size 2) (defined? 'area))))
(check "hide"
       (in-fresh-module '(use-modules ((shapes square) #:hide (area)))
                        '(map defined? '(area sides))))
(check "prefix" (in-fresh-module '(use-modules ((shapes square) #:prefix sq:)) '(sq:area sq:sides)))
(check "renamer"
       (in-fresh-module '(use-modules ((shapes square) #:renamer (symbol-prefix-proc 'r/)))
                        'r/sides))
(check "selecting what is not there"
       (false-if-exception (in-fresh-module '(use-modules ((shapes square) #:select (secret))))))
(check "re-export" (in-fresh-module '(use-modules (shapes all)) '(area square-sides)))
(check "@" ((@ (shapes square) area) 4))
(check "@@" (@@ (shapes square) secret))
(check "@@ of a bundled module" ((@@ (srfi srfi-1) fold) + 0 '(1 2)))
(check "@ of a private name"
       (false-if-exception (eval '(@ (shapes square) secret) (current-module))))
(check "assigning through @@"
       (begin (set! (@@ (shapes square) secret) 'seen) (@@ (shapes square) secret)))
(check "variables are shared"
       (in-fresh-module '(use-modules (shapes square)) '(count!) '(count!) 'counter))
(check "a definition shadows an import"
       (list (in-fresh-module '(use-modules (shapes square)) '(define sides 3) 'sides)
             (@ (shapes square) sides)))
(check "missing" (in-fresh-module '(use-modules (shapes missing))))
(check "failing" (in-fresh-module '(use-modules (shapes broken))))

(load "lib/part.scm")
(check "load is relative to the file" loaded-here)
(define-module (elsewhere))
(load-from-path "part")
(write loaded-here)
(newline)
