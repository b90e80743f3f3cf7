(use-modules (term ansi-color))
(include "../show.scm")

(show (color 'BOLD 'RED) (color) (color 'UNKNOWN) (colorize-string "hi" 'GREEN 'ON-BLUE))
