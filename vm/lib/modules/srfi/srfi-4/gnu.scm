;;; Guile's additions to SRFI 4: complex elements, conversion and copying.

(define-module (srfi srfi-4 gnu))

(define (convert tag items)
  (if (typed-array? items tag)
      items
      (list->typed-array tag 1 (if (list? items) items (array->list items)))))

(define* (copy! tag target at source #:optional (start 0) (end (array-length source)))
  (let ((size (srfi-4-vector-type-size (make-srfi-4-vector tag 0))))
    ($r7rs:bytevector-copy! target (* at size) source (* start size) (* end size))))

(define* (copy tag source #:optional (start 0) (end (array-length source)))
  (let ((target (make-srfi-4-vector tag (- end start))))
    (copy! tag target 0 source start end)
    target))

(define-syntax-rule (define-for-types (tag any->vector vector-copy vector-copy!) ...)
  (begin
    (begin
      (define-public (any->vector items)
        "ITEMS, a list or any kind of vector, as a numeric vector of this type."
        (convert 'tag items))
      (define-public (vector-copy source . range)
        "A new vector of the elements of SOURCE in RANGE, an optional start and end."
        (apply copy 'tag source range))
      (define-public (vector-copy! target at source . range)
        "Copies the elements of SOURCE in RANGE, an optional start and end, into TARGET at AT."
        (apply copy! 'tag target at source range)))
    ...))

(define-for-types
  (u8 any->u8vector u8vector-copy u8vector-copy!)
  (s8 any->s8vector s8vector-copy s8vector-copy!)
  (u16 any->u16vector u16vector-copy u16vector-copy!)
  (s16 any->s16vector s16vector-copy s16vector-copy!)
  (u32 any->u32vector u32vector-copy u32vector-copy!)
  (s32 any->s32vector s32vector-copy s32vector-copy!)
  (u64 any->u64vector u64vector-copy u64vector-copy!)
  (s64 any->s64vector s64vector-copy s64vector-copy!)
  (f32 any->f32vector f32vector-copy f32vector-copy!)
  (f64 any->f64vector f64vector-copy f64vector-copy!)
  (c32 any->c32vector c32vector-copy c32vector-copy!)
  (c64 any->c64vector c64vector-copy c64vector-copy!))
