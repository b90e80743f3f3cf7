;;; R6RS: the file system.

(define-module (rnrs files)
  #:use-module (sleight internal io-conditions)
  #:re-export (file-exists?)
  #:replace ((delete . delete-file)))

($re-export-all! '(sleight internal io-conditions))

(define (delete name)
  (catch 'system-error
    (lambda () (delete-file name))
    (lambda (key . arguments)
      (raise-exception (make-exception (make-i/o-filename-error name)
                                       (make-exception-from-throw key arguments))))))
