(use-modules (sxml ssax))
(include "../show.scm")

(define count-elements
  (ssax:make-parser NEW-LEVEL-SEED (lambda (name attributes spaces content seed) (cons name seed))
                    FINISH-ELEMENT (lambda (name attributes spaces parent seed) seed)
                    CHAR-DATA-HANDLER (lambda (a b seed) (cons (string-append a b) seed))))
(show (count-elements (open-input-string "<a><b>x&lt;</b><!-- c --><c/></a>") '())
      (ssax:xml->sxml (open-input-string "<a xmlns='u' b='&#65;'><c>d</c></a>") '((u . "u"))))
