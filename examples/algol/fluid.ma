// A function sees the fluid binding of its caller, not that of its maker

new a ~ nat in
let f be put 17 for a in \(x : nat) x + get a in
put 21 for a in f(7)

// rmlcheck: always output "28\n"
