# A byte that is not UTF-8 reads as a question mark. Usage: sh THIS COMMAND
odd=$(printf 'a\351b')
mkdir folder && touch "folder/$odd"
V=$odd "$1" -c '(use-modules (ice-9 ftw))
  (write (list (getenv "V") (cdr (command-line)) (scandir "folder")))' "$odd"
