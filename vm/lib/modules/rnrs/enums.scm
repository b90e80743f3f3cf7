;;; R6RS: sets drawn from an ordered universe of symbols.

(define-module (rnrs enums)
  #:use-module (srfi srfi-9)
  #:export (make-enumeration enum-set-universe enum-set-indexer enum-set-constructor enum-set->list
            enum-set-member? enum-set-subset? enum-set=? enum-set-union enum-set-intersection
            enum-set-difference enum-set-complement enum-set-projection define-enumeration))

(define-record-type enum-set
  (make-set universe members)
  enum-set?
  (universe universe)
  (members members))

(define (make-enumeration symbols)
  (unless (and-map symbol? symbols)
    (assertion-violation 'make-enumeration "not a list of symbols" symbols))
  (let ((distinct (delete-duplicates (list-copy symbols) eq?)))
    (make-set distinct distinct)))

;; The symbols of SET's universe that satisfy KEEP?.
(define (subset set keep?)
  (make-set (universe set) (filter keep? (universe set))))

(define (enum-set-universe set)
  (subset set symbol?))

(define (enum-set-indexer set)
  (lambda (symbol) (list-index (universe set) symbol)))

(define (enum-set-constructor set)
  (lambda (symbols)
    (unless (all-in? symbols (universe set))
      (assertion-violation 'enum-set-constructor "not all in the universe" symbols))
    (subset set (lambda (symbol) (memq symbol symbols)))))

(define (enum-set->list set)
  (list-copy (members set)))

(define (enum-set-member? symbol set)
  (and (memq symbol (members set)) #t))

(define (all-in? some others)
  (and-map (lambda (symbol) (and (memq symbol others) #t)) some))

(define (enum-set-subset? a b)
  (and (all-in? (universe a) (universe b)) (all-in? (members a) (members b))))

(define (enum-set=? a b)
  (and (enum-set-subset? a b) (enum-set-subset? b a)))

(define (combine who a b keep?)
  (unless (eq? (universe a) (universe b))
    (assertion-violation who "the sets are of different enumerations" a b))
  (subset a (lambda (symbol) (keep? (enum-set-member? symbol a) (enum-set-member? symbol b)))))

(define (enum-set-union a b)
  (combine 'enum-set-union a b (lambda (in-a? in-b?) (or in-a? in-b?))))

(define (enum-set-intersection a b)
  (combine 'enum-set-intersection a b (lambda (in-a? in-b?) (and in-a? in-b?))))

(define (enum-set-difference a b)
  (combine 'enum-set-difference a b (lambda (in-a? in-b?) (and in-a? (not in-b?)))))

(define (enum-set-complement set)
  (enum-set-difference (enum-set-universe set) set))

(define (enum-set-projection set onto)
  (subset onto (lambda (symbol) (enum-set-member? symbol set))))

;; The symbols that FORM names after its keyword, all of which must be among KNOWN.
(define (checked-symbols form known)
  (syntax-case form ()
    ((_ name ...)
     (map (lambda (name)
            (if (memq (syntax->datum name) known)
                name
                (syntax-violation #f "not in the enumeration" form name)))
          #'(name ...)))))

(define-syntax-rule (define-enumeration type (symbol ...) constructor)
  (begin
    (define construct (enum-set-constructor (make-enumeration '(symbol ...))))
    (define-syntax type
      (lambda (form)
        (syntax-case form ()
          ((_ name) #`'#,(car (checked-symbols form '(symbol ...)))))))
    (define-syntax constructor
      (lambda (form)
        #`(construct '#,(checked-symbols form '(symbol ...)))))))
