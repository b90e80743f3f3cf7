(use-modules (texinfo))
(include "../show.scm")

(define text "@chapter One\nSome @emph{text} and @code{x@@y}.\n\n@itemize\n@item a\n@item b
@end itemize\n@deffn {Procedure} f x y\nDoes @var{x}.\n@end deffn\n@example\n(f 1)\n@end example\n")
(show (texi-fragment->stexi text) (stexi->sxml (texi-fragment->stexi text))
      (texi->stexi
       (open-input-string "\\input texinfo\n@settitle T\n@node Top\n@top T\nHi\n@bye\n"))
      (texi-command-depth 'section 4) (error-key (texi-fragment->stexi "@emph{open")))
