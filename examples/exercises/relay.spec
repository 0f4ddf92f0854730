# Checks relay.rml. To grade a class:
#   rmlcheck grade relay.spec submissions.zip -o grades.csv

driver "relay-driver.rmx"

# Timmy may go on listening when the talk is over.
idle timmy

"nothing hangs or fails" 2 points: no findings
"every message is delivered": no unreceived-message
"the same eight lines" 2 points: always output file "relay.txt"
"John goes first": always print "John says" before print "Mike"
"Timmy passes John's words on" 2 points: always recv from john by main before recv from main by mike
"Timmy passes Mike's words on" 2 points: always recv from mike by main before recv from main by john
