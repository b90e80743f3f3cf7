# Only the loss of standard output ends the command, which flushes its files first. Model-written.
# Usage: sh THIS COMMAND
flood='(catch (quote system-error)
         (lambda () (let loop () (display "y\n" port) (force-output port) (loop)))
         (lambda error (display (= (system-error-errno error) EPIPE) (current-error-port))))'
run() {
  { { "$1" -c "$2 $flood"; echo " status $?" >&3; } 2>&3 | true; } 3>&1
}
run "$1" '(define file (open-output-file "file")) (write 1 file)
          (define port (current-output-port))'
cat file; echo
run "$1" '(sigaction SIGPIPE SIG_IGN) (define port (current-output-port))'
"$1" -c "(define ends (pipe)) (close-port (car ends)) (define port (cdr ends)) $flood" 2>&1; echo
"$1" -c "(define ends (socketpair AF_UNIX SOCK_STREAM 0))
         (close-port (car ends)) (define port (cdr ends)) $flood" 2>&1; echo
