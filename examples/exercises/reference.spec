# Checks reference.rml. To grade a class:
#   rmlcheck grade reference.spec submissions.zip -o grades.csv

driver "reference-driver.rmx"

# The server waits for requests forever.
idle promise_reference

"nothing hangs or fails" 2 points: no findings
"every reply is collected": no unreceived-message
"a read gives the last write" 4 points: always output "((41, 43), (7, 43))\n"
"the value lives in a robot": always recv from main.1 by main
"it uses no ref" 2 points: forbid ref
