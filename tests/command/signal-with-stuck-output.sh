# A pipe that nobody reads does not keep SIGTERM from ending the command, or other files from being
# flushed. Model-written. Usage: sh THIS COMMAND
exec 2>/dev/null
"$1" -c '(define ends (pipe))
         (setvbuf (cdr ends) (quote block) 1000000)
         (display (make-string 200000) (cdr ends))
         (define file (open-output-file "file"))
         (display "kept" file)
         (raise SIGTERM)'
echo "$? $(cat file)"
