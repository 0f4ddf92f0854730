# Checks reference.rml. To grade other solutions:
#   rmlcheck test reference.spec --program 'submissions/*.rml'

# The server waits for requests forever.
idle promise_reference

"nothing hangs or fails": no findings
"every reply is collected": no unreceived-message
"a read gives the last write": always output "(1, (3, 3))\n"
"the value lives in a robot": always recv from main.1 by main
