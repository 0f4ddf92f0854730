# Checks relay.rml. To grade other solutions:
#   rmlcheck test relay.spec --program 'submissions/*.rml'

# Timmy may go on listening when the talk is over.
idle timmy

"nothing hangs or fails": no findings
"every message is delivered": no unreceived-message
"the same eight lines": outputs equal "relay.rml"
"John goes first": always print "John says" before print "Mike"
"Timmy passes John's words on": always recv from john by main before recv from main by mike
"Timmy passes Mike's words on": always recv from mike by main before recv from main by john
