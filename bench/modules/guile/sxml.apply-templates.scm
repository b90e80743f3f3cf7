(use-modules (sxml apply-templates))
(include "../show.scm")

(show (apply-templates '(doc (title "T") (part (title "U") (p "x")))
                       `((part title . ,(lambda (node) (list 'inner node)))
                         (p . ,(lambda (node) (list 'text (cadr node)))))))
