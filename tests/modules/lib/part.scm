(define loaded-here (module-name (current-module)))
