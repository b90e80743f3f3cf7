;;; Modules as a tree, in which (a b) is the submodule b of (a). The tree is a view of the registry.

(define (module-define-submodule! module name submodule)
  ($register-module! (append (module-name module) (list name)) submodule))

(define (module-submodules module)
  "A new hash table from symbols to the submodules of MODULE."
  (let* ((prefix (module-name module))
         (depth (length prefix))
         (table (make-hash-table)))
    (for-each (lambda (name)
                (when (and (> (length name) depth) (equal? (list-head name depth) prefix))
                  (hashq-set! table (list-ref name depth)
                              (resolve-module (list-head name (+ depth 1)) #f))))
              (hash-map->list (lambda (name module) name) $modules))
    table))

(define (module-ref-submodule module name)
  (or (hash-ref $modules (append (module-name module) (list name)))
      (hashq-ref (module-submodules module) name)))

(define (nested-ref-module root names)
  (if (or (not root) (null? names))
      root
      (nested-ref-module (module-ref-submodule root (car names)) (cdr names))))

(define (make-modules-in root names)
  (if (null? names)
      root
      (make-modules-in (resolve-module (append (module-name root) (list (car names))) #f)
                       (cdr names))))

;; Calls PROCEDURE on the module that FIND reaches by all of NAMES but the last, and on the last.
(define ($at-nested-name find root names procedure)
  (let ((backwards (reverse names)))
    (procedure (find root (reverse (cdr backwards))) (car backwards))))

(define ($existing-submodule root names)
  (or (nested-ref-module root names) (error "failed to resolve module" names)))

(define (nested-ref root names)
  (if (null? names)
      root
      ($at-nested-name nested-ref-module root names
                       (lambda (module name) (and module (module-ref module name #f))))))

(define (nested-set! root names value)
  ($at-nested-name $existing-submodule root names
                   (lambda (module name) (module-set! module name value))))

(define (nested-define! root names value)
  ($at-nested-name $existing-submodule root names
                   (lambda (module name) (module-define! module name value))))

(define (nested-remove! root names)
  ($at-nested-name $existing-submodule root names module-remove!))

(define (nested-define-module! root names submodule)
  ($at-nested-name make-modules-in root names
                   (lambda (module name) (module-define-submodule! module name submodule))))

(define (local-ref names) (nested-ref (current-module) names))
(define (local-set! names value) (nested-set! (current-module) names value))
(define (local-define names value) (nested-define! (current-module) names value))
(define (local-remove names) (nested-remove! (current-module) names))
(define (local-ref-module names) (nested-ref-module (current-module) names))
(define (local-define-module names module) (nested-define-module! (current-module) names module))
