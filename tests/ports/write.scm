;;; `write', `display' and `simple-format', with cycles and record printers.

(use-modules (srfi srfi-9) (srfi srfi-9 gnu) (srfi srfi-38) (ice-9 format))

(include "../check.scm")

(define-record-type <plain> (plain a b) plain? (a plain-a) (b plain-b set-plain-b!))
(define-record-type <boxed> (boxed content) boxed? (content content))
(set-record-type-printer! <boxed> (lambda (box port) (format port "[~s]" (content box))))

(define ring (list 1 2 3))
(set-cdr! (cddr ring) ring)
(define shared (let ((part (list 1))) (vector part part)))

(tell (list "a\"\n\x01" #\space #\nul #\a '#{a b}# #:k 1.5 #vu8(1) ''a (if #f #f))
      (object->string '("a" #\b) display)
      ring
      (with-output-to-string (lambda () (write-with-shared-structure (list ring shared))))
      (let ((record (plain "a" #f))) (set-plain-b! record record) record)
      (list (boxed (vector (boxed "in"))) (plain (boxed 1) 2))
      (simple-format #f "~a ~S~%~~ ~a" "a" "s" (boxed 1))
      (format #f "~6a|~{~5@a~}" (boxed 1) (list (boxed 2) (list (boxed 3))))
      (simple-format #f "~a")
      (simple-format #f "" 1)
      (simple-format #f "~d" 1)
      (simple-format 'nowhere "")
      ((@ (srfi srfi-28) format) "~a-~s" "a" "b")
      (pk 'one 2)
      (begin (print-enable 'r7rs-symbols) '#{a b}#))
