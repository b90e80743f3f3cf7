(use-modules (texinfo html) (texinfo))
(include "../show.scm")

(show (stexi->shtml (texi-fragment->stexi "@section S\n@uref{http://a.test/, A} @xref{Other}.
@table @code\n@item k\nv\n@end table\n"))
      (urlify "A node: name"))
