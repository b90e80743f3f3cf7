;;; Immutable lists with quick access by index, and hash lists made of them.
;;;
;;; A vlist is the first so many elements of a block, last first, and then the block's base, which
;;; is another vlist. Adding to a vlist that ends where its block does takes the next place in the
;;; block. Otherwise it starts a new one, and blocks grow geometrically. So, as in Guile, two
;;; threads must not add to the same vlist at once.
;;;
;;; A block of a vhash also has buckets. Each lists the places of the entries with one hash.

(define-module (ice-9 vlist)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:export (vlist? vlist-null vlist-null? vlist-cons vlist-head vlist-tail vlist-ref vlist-length
            vlist-drop vlist-take vlist-fold vlist-fold-right vlist-for-each vlist-map
            vlist-filter vlist-delete vlist-reverse vlist-append vlist-unfold vlist-unfold-right
            list->vlist vlist->list block-growth-factor
            vhash? vhash-cons vhash-consq vhash-consv vhash-assoc vhash-assq vhash-assv
            vhash-delete vhash-delq vhash-delv vhash-fold vhash-fold-right
            vhash-fold* vhash-foldq* vhash-foldv* alist->vhash))

(define-record-type <block>
  (make-block elements buckets base used)
  block?
  (elements block-elements)
  (buckets block-buckets)
  (base block-base)
  (used block-used set-block-used!))

(define-record-type <vlist>
  (make-vlist block count)
  vlist?
  (block vlist-block)
  (count vlist-count))

(set-record-type-printer! <vlist>
  (lambda (vlist port)
    (if (vhash? vlist)
        (simple-format port "#<vhash ~A pairs>" (vlist-length vlist))
        (simple-format port "#<vlist ~S>" (vlist->list vlist)))))

(define block-growth-factor (make-fluid 2))

(define vlist-null (make-vlist (make-block #() #f #f 0) 0))

(define (vlist-null? vlist)
  "Whether VLIST has no elements."
  (eq? (vlist-count vlist) 0))

(define (vlist-base vlist)
  (block-base (vlist-block vlist)))

(define (element-at vlist place)
  (vector-ref (block-elements (vlist-block vlist)) place))

;; HASH is #f for a plain vlist.
(define (extend vlist item hash key)
  (let* ((block (vlist-block vlist))
         (count (vlist-count vlist))
         (size (vector-length (block-elements block)))
         (buckets (block-buckets block)))
    (if (and (< count size) (= count (block-used block)) (eq? (not hash) (not buckets)))
        (begin
          (set-block-used! block (+ count 1))
          (vector-set! (block-elements block) count item)
          (when hash
            (let ((bucket (hash key size)))
              (vector-set! buckets bucket (cons count (vector-ref buckets bucket)))))
          (make-vlist block (+ count 1)))
        (let* ((size (if (= count size) (max 1 (* size (fluid-ref block-growth-factor))) 1))
               (block (make-block (make-vector size) (and hash (make-vector size '())) vlist 0)))
          (extend (make-vlist block 0) item hash key)))))

(define (vlist-cons item vlist)
  "VLIST with ITEM in front."
  (extend vlist item #f #f))

(define (vlist-drop vlist count)
  "What follows the first COUNT elements of VLIST."
  (let ((here (vlist-count vlist)))
    (cond ((eqv? count 0) vlist)
          ((or (negative? count) (vlist-null? vlist)) ($out-of-range 'vlist-drop count))
          ((< count here) (make-vlist (vlist-block vlist) (- here count)))
          (else (vlist-drop (vlist-base vlist) (- count here))))))

(define (vlist-head vlist)
  "The first element of VLIST."
  (element-at vlist (- (vlist-count vlist) 1)))

(define (vlist-tail vlist)
  "What follows the first element of VLIST."
  (vlist-drop vlist 1))

(define (vlist-ref vlist index)
  "The element of VLIST at INDEX, counting from 0."
  (vlist-head (vlist-drop vlist index)))

(define (vlist-length vlist)
  "The number of elements in VLIST."
  (do ((vlist vlist (vlist-base vlist))
       (length 0 (+ length (vlist-count vlist))))
      ((vlist-null? vlist) length)))

(define (vlist-fold kons seed vlist)
  "Replaces SEED by (KONS element SEED) for each element of VLIST, from the left."
  (let loop ((vlist vlist) (place (- (vlist-count vlist) 1)) (seed seed))
    (cond ((>= place 0) (loop vlist (- place 1) (kons (element-at vlist place) seed)))
          ((vlist-null? vlist) seed)
          (else (vlist-fold kons seed (vlist-base vlist))))))

(define (vlist-fold-right kons seed vlist)
  "As vlist-fold, from the right."
  (fold kons seed (vlist-fold cons '() vlist)))

(define (vlist->list vlist)
  "A list of the elements of VLIST."
  (reverse (vlist-fold cons '() vlist)))

(define (list->vlist list)
  "A vlist of the elements of LIST."
  (fold-right vlist-cons vlist-null list))

(define (vlist-reverse vlist)
  "A vlist of the elements of VLIST, last first."
  (vlist-fold vlist-cons vlist-null vlist))

(define (vlist-take vlist count)
  "A vlist of the first COUNT elements of VLIST."
  (list->vlist (map (lambda (index) (vlist-ref vlist index)) (iota count))))

(define (vlist-for-each procedure vlist)
  "Calls PROCEDURE on each element of VLIST in order."
  (for-each procedure (vlist->list vlist)))

(define (vlist-map procedure vlist)
  "A vlist of the results of PROCEDURE on the elements of VLIST."
  (list->vlist (map procedure (vlist->list vlist))))

(define (vlist-filter keep? vlist)
  "A vlist of the elements of VLIST that satisfy KEEP?."
  (list->vlist (filter keep? (vlist->list vlist))))

(define* (vlist-delete item vlist #:optional (same? equal?))
  "VLIST without the elements that are the SAME? as ITEM."
  (vlist-filter (lambda (element) (not (same? element item))) vlist))

(define (vlist-append . vlists)
  "A vlist of the elements of all the vlists in turn."
  (reduce-right (lambda (front back) (vlist-fold-right vlist-cons back front)) vlist-null vlists))

(define* (vlist-unfold stop? element-of next seed #:optional (tail-of (const vlist-null)))
  "As unfold of SRFI 1, for a vlist."
  (if (stop? seed)
      (tail-of seed)
      (let ((element (element-of seed)))
        (vlist-cons element (vlist-unfold stop? element-of next (next seed) tail-of)))))

(define* (vlist-unfold-right stop? element-of next seed #:optional (tail vlist-null))
  "As unfold-right of SRFI 1, for a vlist."
  (fold-right vlist-cons tail (unfold-right stop? element-of next seed)))

;;; Hash lists

(define (vhash? value)
  "Whether VALUE is a vlist that begins with a hashed entry."
  (and (vlist? value) (block-buckets (vlist-block value)) #t))

(define* (vhash-cons key value vhash #:optional (hash hash))
  "VHASH with a new entry for KEY in front."
  (extend vhash (cons key value) hash key))

;; The first true result of VISIT on the entries for KEY, newest first.
(define-syntax-rule (find-entry visit key vhash same? hash)
  (let next-block ((rest vhash))
    (and (not (vlist-null? rest))
         (let ((buckets (block-buckets (vlist-block rest))))
           (let loop ((places (vector-ref buckets (hash key (vector-length buckets)))))
             (if (null? places)
                 (next-block (vlist-base rest))
                 (let ((entry (element-at rest (car places))))
                   (or (and (< (car places) (vlist-count rest))
                            (same? key (car entry))
                            (visit entry))
                       (loop (cdr places))))))))))

(define* (vhash-assoc key vhash #:optional (same? equal?) (hash hash))
  "The first entry of VHASH for KEY, or #f."
  (find-entry identity key vhash same? hash))

(define* (vhash-fold* kons seed key vhash #:optional (same? equal?) (hash hash))
  "Replaces SEED by (KONS value SEED) for each value that VHASH has for KEY, newest first."
  (define (visit entry)
    (set! seed (kons (cdr entry) seed))
    #f)
  (find-entry visit key vhash same? hash)
  seed)

(define (vhash-fold kons seed vhash)
  "Replaces SEED by (KONS key value SEED) for each entry of VHASH, newest first."
  (vlist-fold (lambda (entry seed) (kons (car entry) (cdr entry) seed)) seed vhash))

(define (vhash-fold-right kons seed vhash)
  "As vhash-fold, oldest first."
  (vlist-fold-right (lambda (entry seed) (kons (car entry) (cdr entry) seed)) seed vhash))

(define* (vhash-delete key vhash #:optional (same? equal?) (hash hash))
  "VHASH without its entries for KEY."
  (if (vhash-assoc key vhash same? hash)
      (vhash-fold (lambda (other value kept)
                    (if (same? other key) kept (vhash-cons other value kept hash)))
                  vlist-null
                  vhash)
      vhash))

(define* (alist->vhash alist #:optional (hash hash))
  "A vhash of the entries of ALIST."
  (fold-right (lambda (entry vhash) (vhash-cons (car entry) (cdr entry) vhash hash))
               vlist-null
               alist))

;; The same, by eq? and by eqv?.

(define (vhash-consq key value vhash) (vhash-cons key value vhash hashq))
(define (vhash-assq key vhash) (vhash-assoc key vhash eq? hashq))
(define (vhash-delq key vhash) (vhash-delete key vhash eq? hashq))
(define (vhash-foldq* kons seed key vhash) (vhash-fold* kons seed key vhash eq? hashq))

(define (vhash-consv key value vhash) (vhash-cons key value vhash hashv))
(define (vhash-assv key vhash) (vhash-assoc key vhash eqv? hashv))
(define (vhash-delv key vhash) (vhash-delete key vhash eqv? hashv))
(define (vhash-foldv* kons seed key vhash) (vhash-fold* kons seed key vhash eqv? hashv))
