# How the line after the meta switch is split. Usage: sh THIS COMMAND
for words in 'a  b ' '\101\t\\\n' 'one\
two' 'a\q' 'a\12' 'a	b'; do
  printf '#!/usr/bin/guile \\\n-c (write(cdr(command-line))) %s\n!#\n' "$words" > script
  "$1" '\' script last 2>/dev/null; echo " status $?"
done
