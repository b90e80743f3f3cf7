;;; A port whose descriptor has been revealed is not closed by the collector.
(include "helpers.scm")

(make-file "a" "text")
(move->fdes (open-io-file "a") 40)
(gc)
(gc)

(check "still open" (stat:size (stat 40)))
(check "counts"
       (let* ((port (move->fdes (open-input-file "a") 41))
              (before (port-revealed port)))
         (release-port-handle port)
         (list before (port-revealed port) (port-revealed (current-output-port)))))
