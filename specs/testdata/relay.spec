# What every schedule of the relay must do.
scheduler cooperative

no deadlock
outputs <= 2
"John goes first": always print "[John]" before print "[Mike]"
possibly recv "hello" by mike
never send /^error/ from timmy
ltl G (send "hello" -> F recv "hello")
