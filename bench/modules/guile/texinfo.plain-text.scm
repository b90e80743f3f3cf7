(use-modules (texinfo plain-text) (texinfo))
(include "../show.scm")

(show (stexi->plain-text
       (texi-fragment->stexi (string-append "@chapter C\n@enumerate\n@item "
                                            (string-join (make-list 30 "@strong{word}"))
                                            "\n@item two\n@end enumerate\n"))))
