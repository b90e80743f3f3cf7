;;; Control of the virtual machine.

(define-module (system vm vm)
  #:export (call-with-vm))

(define (call-with-vm procedure . arguments)
  "Apply PROCEDURE to ARGUMENTS. There is only one engine to do so with."
  (apply procedure arguments))
