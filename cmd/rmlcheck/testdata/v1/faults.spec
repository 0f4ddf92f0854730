# One claim of each form. Only "no crash" is false.
program "faults.rml"
scheduler cooperative
set n = 2
idle wait

no deadlock
"no crash": no runtime-error
finds runtime-error at 15
outputs >= 2
outputs within "faults.rml"
possibly print "3" before print "2" by work
always spawn wait
never send /^error/ from main to main
invariant !last <= 3
ltl G (spawn work -> F send "unread")
