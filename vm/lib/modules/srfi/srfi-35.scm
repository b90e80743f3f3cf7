;;; SRFI 35: conditions, which are exception objects.

(define-module (srfi srfi-35)
  #:use-module (ice-9 exceptions)
  #:re-export ((make-exception-type . make-condition-type) (exception-type? . condition-type?)
               (exception? . condition?) (make-exception . make-compound-condition)
               (&exception . &condition) &message (exception-with-message? . message-condition?)
               (exception-message . condition-message) (&error . &serious)
               (error? . serious-condition?) (external-error? . error?))
  #:re-export-and-replace ((&external-error . &error))
  #:export (make-condition condition-has-type? condition-ref extract-condition
            define-condition-type condition))

(define (make-condition type . fields-and-values)
  (let ((given (let pairs ((rest fields-and-values))
                 (cond ((null? rest) '())
                       ((null? (cdr rest)) (error "a field lacks its value" (car rest)))
                       (else (acons (car rest) (cadr rest) (pairs (cddr rest)))))))
        (fields (record-type-fields type)))
    (for-each (lambda (entry)
                (unless (memq (car entry) fields)
                  (error "unknown field" (car entry) type)))
              given)
    (apply $make-record type
           (map (lambda (field) (cdr (or (assq field given) (error "field not specified" field))))
                fields))))

(define (condition-has-type? condition type)
  (unless (exception? condition)
    (error "not a condition" condition))
  ((exception-predicate type) condition))

(define (condition-ref condition field)
  (let search ((parts (simple-exceptions condition)))
    (when (null? parts)
      (error "invalid field name" field))
    (let ((type (record-type-descriptor (car parts))))
      (if (memq field (record-type-fields type))
          ((record-accessor type field) (car parts))
          (search (cdr parts))))))

(define (extract-condition condition type)
  (or ($exception-part type condition)
      (error "invalid condition type" type)))

(define-syntax-rule (define-condition-type type parent predicate (field accessor) ...)
  (begin
    (define type (make-exception-type 'type parent '(field ...)))
    (define predicate (exception-predicate type))
    (define accessor (exception-accessor type (record-accessor type 'field)))
    ...))

;; A field that the types have in common need be given only once.
(define (make-conditions . specifications)
  (let ((all (apply append (map cdr specifications))))
    (define (make-part specification)
      (let ((known (append (cdr specification) all)))
        (apply make-condition (car specification)
               (apply append
                      (map (lambda (entry) (list (car entry) (cdr entry)))
                           (append (cdr specification)
                                   (filter identity
                                           (map (lambda (field) (assq field known))
                                                (record-type-fields (car specification))))))))))
    (apply make-exception (map make-part specifications))))

(define-syntax-rule (condition (type (field value) ...) ...)
  (make-conditions (list type (cons 'field value) ...) ...))
