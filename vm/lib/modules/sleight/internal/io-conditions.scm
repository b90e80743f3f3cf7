;;; The conditions of R6RS input and output.

(define-module (sleight internal io-conditions)
  #:use-module (ice-9 exceptions))

(define-syntax-rule (define-conditions (name parent make is? (field accessor) ...) ...)
  (begin
    (begin
      (define-exception-type name parent make is? (field accessor) ...)
      (export name make is? accessor ...))
    ...))

(define-conditions
  (&i/o &external-error make-i/o-error i/o-error?)
  (&i/o-read &i/o make-i/o-read-error i/o-read-error?)
  (&i/o-write &i/o make-i/o-write-error i/o-write-error?)
  (&i/o-invalid-position &i/o make-i/o-invalid-position-error i/o-invalid-position-error?
                         (position i/o-error-position))
  (&i/o-filename &i/o make-i/o-filename-error i/o-filename-error? (filename i/o-error-filename))
  (&i/o-file-protection &i/o-filename make-i/o-file-protection-error i/o-file-protection-error?)
  (&i/o-file-is-read-only &i/o-file-protection
                          make-i/o-file-is-read-only-error i/o-file-is-read-only-error?)
  (&i/o-file-already-exists &i/o-filename
                            make-i/o-file-already-exists-error i/o-file-already-exists-error?)
  (&i/o-file-does-not-exist &i/o-filename
                            make-i/o-file-does-not-exist-error i/o-file-does-not-exist-error?)
  (&i/o-port &i/o make-i/o-port-error i/o-port-error? (port i/o-error-port)))
