;;; List procedures in the manner of Common Lisp.

(define-module (ice-9 common-list)
  #:re-export ((any . some) every (find . find-if) (find-tail . member-if) (count . count-if)
               ($remove . remove-if) (filter . remove-if-not) (remove! . delete-if!)
               (filter! . delete-if-not!))
  #:export (adjoin union intersection set-difference reduce-init reduce notany notevery butlast
            and? or? has-duplicates? pick pick-mappings uniq))

(define (adjoin item items)
  (if (memq item items) items (cons item items)))

(define (union a b)
  (if (null? b) a (fold adjoin b a)))

(define (intersection a b)
  (filter (lambda (item) (memv item b)) a))

(define (set-difference a b)
  ($remove (lambda (item) (memv item b)) a))

(define (reduce-init combine initial items)
  (fold (lambda (item total) (combine total item)) initial items))

(define (reduce combine items)
  (if (null? items) items (reduce-init combine (car items) (cdr items))))

(define (notany test . lists)
  (not (apply any test lists)))

(define (notevery test . lists)
  (not (apply every test lists)))

(define (butlast items count)
  (when (negative? count)
    (error "negative argument to butlast" count))
  (list-head items (max 0 (- (length items) count))))

(define (and? . items)
  (not (memq #f items)))

(define (or? . items)
  (and (or-map identity items) #t))

(define (has-duplicates? items)
  (and (pair? items)
       (or (pair? (member (car items) (cdr items))) (has-duplicates? (cdr items)))))

(define (pick test items)
  "The ITEMS that satisfy TEST, the last first."
  (reverse (filter test items)))

(define (pick-mappings procedure items)
  "What PROCEDURE gives for ITEMS that is not #f, the last first."
  (reverse (filter-map procedure items)))

(define (uniq items)
  (delete-duplicates items eq?))
