# Folders and extensions are tried in the order given. Usage: sh THIS COMMAND
"$1" -x .a --r6rs -x .b -c '(write %load-extensions) (newline)'
"$1" -C a -L c -C b -L d \
  -c '(write (map list-head (list %load-compiled-path %load-path) (list 2 2)))'
echo
