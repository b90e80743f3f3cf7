(define loaded 'yes)
