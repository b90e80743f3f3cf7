;; Three puzzle solvers: sudoku by propagating constraints, pentominoes by backtracking, and the
;; fifteen puzzle by iterative deepening.
(import (scheme base) (scheme write))

(define (range low high)
  (if (< low high) (cons low (range (+ low 1) high)) '()))

(define (keep test items)
  (cond ((null? items) '())
        ((test (car items)) (cons (car items) (keep test (cdr items))))
        (else (keep test (cdr items)))))

(define (without item items)
  (keep (lambda (other) (not (eqv? other item))) items))

(define (some test items)
  (and (pair? items) (or (test (car items)) (some test (cdr items)))))

(define (all test items)
  (or (null? items) (and (test (car items)) (all test (cdr items)))))

(define seed 31)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (pick items) (list-ref items (random (length items))))

;;; Sudoku. A grid holds the list of digits that are still possible in each cell.

(define cells (range 0 81))
(define (row-of cell) (quotient cell 9))
(define (column-of cell) (remainder cell 9))
(define (box-of cell) (+ (* 3 (quotient cell 27)) (quotient (column-of cell) 3)))

(define peers
  (list->vector
   (map (lambda (cell)
          (keep (lambda (other)
                  (some (lambda (unit) (= (unit cell) (unit other)))
                        (list row-of column-of box-of)))
                (without cell cells)))
        cells)))

;; These two return #f on a contradiction.
(define (assign! grid cell digit)
  (and (memv digit (vector-ref grid cell))
       (begin (vector-set! grid cell (list digit))
              (all (lambda (peer) (eliminate! grid peer digit)) (vector-ref peers cell)))))

(define (eliminate! grid cell digit)
  (or (not (memv digit (vector-ref grid cell)))
      (let ((left (without digit (vector-ref grid cell))))
        (vector-set! grid cell left)
        (cond ((null? left) #f)
              ((null? (cdr left)) (assign! grid cell (car left)))
              (else #t)))))

(define (most-constrained grid)
  (let loop ((cell 0) (best #f) (fewest 10))
    (if (= cell 81)
        best
        (let ((count (length (vector-ref grid cell))))
          (if (< 1 count fewest) (loop (+ cell 1) cell count) (loop (+ cell 1) best fewest))))))

;; Up to `limit` solutions that agree with `clues`, a list of (CELL . DIGIT).
(define (solutions clues limit)
  (let ((grid (make-vector 81 (range 1 10))) (found '()))
    (define (search grid)
      (let ((cell (most-constrained grid)))
        (if cell
            (some (lambda (digit)
                    (let ((guess (vector-copy grid)))
                      (and (assign! guess cell digit) (search guess))))
                  (vector-ref grid cell))
            (begin (set! found (cons (vector-map car grid) found))
                   (= (length found) limit)))))
    (when (all (lambda (clue) (assign! grid (car clue) (cdr clue))) clues)
      (search grid))
    found))

(define (shuffle items)
  (if (null? items) '() (let ((first (pick items))) (cons first (shuffle (without first items))))))

;; Fills a grid, then takes away each clue that the others imply.
(define (compose-sudoku)
  (let ((full (car (solutions (map cons (range 0 9) (shuffle (range 1 10))) 1))))
    (let thin ((untried (map (lambda (cell) (cons cell (vector-ref full cell))) (shuffle cells)))
               (needed '()))
      (cond ((null? untried) needed)
            ((null? (cdr (solutions (append needed (cdr untried)) 2))) (thin (cdr untried) needed))
            (else (thin (cdr untried) (cons (car untried) needed)))))))

(define (sudoku->string clues)
  (let ((text (make-string 81 #\.)))
    (for-each (lambda (clue) (string-set! text (car clue) (integer->char (+ 48 (cdr clue))))) clues)
    text))

;;; Pentominoes. A piece is a list of (ROW . COLUMN).

(define pentominoes
  '(("#####") ("####" "#") ("####" " #") ("###" "  ##") ("###" "##") ("###" "# #")
    ("###" "#" "#") ("###" " #" " #") ("##" " ##" "  #") ("##" " ##" " #") ("##" " #" " ##")
    (" #" "###" " #")))

(define (squares-of drawing)
  (apply append
         (map (lambda (line row)
                (map (lambda (column) (cons row column))
                     (keep (lambda (column) (char=? (string-ref line column) #\#))
                           (range 0 (string-length line)))))
              drawing
              (range 0 (length drawing)))))

(define (insert n sorted)
  (if (or (null? sorted) (< n (car sorted)))
      (cons n sorted)
      (cons (car sorted) (insert n (cdr sorted)))))

;; The distances of the squares from the first of them, on a board with rows `stride` apart.
(define (offsets piece stride)
  (do ((piece piece (cdr piece))
       (sorted '() (insert (+ (* stride (caar piece)) (cdar piece)) sorted)))
      ((null? piece) (map (lambda (n) (- n (car sorted))) sorted))))

(define (orientations piece stride)
  (define (turn piece) (map (lambda (s) (cons (cdr s) (- (car s)))) piece))
  (define (flip piece) (map (lambda (s) (cons (cdr s) (car s))) piece))
  (let loop ((piece piece) (step 0) (found '()))
    (if (= step 8)
        found
        (let ((shape (offsets piece stride)))
          (loop (if (= step 3) (flip piece) (turn piece))
                (+ step 1)
                (if (member shape found) found (cons shape found)))))))

(define (count-tilings rows columns)
  (let* ((stride (+ columns 5))
         (board (make-vector (* stride (+ rows 5)) 'edge)))
    (define (paint! shape at value)
      (for-each (lambda (offset) (vector-set! board (+ at offset) value)) shape))
    (define (fits? shape at)
      (all (lambda (offset) (not (vector-ref board (+ at offset)))) shape))
    (define (fill pieces at)
      (cond ((null? pieces) 1)
            ((vector-ref board at) (fill pieces (+ at 1)))
            (else (let ((count 0))
                    (for-each (lambda (piece)
                                (for-each (lambda (shape)
                                            (when (fits? shape at)
                                              (paint! shape at 'taken)
                                              (set! count
                                                    (+ count (fill (without piece pieces) at)))
                                              (paint! shape at #f)))
                                          piece))
                              pieces)
                    count))))
    (for-each (lambda (row) (paint! (range 0 columns) (* row stride) #f)) (range 0 rows))
    (fill (map (lambda (drawing) (orientations (squares-of drawing) stride)) pentominoes) 0)))

;;; The fifteen puzzle. Tile N belongs in place N, and tile 0 is the gap.

(define (distance a b)
  (+ (abs (- (quotient a 4) (quotient b 4))) (abs (- (remainder a 4) (remainder b 4)))))

(define moves
  (list->vector (map (lambda (gap) (keep (lambda (place) (= (distance gap place) 1)) (range 0 16)))
                     (range 0 16))))

(define (slide! tiles from gap)
  (vector-set! tiles gap (vector-ref tiles from))
  (vector-set! tiles from 0))

(define (fewest-moves scrambles)
  (let* ((tiles (list->vector (range 0 16)))
         (gap (let scramble ((gap 0) (last #f) (n scrambles))
                (if (= n 0)
                    gap
                    (let ((from (pick (without last (vector-ref moves gap)))))
                      (slide! tiles from gap)
                      (scramble from gap (- n 1))))))
         (estimate (apply + (map (lambda (place) (distance place (vector-ref tiles place)))
                                 (without gap (range 0 16))))))
    (define (search gap last estimate allowance)
      (cond ((> estimate allowance) #f)
            ((= estimate 0) #t)
            (else (some (lambda (from)
                          (and (not (eqv? from last))
                               (let* ((tile (vector-ref tiles from))
                                      (change (- (distance tile gap) (distance tile from))))
                                 (slide! tiles from gap)
                                 (or (search from gap (+ estimate change) (- allowance 1))
                                     (begin (slide! tiles gap from) #f)))))
                        (vector-ref moves gap)))))
    (do ((allowance estimate (+ allowance 2)))
        ((search gap #f estimate allowance) allowance))))

(define (report item)
  (display item)
  (newline))

(do ((i 0 (+ i 1))) ((= i 8))
  (report (sudoku->string (compose-sudoku))))
(report (count-tilings 20 3))
(do ((i 0 (+ i 1))) ((= i 6))
  (report (fewest-moves 40)))
