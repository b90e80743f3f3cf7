;;; Bitvectors.

(include "../check.scm")

(define (after change! . arguments)
  (let ((bits (bitvector-copy #*0110000001)))
    (apply change! bits arguments)
    bits))

(show #* (make-bitvector 9 #t) (bitvector #t #f 1) (list->bitvector '(#f #t))
      (bitvector->list #*10) (bitvector? #*1) (bitvector? #(#t)) (bitvector-length #*101)
      (bitvector-bit-set? #*01 1) (bitvector-bit-clear? #*01 1) (bitvector-bit-set? #*01 2)
      (bitvector-copy #*0110 1 3) (bitvector-count (make-bitvector 9 #t))
      (bitvector-count-bits #*011 #*11) (bitvector-count-bits #*01 #*111)
      (bitvector-position #*0101 #t 2) (bitvector-position #*11 #f)
      (equal? (make-bitvector 3 #t) #*111) (equal? #*10 #*100) (after bitvector-set-bit! 8)
      (after bitvector-clear-bit! 1) (after bitvector-set-bit! 10) (after bitvector-set-all-bits!)
      (after bitvector-clear-all-bits!) (after bitvector-flip-all-bits!)
      (after bitvector-set-bits! #*1001) (after bitvector-clear-bits! #*11))
