(use-modules (texinfo serialize) (texinfo))
(include "../show.scm")

(show (stexi->texi
       (texi-fragment->stexi "@section S\nA @code{b@{} c.\n@defun f x\nD\n@end defun\n")))
