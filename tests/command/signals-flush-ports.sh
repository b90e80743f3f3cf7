# SIGINT and SIGTERM flush ports, and still end the command. Model-written. Usage: sh THIS COMMAND
exec 2>/dev/null
for signal in SIGINT SIGTERM; do
  for ending in '(kill (getpid) signal) (display "too late")' \
                '(open-input-pipe (format #f "kill -~a $PPID" signal)) (sleep 100)' \
                '(open-input-pipe (format #f "kill -~a $PPID" signal)) (let spin () (spin))'; do
    "$1" -c "(use-modules (ice-9 popen))
             (define signal $signal)
             (when (= signal SIGINT) (sigaction signal SIG_DFL))
             (define file (open-output-file \"file\"))
             (display \"file\" file)
             (display \"output \")
             $ending"
    echo "$? $(cat file)"
  done
done
