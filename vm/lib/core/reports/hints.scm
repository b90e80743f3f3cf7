;;; What may have been meant by a name that is unbound.

;; Lines to add to the report of an exception at ORIGIN.
(define ($hints key arguments origin)
  (if (and (eq? key 'unbound-variable) (equal? (cadr arguments) "Unbound variable: ~S"))
      (let* ((name (car (caddr arguments)))
             (module ($module-at origin))
             (exporters ($exporters name))
             (near ($nearest-name name (append ($local-names module name origin)
                                               (if (null? exporters)
                                                   ($visible-names module)
                                                   ($own-names module))))))
        (append (if (pair? exporters)
                    (list (simple-format #f "~S is exported by ~A" name
                                         (string-join (map object->string exporters) " and ")))
                    '())
                (if near (list (simple-format #f "did you mean ~S?" near)) '())))
      '()))

(define ($named-modules)
  (hash-map->list (lambda (name module) module) $modules))

;; The module that the code at ORIGIN is most likely in.
(define ($module-at origin)
  (let* ((file (and ($locate origin) (car ($locate origin))))
         (in-file? (lambda (module) (and file (equal? (module-filename module) file)))))
    (car (append (filter in-file? (cons (current-module) ($named-modules)))
                 (list (current-module))))))

(define ($local-names module name origin)
  (or (or-map (lambda (variable)
                (and (variable-bound? variable)
                     (closure? (variable-ref variable))
                     ($locals-around (variable-ref variable) name origin)))
              (module-map (lambda (name variable) variable) module))
      '()))

(define ($sort-names names)
  (sort names (lambda (a b) (string<? (symbol->string a) (symbol->string b)))))

(define ($own-names module)
  ($sort-names (filter (lambda (name) (module-locally-bound? module name))
                       (module-map (lambda (name variable) name) module))))

;; The names that MODULE defines, and then those that it imports, from the latest import on.
(define ($visible-names module)
  (append ($own-names module)
          (append-map (lambda (interface) ($sort-names ($exported-names interface)))
                       (reverse (module-uses module)))))

;; The name of the bundled module at PATH, if it exports NAME. The module is not loaded.
(define ($bundled-exporter path name)
  (define (exports? item)
    (eq? (if (pair? item) (cdr item) item) name))
  (let ((header ($read-form ($bundled-source path))))
    (and (eq? (car header) 'define-module)
         (let next ((options (cddr header)))
           (cond ((null? options) (and (memq name ($declared-exports (cadr header))) (cadr header)))
                 ((and (memq (car options)
                             '(#:export #:replace #:re-export #:re-export-and-replace))
                       (or-map exports? (cadr options)))
                  (cadr header))
                 (else (next (cdr options))))))))

;; The names of up to two modules that export NAME: the program's own, and then the most usual.
(define ($exporters name)
  (define (own? module)
    (let ((interface (module-public-interface module)))
      (and (module-filename module)
           (not ($bundled-source (string-append ($module-path (module-name module)) ".scm")))
           interface
           (module-bound? interface name))))
  (define (bundled-in folder)
    (filter identity (map (lambda (path)
                            (and (string-prefix? folder path) ($bundled-exporter path name)))
                          ($bundled-paths))))
  (let ((all (append (map module-name (filter own? ($named-modules)))
                     (append-map bundled-in '("srfi/" "ice-9/" "rnrs/" "scheme/" "system/")))))
    (list-head all (min (length all) 2))))
