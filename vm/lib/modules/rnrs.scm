;;; R6RS: all its libraries but eval, mutable-pairs, mutable-strings and r5rs.

(define-module (rnrs))

(for-each (lambda (name)
            (let ((interface (module-public-interface (current-module))))
              (module-for-each (lambda (symbol variable) (module-add! interface symbol variable))
                               (resolve-interface (cons 'rnrs name)))))
          '((arithmetic bitwise) (arithmetic fixnums) (arithmetic flonums) (base) (bytevectors)
            (conditions) (control) (enums) (exceptions) (files) (hashtables) (io ports) (io simple)
            (lists) (programs) (records inspection) (records procedural) (records syntactic)
            (sorting) (syntax-case) (unicode)))
