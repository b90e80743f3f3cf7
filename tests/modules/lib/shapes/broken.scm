(define-module (shapes broken))

(throw 'broken)
