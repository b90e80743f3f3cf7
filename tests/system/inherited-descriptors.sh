# A program can use the descriptors that it was started with. Usage: sh THIS COMMAND
echo '(from three)' > input
"$1" -c '(define out (fdopen 4 "w")) (write (read (fdes->inport 3)) out) (newline out)' 3<input 4>&1
"$1" -c '(dup2 1 3) (system "echo replaced >&3")' 3</dev/null
