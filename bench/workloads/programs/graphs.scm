;; Searches of a road map: breadth first, Dijkstra's, A*, strongly connected components, and a
;; minimum spanning tree.
(import (scheme base) (scheme write))

(define seed 99)
(define (random n)
  (set! seed (modulo (* seed 48271) 2147483647))
  (modulo seed n))

(define (fold combine result items)
  (if (null? items) result (fold combine (combine (car items) result) (cdr items))))

(define (merge-sort items less?)
  (define (merge a b)
    (cond ((null? a) b)
          ((null? b) a)
          ((less? (car b) (car a)) (cons (car b) (merge a (cdr b))))
          (else (cons (car a) (merge (cdr a) b)))))
  (let sort ((items items) (count (length items)))
    (if (= count 1)
        (list (car items))
        (let ((half (quotient count 2)))
          (merge (sort items half) (sort (list-tail items half) (- count half)))))))

;;; The map is a grid of towns, with one-way roads between some neighbours.

(define-record-type road
  (make-road from to cost)
  road?
  (from road-from)
  (to road-to)
  (cost road-cost))

(define width 150)
(define towns (* width width))
(define least-cost 10)

(define (neighbours town)
  (let ((x (remainder town width)) (y (quotient town width)))
    (append (if (> x 0) (list (- town 1)) '())
            (if (< x (- width 1)) (list (+ town 1)) '())
            (if (> y 0) (list (- town width)) '())
            (if (< y (- width 1)) (list (+ town width)) '()))))

(define (random-map)
  (do ((graph (make-vector towns '())) (town 0 (+ town 1))) ((= town towns) graph)
    (vector-set! graph town
                 (fold (lambda (next roads)
                         (if (< (random 100) 75)
                             (cons (make-road town next (+ least-cost (random 20))) roads)
                             roads))
                       '()
                       (neighbours town)))))

(define (crow-flies a b)
  (* least-cost (+ (abs (- (remainder a width) (remainder b width)))
                   (abs (- (quotient a width) (quotient b width))))))

;;; A binary heap of (PRIORITY . ITEM).

(define-record-type heap
  (heap-of entries size)
  heap?
  (entries heap-entries set-heap-entries!)
  (size heap-size set-heap-size!))

(define (make-heap) (heap-of (make-vector 16 #f) 0))
(define (heap-empty? heap) (zero? (heap-size heap)))

(define (heap-insert! heap priority item)
  (let ((size (heap-size heap)))
    (when (= size (vector-length (heap-entries heap)))
      (set-heap-entries! heap (vector-append (heap-entries heap) (make-vector size #f))))
    (set-heap-size! heap (+ size 1))
    (let rise ((i size))
      (let ((entries (heap-entries heap)) (parent (quotient (- i 1) 2)))
        (cond ((and (> i 0) (< priority (car (vector-ref entries parent))))
               (vector-set! entries i (vector-ref entries parent))
               (rise parent))
              (else (vector-set! entries i (cons priority item))))))))

(define (heap-remove! heap)
  (let* ((entries (heap-entries heap))
         (size (- (heap-size heap) 1))
         (top (vector-ref entries 0))
         (last (vector-ref entries size)))
    (define (priority i) (car (vector-ref entries i)))
    (set-heap-size! heap size)
    (let sink ((i 0))
      (let* ((left (+ (* 2 i) 1))
             (right (+ left 1))
             (child (if (and (< right size) (< (priority right) (priority left))) right left)))
        (cond ((and (< child size) (< (priority child) (car last)))
               (vector-set! entries i (vector-ref entries child))
               (sink child))
              (else (vector-set! entries i last)))))
    (cdr top)))

;;; Searches.

;; The number of roads to the furthest town.
(define (eccentricity graph start)
  (let ((seen (make-vector towns #f)))
    (define (visit road next)
      (cond ((vector-ref seen (road-to road)) next)
            (else (vector-set! seen (road-to road) #t)
                  (cons (road-to road) next))))
    (vector-set! seen start #t)
    (let spread ((frontier (list start)) (steps 0))
      (let ((next (fold (lambda (town next) (fold visit next (vector-ref graph town)))
                        '()
                        frontier)))
        (if (null? next) steps (spread next (+ steps 1)))))))

;; The cost of the cheapest route, or #f. With an estimate of zero this is Dijkstra's algorithm.
(define (cheapest graph start goal estimate)
  (let ((costs (make-vector towns #f)) (done (make-vector towns #f)) (queue (make-heap)))
    (define (offer! town cost)
      (let ((known (vector-ref costs town)))
        (when (or (not known) (< cost known))
          (vector-set! costs town cost)
          (heap-insert! queue (+ cost (estimate town goal)) town))))
    (offer! start 0)
    (let search ()
      (and (not (heap-empty? queue))
           (let* ((town (heap-remove! queue)) (cost (vector-ref costs town)))
             (cond ((= town goal) cost)
                   ((vector-ref done town) (search))
                   (else (vector-set! done town #t)
                         (for-each (lambda (road) (offer! (road-to road) (+ cost (road-cost road))))
                                   (vector-ref graph town))
                         (search))))))))

;; Tarjan's algorithm. The result is a list of lists of towns.
(define (components graph)
  (let ((numbers (make-vector towns #f)) (count 0) (stack '()) (found '()))
    (define (pop-through! town)
      (let loop ((members '()))
        (let ((top (car stack)))
          (set! stack (cdr stack))
          (vector-set! numbers top towns)
          (if (= top town) (cons top members) (loop (cons top members))))))
    (define (visit town)
      (or (vector-ref numbers town)
          (let ((number count))
            (vector-set! numbers town number)
            (set! count (+ count 1))
            (set! stack (cons town stack))
            (let ((lowest (fold (lambda (road lowest) (min lowest (visit (road-to road))))
                                number
                                (vector-ref graph town))))
              (when (= lowest number)
                (let ((members (pop-through! town)))
                  (set! found (cons members found))))
              lowest))))
    (do ((town 0 (+ town 1))) ((= town towns) found)
      (visit town))))

;; Kruskal's algorithm, which takes no notice of direction.
(define (spanning-cost graph)
  (let ((parents (make-vector towns #f)))
    (define (leader town)
      (let ((parent (vector-ref parents town)))
        (if parent
            (let ((top (leader parent)))
              (vector-set! parents town top)
              top)
            town)))
    (fold (lambda (road total)
            (let ((a (leader (road-from road))) (b (leader (road-to road))))
              (cond ((= a b) total)
                    (else (vector-set! parents a b)
                          (+ total (road-cost road))))))
          0
          (merge-sort (fold append '() (vector->list graph))
                      (lambda (a b) (< (road-cost a) (road-cost b)))))))

(define (report . items)
  (write items)
  (newline))

(define (survey graph)
  (let ((sizes (map length (components graph))))
    (report 'components (length sizes) 'largest (apply max sizes)))
  (report 'spanning-tree (spanning-cost graph))
  (do ((trip 0 (+ trip 1))) ((= trip 12))
    (let* ((start (random towns))
           (goal (random towns))
           (cost (cheapest graph start goal crow-flies)))
      (unless (eqv? cost (cheapest graph start goal (lambda (town goal) 0)))
        (error "the searches disagree" start goal))
      (report start goal cost (eccentricity graph start)))))

(survey (random-map))
(survey (random-map))
