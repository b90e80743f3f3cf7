(use-modules (sxml xpath))
(include "../show.scm")

(define shop '(*TOP* (shop (item (@ (id "1")) (name "tea") (cost "3"))
                           (item (@ (id "2")) (name "jam") (cost "5")))))
(show ((sxpath '(// name *text*)) shop) ((sxpath '(shop (item 2) @ id)) shop)
      ((sxpath '(// (item (name (equal? "jam"))) cost)) shop)
      ((node-join (select-kids (node-typeof? 'shop)) (select-kids (node-typeof? '*)) (node-pos -1))
       shop))
