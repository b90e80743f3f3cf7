# The forms of -e. Usage: sh THIS COMMAND
echo '(define-module (tool) #:export (main start))
  (define (main _) (display "main")) (define (start _) (display "start"))
  (define (hidden _) (display "hidden"))' > tool.scm
for entry in '(tool)' '(tool) start' '(tool) hidden' '(@ (tool) start)' '(@@ (tool) hidden)' \
             '(lambda (all) (write (cdr all)))' ''; do
  "$1" --no-auto-compile -L . -e "$entry" -c 1 argument 2>/dev/null; echo " status $?"
done
