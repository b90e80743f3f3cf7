;;; Compiling Scheme. Every procedure is compiled at its first call, so this differs from eval only
;;; in what eval-when does.

(define-module (system base compile)
  #:export (compile compile-and-load))

(define* (compile form #:key (from 'scheme) (to 'value) (env (make-fresh-user-module))
                  #:allow-other-keys)
  "Compiles FORM in the module ENV. The result is its value, or for tree-il, its expansion."
  (unless (and (memq from '(scheme tree-il)) (memq to '(value tree-il)))
    (scm-error 'misc-error "compile" "Cannot compile from ~S to ~S" (list from to) #f))
  (save-module-excursion
   (lambda ()
     (set-current-module env)
     (let ((expansion ($expand form 'compile)))
       (if (eq? to 'value) (primitive-eval expansion) expansion)))))

(define* (compile-and-load file #:key (env (current-module)) #:allow-other-keys)
  "Loads FILE in the module ENV."
  (save-module-excursion
   (lambda ()
     (set-current-module env)
     ($evaluate-source ($file-source file) 'file))))
