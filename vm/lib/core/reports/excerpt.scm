;;; Showing the source of an error, and the macros that were involved.

;; For source that is in no file: an association list of the names that spans give it, and texts.
(define $unfiled-sources (make-fluid '()))

(define ($place->string place)
  (apply simple-format #f "~A:~A:~A" (or ($source-file (car place)) "<unknown>") (cdr place)))

(define ($unfiled-text origin)
  (let ((name (car ($locate origin))))
    (or (assoc-ref (fluid-ref $unfiled-sources) name) ($renamed-source-text name))))

(define ($print-excerpt origin port)
  (let ((excerpt ($excerpt origin ($unfiled-text origin))))
    (when excerpt
      (simple-format port "~A~A\n" (car excerpt) ($paint port 'fault (cdr excerpt))))))

(define $macro-uses-at-each-end 6)

;; USES is as $macro-uses returns it. The middle of a long chain is left out.
(define ($print-macro-uses uses port)
  (define (print use)
    (simple-format port "  in the expansion of ~A~A\n" (car use)
                   (if (cdr use)
                       (string-append ", used at " ($place->string ($locate (cdr use))))
                       "")))
  (let ((hidden (- (length uses) (* 2 $macro-uses-at-each-end))))
    (cond ((> hidden 1)
           (for-each print (list-head uses $macro-uses-at-each-end))
           (simple-format port "  in the expansion of ~A more\n" hidden)
           (for-each print (list-tail uses (+ $macro-uses-at-each-end hidden))))
          (else (for-each print uses)))))

;; The uses that made the code at ORIGIN, as far as the first that the user wrote.
(define ($uses-that-made origin)
  (let next ((uses ($macro-uses origin)) (made '()))
    (cond ((null? uses) (reverse made))
          ((cdar uses) (reverse (cons (car uses) made)))
          (else (next (cdr uses) (cons (car uses) made))))))

;; The macro uses to mention for an exception at ORIGIN. One that is raised during expansion gets
;; all that are in progress.
(define ($uses-to-report key arguments origin)
  (let ((source (and (eq? key 'syntax-error) (list? arguments) (= (length arguments) 5)
                     (caddr arguments))))
    (cond ((and (list? source) (assq-ref source 'expansion)) => $macro-uses)
          (($running-macro-use) => $macro-uses)
          (else ($uses-that-made origin)))))
