;;; After module-export-all!, the interface lists later definitions too, and they can be selected.
;; not expanded: the module is looked into
(define-module (open))
(define early 1)
(module-export-all! (current-module))
(define late 2)

(define-module (visitor) #:use-module ((open) #:prefix open:))
(write (list open:early open:late (defined? 'open:car)))
(newline)
