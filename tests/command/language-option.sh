# Scheme may be asked for by name. Usage: sh THIS COMMAND
"$1" --language=scheme -c '(display 1)'; echo " status $?"
"$1" --language scheme -c '(display 2)'; echo " status $?"
"$1" --language=klingon -c '(display 3)' 2>/dev/null; echo " status $?"
