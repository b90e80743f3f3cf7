;; A ray tracer with spheres, a chequered floor, shadows, reflection and refraction. It prints the
;; picture in characters, and the sum of each colour.
(import (scheme base) (scheme inexact) (scheme write))

;;; Vectors, which serve as colours too.

(define-record-type triple (vec x y z) vec? (x vec-x) (y vec-y) (z vec-z))

(define (add a b)
  (vec (+ (vec-x a) (vec-x b)) (+ (vec-y a) (vec-y b)) (+ (vec-z a) (vec-z b))))

(define (subtract a b)
  (vec (- (vec-x a) (vec-x b)) (- (vec-y a) (vec-y b)) (- (vec-z a) (vec-z b))))

(define (blend a b)
  (vec (* (vec-x a) (vec-x b)) (* (vec-y a) (vec-y b)) (* (vec-z a) (vec-z b))))

(define (scale k v)
  (vec (* k (vec-x v)) (* k (vec-y v)) (* k (vec-z v))))

(define (dot a b)
  (+ (* (vec-x a) (vec-x b)) (* (vec-y a) (vec-y b)) (* (vec-z a) (vec-z b))))

(define (cross a b)
  (vec (- (* (vec-y a) (vec-z b)) (* (vec-z a) (vec-y b)))
       (- (* (vec-z a) (vec-x b)) (* (vec-x a) (vec-z b)))
       (- (* (vec-x a) (vec-y b)) (* (vec-y a) (vec-x b)))))

(define (norm v) (sqrt (dot v v)))
(define (unit v) (scale (/ 1.0 (norm v)) v))

(define black (vec 0.0 0.0 0.0))
(define white (vec 1.0 1.0 1.0))

;;; Things in the scene.

(define-record-type ray (make-ray origin direction) ray? (origin origin) (direction direction))

(define (point-along ray distance)
  (add (origin ray) (scale distance (direction ray))))

(define-record-type material
  (make-material pigment shine mirror glass)
  material?
  (pigment pigment)
  (shine shine)
  (mirror mirror)
  (glass glass))

;; `distance` maps a ray to how far away it hits, or to #f. `normal` maps a point to a unit vector.
(define-record-type shape
  (make-shape distance normal material)
  shape?
  (distance shape-distance)
  (normal shape-normal)
  (material shape-material))

(define-record-type light (make-light position colour) light? (position position) (colour colour))

(define epsilon 1e-6)

(define (sphere centre radius material)
  (make-shape (lambda (ray)
                (let* ((offset (subtract centre (origin ray)))
                       (along (dot offset (direction ray)))
                       (discriminant (- (square radius) (- (dot offset offset) (square along)))))
                  (and (positive? discriminant)
                       (let ((half-chord (sqrt discriminant)))
                         (cond ((> (- along half-chord) epsilon) (- along half-chord))
                               ((> (+ along half-chord) epsilon) (+ along half-chord))
                               (else #f))))))
              (lambda (point) (unit (subtract point centre)))
              material))

(define (plane normal height material)
  (make-shape (lambda (ray)
                (let ((slope (dot normal (direction ray))))
                  (and (< slope 0.0)
                       (let ((distance (/ (- height (dot normal (origin ray))) slope)))
                         (and (> distance epsilon) distance)))))
              (lambda (point) normal)
              material))

(define (plain colour)
  (lambda (point) colour))

(define (chequered this that)
  (lambda (point)
    (if (even? (exact (+ (floor (vec-x point)) (floor (vec-z point))))) this that)))

(define (ring count radius)
  (do ((i 0 (+ i 1))
       (spheres '()
                (let* ((part (/ (+ i 0.25) count)) (angle (* 8 (atan 1.0) part)))
                  (cons (sphere (vec (* radius (cos angle)) 0.4 (* radius (sin angle)))
                                0.4
                                (make-material (plain (vec part 0.4 (- 1.0 part))) 20 0.2 0.0))
                        spheres))))
      ((= i count) spheres)))

(define shapes
  (append (list (plane (vec 0.0 1.0 0.0) 0.0
                       (make-material (chequered white (vec 0.1 0.1 0.2)) 5 0.25 0.0))
                (sphere (vec -1.1 1.0 0.3) 1.0 (make-material (plain (vec 0.3 0.3 0.3)) 80 0.7 0.0))
                (sphere (vec 1.1 0.9 -0.4) 0.9 (make-material (plain black) 120 0.1 0.85)))
          (ring 10 3.0)))

(define lights
  (list (make-light (vec -5.0 7.0 -4.0) (vec 0.7 0.7 0.6))
        (make-light (vec 6.0 4.0 -2.0) (vec 0.3 0.35 0.5))))

;;; Tracing.

(define (nearest-hit ray)
  (let loop ((shapes shapes) (nearest #f) (least +inf.0))
    (if (null? shapes)
        (values nearest least)
        (let ((distance ((shape-distance (car shapes)) ray)))
          (if (and distance (< distance least))
              (loop (cdr shapes) (car shapes) distance)
              (loop (cdr shapes) nearest least))))))

(define (reflect incoming normal)
  (subtract incoming (scale (* 2.0 (dot incoming normal)) normal)))

(define (refract incoming normal index)
  (let ((cosine (- (dot incoming normal))))
    (if (negative? cosine)
        (refract incoming (scale -1.0 normal) (/ 1.0 index))
        (let ((k (- 1.0 (/ (- 1.0 (square cosine)) (square index)))))
          (if (negative? k)
              (reflect incoming normal)
              (add (scale (/ 1.0 index) incoming) (scale (- (/ cosine index) (sqrt k)) normal)))))))

(define (illuminate light point normal bounce material)
  (let* ((path (subtract (position light) point))
         (towards (unit path)))
    (let-values (((obstacle distance) (nearest-hit (make-ray point towards))))
      (if (< distance (norm path))
          black
          (blend (colour light)
                 (add (scale (max 0.0 (dot normal towards)) ((pigment material) point))
                      (scale (expt (max 0.0 (dot bounce towards)) (shine material)) white)))))))

(define (sky ray)
  (scale (max 0.0 (vec-y (direction ray))) (vec 0.4 0.6 1.0)))

(define (trace-ray ray depth)
  (let-values (((shape distance) (nearest-hit ray)))
    (if (not shape)
        (sky ray)
        (let* ((point (point-along ray distance))
               (normal ((shape-normal shape) point))
               (material (shape-material shape))
               (bounce (reflect (direction ray) normal)))
          (define (follow share direction)
            (if (and (> depth 0) (> share 0.0))
                (scale share (trace-ray (make-ray point direction) (- depth 1)))
                black))
          (let gather ((lights lights)
                       (sum (add (follow (mirror material) bounce)
                                 (follow (glass material) (refract (direction ray) normal 1.5)))))
            (if (null? lights)
                sum
                (gather (cdr lights)
                        (add sum (illuminate (car lights) point normal bounce material)))))))))

;;; The camera.

(define (camera eye target)
  (let* ((forward (unit (subtract target eye)))
         (right (unit (cross (vec 0.0 1.0 0.0) forward)))
         (up (cross forward right)))
    (lambda (across down)
      (make-ray eye (unit (add forward (add (scale (- across 0.5) right)
                                            (scale (* 0.6 (- 0.5 down)) up))))))))

(define columns 72)
(define rows 22)
(define samples 2)
(define shades " .:-=+*#%@")

(define (pixel view column row)
  (do ((i 0 (+ i 1))
       (sum black
            (let ((across (/ (+ column (/ (+ (remainder i samples) 0.5) samples)) columns))
                  (down (/ (+ row (/ (+ (quotient i samples) 0.5) samples)) rows)))
              (add sum (trace-ray (view across down) 4)))))
      ((= i (square samples)) (scale (/ 1.0 i) sum))))

(define (shade colour)
  (let ((brightness (min 0.99 (dot colour (vec 0.3 0.59 0.11)))))
    (string-ref shades (exact (floor (* brightness (string-length shades)))))))

(let ((view (camera (vec 0.3 3.1 -7.7) (vec 0.0 0.5 0.0)))
      (total black))
  (do ((row 0 (+ row 1))) ((= row rows))
    (do ((column 0 (+ column 1))) ((= column columns))
      (let ((colour (pixel view column row)))
        (set! total (add total colour))
        (write-char (shade colour))))
    (write-string "|\n"))
  (write (map (lambda (part) (exact (round (part total)))) (list vec-x vec-y vec-z)))
  (newline))
